"""After the extruder: lead days, waste, minimum stock and arrivals."""

import pandas as pd
import pytest

from mbptm import InputError, close_day, solve_schedule
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.planning.samples import sample_plant
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.fitting.stores import fitted
from mbptm.schedule.outline import Outline
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.tables import AIMS
from mbptm.schedule.report import numbers_of, schedule_of
from mbptm.schedule.revising.calendar import with_days_until
from mbptm.schedule.revising.later_orders import orders_needing_film
from mbptm.schedule.revising.promising.enquiry import promise
from mbptm.schedule.revising.promising.order import Line, NewOrder
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.starting import first_valid
from mbptm.words import goods
from mbptm.words.film import film_by_day
from mbptm.words.orders import late_order_table, order_list
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid, one_product
from tests.schedule.brute_force import best_goals, tiny_plant, with_rules
from tests.schedule.search.test_annealing import cooled
from tests.schedule.search.test_on_time import assert_equals_brute_force

THURSDAY, FRIDAY, NEXT_MONDAY = "2027-01-07", "2027-01-08", "2027-01-11"


def bags(orders, minutes=(60, 60, 60), aim="on-time", arrivals=(), **columns):
    """One product at 1 a minute. Orders and arrivals are each a date and an amount."""
    plant = one_product([(*order, 1) for order in orders], minutes, aim=aim)
    coming = pd.DataFrame(arrivals, columns=["date", "amount"]).assign(product="P")
    return plant.replace(products=plant.tables["products"].assign(**columns), arrivals=coming)


def daily(schedule, flow):
    return schedule.flows[flow].tolist()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rules", ["lead", "waste", "minimum", "lead waste minimum"])
@pytest.mark.parametrize("aim", AIMS)
def test_tiny_plants_equal_brute_force(aim, rules, seed):
    name = f"{aim} {rules} {seed}"
    plant = tiny_plant(name, aim, round_the_clock=seed % 2 == 1)
    assert_equals_brute_force(with_rules(plant, name, rules))


@pytest.mark.parametrize("aim", AIMS)
def test_the_annealer_passes_the_audit_and_nearly_always_reaches_the_first_goal(aim):
    missed = 0
    for seed in range(8):
        plant = tiny_plant(f"{aim} {seed}", aim, round_the_clock=True)
        plant = with_rules(
            plant.replace(stock_total=99, outlet_total=99), seed, "lead waste minimum"
        )
        if (best := best_goals(plant)) is None:
            continue
        scaled = ScaledPlant.of(plant)
        result, _ = cooled(scaled, 20_000, first_valid(plant, scaled, None).runs)
        assert broken_rules(scaled, result) == []
        per_unit = scaled.book.per_delay if aim == "on-time" else scaled.per_lateness
        if result.goals[0] / per_unit != pytest.approx(best[0]):
            missed += 1
    assert missed <= 1


@pytest.mark.parametrize("aim", ["on-time", "orders-only"])
def test_95_kg_on_wednesday_with_5_percent_waste_and_a_lead_day_need_100_kg_by_tuesday(aim):
    plant = bags([(WEDNESDAY, 95)], minutes=[0, 200, 200], aim=aim, waste=5, lead_days=1)
    schedule = solve_schedule(plant)
    assert daily(schedule, "production") == [0, 100, 0]
    assert daily(schedule, "to_stock") == daily(schedule, "delivered") == [0, 0, 95]
    assert schedule.delay == 0
    assert schedule.unordered == 0
    [order] = order_list(schedule).itertuples()
    assert order.extruded == pd.Timestamp(TUESDAY)
    assert order.ready == pd.Timestamp(WEDNESDAY)
    assert order.demand == 95
    assert '<td class="production">100</td>' in run_sheets(schedule).decode()
    assert film_by_day(schedule)["needed"].tolist() == [100]


def test_film_takes_no_room_until_it_is_ready():
    schedule = solve_schedule(bags([(WEDNESDAY, 60)], lead_days=2, stock_limit=0))
    assert daily(schedule, "production") == [60, 0, 0]
    assert schedule.delay == 0


