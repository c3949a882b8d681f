from functools import cache
from random import Random

import pandas as pd
import pytest

from mbptm import InputError, close_day, solve_schedule
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.schedule.explain.changes import changes
from mbptm.schedule.explain.orders import sources
from mbptm.schedule.outline import NamedRun, Outline
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import lanes_named
from mbptm.schedule.report import numbers_of, outline_of, schedule_of
from mbptm.schedule.revising.closing import planned_output
from mbptm.schedule.revising.edits import lock_of, locks_in, run_of_lanes, with_locks, with_run
from mbptm.schedule.revising.promising import promise
from mbptm.schedule.search.baseline import baseline
from mbptm.schedule.search.programs.program import Program
from mbptm.schedule.search.running import replayed
from mbptm.ui.schedule.bars import timeline_bars
from mbptm.words.orders import late_orders
from tests.plants import (
    MONDAY,
    TUESDAY,
    WEDNESDAY,
    assert_valid,
    book,
    plant,
    plant_case,
    three_shifts,
    whole_days,
)
from tests.schedule.search.test_annealing import cooled

DAYS = MONDAY, TUESDAY, WEDNESDAY


@cache
def first_schedule(name):
    """The baseline with its best flows, which needs no clock."""
    given = plant_case("small") if name == "listed" else book(name.split()[0])[0]
    if "with priorities" in name:
        orders = given.tables["orders"]
        given = given.replace(
            orders=orders.assign(priority=Random(0).choices([1, 2, 10], k=len(orders))), tolerance=1
        )
    if "on time" in name:
        given = given.replace(aim="on-time")
    scaled = ScaledPlant.of(given)
    return replayed(given, outline_of(schedule_of(given, scaled, baseline(scaled), Outline())))


@cache
def round_the_clock():
    """The overloaded plant after a few seeded moves, with runs and changeovers across midnight."""
    given = three_shifts("overloaded")[0]
    scaled = ScaledPlant.of(given)
    return schedule_of(given, scaled, cooled(scaled, 100_000)[0], Outline())


def week(orders, **settings):
    """Each batch makes one unit a minute, after 2 minutes of changeover."""
    lanes = [("A", "E", 2, 3, "P", 1), ("B", "E", 2, 3, "Q", 1)]
    rows = [(name, 0, 10, 0, 0) for name in "PQ"], lanes, [(*each, 0) for each in orders]
    return plant(*rows, [("E", day, 10) for day in DAYS], **{"aim": "orders-only"} | settings)


def runs_of(schedule):
    return [(run.date, run.batch, run.minutes) for run in outline_of(schedule).runs]


def fixed(*rows):
    return pd.DataFrame(rows, columns=["date", "batch", "minutes"]).assign(extruder="E")


@pytest.mark.parametrize(
    "name", ["listed", "small", "medium", "small with priorities", "small on time", "three shifts"]
)
def test_days_closed_as_planned_leave_the_rest_as_it_was(name):
    schedule = round_the_clock() if name == "three shifts" else first_schedule(name)
    for _ in range(3):
        closed = close_day(schedule)
        assert_valid(closed)
        first = closed.flows["date"].min()
        runs, flows = (
            table[table["date"] >= first].reset_index(drop=True)
            for table in (schedule.runs, schedule.flows)
        )
        pd.testing.assert_frame_equal(closed.runs, runs)
        written_off = ["backlog"] * bool(schedule.plant.tolerance)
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
    assert [(each.table, each.row, each.kind) for each in caught.value.problems] == [
        ("fixed_runs", row, kind)
    ]
    assert str(caught.value).startswith(f"Locked runs table, row {row}")
    assert ("E, Mon 4 Jan" in str(caught.value)) == (kind == "day_too_short")


def test_a_locked_run_that_fills_its_day_goes_on_from_the_day_before():
    given = week([("P", TUESDAY, 20)], fixed_runs=fixed((TUESDAY, "A", 10)), carry_over=True)
    assert runs_of(replayed(given, Outline())) == [(MONDAY, "A", 3), (TUESDAY, "A", 10)]


def test_locking_a_proposed_run_lists_its_layout_and_changes_nothing_else():
    schedule = first_schedule("medium")
    second = next(
        run
        for before, run in zip(*(outline_of(schedule).runs[at:] for at in (0, 1)), strict=False)
        if before[:2] == run[:2]
    )
    locked = with_locks(schedule, {lock_of(second)})
    assert_valid(locked)
    assert len(locks_in(locked)) == locked.plant.tables["batches"]["batch"].nunique() == 2
    assert locked.runs.equals(schedule.runs)
    assert locked.flows.equals(schedule.flows)
    assert with_locks(locked, set()).plant == schedule.plant


