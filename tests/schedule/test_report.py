"""How runs are named and shown, with their times of day."""

import pandas as pd
import pytest

from mbptm import solve_schedule
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.schedule.plant.setups import lanes_named
from mbptm.ui.schedule.timeline.bars import timeline_bars
from tests.plants import MONDAY, whole_days
from tests.schedule.schedules import fixed, week


def test_runs_have_clock_times_that_pause_between_shifts_and_pass_midnight():
    locked = week(
        [("P", MONDAY, 100), ("Q", MONDAY, 60)],
        fixed_runs=fixed((MONDAY, "A", 100), (MONDAY, "B", 60)),
    )
    calendar = pd.DataFrame(
        {"extruder": "E", "date": MONDAY, "minutes": [120, 60], "start": ["23:00", "6:00"]}
    )
    runs = solve_schedule(locked.replace(calendar=calendar)).runs
    assert runs["start"].dt.strftime("%d %H:%M").tolist() == ["04 06:02", "04 23:44"]
    assert runs["end"].dt.strftime("%d %H:%M").tolist() == ["04 23:42", "05 00:44"]


def test_a_layouts_name_is_read_although_its_products_have_signs_in_theirs():
    products = ["A + B", "2 × 3", "C"]
    assert lanes_named("E: A + B + 2 × 3 + 2 × C", "E", products) == ["A + B", "2 × 3", "C", "C"]
    assert lanes_named("E: A + C", "E", products) is None


def test_each_run_sheet_says_what_goes_on_from_the_day_before():
    sheets = run_sheets(solve_schedule(whole_days(1500, 1, demand=100, aim="on-time"))).decode()
    assert "A: change over for 24 h (06:00–06:00+1). It runs on the next day." in sheets
    assert (
        "A: finish the changeover in 1 h (06:00–07:00), then run for 1 h 40 min (07:00–08:40)"
        in sheets
    )
    sheets = run_sheets(solve_schedule(whole_days(20, 1, demand=1500, aim="on-time"))).decode()
    assert "A: goes on, for 1 h 20 min (06:00–07:20)." in sheets


def test_a_run_over_several_days_is_one_bar_with_its_name():
    schedule = solve_schedule(whole_days(20, 1, demand=1500, aim="on-time"))
    days = schedule.runs["date"].tolist()
    bars, _ = timeline_bars(schedule, days, pd.Series({"A": "Running"}))
    assert bars["part"].tolist() == ["Changeover", "Running", "Idle"]
    assert list(map(set, bars["labels"])) == [set(), {"A"}, set()]
    assert bars["end"][1] == pytest.approx(1 + 80 / 1440)
