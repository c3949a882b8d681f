import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbptm import Batch, Change, InputError, advise, solve
from mbptm.batch.advice import time_to_meet_demand
from mbptm.batch.solver import shortened
from tests.batches import batches, case, exact, running, table


def least_space(batch, minutes):
    """The linear program that the closed form solves."""
    lp = highspy.Highs()
    lp.silent()
    extras = []
    outlets = []
    stock = []

    def within(amount, limit):
        extra = lp.addVariable()
        lp.addConstr(amount - extra <= float(limit))
        extras.append(extra)

    for product in running(batch):
        to_outlet = lp.addVariable()
        to_stock = lp.addVariable()
        lp.addConstr(to_outlet + to_stock >= float(product.rate * minutes - product.demand))
        within(to_outlet, product.outlet_limit)
        within(to_stock, product.stock_limit)
        outlets.append(to_outlet)
        stock.append(to_stock)
    within(sum(outlets), exact(batch.outlet_total))
    within(sum(stock), exact(batch.stock_total))
    lp.minimize(sum(extras))
    return lp.getObjectiveValue()


@given(batches(), st.integers(1, 400))
def test_advice_reaches_the_target_with_the_least_space(batch, more):
    period = 60 if batch.rate_per == "hour" else 1
    target = max(solve(batch).time + more * period - 1, 1)
    advice = advise(batch, target)
    assert solve(advice.batch).time >= target
    assert advice.batch.max_time == max(batch.max_time, target)

    space = [change.new - change.old for change in advice.changes if change.limit != "max_time"]
    rounding = 0.001 * len(space) if batch.rate_per == "hour" else 0
    assert -1e-6 <= sum(space) - least_space(batch, target) <= rounding + 1e-6


def test_a_time_that_the_batch_reaches_needs_no_change():
    assert advise(case("paper-2"), 55).changes == ()


def test_five_more_minutes_of_the_papers_first_example_need_500_more_in_stock():
    assert advise(case("paper-2"), 60).changes == (Change("stock_total", None, 3000, 3500),)


def test_demand_is_met_in_the_minute_in_which_the_last_product_meets_its_own():
    # P1 makes 60 a minute for a demand of 1000, and P2 makes 40 for 500.
    assert time_to_meet_demand(case("paper-2")) == 17


def test_a_shortfall_goes_where_the_totals_have_room():
    batch = Batch(table((10, 0, 50, 50)), outlet_total=1000, stock_total=50)
    assert advise(batch, 15).changes == (Change("outlet_limit", "P1", 50, 100),)


def test_more_digits_than_a_float_holds_still_reach_the_target():
    batch = Batch(table((1234.567890123, 0, 0, 0)))
    assert solve(advise(batch, 9_999_991).batch).time == 9_999_991


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        (0, "above 0"),
        (-5, "negative"),
        (1.5, "whole"),
        ("soon", "not a number"),
        (10**11, "exactly"),
    ],
)
def test_a_bad_target_is_named(target, cause):
    with pytest.raises(InputError, match=cause):
        advise(case("paper-2"), target)


def test_a_shorter_run_has_its_own_distribution():
    plan = solve(case("paper-2"))
    run = shortened(plan, 20, "in-order")
    assert run.time == 20
    assert run.binding == ()
    assert run.distribution["to_outlet"].tolist() == [200, 300]


def test_a_shorter_run_cannot_be_longer_than_the_plan():
    plan = solve(case("paper-2"))
    with pytest.raises(InputError, match="the most is 55"):
        shortened(plan, 56, "in-order")
