"""A schedule from a time of day on."""

from datetime import datetime
from random import Random

import pandas as pd
import pytest

from mbptm import InputError, advance, close_day, solve_schedule
from mbptm.files.exports.schedule import exported
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.report import numbers_of, outline_of
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.revising.edits import lock_of, locks_in, with_locks
from tests.planning.mornings import FRIDAY, MONDAY, TUESDAY, WEDNESDAY, bags, notices, state
from tests.plants import assert_valid
from tests.schedule.schedules import first_schedule, round_the_clock
from tests.schedule.search.test_annealing import cooled


def running(demand, *, changeover=20, min_run=120, minutes=1440, due=FRIDAY, carry_over=True):
    plant = bags([("1", due, demand)], minutes=minutes)
    batches = plant.tables["batches"].assign(changeover=changeover, min_run=min_run)
    return solve_schedule(plant.replace(batches=batches, carry_over=carry_over), seconds=5)


def rows(schedule):
    assert_valid(schedule)
    runs = schedule.runs
    return list(
        zip(runs["start"].dt.strftime("%a %H:%M"), runs["changeover"], runs["minutes"], strict=True)
    )


@pytest.mark.parametrize("carry_over", [True, False])
@pytest.mark.parametrize(
    ("now", "rest", "stock"),
    [
        ("06:05", ("Mon 06:20", 15, 300), 0),
        ("07:09", ("Mon 07:09", 0, 251), 49),
        ("11:15", ("Mon 11:15", 0, 5), 295),
    ],
)
def test_a_run_under_way_goes_on_also_after_a_search(carry_over, now, rest, stock):
    later = advance(running(300, carry_over=carry_over), f"{MONDAY} {now}")
    assert (rows(later), state(later)[1]) == ([rest], stock)
    assert rows(solve_schedule(later.plant)) == [rest]


def test_a_run_under_way_owes_its_minimum_though_its_order_is_gone():
    later = advance(running(300), f"{MONDAY} 07:09")
    no_orders = later.plant.replace(orders=later.plant.tables["orders"][:0])
    assert rows(solve_schedule(no_orders)) == [("Mon 07:09", 0, 71)]


def test_closing_remembers_an_unfinished_minimum_run():
    schedule = running(60, changeover=1430, min_run=100)
    assert rows(solve_schedule(close_day(schedule).plant)) == [("Tue 06:00", 0, 90)]


def test_a_broken_run_keeps_its_film_owes_no_minimum_and_needs_its_changeover_again():
    down = {"E": f"{MONDAY} 09:00"}
    broken = advance(running(130), f"{MONDAY} 07:09", made={("A", "Bag"): 85}, down=down)
    assert state(broken)[1] == 85
    assert rows(solve_schedule(broken.plant)) == [("Mon 09:20", 20, 45)]
    assert state(close_day(solve_schedule(broken.plant)))[1] == 130


def test_a_stop_over_midnight_ends_on_the_next_date_and_can_end_sooner():
    broken = advance(running(1500), f"{MONDAY} 23:00", down={"E": f"{TUESDAY} 03:00"})
    again = solve_schedule(broken.plant)
    assert rows(again) == [("Tue 03:20", 20, 160), ("Tue 06:00", 0, 340)]
    assert exported(again.runs, local=True)["start"].tolist() == ["03:20+1", "06:00"]
    assert broken.plant.replace(calendar=broken.plant.tables["calendar"]) == broken.plant
    mended = advance(again, f"{TUESDAY} 01:00", down={"E": f"{TUESDAY} 01:00"})
    assert rows(solve_schedule(mended.plant))[0] == ("Tue 01:20", 20, 280)
    stops = mended.record.query("entry == 'stop' and stands")
    assert stops["until"].tolist() == [pd.Timestamp(f"{TUESDAY} 01:00")]


def test_a_long_stop_takes_the_hours_of_days_that_are_added_and_is_not_the_usual_week():
    schedule = advance(running(10, minutes=480), f"{MONDAY} 06:00", down={"E": "2027-01-11 10:00"})
    for _ in range(2):
        schedule = close_day(schedule, add_day=True)
    assert schedule.plant.tables["calendar"]["minutes"].tolist() == [0, 0, 0, 240, 480]


