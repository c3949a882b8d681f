"""The tables of a plant, and what their cells may hold."""

import numpy as np

from mbptm.base.checks import LIMIT, Rule
from mbptm.base.forms import Column, Form

MOST_ROWS = 100_000

_AMOUNT = Rule(empty=0)
ONCE_A_BATCH = Rule(empty=np.nan, whole=True)
"""Minutes that a batch may state on one of its rows only."""

PRODUCTS = Form(
    "products",
    (
        Column("product", "distinct names"),
        Column("outlet_limit", LIMIT, "quantity", "expected"),
        Column("stock_limit", LIMIT, "quantity", "expected"),
        Column("opening_outlet", _AMOUNT, "quantity", "expected"),
        Column("opening_stock", _AMOUNT, "quantity", "expected"),
    ),
    most_rows=MOST_ROWS,
)
BATCHES = Form(
    "batches",
    (
        Column("batch", "names"),
        Column("extruder", "names"),
        Column("changeover", ONCE_A_BATCH, "minutes", "expected"),
        Column("min_run", ONCE_A_BATCH, "minutes", "expected"),
        Column("product", "names"),
        Column("rate", Rule(positive=True), "rate"),
    ),
    most_rows=MOST_ROWS,
)
ORDERS = Form(
    "orders",
    (
        Column("product", "names"),
        Column("date", "dates"),
        Column("demand", _AMOUNT, "quantity"),
        Column("outlet_sales", _AMOUNT, "quantity", "expected"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
)
CALENDAR = Form(
    "calendar",
    (
        Column("extruder", "names"),
        Column("date", "dates"),
        Column("minutes", Rule(whole=True), "minutes"),
    ),
    most_rows=MOST_ROWS,
)
FORMS = {form.name: form for form in (PRODUCTS, BATCHES, ORDERS, CALENDAR)}