def test_lead_days_are_working_days():
    plant = bags([(NEXT_MONDAY, 10)], lead_days=1)
    calendar = pd.DataFrame({"extruder": "E", "date": [FRIDAY, NEXT_MONDAY], "minutes": 60})
    assert daily(solve_schedule(plant.replace(calendar=calendar)), "to_stock") == [0, 10]


def test_columns_that_are_empty_change_nothing():
    plain = solve_schedule(bags([(TUESDAY, 100)]))
    empty = solve_schedule(bags([(TUESDAY, 100)], lead_days=None, waste=0, min_stock=None))
    assert empty.flows.equals(plain.flows)
    assert "to_stock" not in plain.flows
    assert "extruded" not in order_list(plain)


@pytest.mark.parametrize("aim", ["on-time", "orders-only"])
def test_the_minimum_stock_is_made_and_is_not_unordered(aim):
    schedule = solve_schedule(bags([(MONDAY, 10)], aim=aim, min_stock=30))
    assert daily(schedule, "stock")[-1] == 30
    assert schedule.unordered == 0
    assert goods.below_minimum(schedule) == ""


@pytest.mark.parametrize("aim", AIMS)
def test_orders_may_use_the_minimum_stock(aim):
    plant = bags([(MONDAY, 35)], minutes=[10], aim=aim, min_stock=30, opening_stock=30)
    schedule = solve_schedule(plant)
    assert schedule.lateness == 0
    assert daily(schedule, "stock") == [5]
    assert "P (5 units of 30 units)" in " ".join(goods.below_minimum(schedule).split())


@pytest.mark.parametrize(
    ("column", "value", "kind"),
    [
        ("waste", 100, "not_below"),
        ("waste", -1, "negative"),
        ("lead_days", -1, "negative"),
        ("lead_days", 1.5, "not_whole"),
        ("min_stock", "some", "not_a_number"),
    ],
)
def test_a_figure_that_cannot_be_is_a_problem_with_its_row(column, value, kind):
    with pytest.raises(InputError) as caught:
        bags([], **{column: value})
    [problem] = caught.value.problems
    assert (problem.table, problem.row, problem.column) == ("products", 1, column)
    assert problem.kind == kind


@pytest.mark.parametrize(
    ("ignored", "rule"),
    [
        ({"lead_days": 1}, "what enters the stock"),
        ({"waste": 5}, "what enters the stock"),
        ({"arrivals": [(TUESDAY, 1)]}, "what enters the stock"),
        ({"min_stock": 1}, "shortfall"),
    ],
)
def test_the_audit_rejects_a_schedule_that_ignores_a_rule(ignored, rule):
    # Both plants have some waste, so that their ticks are the same.
    scaled, result = numbers_of(solve_schedule(bags([(MONDAY, 49)], waste=2)))
    real = ScaledPlant.of(bags([(MONDAY, 49)], **{"waste": 2} | ignored))
    assert broken_rules(scaled, result) == []
    assert broken_rules(real, result) == [rule]


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ((MONDAY, 10), "Its lead days alone make it late"),
        ((TUESDAY, 100), "Its lead days alone make it late"),
        ((TUESDAY, 121), "More than all extruders can make by then"),
    ],
)
def test_an_order_that_its_lead_alone_makes_late_says_so(order, cause):
    assert late_order_table(solve_schedule(bags([order], lead_days=1)))["cause"].tolist() == [cause]


def test_a_remedy_has_the_minutes_for_the_waste_on_the_day_of_the_film():
    schedule = solve_schedule(bags([(TUESDAY, 40)], lead_days=1, waste=50))
    assert schedule.remedies[["day", "minutes"]].to_numpy().tolist() == [[pd.Timestamp(MONDAY), 20]]