def test_a_breakdown_on_a_locked_day_releases_only_the_locks_that_cannot_hold():
    schedule = running(2000)
    locked = with_locks(schedule, set(map(lock_of, outline_of(schedule).runs)))
    assert len(locks_in(advance(locked, f"{MONDAY} 14:20"))) == 2
    broken = advance(locked, f"{MONDAY} 14:20", down={"E": f"{MONDAY} 16:00"})
    assert [day for day, _run in locks_in(broken)] == [TUESDAY]
    assert (notices(broken).count("lock_released"), state(broken)[1]) == (1, 480)


def test_days_that_are_over_are_closed_as_planned():
    schedule = running(4000)
    wednesday = advance(schedule, f"{WEDNESDAY} 06:00")
    assert wednesday.plant == close_day(close_day(schedule)).plant
    assert "closed_as_planned" in notices(wednesday)


@pytest.mark.parametrize("name", ["three shifts", "small on time"])
def test_moving_on_in_steps_changes_no_run_and_no_stock(name):
    schedule = round_the_clock() if name == "three shifts" else first_schedule(name)
    if "start" not in schedule.runs:
        calendar = schedule.plant.tables["calendar"].assign(start="07:00")
        schedule = replay_outline(schedule.plant.replace(calendar=calendar), outline_of(schedule))
    first_start = schedule.runs["start"].min()
    stepped = schedule
    for minutes in sorted(Random(0).sample(range(900), 3)):
        stepped = advance(stepped, first_start + pd.Timedelta(minutes=minutes))
        assert_valid(stepped)
        assert changes(schedule, stepped).is_empty
    stepped, at_once = close_day(stepped), close_day(schedule)
    assert stepped.runs.equals(at_once.runs)
    pd.testing.assert_frame_equal(stepped.flows, at_once.flows, atol=0.02)


@pytest.mark.parametrize(
    ("now", "down", "kind"),
    [
        (f"{MONDAY} 09:59", None, "time_has_passed"),
        ("2028-01-04 10:00", None, "after_the_calendar"),
        ("14:20", None, "not_a_moment"),
        (datetime(2027, 1, 4, 14, 20), {"E": f"{MONDAY} 03:00"}, "stop_ends_early"),
        (f"{MONDAY} 14:20", {"F": f"{MONDAY} 15:00"}, "unknown_extruder"),
    ],
)
def test_what_cannot_be_is_refused(now, down, kind):
    with pytest.raises(InputError) as caught:
        advance(advance(running(300), f"{MONDAY} 10:00"), now, down=down)
    assert [problem.kind for problem in caught.value.problems] == [kind]
    assert "{" not in str(caught.value)


def test_a_calendar_without_starts_has_no_now():
    with pytest.raises(InputError, match="give its shifts their starts"):
        advance(first_schedule("small"), f"{MONDAY} 10:00")


def test_the_night_in_which_the_clocks_go_back_says_what_to_enter():
    with pytest.raises(InputError, match="as the clock shows them"):
        bags([], minutes=[1500, 1440, 1440, 1440, 1440])


@pytest.mark.parametrize("carry_over", [True, False])
def test_the_annealer_improves_a_plant_with_runs_under_way_and_a_stop(carry_over):
    schedule = round_the_clock()
    schedule = replay_outline(schedule.plant.replace(carry_over=carry_over), outline_of(schedule))
    now = schedule.runs["start"].min() + pd.Timedelta(minutes=95)
    down = {schedule.runs["extruder"][0]: now + pd.Timedelta(hours=30)}
    scaled, before = numbers_of(advance(schedule, now, down=down))
    assert sum(opening.min_run_left > 0 for opening in scaled.openings) > 1
    after, _costs = cooled(scaled, 50_000, before.runs)
    assert broken_rules(scaled, after) == []
    assert after.goals < before.goals
