"""A schedule outlives changes of its plant."""

from mbptm import close_day, solve_schedule
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import NamedRun, Outline
from mbptm.schedule.plant.setups import lanes_named
from mbptm.schedule.programs.program import Program
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.revising.edits import with_run
from mbptm.words.changes import summary
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid
from tests.schedule.schedules import first_schedule, runs_of, week


def test_runs_give_way_to_fewer_hours_and_to_less_room():
    schedule = solve_schedule(week([("P", WEDNESDAY, 18)]))
    tables = schedule.plant.tables
    outline = outline_of(schedule)
    shorter = schedule.plant.replace(calendar=tables["calendar"].assign(minutes=[0, 0, 7]))
    assert runs_of(replay_outline(shorter, outline)) == [(WEDNESDAY, "A", 5)]
    fuller = replay_outline(schedule.plant.replace(stock_total=4), outline)
    assert fuller.flows["stock"].max() <= 4 < fuller.run_minutes


def test_a_new_search_keeps_what_it_can_and_says_what_changed():
    schedule = solve_schedule(week([("P", WEDNESDAY, 5)]))
    [run] = outline_of(schedule).runs
    again = solve_schedule(week([("P", WEDNESDAY, 5), ("Q", MONDAY, 5)]), earlier=schedule)
    added = changes(schedule, again)
    assert added.kept == 1
    assert [(old, new.batch) for old, new in added.runs] == [(None, "B")]

    dropped = changes(again, with_run(again, old=run, new=None))
    assert dropped.runs == [(run, None)]
    assert dropped.orders["product"][dropped.later].tolist() == ["P"]


def test_a_new_throughput_reaches_the_layout_that_was_running_when_the_day_was_closed():
    closed = close_day(first_schedule("small"))
    extruders = closed.plant.tables["extruders"]
    assert closed.plant.tables["batches"].empty
    slower = closed.plant.replace(extruders=extruders.assign(throughput=10))
    extruder, batch = extruders.iloc[0][["extruder", "opening_batch"]]
    lanes = lanes_named(batch, extruder, slower.tables["products"]["product"].tolist())
    going_on = NamedRun(TUESDAY, extruder, batch, tuple(lanes), minutes=60)
    schedule = replay_outline(slower, Outline([going_on]))
    assert schedule.runs["changeover"].tolist() == [0]
    assert 9 < schedule.batches["rate"].sum() < 10


def test_runs_give_way_to_less_room_even_if_no_linear_program_is_solved(monkeypatch):
    schedule = solve_schedule(week([("P", WEDNESDAY, 18)]))
    monkeypatch.setattr(Program, "solve", lambda program: False)
    fuller = replay_outline(schedule.plant.replace(stock_total=4), outline_of(schedule))
    assert_valid(fuller)


def test_an_order_that_was_added_or_removed_is_a_change_but_one_that_has_left_is_none():
    schedule = solve_schedule(week([("P", MONDAY, 5)]))
    orders = week([("P", MONDAY, 5), ("Q", "2027-02-01", 5)]).tables["orders"]
    more = replay_outline(schedule.plant.replace(orders=orders), outline_of(schedule))
    assert "1 added, 0 removed" in summary(changes(schedule, more))
    assert "0 added, 1 removed" in summary(changes(more, schedule))
    assert changes(more, close_day(more)).is_empty
