"""Closing a day rolls the plant on to the next."""

from decimal import Decimal

import pandas as pd
import pytest

from mbptm import InputError, close_day, solve_schedule
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.revising.later_orders import orders_needing_film
from mbptm.schedule.tracking.correcting import correction, with_facts
from mbptm.words.record import history
from tests.planning.mornings import FRIDAY, THURSDAY, bags, ledger, notices, scheduled, state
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


def test_what_really_left_replaces_what_was_assumed():
    orders = [("1", MONDAY, 200), ("2", MONDAY, 300), ("3", FRIDAY, 50)]
    shipped = {(1, "Bag"): 0, ("2", "Bag"): 120, ("3", "Bag"): 50}
    closed = close_day(scheduled(orders, stock=550), shipped=shipped)
    assert state(closed) == ([("1", MONDAY, 200), ("2", MONDAY, 180)], 380)
    assert closed.record.query("entry == 'shipped' and stands")["source"].eq("planner").all()
    with pytest.raises(InputError, match='"4, Bag" is not an open order line'):
        close_day(closed, shipped={("4", "Bag"): 1})


def test_an_order_with_several_lines_gets_its_goods_oldest_first_unless_a_date_is_given():
    schedule = scheduled([("1", MONDAY, 100), ("1", FRIDAY, 100)], stock=200)
    assert state(close_day(schedule, shipped={("1", "Bag"): 130})) == ([("1", FRIDAY, 70)], 70)
    assert state(close_day(schedule, shipped={("1", "Bag", FRIDAY): 30})) == (
        [("1", FRIDAY, 70)],
        70,
    )


def test_goods_that_are_reported_a_day_after_they_were_assumed_leave_once():
    tuesday = close_day(scheduled([("1", MONDAY, 100)], stock=150))
    assert state(close_day(tuesday, shipped={("1", "Bag"): 60})) == ([], 50)


def test_on_a_short_day_todays_order_comes_before_stock_for_a_later_one():
    schedule = scheduled([("1", MONDAY, 300), ("2", TUESDAY, 410)], stock=390)
    closed = close_day(schedule, made={("A", "Bag"): 151})
    assert state(closed) == ([("2", TUESDAY, 410)], 241)


def test_more_output_than_planned_goes_to_the_order_that_lacks_it():
    closed = close_day(scheduled([("1", MONDAY, 200)]), made={("A", "Bag"): 190})
    assert state(closed) == ([("1", MONDAY, 10)], 0)


def test_a_history_explains_the_stock_and_a_correction_stops_at_the_next_count():
    schedule = scheduled([("1", MONDAY, 100), ("2", THURSDAY, 540)], stock=20)
    tuesday = close_day(schedule, made={("A", "Bag"): 150}, scrap={("A", "Bag"): 4})
    [(product, movements)] = ledger(tuesday).stock.movements.items()
    assert history(movements, "kg").iloc[:, 1:].to_numpy().tolist() == [
        ["Entered in the table: 20 kg", "Planner", 20, 20],
        ["E made 150 kg of film · planned: 160 kg · scrap: 4 kg", "Planner", 150, 170],
        ["Shipped: 1 · due Mon 4 Jan", "Assumed", -100, 70],
    ]
    opening, made, _shipped = (movement.entry for movement in movements)
    assert state(with_facts(tuesday.plant, [correction(made, product, Decimal(140))]))[1] == 60
    assert state(with_facts(tuesday.plant, [correction(opening, product, Decimal(25))]))[1] == 75
    wednesday = close_day(tuesday, counted={"Bag": 222})
    assert state(with_facts(wednesday.plant, [correction(made, product, Decimal(140))]))[1] == 222


def test_what_is_typed_between_two_closings_is_kept_and_recorded():
    tuesday = close_day(scheduled([("1", FRIDAY, 100)], stock=100))
    orders = tuesday.plant.tables["orders"].assign(demand=60, date=THURSDAY)
    closed = close_day(solve_schedule(tuesday.plant.replace(orders=orders)))
    assert state(closed) == ([("1", THURSDAY, 60)], 100)
    assert closed.record.query("entry == 'edited'")["amount"].tolist() == [-40]


def test_a_day_is_closed_once():
    schedule = scheduled([])
    again = close_day(schedule).plant.replace(calendar=schedule.plant.tables["calendar"])
    with pytest.raises(InputError, match="2027-01-04 is closed already"):
        close_day(solve_schedule(again))


def test_a_new_day_has_its_weekdays_own_hours():
    schedule = scheduled([], minutes=[480, 480, 480, 480, 300])
    for _ in range(6):
        schedule = close_day(schedule, add_day=True)
    assert schedule.plant.tables["calendar"]["minutes"].tolist() == [480, 480, 480, 300, 480]


def test_a_plant_with_lead_days_and_no_orders_needs_no_film():
    assert orders_needing_film(bags([], lead_days=2)).empty


@pytest.mark.parametrize(
    ("facts", "kind"),
    [
        ({"made": {("A", "1001"): 1600}}, "made_far_more"),
        ({"shipped": {("1", "Bag"): 900}}, "shipped_more_than_open"),
        ({"shipped": pd.Series({("1", "Bag"): 400})}, "shipped_more_than_held"),
    ],
)
def test_a_figure_that_can_hardly_be_gets_a_notice(facts, kind):
    assert notices(close_day(scheduled([("1", MONDAY, 400)]), **facts))[0] == kind