@pytest.mark.parametrize("name", ["small with priorities", "small on time", "three shifts"])
def test_any_edit_gives_a_valid_schedule_or_a_problem(name):
    schedule = round_the_clock() if name == "three shifts" else first_schedule(name)
    random, done = Random(0), 0
    for _ in range(14):
        old, other = random.sample(outline_of(schedule).runs, 2)
        new = run_of_lanes(schedule, other.date, old.extruder, old.lanes, random.randint(20, 300))
        try:
            schedule = with_run(schedule, old, new, random.randrange(3), lock=random.random() < 0.3)
        except InputError:
            continue
        assert_valid(schedule)
        assert new in outline_of(schedule).runs
        done += 1
    assert done > 7


def test_runs_give_way_to_fewer_hours_and_to_less_room():
    schedule = solve_schedule(week([("P", WEDNESDAY, 18)]))
    tables, outline = schedule.plant.tables, outline_of(schedule)
    shorter = schedule.plant.replace(calendar=tables["calendar"].assign(minutes=[0, 0, 7]))
    assert runs_of(replayed(shorter, outline)) == [(WEDNESDAY, "A", 5)]
    fuller = replayed(schedule.plant.replace(stock_total=4), outline)
    assert fuller.flows["stock"].max() <= 4 < fuller.run_minutes


def test_a_new_search_keeps_what_it_can_and_says_what_changed():
    schedule = solve_schedule(week([("P", WEDNESDAY, 5)]))
    [run] = outline_of(schedule).runs
    orders = pd.concat([schedule.plant.tables["orders"]] * 2).assign(
        product=["P", "Q"], date=[WEDNESDAY, MONDAY]
    )
    again = solve_schedule(schedule.plant.replace(orders=orders), earlier=schedule)
    found = changes(schedule, again)
    assert (found.kept, [(old, new.batch) for old, new in found.runs]) == (1, [(None, "B")])
    later = changes(again, with_run(again, run, None))
    assert (later.runs, later.orders["product"][later.later].tolist()) == ([(run, None)], ["P"])


@pytest.mark.parametrize("aim", ["orders-only", "on-time"])
def test_an_order_is_promised_gently_or_at_the_cost_of_others(aim):
    schedule = solve_schedule(week([("P", MONDAY, 8)], aim=aim))
    gently, rushed = promise(schedule, {"product": "Q", "demand": 8, "date": MONDAY}, 60)
    assert (gently.day, len(gently.slipping)) == (pd.Timestamp(TUESDAY), 0)
    assert (rushed.day, rushed.slipping["product"].tolist()) == (pd.Timestamp(MONDAY), ["P"])
    assert rushed.schedule.orders["priority"].tolist() == [1, 10]
    gently, rushed = promise(schedule, {"product": "Q", "demand": 8, "date": WEDNESDAY}, 60)
    assert (gently.day, rushed) == (pd.Timestamp(TUESDAY), None)


def test_a_promise_holds_when_the_goods_must_wait_for_their_date():
    schedule = solve_schedule(week([], carry_over=True))
    gently, _ = promise(schedule, {"product": "P", "demand": 15, "date": WEDNESDAY}, 60)
    assert (gently.day, gently.schedule.lateness) == (pd.Timestamp(WEDNESDAY), 0)


def test_an_order_that_stays_open_slips_if_it_gets_less():
    schedule = solve_schedule(week([("P", MONDAY, 30)]))
    _, rushed = promise(schedule, {"product": "Q", "demand": 8, "date": MONDAY}, 60)
    assert rushed.slipping[["open_before", "open"]].to_numpy().tolist() == [[6, 14]]


def test_a_breakdown_is_not_repeated_on_the_new_day():
    given = week([])
    broken = given.replace(calendar=given.tables["calendar"].assign(minutes=[10, 10, 2]))
    calendar = close_day(solve_schedule(broken), add_day=True).plant.tables["calendar"]
    assert calendar["minutes"].tolist() == [10, 2, 10]


def test_an_order_that_was_overdue_at_the_start_is_listed_as_late_under_its_own_date():
    late = late_orders(solve_schedule(week([("P", "2027-01-01", 3), ("P", MONDAY, 9)])))
    assert late[["order", "late", "cause"]].to_numpy().tolist() == [
        ["2", 4, "Its extruders are full up to that day"],
        ["1", 3, "Overdue before the first day"],
    ]


