from itertools import product as combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbptm import InputError, solve, solve_schedule
from mbptm.files.drafts.samples import plant_of
from tests.batches import batches
from tests.plants import EXPECTED, MONDAY, TUESDAY, assert_valid, plant, plant_case

DAYS = MONDAY, TUESDAY
# Tiny plants are proven at once; the budget only has to be out of the way.
AMPLE = 300


@st.composite
def tiny_plants(draw):
    def upto(most, least=0):
        return draw(st.integers(least, most))

    products = [(name, upto(3), upto(4), 0, 0) for name in "PQ"]
    products[0] = (*products[0][:3], upto(products[0][1]), upto(products[0][2]))
    lanes = [
        (batch, *own, name, upto(2, 1))
        for batch, own in {
            "A": ("E", upto(1), upto(2)),
            "B": (draw(st.sampled_from("EF")), upto(1), upto(2)),
        }.items()
        for name in draw(st.sampled_from(["PQ", "P", "Q"]))
    ]
    orders = [(name, day, upto(5), upto(2)) for name in "PQ" for day in DAYS]
    calendar = [(extruder, day, 3 - upto(3)) for extruder in "EF" for day in DAYS]
    return products, lanes, orders, calendar, upto(4) + products[0][3], upto(5) + products[0][4]


def brute_force(products, lanes, orders, calendar, outlet_total, stock_total):
    """Every whole choice of minutes, deliveries and shipments. Gives the best goals."""
    own = {lane[0]: lane[1:4] for lane in lanes}
    reached = {tuple((0, row[4], row[3]) for row in products): (0, 0, 0)}
    for day in DAYS:
        available = {extruder: minutes for extruder, date, minutes in calendar if date == day}
        due = [row[2:] for row in orders if row[1] == day]
        following = {}
        for times in combinations(range(4), repeat=len(own)):
            runs = {batch: time for batch, time in zip(own, times, strict=True) if time}
            if any(time < own[batch][2] for batch, time in runs.items()) or any(
                sum(time + own[b][1] for b, time in runs.items() if own[b][0] == extruder) > minutes
                for extruder, minutes in available.items()
            ):
                continue
            made = [
                sum(runs.get(lane[0], 0) * lane[5] for lane in lanes if lane[4] == row[0])
                for row in products
            ]
            for state, (lateness, idle, stocked) in reached.items():
                for ends in combinations(*map(day_ends, products, state, made, due)):
                    backlog, stock, outlet = map(sum, zip(*ends, strict=True))
                    if stock <= stock_total and outlet <= outlet_total:
                        goals = lateness + backlog, idle - sum(times), stocked + stock
                        following[ends] = min(goals, following.get(ends, goals))
        reached = following
    return min(reached.values())


def test_a_plant_too_large_to_prove_is_not_called_proven():
    """HiGHS completes a partial start by a smaller search, whose bound holds for that alone."""
    found = solve_schedule(plant_case("medium"), seconds=2)
    assert found.status == "feasible"
    assert found.lateness_bound <= 1397.6  # A schedule with that much is known.


def day_ends(row, state, made, due):
    backlog, stock, outlet = state[0] + due[0], state[1] + made, state[2] - due[1]
    return {
        (backlog - delivered, kept, max(held, 0))
        for delivered in range(min(backlog, stock) + 1)
        for kept in range(min(stock - delivered, row[2]) + 1)
        if (held := outlet + stock - delivered - kept) <= row[1]
        and (delivered == backlog or delivered + kept == stock)
    }


@settings(max_examples=40)
@given(tiny_plants())
def test_tiny_plants_equal_brute_force(rows):
    schedule = solve_schedule(plant(*rows), seconds=AMPLE)
    assert_valid(schedule)
    assert (schedule.lateness, -schedule.run_minutes, schedule.flows["stock"].sum()) == brute_force(
        *rows
    )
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
    rows = [("P", 0, room, 0, 0)], [("A", "E", 0, 0, "P", rate)], [], [("E", MONDAY, 1400)]
    assert solve_schedule(plant(*rows), seconds=AMPLE).run_minutes == minutes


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
    products, calendar = [("P", 0, 0, 0, 0), ("Q", 0, 0, 0, 0)], [("E", day, 1) for day in DAYS]
    lanes = [("A", "E", 0, 0, "P", 1), ("A", "E", 0, 0, "Q", 9)]
    orders = [("P", MONDAY, 1, 1), ("Q", MONDAY, 9, 0), ("Q", TUESDAY, 9, 0)]
    assert solve_schedule(plant(products, lanes, orders, calendar)).lateness == 9


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf")])
def test_a_budget_must_be_a_positive_number(seconds):
    with pytest.raises(InputError, match="Seconds"):
        solve_schedule(plant_case("small"), seconds=seconds)
