import codecs
import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from mbptm.cli import main
from tests.batches import CASES
from tests.files.lists import FILES, HEADER, WORKBOOKS, text

PAPER = [CASES / "batches" / "paper-2.csv", "--outlet-total=1000", "--stock-total=3000"]
LIMITS = ["--outlet-total=1500", "--stock-total=3200", "--max-time=7200", "--rate-per=hour"]


def run(*arguments, stdin=None):
    command = ["solve", *map(str, arguments)]
    return CliRunner().invoke(main, command, input=stdin, catch_exceptions=False)


def answer(*arguments, stdin=None):
    result = run(*arguments, "--format=json", stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_the_table_goes_to_standard_output_and_notices_to_standard_error():
    result = run(*PAPER, "--max-time=100")
    lines = result.stdout.splitlines()
    assert lines[0] == "Batch time: 55 min (of 1 h 40 min available)"
    assert lines[1].startswith("Outlets and stock together run out: minute 56")
    assert lines[-1].split() == ["Total", "5500", "1500", "1000", "3000", "0"]
    assert result.exit_code == 0
    assert result.stderr == "Note: Rates are taken as per minute.\n"


def test_json_has_the_time_what_binds_and_the_distribution():
    plan = answer(*PAPER)
    assert plan["time"] == 55
    [binding] = plan["binding"]
    assert binding["kind"] == "combined_total"
    assert binding["product"] is None
    assert plan["distribution"][0] == {
        "product": "P1",
        "production": 3300,
        "to_demand": 1000,
        "to_outlet": 400,
        "to_stock": 1900,
        "unmet_demand": 0,
    }


@pytest.mark.parametrize(
    ("flags", "line"), [([], "A;1,5;1,5;0;0;0,5"), (["--csv-decimal=point"], "A,1.5,1.5,0,0,0.5")]
)
def test_csv_follows_the_inputs_style_unless_told(flags, line):
    stdin = text("product;rate;demand", "A;1,5;2")
    result = run("-", "--max-time=1", "--format=csv", *flags, stdin=stdin)
    assert result.stdout_bytes.startswith(b"product")
    assert result.stdout.splitlines()[1] == line


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("plan.CSV", codecs.BOM_UTF8 + b"product,"),
        ("plan.json", b'{"time": 55'),
        ("plan.html", b"<!doctype html>"),
        ("plan.txt", b"Batch time: 55 min"),
    ],
)
def test_the_outputs_ending_chooses_the_format(name, start, tmp_path):
    assert run(*PAPER, "--output", tmp_path / name).stdout == ""
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_workbook_brings_its_limits_and_flags_replace_them():
    workbook = run(*PAPER, "--format=xlsx").stdout_bytes
    assert answer("-", stdin=workbook) == answer(*PAPER)
    assert answer("-", "--max-time=20", stdin=workbook)["time"] == 20


@pytest.mark.parametrize(
    "arguments",
    [
        [FILES / "excel-brazil.csv", "--encoding=latin-1", "--decimal=comma"],
        [WORKBOOKS / "list.ods", "--sheet=Bags"],
        [
            FILES / "unknown-headers.csv",
            *("--column=product=Art", "--column=rate=K1", "--column=demand=C"),
            *("--column=outlet-limit=k3", "--column=stock_limit=K4"),
        ],
    ],
)
def test_flags_say_how_a_file_is_read(arguments):
    assert answer(*arguments, *LIMITS)["time"] == 5235


def test_limits_may_have_a_decimal_comma_and_a_unit():
    flags = ["--outlet-total=1,5 t", "--stock-total=3.200,0"]
    assert answer(FILES / "excel-brazil.csv", *flags)["time"] == 5235


def test_the_files_own_units_win_and_that_is_said():
    stdin = text("product,rate (g/h),demand (g)", "A,60,0")
    result = run("-", "--rate-per=minute", "--outlet-total=5", "--stock-total=5", stdin=stdin)
    assert result.stdout.startswith("Batch time: 10 min")
    assert result.stderr.splitlines()[-2:] == [
        "Note: Rates are per hour, as the file says.",
        "Note: The totals are in g, like the file.",
    ]


@pytest.mark.parametrize(("split", "shares"), [("in-order", [0, 10]), ("proportional", [5, 5])])
def test_the_split_says_how_products_share_the_outlets(split, shares):
    stdin = text(HEADER, "A,10,0,,", "B,10,0,,")
    plan = answer("-", "--max-time=1", "--outlet-total=10", "--split", split, stdin=stdin)
    assert [row["to_outlet"] for row in plan["distribution"]] == shares


def test_a_time_of_0_is_an_answer():
    assert answer("-", stdin=text(HEADER, "A,10,0,1,1"))["time"] == 0


def test_a_name_cannot_steer_the_terminal():
    result = run("-", stdin=text(HEADER, "\x1b[2JA,1,2,3,4"))
    assert "[2JA" in result.stdout
    assert b"\x1b" not in result.stdout_bytes


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ([FILES / "word-for-a-number.csv"], None, 'Row 3, demand: "ask sales" is not a number.'),
        ([FILES / "unknown-headers.csv"], None, "--column NAME=HEADER"),
        ([FILES / "absent.csv"], None, "Cannot open"),
        (["-"], b"", "The file is empty."),
        (["-"], text("product|rate|demand", "A|1.500|2"), "--decimal comma"),
        (["-"], text(HEADER, "A,1,2,,"), "--max-time"),
        ([*PAPER, "--max-time=-5"], None, 'Time limit: "-5" is negative'),
        ([*PAPER, "--stock-total=1.500"], None, "could be 1.5 or 1500"),
        ([*PAPER, "--column=rate"], None, "NAME=HEADER"),
        ([*PAPER, "--format=pdf"], None, "--format"),
        ([*PAPER, "--output", FILES / "absent" / "plan.csv"], None, "Cannot write"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(arguments, stdin, message):
    result = run(*arguments, stdin=stdin)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("name", "code", "shows_plan"), [("excel-brazil.csv", 0, True), ("product-twice.csv", 2, False)]
)
def test_the_real_command_works_in_a_pipe_that_knows_only_ascii(name, code, shows_plan):
    done = subprocess.run(
        [sys.executable, "-m", "mbptm", "solve", "-", *LIMITS],
        input=(FILES / name).read_bytes(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == code
    assert ("reforçado" in done.stdout.decode()) == shows_plan
    assert b"Traceback" not in done.stderr


def advice(*arguments):
    return CliRunner().invoke(
        main, ["advise", *map(str, PAPER), *arguments], catch_exceptions=False
    )


def test_advice_as_json_has_each_limits_old_and_new_value():
    result = advice("--target=60", "--max-time=58", "--format=json")
    assert json.loads(result.stdout)["changes"] == [
        {"limit": "max_time", "product": None, "from": 58, "to": 60},
        {"limit": "stock_total", "product": None, "from": 3000, "to": 3500},
    ]


def test_advice_is_a_numbered_list_of_steps():
    assert "1. Find 500 units more stock space in total" in advice("--target=60").stdout


def test_a_target_that_is_already_reached_needs_no_change():
    assert "Nothing needs to change" in advice("--target=55").stdout


@pytest.mark.parametrize("target", ["0", "-3", "2.5", "soon", ""])
def test_a_target_must_be_a_positive_whole_number(target):
    result = advice(f"--target={target}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("Target: ")
