"""A planner locks, moves, adds and drops runs."""

from itertools import pairwise
from random import Random

import pytest

from mbptm import InputError, close_day, solve_schedule
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import lock_of, locks_in, run_of_lanes, with_locks, with_run
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid
from tests.schedule.schedules import first_schedule, fixed, round_the_clock, runs_of, week


@pytest.mark.parametrize(
    ("rows", "row", "kind"),
    [
        ([(MONDAY, "C", 3)], 1, "unknown_batch"),
        ([("2027-01-09", "A", 3)], 1, "not_a_working_day"),
        ([(MONDAY, "A", 3), (MONDAY, "A", 3)], 2, "twice_a_day"),
        ([(MONDAY, "A", 3), (TUESDAY, "B", 2)], 2, "below_min_run"),
        ([(MONDAY, "A", 4), (MONDAY, "B", 3)], 2, "day_too_short"),
        ([(MONDAY, "A", 8), (TUESDAY, "A", 3), (WEDNESDAY, "B", 3)], 2, "overfills"),
    ],
)
def test_a_lock_that_cannot_hold_names_its_row_and_its_rule(rows, row, kind):
    with pytest.raises(InputError) as caught:
        solve_schedule(week([], fixed_runs=fixed(*rows)))
    [problem] = caught.value.problems
    assert (problem.table, problem.row, problem.kind) == ("fixed_runs", row, kind)
    assert str(caught.value).startswith(f"Locked runs table, row {row}")
    assert ("E, Mon 4 Jan" in str(caught.value)) == (kind == "day_too_short")


def test_a_locked_run_that_fills_its_day_goes_on_from_the_day_before():
    locked = week([("P", TUESDAY, 20)], fixed_runs=fixed((TUESDAY, "A", 10)), carry_over=True)
    assert runs_of(replay_outline(locked, Outline())) == [(MONDAY, "A", 3), (TUESDAY, "A", 10)]


def test_locking_a_proposed_run_changes_nothing_else():
    schedule = first_schedule("medium")
    neighbours = pairwise(outline_of(schedule).runs)
    second_of_a_day = next(
        run for before, run in neighbours if before.extruder_day == run.extruder_day
    )
    locked = with_locks(schedule, {lock_of(second_of_a_day)})
    assert_valid(locked)
    assert len(locks_in(locked)) == 2
    assert locked.plant.tables["batches"].empty
    assert locked.runs.equals(schedule.runs)
    assert locked.flows.equals(schedule.flows)
    assert with_locks(locked, set()).plant == schedule.plant


@pytest.mark.parametrize("name", ["small with priorities", "small on time", "three shifts"])
def test_any_edit_gives_a_valid_schedule_or_a_problem(name):
    schedule = round_the_clock() if name == "three shifts" else first_schedule(name)
    random = Random(0)
    accepted = 0
    for _ in range(14):
        old, other = random.sample(outline_of(schedule).runs, 2)
        new = run_of_lanes(schedule, other.date, old.extruder, old.lanes, random.randint(20, 300))
        try:
            schedule = with_run(schedule, old, new, random.randrange(3), lock=random.random() < 0.3)
        except InputError:
            continue
        assert_valid(schedule)
        assert new[:5] in [run[:5] for run in outline_of(schedule).runs]
        accepted += 1
    assert accepted > 7


def test_every_day_of_a_schedule_round_the_clock_can_be_locked_and_planned_again():
    schedule = round_the_clock()
    first_days = {lock_of(run) for run in outline_of(schedule).runs if run.date <= "2027-03-04"}
    locked = with_locks(schedule, first_days)
    assert locked.runs.equals(schedule.runs)
    again = solve_schedule(locked.plant, seconds=3, earlier=locked)
    assert_valid(again)
    assert again.delay <= locked.delay


def test_a_locked_layout_follows_its_extruders_throughput_on_every_day():
    schedule = first_schedule("small")
    locked = with_locks(schedule, {lock_of(outline_of(schedule).runs[0])})
    extruders = locked.plant.tables["extruders"]
    slower = locked.plant.replace(extruders=extruders.assign(throughput=10))
    halved = replay_outline(slower, outline_of(locked))
    assert len(locks_in(halved)) == 1
    assert halved.batches.groupby("batch")["rate"].sum().max() <= 10
    assert halved.status == "feasible"


def test_a_run_keeps_its_number_through_an_edit_a_lock_a_search_and_a_closing():
    schedule = solve_schedule(week([("P", MONDAY, 5), ("Q", TUESDAY, 5)]))
    monday, tuesday = outline_of(schedule).runs
    edited = with_run(schedule, tuesday, tuesday._replace(minutes=6), lock=True)
    closed = close_day(solve_schedule(edited.plant, earlier=edited))
    [run] = outline_of(closed).runs
    assert (run.number, run.minutes, run.is_locked) == (tuesday.number, 6, True)
    assert closed.record["run"].dropna().tolist() == [monday.number] != [tuesday.number]
