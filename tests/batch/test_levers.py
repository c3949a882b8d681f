import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbptm import Batch, Change, solve
from mbptm.base.settings import LIMITS
from mbptm.batch.changes import applied
from mbptm.batch.curve import curve
from mbptm.batch.data import QUANTITIES
from mbptm.batch.levers import raises, removals
from tests.batches import batches, case, table

PLENTY = 10**9


def levers(plan, most):
    return raises(plan, most) + removals(plan, most)


def time_with(batch, limit, product, value):
    return solve(applied(batch, [Change(limit, product, 0, value)])).time


def values_of(plan):
    """The (limit, product) of every value that can be raised."""
    of_the_batch = [(limit, None) for limit in LIMITS]
    products = plan.distribution["product"]
    return of_the_batch + [(column, product) for column in QUANTITIES for product in products]


@settings(max_examples=50)
@given(batches(products=4))
def test_each_lever_equals_a_fresh_solve_and_none_is_missed(batch):
    plan = solve(batch)
    by_value = {(lever.change.limit, lever.change.product): lever for lever in levers(plan, 100)}
    for found in (raises(plan, 100), removals(plan, 100)):
        gains = [lever.gain for lever in found]
        assert gains == sorted(gains, reverse=True)
    for (limit, product), lever in by_value.items():
        after = solve(applied(batch, [lever.change]))
        assert (lever.time, lever.to_demand) == (after.time, after.totals["to_demand"])
        assert lever.demand_met == pytest.approx(after.demand_met)
        if not lever.gain:
            assert len(after.binding) < len(plan.binding)
        elif limit != "in_batch":
            less = lever.change.new - (1 if limit == "max_time" else 0.002)
            assert time_with(batch, limit, product, max(less, 0)) < lever.time

    utmost = dict.fromkeys(values_of(plan), PLENTY)
    if len(plan.distribution) > 1:
        utmost |= {("in_batch", name): False for name in plan.distribution["product"]}
    for key, value in utmost.items():
        best = time_with(batch, *key, value)
        if best < PLENTY:
            assert best == (by_value[key].time if key in by_value else plan.time)


def test_tied_levers_are_listed_with_no_gain():
    plan = solve(Batch(table((10, 0, 50, 50), (10, 0, 50, 50))))
    assert [lever.gain for lever in levers(plan, 100)] == [0] * 8


def test_a_lever_that_leaves_no_limit_aims_for_twice_the_time():
    plan = solve(Batch(table((1, 0, 50, 50), (1, 0, None, None))))
    assert [(lever.change.limit, lever.time) for lever in levers(plan, 100)] == [
        ("stock_limit", 200),
        ("outlet_limit", 200),
        ("demand", 200),
    ]
    assert curve(plan, "demand", "P1").knee is None


def test_levers_stay_exact_beyond_64_bits():
    rows = table((0.000000007, 0, 900, 900), (123456.789, 10**11, 10**11, 10**11))
    batch = Batch(rows, outlet_total=10**11, stock_total=10**10, max_time=10**9, rate_per="hour")
    best_levers = levers(solve(batch), 100)
    assert best_levers
    for lever in best_levers:
        assert lever.time == solve(applied(batch, [lever.change])).time


@settings(max_examples=25)
@given(batches(products=3), st.data())
def test_each_point_of_a_curve_equals_a_fresh_solve(batch, data):
    plan = solve(batch)
    limit, product = data.draw(st.sampled_from(values_of(plan)))
    line = curve(plan, limit, product)
    times = pd.Series(line.points["time"].to_numpy(), index=line.points["value"])
    assert times.tolist() == [time_with(batch, limit, product, value) for value in times.index]
    assert line.today is None or times[line.today] == plan.time
    if line.knee is not None:
        assert times[line.knee] == time_with(batch, limit, product, PLENTY)
        assert (times[times.index < line.knee] < times[line.knee]).all()


def test_a_curve_says_where_more_stops_helping_and_what_binds_next():
    line = curve(solve(case("paper-2")), "stock_total", None)
    assert line.today == 3000
    assert line.knee == 5000
    [binds_next] = line.binds_next
    assert (binds_next.kind, binds_next.longest_time) == ("outlet_total", 75)
