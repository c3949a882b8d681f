from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbptm import Batch, solve
from tests.batches import binding, broken, table


@pytest.mark.parametrize(
    ("row", "time"),
    [
        ((0.1, 0.3, 0, 0), 3),
        ((0.1 + 0.2, 0.9, 0, 0), 3),
        ((0.1, 0.7 - 0.4, 0, 0), 3),
        ((0.833333333333333, 50, 0, 0), 60),
        ((0.666666666666667, 40, 0, 0), 60),
        ((1, 33.3333333333333, 33.3333333333333, 33.3333333333333), 100),
        ((10_000, 333333.333333333, 333333.333333333, 333333.333333333), 100),
        ((1, 99.999999999, 0, 0), 99),
        ((1.000000001, 100, 0, 0), 99),
        ((Decimal("0.1"), "0.3", 0, 0), 3),
    ],
)
def test_decimals_are_exact_and_float_noise_costs_no_minute(row, time):
    assert solve(Batch(table(row))).time == time


def test_float32_is_read_as_written():
    assert solve(Batch(table((0.1, 0.3, 0, 0)).astype({"rate": np.float32}))).time == 3


def as_in_a_spreadsheet(value):
    return float(f"{value:.15g}")


@given(st.integers(1, 999), st.integers(1, 99), st.integers(1, 5000))
def test_a_computed_rate_fills_a_computed_room_in_the_intended_time(amount, per, minutes):
    rate = as_in_a_spreadsheet(amount / per)
    room = as_in_a_spreadsheet(amount * minutes / per)
    assert solve(Batch(table((rate, room, 0, 0)))).time == minutes


huge = st.integers(0, 10**13).map(lambda number: number / 100)
slow = st.integers(10**3, 10**12).map(lambda number: number / 10**9)


@given(st.lists(st.tuples(slow, huge, huge, huge), min_size=1, max_size=4), huge, huge)
def test_sums_beyond_64_bits_stay_exact(rows, outlet_total, stock_total):
    batch = Batch(table(*rows), outlet_total, stock_total, rate_per="hour")
    plan = solve(batch, split="proportional")
    assert not broken(batch, plan.time)
    assert binding(plan) == broken(batch, plan.time + 1)
    assert plan.conditions["longest_time"][0] == plan.time
    assert plan.totals["to_outlet"] <= outlet_total
