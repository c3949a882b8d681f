"""Batches that many tests share, and a plain reference to hold the solver against."""

import json
import math
from fractions import Fraction
from pathlib import Path
from random import Random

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
        draw(limits(2 * room)),
        draw(limits(2 * room)),
        longest - draw(st.integers(0, longest)),
        per,
    )


def exact(value):
    """A float as the decimal that it prints as; no limit as infinity."""
    return math.inf if pd.isna(value) else Fraction(str(value))


def running(batch):
    """name, rate a minute, demand, outlet limit and stock limit, in fractions."""
    period = 60 if batch.rate_per == "hour" else 1
    return [
        (row.product, exact(row.rate) * row.lanes / period, *map(exact, row[2:5]))
        for row in batch.products.itertuples(index=False)
        if row.in_batch
    ]


def broken(batch, minutes):
    """The (kind, product) of each condition that `minutes` breaks, straight from the model."""
    rows = [(name, max(0, p * minutes - d), o, s) for name, p, d, o, s in running(batch)]
    outlets, stock = exact(batch.outlet_total), exact(batch.stock_total)
    fails = {
        ("time_limit", None): minutes > exact(batch.max_time),
        ("combined_total", None): sum(e for _, e, _, _ in rows) > outlets + stock,
        ("outlet_total", None): sum(max(0, e - s) for _, e, _, s in rows) > outlets,
        ("stock_total", None): sum(max(0, e - o) for _, e, o, _ in rows) > stock,
        **{("product_space", name): e > o + s for name, e, o, s in rows},
    }
    return {condition for condition, failed in fails.items() if failed}


def random_catalogue(count, films):
    random = Random(0)
    rows = [(10, *(random.randrange(10, most) for most in (300, 80, 120))) for _ in range(count)]
    widths = [random.randrange(200, 600, 10) for _ in rows]
    return table(*rows, film=[f"F{row % films}" for row in range(count)], width=widths, grammage=40)
