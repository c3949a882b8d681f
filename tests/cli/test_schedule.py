import json
from types import SimpleNamespace

import pandas as pd
import pytest
from click.testing import CliRunner

from mbptm import solve_schedule
from mbptm.cli import main
from tests.batches import CASES
from tests.plants import three_shifts

FILES = {
    "products": "product,outlet_limit,stock_limit\nP,0,5",
    "batches": "batch,extruder,changeover,product,rate\nA,E,2,P,1",
    "orders": "product,date,demand\nP,4/1/2027,10",
    "calendar": "extruder,date,minutes\nE,4/1/2027,10\nE,5/1/2027,10",
}
ONE_DAY = "extruder,date,minutes\nE,4/1/2027,10"


@pytest.fixture
def run_with_worker(tmp_path):
    for name, text in FILES.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return lambda *flags: CliRunner().invoke(
        main, ["schedule", str(tmp_path), *flags], catch_exceptions=False
    )


@pytest.fixture
def run(run_with_worker, monkeypatch):
    """The command, searching in this process. A worker takes far longer to start than to search."""

    def search_here(plant, rule, seed):
        schedule = solve_schedule(plant, seconds=rule.seconds, seed=seed)
        return SimpleNamespace(result=lambda on_compiling: schedule)

    monkeypatch.setattr("mbptm.cli.schedule.BackgroundSearch", search_here)
    return run_with_worker


def test_json_has_the_figures_and_the_runs(run_with_worker):
    printed = run_with_worker("--date-order=day-first", "--stock-total=3", "--format=json")
    result = json.loads(printed.stdout)
    assert result["status"] == "optimal"
    assert result["lateness"] == result["lateness_bound"] == 2
    assert result["run_minutes"] == 13
    assert result["runs"][1] == {
        "date": "2027-01-05",
        "extruder": "E",
        "batch": "A",
        "changeover": 2,
        "minutes": 5,
    }


@pytest.mark.parametrize(
    ("form", "part"),
    [
        ("table", "Tue 5 Jan"),
        ("csv", "2027-01-04,E,A,2,8"),
        ("flows-csv", "2027-01-04,P,8,8,0,0,0,0,2"),
        ("html", "Monday 4 January 2027"),
    ],
)
def test_each_format_writes_dates_for_its_reader(run, form, part):
    assert part in run("--date-order=day-first", f"--format={form}").stdout


def test_doubt_about_dates_names_the_flag(run, tmp_path):
    assert '"4/1/2027" was read as 2027-01-04' in run().stderr
    (tmp_path / "calendar.csv").write_text(ONE_DAY)
    result = run()
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--date-order day-first" in result.stderr


def test_the_aim_on_time_makes_only_what_is_ordered(run_with_worker):
    result = run_with_worker("--date-order=day-first", "--aim=on-time", "--format=json")
    figures = json.loads(result.stdout)
    assert figures["delay"] == 4
    assert figures["unmade"] == figures["unordered"] == 0
    assert "nothing needs" not in result.stderr


def test_another_aim_says_what_it_makes_beyond_the_orders(run):
    warning = run("--date-order=day-first").stderr.replace("\N{NARROW NO-BREAK SPACE}", " ")
    assert "makes 5 units that nothing needs" in warning
    assert "--aim on-time" in warning


def test_an_order_for_no_product_names_the_flag_that_leaves_it_out(run, tmp_path):
    (tmp_path / "orders.csv").write_text(FILES["orders"] + "\nFreight,4/1/2027,1")
    assert "--skip-unknown" in run().stderr
    result = run("--skip-unknown")
    assert result.exit_code == 0
    assert "Freight" in result.stderr


@pytest.mark.parametrize(
    ("form", "part"), [("html", "[0017] P"), ("flows-csv", ",0017\n"), ("orders-csv", ",0017\n")]
)
def test_codes_are_in_the_exports(run, tmp_path, form, part):
    (tmp_path / "products.csv").write_text("code,product,outlet_limit,stock_limit\n0017,P,0,5")
    assert part in run(f"--format={form}").stdout


def test_the_effort_and_the_seed_give_the_schedule_that_they_give_in_python():
    flags = "--aim=on-time", "--rate-per=hour", "--effort=quick", "--seed=3", "--format=json"
    printed = CliRunner().invoke(main, ["schedule", str(CASES / "plants" / "calm"), *flags])
    runs = pd.DataFrame(json.loads(printed.stdout)["runs"])
    expected = solve_schedule(three_shifts("calm")[0], effort="quick", seed=3).runs
    assert runs["batch"].tolist() == expected["batch"].tolist()
    assert runs["minutes"].tolist() == expected["minutes"].tolist()


def test_a_search_that_was_cut_short_says_so_in_its_json_and_beside_it():
    flags = "--aim=on-time", "--rate-per=hour", "--seconds=0.001", "--format=json"
    printed = CliRunner().invoke(main, ["schedule", str(CASES / "plants" / "busy"), *flags])
    assert json.loads(printed.stdout)["cut_short"] is True
    assert "cut short" in printed.stderr