def test_orders_take_the_opening_stock_and_then_the_runs_in_turn():
    given = week(
        [("P", TUESDAY, 3), ("P", WEDNESDAY, 9)],
        fixed_runs=fixed((MONDAY, "A", 4), (TUESDAY, "A", 6)),
    )
    schedule = solve_schedule(
        given.replace(products=given.tables["products"].assign(opening_stock=2))
    )
    pairs = sources(*numbers_of(schedule))
    assert pairs[["row", "run"]].to_numpy().tolist() == [[0, -1], [0, 0], [1, 0], [1, 1]]


def test_runs_have_clock_times_that_pause_between_shifts_and_pass_midnight():
    given = week(
        [("P", MONDAY, 100), ("Q", MONDAY, 60)],
        fixed_runs=fixed((MONDAY, "A", 100), (MONDAY, "B", 60)),
    )
    calendar = pd.DataFrame(
        {"extruder": "E", "date": MONDAY, "minutes": [120, 60], "start": ["23:00", "6:00"]}
    )
    runs = solve_schedule(given.replace(calendar=calendar)).runs
    assert [f"{each:%d %H:%M}" for each in runs[["start", "end"]].stack()] == [
        "04 06:02",
        "04 23:42",
        "04 23:44",
        "05 00:44",
    ]


def test_a_changeover_that_crosses_midnight_is_finished_after_the_day_is_closed():
    schedule = solve_schedule(whole_days(changeover=1500, min_run=1, demand=100, aim="on-time"))
    closed = close_day(schedule)
    assert closed.runs[["changeover", "minutes"]].to_numpy().tolist() == [[60, 100]]
    assert "opening_changeover" not in close_day(closed).plant.tables["extruders"]


def test_a_new_throughput_reaches_the_layout_that_was_running_when_the_day_was_closed():
    closed = close_day(first_schedule("small"))
    extruders = closed.plant.tables["extruders"]
    assert closed.plant.tables["batches"].empty
    slower = closed.plant.replace(extruders=extruders.assign(throughput=10))
    going_on = NamedRun(TUESDAY, *extruders.iloc[0][["extruder", "opening_batch"]], (), 60)
    lanes = lanes_named(going_on.batch, going_on.extruder, [*slower.tables["products"]["product"]])
    found = replayed(slower, Outline([going_on._replace(lanes=tuple(lanes))]))
    assert found.runs["changeover"].tolist() == [0]
    assert 9 < found.batches["rate"].sum() < 10


def test_a_layouts_name_is_read_although_its_products_have_signs_in_theirs():
    products = ["A + B", "2 × 3", "C"]
    assert lanes_named("E: A + B + 2 × 3 + 2 × C", "E", products) == ["A + B", "2 × 3", "C", "C"]
    assert lanes_named("E: A + C", "E", products) is None


def test_every_day_of_a_schedule_round_the_clock_can_be_locked_and_planned_again():
    schedule = round_the_clock()
    first_days = {lock_of(run) for run in outline_of(schedule).runs if run.date <= "2027-03-04"}
    locked = with_locks(schedule, first_days)
    assert locked.runs.equals(schedule.runs)
    again = solve_schedule(locked.plant, seconds=3, earlier=locked)
    assert_valid(again)
    assert again.delay <= locked.delay


def test_runs_give_way_to_less_room_even_if_no_linear_program_is_solved(monkeypatch):
    schedule = solve_schedule(week([("P", WEDNESDAY, 18)]))
    monkeypatch.setattr(Program, "solve", lambda program: False)
    fuller = replayed(schedule.plant.replace(stock_total=4), outline_of(schedule))
    assert_valid(fuller)


def test_each_run_sheet_says_what_goes_on_from_the_day_before():
    sheets = run_sheets(solve_schedule(whole_days(1500, 1, demand=100, aim="on-time"))).decode()
    assert "A: change over for 1440 min. It runs on the next day." in sheets
    assert "06:00–08:40 · A: finish the changeover of the day before in 60 min" in sheets
    sheets = run_sheets(solve_schedule(whole_days(20, 1, demand=1500, aim="on-time"))).decode()
    assert "06:00–07:20 · A: goes on from the day before, for 1 h 20 min." in sheets


def test_a_run_over_several_days_is_one_bar_with_its_name():
    schedule = solve_schedule(whole_days(20, 1, demand=1500, aim="on-time"))
    days = schedule.runs["date"].tolist()
    bars, _ = timeline_bars(schedule, days, pd.Series({"A": "Running"}))
    assert bars[["part", "label"]].to_numpy().tolist() == [
        ["Changeover", ""],
        ["Running", "A"],
        ["Idle", ""],
    ]
    assert bars["end"][1] == pytest.approx(1 + 80 / 1440)
