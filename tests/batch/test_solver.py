import itertools
import math
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbptm import Batch, Condition, InputError, milp_time, solve
from tests.batches import EXPECTED, batches, binding, broken, case, exact, running, table


@pytest.mark.parametrize("name", EXPECTED)
def test_a_known_case_has_its_time_conditions_and_split(name):
    plan = solve(case(name))
    expected = EXPECTED[name]
    assert plan.time == expected["time"]
    labels = [
        f"{condition.kind}:{condition.product}" if condition.product else condition.kind
        for condition in plan.binding
    ]
    assert sorted(labels) == expected["binding"]
    for column in {"to_outlet", "to_stock"} & set(expected):
        assert plan.distribution[column].tolist() == expected[column]


def test_binding_conditions_carry_their_numbers_tightest_first():
    assert solve(case("paper-3")).binding == (
        Condition("product_space", "P3", 48, needed=1650, available=1600),
        Condition("combined_total", None, 48, needed=5050, available=5000),
    )


def test_each_condition_has_its_own_longest_time():
    conditions = solve(case("paper-2")).conditions.fillna("")
    assert conditions.to_numpy().tolist() == [
        ["combined_total", "", 55],
        ["stock_total", "", 57],
        ["outlet_total", "", 75],
        ["product_space", "P1", 76],
        ["product_space", "P2", 77],
        ["time_limit", "", 100],
    ]


def test_lanes_multiply_the_rate_and_unticked_products_do_not_run():
    products = table((10, 0, 50, 50), (10, 0, 0, 0), lanes=[2, 1], in_batch=[True, False])
    plan = solve(Batch(products))
    assert plan.time == 5
    assert plan.distribution.to_numpy().tolist() == [["P1", 100, 0, 50, 50, 0]]


def test_a_batch_that_nothing_bounds_says_which_limit_to_set():
    with pytest.raises(InputError, match="Set the time limit"):
        solve(Batch(table((1, 0, 5, None)), outlet_total=3))


def test_an_unknown_split_is_refused():
    with pytest.raises(InputError, match=r'"even" is not one of: in-order, proportional'):
        solve(case("paper-2"), split="even")


def test_an_output_too_large_to_be_exact_is_refused_by_name():
    with pytest.raises(InputError, match='"P2" would make too much'):
        solve(Batch(table((1, 0, None, None), (1e12, 0, None, None)), max_time=1e6))


def can_place(batch, minutes):
    """Try every way to divide each product's surplus; knows nothing of the five conditions."""
    all_surplus = 0
    options = []
    for product in running(batch):
        surplus = int(product.surplus(minutes))
        all_surplus += surplus
        could_send = [
            sent
            for sent in range(surplus + 1)
            if sent <= product.outlet_limit and surplus - sent <= product.stock_limit
        ]
        options.append(could_send)
    return any(
        sent <= exact(batch.outlet_total) and all_surplus - sent <= exact(batch.stock_total)
        for sent in map(sum, itertools.product(*options))
    )


@given(batches(products=3, rate=3, room=8, time=8, decimals=False))
def test_the_time_is_the_longest_whose_output_can_be_placed(batch):
    feasible = [minutes for minutes in range(batch.max_time + 1) if can_place(batch, minutes)]
    assert solve(batch).time == max(feasible)


@given(batches())
def test_the_time_equals_that_of_highs(batch):
    assert solve(batch).time == milp_time(batch)


@given(batches())
def test_the_next_minute_breaks_exactly_the_binding_conditions(batch):
    plan = solve(batch)
    assert not broken(batch, plan.time)
    assert plan.binding
    assert binding(plan) == broken(batch, plan.time + 1)
    assert all(condition.needed > condition.available for condition in plan.binding)


@given(batches())
def test_each_longest_time_is_the_last_minute_that_its_condition_holds(batch):
    conditions = solve(batch).conditions
    assert conditions["longest_time"].is_monotonic_increasing
    for kind, product, longest in conditions.itertuples(index=False):
        condition = (kind, None if pd.isna(product) else product)
        assert condition in broken(batch, longest + 1) - broken(batch, longest)


@given(batches(), st.integers(1, 500), st.data())
def test_raising_a_limit_never_shortens_the_batch(batch, more, data):
    time = solve(batch).time
    products = batch.products
    for name in ("outlet_total", "stock_total", "max_time"):
        if getattr(batch, name) is not None:
            assert solve(batch.replace(**{name: getattr(batch, name) + more})).time >= time
    column = data.draw(st.sampled_from(["demand", "outlet_limit", "stock_limit"]))
    products.loc[data.draw(st.sampled_from(list(products.index))), column] += more
    assert solve(batch.replace(products=products)).time >= time


@given(batches(), st.sampled_from(["in-order", "proportional"]))
def test_the_split_adds_up_and_keeps_every_limit_and_both_priorities(batch, split):
    plan = solve(batch, split=split)
    amounts = plan.distribution.drop(columns="product").to_dict("records")
    rows = [{column: exact(amount) for column, amount in row.items()} for row in amounts]
    in_outlets = sum(row["to_outlet"] for row in rows)
    in_stock = sum(row["to_stock"] for row in rows)
    assert in_outlets == exact(plan.totals["to_outlet"]) <= exact(batch.outlet_total)
    assert in_stock == exact(plan.totals["to_stock"]) <= exact(batch.stock_total)

    for product, row in zip(running(batch), rows, strict=True):
        assert min(row.values()) >= 0
        assert row["production"] == Fraction(math.floor(product.rate * plan.time * 1000), 1000)
        assert row["to_demand"] + row["to_outlet"] + row["to_stock"] == row["production"]
        assert row["to_demand"] + row["unmet_demand"] == product.demand
        assert row["to_outlet"] <= product.outlet_limit
        assert row["to_stock"] <= product.stock_limit
        # Demand comes first, and the outlets before stock.
        if row["unmet_demand"]:
            assert row["to_outlet"] == row["to_stock"] == 0
        if row["to_stock"]:
            has_full_outlet = row["to_outlet"] == product.outlet_limit
            assert has_full_outlet or in_outlets == exact(batch.outlet_total)
