"""The aim "running-time" on listed batches, held against brute force and known answers."""

from collections import namedtuple
from itertools import product as combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbptm import InputError, solve, solve_schedule
from mbptm.planning.samples import plant_of
from tests.batches import batches
from tests.plants import EXPECTED, MONDAY, TUESDAY, assert_valid, plant, plant_case

DAYS = MONDAY, TUESDAY
# Tiny plants are proven at once; the budget only has to be out of the way.
AMPLE = 300

# The rows of the four tables, as `plant` takes them.
Product = namedtuple("Product", "name outlet_limit stock_limit opening_outlet opening_stock")
Lane = namedtuple("Lane", "batch extruder changeover min_run product rate")
Order = namedtuple("Order", "product date demand outlet_sales")
Shift = namedtuple("Shift", "extruder date minutes")


@st.composite
def tiny_plants(draw):
    def upto(most, least=0):
        return draw(st.integers(least, most))

    p, q = (Product(name, upto(3), upto(4), 0, 0) for name in "PQ")
    p = p._replace(opening_outlet=upto(p.outlet_limit), opening_stock=upto(p.stock_limit))
    # Each batch has an extruder, a changeover and a minimum run.
    setups = {
        "A": ("E", upto(1), upto(2)),
        "B": (draw(st.sampled_from("EF")), upto(1), upto(2)),
    }
    lanes = [
        Lane(batch, *setup, product=name, rate=upto(2, least=1))
        for batch, setup in setups.items()
        for name in draw(st.sampled_from(["PQ", "P", "Q"]))
    ]
    orders = [Order(name, day, upto(5), upto(2)) for name in "PQ" for day in DAYS]
    calendar = [Shift(extruder, day, 3 - upto(3)) for extruder in "EF" for day in DAYS]
    outlet_total = upto(4) + p.opening_outlet
    stock_total = upto(5) + p.opening_stock
    return [p, q], lanes, orders, calendar, outlet_total, stock_total


def brute_force(products, lanes, orders, calendar, outlet_total, stock_total):
    """Returns the best goals of every whole choice of minutes, deliveries and shipments."""
    opening = tuple((0, product.opening_stock, product.opening_outlet) for product in products)
    reached = {opening: (0, 0, 0)}
    for day in DAYS:
        shifts = [shift for shift in calendar if shift.date == day]
        due = [(order.demand, order.outlet_sales) for order in orders if order.date == day]
        following = {}
        for minutes in minutes_that_fit(lanes, shifts):
            made = [output_of(product, lanes, minutes) for product in products]
            running = sum(minutes.values())
            for levels, (lateness, idle, stocked) in reached.items():
                for ends in combinations(*map(day_ends, products, levels, made, due)):
                    backlog, stock, outlet = map(sum, zip(*ends, strict=True))
                    if stock <= stock_total and outlet <= outlet_total:
                        goals = lateness + backlog, idle - running, stocked + stock
                        following[ends] = min(goals, following.get(ends, goals))
        reached = following
    return min(reached.values())


def minutes_that_fit(lanes, shifts):
    """Yields every choice of minutes for each batch that fits one day."""
    setups = {lane.batch: lane for lane in lanes}
    for times in combinations(range(4), repeat=len(setups)):
        minutes = dict(zip(setups, times, strict=True))
        running = [setup for setup in setups.values() if minutes[setup.batch]]
        busy = {shift.extruder: 0 for shift in shifts}
        for setup in running:
            busy[setup.extruder] += setup.changeover + minutes[setup.batch]
        are_long_enough = all(minutes[setup.batch] >= setup.min_run for setup in running)
        if are_long_enough and all(busy[shift.extruder] <= shift.minutes for shift in shifts):
            yield minutes


def output_of(product, lanes, minutes):
    return sum(minutes[lane.batch] * lane.rate for lane in lanes if lane.product == product.name)


def day_ends(product, levels, made, due):
    """Returns each backlog, stock and outlet level with which a product can end a day."""
    backlog, stock, outlet = levels
    demand, sales = due
    backlog += demand
    stock += made
    ends = set()
    for delivered in range(min(backlog, stock) + 1):
        for kept in range(min(stock - delivered, product.stock_limit) + 1):
            shipped = stock - delivered - kept
            in_outlets = outlet + shipped - sales
            orders_come_first = delivered == backlog or not shipped
            if in_outlets <= product.outlet_limit and orders_come_first:
                ends.add((backlog - delivered, kept, max(in_outlets, 0)))
    return ends


def test_a_plant_too_large_to_prove_is_not_called_proven():
    """HiGHS completes a partial start by a smaller search, whose bound holds for that alone."""
    schedule = solve_schedule(plant_case("medium"), seconds=2)
    assert schedule.status == "feasible"
    assert schedule.lateness_bound <= 1397.6  # A schedule with that much is known.


@settings(max_examples=40)
@given(tiny_plants())
def test_tiny_plants_equal_brute_force(rows):
    schedule = solve_schedule(plant(*rows), seconds=AMPLE)
    assert_valid(schedule)
    goals = schedule.lateness, -schedule.run_minutes, schedule.flows["stock"].sum()
    assert goals == brute_force(*rows)
    assert (schedule.status, schedule.lateness_bound) == ("optimal", schedule.lateness)


@settings(max_examples=30)
@given(batches())
def test_one_batch_on_one_day_runs_for_the_one_batch_time(batch):
    plan = solve(batch)
    schedule = solve_schedule(plant_of(plan, MONDAY), seconds=AMPLE)
    assert_valid(schedule)
    assert schedule.run_minutes == plan.time


@pytest.mark.parametrize(
    ("rate", "room", "minutes"), [(0.1, 0.3, 3), (1.000000001, 10, 9), (1e9, 1e12, 1000)]
)
def test_the_solvers_tolerance_neither_costs_nor_adds_a_minute(rate, room, minutes):
    only_stock = plant(
        products=[("P", 0, room, 0, 0)],
        batches=[("A", "E", 0, 0, "P", rate)],
        orders=[],
        calendar=[("E", MONDAY, 1400)],
    )
    assert solve_schedule(only_stock, seconds=AMPLE).run_minutes == minutes


def test_the_small_plant_is_solved_to_its_bound():
    schedule = solve_schedule(plant_case("small"), seconds=AMPLE)
    assert_valid(schedule)
    assert schedule.status == "optimal"
    assert 1 <= schedule.lateness / EXPECTED["small"]["lateness_bound"] <= 1.001


@pytest.mark.parametrize("seconds", [0.001, 3])
def test_any_budget_gives_a_valid_schedule_that_claims_no_proof(seconds):
    schedule = solve_schedule(plant_case("large"), seconds=seconds)
    assert_valid(schedule)
    assert schedule.status == "feasible"
    assert schedule.lateness_bound < schedule.lateness


def test_orders_come_before_outlets_even_where_that_is_later():
    # Selling Monday's P would keep its order open, as room for the P that Tuesday's Q comes with.
    products = [("P", 0, 0, 0, 0), ("Q", 0, 0, 0, 0)]
    calendar = [("E", day, 1) for day in DAYS]
    lanes = [("A", "E", 0, 0, "P", 1), ("A", "E", 0, 0, "Q", 9)]
    orders = [("P", MONDAY, 1, 1), ("Q", MONDAY, 9, 0), ("Q", TUESDAY, 9, 0)]
    assert solve_schedule(plant(products, lanes, orders, calendar)).lateness == 9


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf")])
def test_a_budget_must_be_a_positive_number(seconds):
    with pytest.raises(InputError, match="Seconds"):
        solve_schedule(plant_case("small"), seconds=seconds)
