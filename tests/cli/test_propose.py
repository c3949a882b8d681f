import json

import pytest
from click.testing import CliRunner

from mbptm.cli import main

LIST = """\
product,film,width,grammage,demand
A,f,360,40,900
B,f,460,,900
C,f,900,,1
"""
EXTRUDER = "--max-width=840 --min-width=840 --trim=20 --throughput=75 --speed=40 --max-time=60"


def run(*flags):
    arguments = ["propose", "-", *EXTRUDER.split(), *flags]
    return CliRunner().invoke(main, arguments, input=LIST, catch_exceptions=False)


def test_json_has_the_lanes_that_fit_and_a_notice_names_what_does_not():
    result = run("--format=json")
    lanes = [
        {"product": "A", "width": 360, "rate": 32.142},
        {"product": "B", "width": 460, "rate": 41.071},
    ]
    assert json.loads(result.stdout)["batches"] == [
        {"film": "f", "web": 840, "time": 60, "to_demand": 73.213, "lanes": lanes}
    ]
    assert 'Too wide for the extruder, with its trim: "C".' in result.stderr


@pytest.mark.parametrize(
    ("form", "part"),
    [("table", "1. Runs 1 h and serves 73.2"), ("csv", "1,f,840,60,73.213,B,460,41.071")],
)
def test_the_table_and_the_csv_show_the_same_batch(form, part):
    assert part in run(f"--format={form}").stdout


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--without=A", "No layout fits"),
        ("--with=Z", '"Z" is not in'),
        ("--trim=x", 'Trim: "x" is not'),
    ],
)
def test_bad_input_exits_with_2_and_says_why(flag, message):
    result = run(flag)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
