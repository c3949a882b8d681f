import json

import pytest
from click.testing import CliRunner

from mbptm.cli import main

LIST = "product,film,width,grammage,demand\nA,f,360,40,900\nB,f,460,,900\nC,f,900,,1\n"
EXTRUDER = "--max-width=840 --min-width=840 --trim=20 --throughput=75 --speed=40 --max-time=60"


def run(*flags):
    arguments = ["propose", "-", *EXTRUDER.split(), *flags]
    return CliRunner().invoke(main, arguments, input=LIST, catch_exceptions=False)


def test_json():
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
def test_the_other_formats(form, part):
    assert part in run(f"--format={form}").stdout


@pytest.mark.parametrize(
    ("flag", "said"),
    [
        ("--without=A", "No layout fits"),
        ("--with=Z", '"Z" is not in'),
        ("--trim=x", 'Trim: "x" is not'),
    ],
)
def test_bad_input(flag, said):
    result = run(flag)
    assert (result.exit_code, result.stdout, said in result.stderr) == (2, "", True)
