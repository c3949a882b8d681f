"""The tables of a plant, and what their cells may hold."""

from dataclasses import replace

import numpy as np

from mbptm.base.checks import LIMIT, SIZE, Rule
from mbptm.base.forms import Column, Form
from mbptm.batch.data import CODE, LANE_COLUMNS
from mbptm.lanes.extruder import FIGURES
from mbptm.schedule.rules.goals import GOALS

MOST_ROWS = 100_000

_AMOUNT, _WHOLE = Rule(empty=0), Rule(empty=0, whole=True)
ONCE_A_BATCH = Rule(empty=np.nan, whole=True)
"""Minutes that a batch may state on one of its rows only."""

AFTER_THE_EXTRUDER = (
    Column("lead_days", Rule(empty=0, whole=True, below=1000), "days", "rare"),
    Column("waste", Rule(empty=0, below=100), "%", "rare"),
    Column("min_stock", _AMOUNT, "quantity", "rare"),
)
"""The products' columns that one figure can fill."""

PRODUCTS = Form(
    "products",
    (
        Column("product", "distinct names"),
        Column("outlet_limit", LIMIT, "quantity", "expected"),
        Column("stock_limit", LIMIT, "quantity", "expected"),
        Column("opening_outlet", _AMOUNT, "quantity", "expected"),
        Column("opening_stock", _AMOUNT, "quantity", "expected"),
        CODE,
        *LANE_COLUMNS,
        Column("piece_weight", Rule(empty=np.nan), "g", "rare"),
        *AFTER_THE_EXTRUDER,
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
    if_empty=None,
    needed=False,
    most_rows=MOST_ROWS,
)
ORDERS = Form(
    "orders",
    (
        Column("product", "names"),
        Column("date", "dates"),
        Column("demand", _AMOUNT, "quantity"),
        Column("outlet_sales", _AMOUNT, "quantity", "expected"),
        Column("order", "text", need="rare"),
        Column("customer", "text", need="rare"),
        Column("priority", Rule(empty=1, positive=True), need="rare"),
        Column("tolerance_base", Rule(empty=np.nan), "quantity", "rare"),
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
        Column("start", "clocks", need="rare"),
    ),
    most_rows=MOST_ROWS,
)
EXTRUDERS = Form(
    "extruders",
    (
        Column("extruder", "distinct names"),
        # One that runs only listed batches needs no width.
        replace(FIGURES[0], holds=SIZE),
        *FIGURES[1:],
        Column("changeover", _WHOLE, "minutes", "optional"),
        Column("min_run", _WHOLE, "minutes", "optional"),
        Column("films", "text", need="optional"),
        Column("opening_film", "text", need="optional"),
        Column("opening_batch", "text", need="optional"),
        Column("opening_changeover", _WHOLE, "minutes", "rare"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
FILM_CHANGES = Form(
    "film_changes",
    (
        Column("from_film", "names"),
        Column("to_film", "names"),
        Column("minutes", Rule(whole=True), "minutes"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
FIXED_RUNS = Form(
    "fixed_runs",
    (
        Column("date", "dates"),
        Column("extruder", "names"),
        Column("batch", "names"),
        Column("minutes", Rule(positive=True, whole=True), "minutes"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
ARRIVALS = Form(
    "arrivals",
    (Column("product", "names"), Column("date", "dates"), Column("amount", _AMOUNT, "quantity")),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
FORMS = {
    form.name: form
    for form in (PRODUCTS, BATCHES, ORDERS, CALENDAR, EXTRUDERS, FILM_CHANGES, FIXED_RUNS, ARRIVALS)
}
RUSH = 10
"""The priority that "rush" stands for."""
ANY_FILM = "*"
AIMS = tuple(GOALS)