def test_a_promise_allows_for_lead_and_waste():
    schedule = solve_schedule(bags([(WEDNESDAY, 5)], lead_days=1, waste=50))
    offer = promise(schedule, NewOrder([Line("P", 40)], pd.Timestamp(MONDAY))).gently
    assert offer.day == pd.Timestamp(WEDNESDAY)


@pytest.mark.parametrize(
    ("date", "entering"),
    [("2027-01-01", [5, 0, 0]), (TUESDAY, [0, 5, 0]), (THURSDAY, [0, 0, 0])],
)
def test_an_arrival_enters_the_stock_on_its_day(date, entering):
    assert daily(solve_schedule(bags([], arrivals=[(date, 5)], waste=10)), "to_stock") == entering


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize("total", [None, 50])
def test_arrivals_that_overfill_the_stock_raise_its_limit_and_say_so(aim, total):
    plant = bags([(WEDNESDAY, 20)], aim=aim, arrivals=[(TUESDAY, 150)]).replace(stock_total=total)
    schedule = solve_schedule(plant)
    assert daily(schedule, "stock")[1] == 150
    assert "the limit is raised for: P" in goods.overfilled_by_arrivals(schedule)


def test_later_orders_whose_film_is_due_are_named_and_a_longer_calendar_serves_them():
    plant = bags([(THURSDAY, 10), (FRIDAY, 20), (NEXT_MONDAY, 30)], lead_days=2)
    needing = orders_needing_film(plant)
    assert needing["demand"].tolist() == [10, 20]
    assert "P (Thu 7 Jan), P (Fri 8 Jan)" in goods.film_due_in_the_calendar(plant)
    longer = with_days_until(plant, needing["date"].max())
    assert daily(solve_schedule(plant.replace(calendar=longer)), "delivered") == [0, 0, 0, 10, 20]


def test_closing_puts_what_was_really_made_into_arrivals_without_its_waste():
    schedule = solve_schedule(bags([(WEDNESDAY, 57)], lead_days=2, waste=5, arrivals=[(FRIDAY, 1)]))
    arrivals = close_day(schedule, made={("A", "P"): 40}).plant.tables["arrivals"]
    assert arrivals[["date", "amount"]].to_numpy().tolist() == [
        [pd.Timestamp(FRIDAY), 1],
        [pd.Timestamp(WEDNESDAY), 38],
    ]


def test_film_that_is_ready_after_the_last_day_is_not_lost():
    closed = close_day(solve_schedule(bags([], minutes=[60], aim="running-time", lead_days=5)))
    assert closed.plant.tables["arrivals"].to_numpy().tolist() == [
        ["P", pd.Timestamp(NEXT_MONDAY), 60]
    ]


@pytest.mark.parametrize("aim", AIMS)
def test_closing_the_sample_as_planned_leaves_the_same_flows_day_after_day(aim):
    plant = sample_plant().model
    if aim != plant.aim:
        plant = plant.replace(aim=aim, steps=None, centres=None)
    scaled = ScaledPlant.of(plant)
    result, costs = cooled(scaled, 300_000)
    if aim == "on-time":
        counted = costs[[records.UNMADE, records.SHORTFALL, records.UNORDERED]].tolist()
        assert counted == [result.scores.unmade, result.scores.shortfall, result.scores.unordered]
    schedule = schedule_of(plant, scaled, fitted(scaled, result.runs), Outline())
    for _ in range(4):
        assert_valid(schedule)
        later = schedule.flows[schedule.flows["date"] > schedule.flows["date"].min()]
        schedule = close_day(schedule)
        # Closing writes off the rests within the tolerance that no run makes.
        planned = later.reset_index(drop=True).assign(backlog=schedule.flows["backlog"])
        pd.testing.assert_frame_equal(schedule.flows, planned, atol=0.01)


def test_waste_with_endless_decimals_rounds_up_to_a_thousandth_of_a_per_cent():
    schedule = solve_schedule(bags([], minutes=[100], aim="running-time", waste=100 / 24))
    assert daily(schedule, "to_stock") == [95.833]
