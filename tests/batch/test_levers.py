import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbptm import Batch, Change, solve
from mbptm.base.settings import LIMITS
from mbptm.batch.changes import applied
from mbptm.batch.curve import curve
from mbptm.batch.data import QUANTITIES
from mbptm.batch.levers import levers
from tests.batches import batches, case, table

PLENTY = 10**9


def time_with(batch, limit, product, value):
    return solve(applied(batch, [Change(limit, product, 0, value)])).time


def values_of(plan):
    names = plan.distribution["product"]
    return [(name, None) for name in LIMITS] + [(q, name) for q in QUANTITIES for name in names]


@settings(max_examples=50)
@given(batches(products=4))
def test_each_lever_equals_a_fresh_solve_and_none_is_missed(batch):
    plan = solve(batch)
    found = {(lever.change.limit, lever.change.product): lever for lever in levers(plan, 100)}
    gains = [lever.gain for lever in found.values()]
    assert gains == sorted(gains, reverse=True)
    for (limit, product), lever in found.items():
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
            assert best == (found[key].time if key in found else plan.time)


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
    plan = solve(batch := Batch(rows, 10**11, 10**10, 10**7, "hour").replace(max_time=10**9))
    found = levers(plan, 100)
    assert found
    assert [lever.time for lever in found] == [
        solve(applied(batch, [lever.change])).time for lever in found
    ]


@settings(max_examples=25)
@given(batches(products=3), st.data())
def test_each_point_of_a_curve_equals_a_fresh_solve(batch, data):
    plan = solve(batch)
    key = data.draw(st.sampled_from(values_of(plan)))
    found = curve(plan, *key)
    times = pd.Series(found.points["time"].to_numpy(), found.points["value"])
    assert times.tolist() == [time_with(batch, *key, value) for value in times.index]
    assert found.today is None or times[found.today] == plan.time
    if found.knee is not None:
        assert times[found.knee] == time_with(batch, *key, PLENTY)
        assert (times[times.index < found.knee] < times[found.knee]).all()


def test_a_curve_says_where_more_stops_helping_and_what_binds_next():
    found = curve(solve(case("paper-2")), "stock_total", None)
    assert (found.today, found.knee) == (3000, 5000)
    assert [(each.kind, each.longest_time) for each in found.binds_next] == [("outlet_total", 75)]
