"""Closing a day rolls the plant on to the next."""

import pandas as pd
import pytest

from mbptm import InputError, close_day, solve_schedule
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.revising.closing import planned_output
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid, whole_days
from tests.schedule.schedules import first_schedule, round_the_clock, runs_of, week


@pytest.mark.parametrize(
    "name", ["listed", "small", "medium", "small with priorities", "small on time", "three shifts"]
)
def test_days_closed_as_planned_leave_the_rest_as_it_was(name):
    schedule = round_the_clock() if name == "three shifts" else first_schedule(name)
    for _ in range(3):
        closed = close_day(schedule)
        assert_valid(closed)
        first_day = closed.flows["date"].min()
        runs = schedule.runs[schedule.runs["date"] >= first_day].reset_index(drop=True)
        flows = schedule.flows[schedule.flows["date"] >= first_day].reset_index(drop=True)
        pd.testing.assert_frame_equal(closed.runs, runs)
        written_off = ["backlog"] if schedule.plant.tolerance else []
        pd.testing.assert_frame_equal(
            closed.flows.drop(columns=written_off), flows.drop(columns=written_off), atol=0.03
        )
        assert changes(schedule, closed).orders.empty
        schedule = closed


def test_a_short_run_and_a_counted_stock_roll_into_the_next_day():
    schedule = solve_schedule(week([("P", MONDAY, 8), ("P", TUESDAY, 10)], carry_over=True))
    assert planned_output(schedule) == {("A", "P"): 8}
    closed = close_day(schedule, made={("A", "P"): 6.5}, counted={"Q": 12}, add_day=True)
    tables = closed.plant.tables
    assert tables["orders"]["demand"].tolist() == [1.5, 10]
    assert tables["products"]["opening_stock"].tolist() == [0, 12]
    assert tables["calendar"]["date"].dt.day.tolist() == [5, 6, 7]
    assert closed.runs[["changeover", "minutes"]].to_numpy().tolist() == [[0, 10]]
    assert 'The stock opens with more than its limit of "Q"' in str(closed.plant.notices[0])
    assert closed.lateness == 4.5


def test_the_tolerance_stays_that_of_the_whole_order():
    schedule = solve_schedule(week([("P", MONDAY, 20)], tolerance=20))
    assert runs_of(schedule) == [(MONDAY, "A", 8), (TUESDAY, "A", 8)]
    closed = close_day(schedule)
    assert closed.lateness == 0
    assert close_day(closed).plant.tables["orders"].empty


def test_the_last_day_can_be_closed_and_bad_amounts_are_named():
    schedule = close_day(close_day(solve_schedule(week([("P", WEDNESDAY, 30)]))))
    assert close_day(schedule).flows["date"].unique().tolist() == [pd.Timestamp("2027-01-07")]
    with pytest.raises(InputError, match=r'A, P: "-1" is negative.*\n.*"B, P" has no part'):
        close_day(schedule, made={("A", "P"): -1, ("B", "P"): 1})


def test_a_breakdown_is_not_repeated_on_the_new_day():
    usual = week([])
    broken = usual.replace(calendar=usual.tables["calendar"].assign(minutes=[10, 10, 2]))
    calendar = close_day(solve_schedule(broken), add_day=True).plant.tables["calendar"]
    assert calendar["minutes"].tolist() == [10, 2, 10]


def test_a_changeover_that_crosses_midnight_is_finished_after_the_day_is_closed():
    schedule = solve_schedule(whole_days(changeover=1500, min_run=1, demand=100, aim="on-time"))
    closed = close_day(schedule)
    assert closed.runs[["changeover", "minutes"]].to_numpy().tolist() == [[60, 100]]
    assert "opening_changeover" not in close_day(closed).plant.tables["extruders"]
