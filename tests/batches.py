"""Batches that many tests share, and a plain reference to hold the solver against."""

import json
import math
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import NamedTuple

import pandas as pd
from hypothesis import strategies as st

from mbptm import Batch

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "batches" / "expected.json").read_text())
FIELDS = ["product", "rate", "demand", "outlet_limit", "stock_limit"]
SETTINGS = ["outlet_total", "stock_total", "max_time", "rate_per"]


def table(*rows, **columns):
    """Products P1, P2, … from rows of rate, demand, outlet limit and stock limit."""
    named = [(f"P{number}", *row) for number, row in enumerate(rows, start=1)]
    return pd.DataFrame(named, columns=FIELDS).assign(**columns)


def case(name, **changes):
    """The batch of a file in tests/cases/batches, with any of its settings changed."""
    settings = {setting: EXPECTED[name][setting] for setting in SETTINGS}
    return Batch(pd.read_csv(CASES / "batches" / f"{name}.csv"), **settings | changes)


@st.composite
def batches(draw, products=5, rate=60, room=2000, time=150, decimals=True):
    """Batches with a time limit, in which every kind of condition often binds."""
    divisor = draw(st.sampled_from([1, 10, 100])) if decimals else 1

    def amounts(least, most):
        return st.integers(least, most).map(lambda number: number / divisor)

    def limits(most):
        return st.one_of(*[amounts(0, most).map(float) for _ in range(5)], st.none())

    row = st.tuples(amounts(1, rate), amounts(0, room), limits(room), limits(room))
    rows = draw(st.lists(row, min_size=1, max_size=products))
    lanes = [draw(st.sampled_from([1, 1, 2])) for _ in rows]
    ticked = [True] + [draw(st.sampled_from([True, True, True, False])) for _ in rows[1:]]
    per = draw(st.sampled_from(["minute", "hour"])) if decimals else "minute"
    longest = time * 60 if per == "hour" else time
    return Batch(
        table(*rows, lanes=lanes, in_batch=ticked),
        outlet_total=draw(limits(2 * room)),
        stock_total=draw(limits(2 * room)),
        max_time=longest - draw(st.integers(0, longest)),
        rate_per=per,
    )


def exact(value):
    """A float as the decimal that it prints as; no limit as infinity."""
    return math.inf if pd.isna(value) else Fraction(str(value))


class Product(NamedTuple):
    name: str
    rate: Fraction
    demand: Fraction
    outlet_limit: Fraction | float
    stock_limit: Fraction | float

    def surplus(self, minutes):
        return max(0, self.rate * minutes - self.demand)


def running(batch):
    """The products in the batch, in fractions, each with the rate a minute of all its lanes."""
    period = 60 if batch.rate_per == "hour" else 1
    return [
        Product(
            name=row.product,
            rate=exact(row.rate) * row.lanes / period,
            demand=exact(row.demand),
            outlet_limit=exact(row.outlet_limit),
            stock_limit=exact(row.stock_limit),
        )
        for row in batch.products.itertuples(index=False)
        if row.in_batch
    ]


def broken(batch, minutes):
    """The (kind, product) of each condition that `minutes` breaks, straight from the model."""
    fails = {}
    all_surplus = needs_outlets = needs_stock = 0
    for product in running(batch):
        surplus = product.surplus(minutes)
        fails["product_space", product.name] = surplus > product.outlet_limit + product.stock_limit
        all_surplus += surplus
        needs_outlets += max(0, surplus - product.stock_limit)
        needs_stock += max(0, surplus - product.outlet_limit)

    outlet_total = exact(batch.outlet_total)
    stock_total = exact(batch.stock_total)
    fails["time_limit", None] = minutes > exact(batch.max_time)
    fails["combined_total", None] = all_surplus > outlet_total + stock_total
    fails["outlet_total", None] = needs_outlets > outlet_total
    fails["stock_total", None] = needs_stock > stock_total
    return {condition for condition, failed in fails.items() if failed}


def binding(plan):
    """The (kind, product) of each condition that the plan names as binding."""
    return {(condition.kind, condition.product) for condition in plan.binding}


def random_catalogue(count, films):
    """The same `count` products on every call, spread evenly over a number of films."""
    random = Random(0)
    rows = []
    for _ in range(count):
        demand = random.randrange(10, 300)
        outlet_limit = random.randrange(10, 80)
        stock_limit = random.randrange(10, 120)
        rows.append((10, demand, outlet_limit, stock_limit))
    widths = [random.randrange(200, 600, 10) for _ in rows]
    return table(*rows, film=[f"F{row % films}" for row in range(count)], width=widths, grammage=40)
