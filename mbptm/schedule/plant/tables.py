"""The tables of a plant, and what their cells may hold."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.checks import LIMIT, SIZE, Rule
from mbptm.base.forms import Column, Form
from mbptm.batch.data import CODE, LANE_COLUMNS
from mbptm.lanes.extruder import FIGURES
from mbptm.schedule.rules.goals import GOALS

Tables = Mapping[str, pd.DataFrame]
"""All of a plant's tables by their names, the empty ones too."""
MOST_ROWS = 100_000
"""The most rows that any of a plant's tables may have."""

_MAX_WIDTH, *_OTHER_FIGURES = FIGURES
_AMOUNT = Rule(empty=0)
_WHOLE = Rule(empty=0, whole=True)
_PER_100_MM = Rule(empty=0, below=1000)
ONCE_A_BATCH = Rule(empty=np.nan, whole=True)
"""The rule for minutes that a batch needs to state on only one of its rows."""

AFTER_THE_EXTRUDER = (
    Column("lead_days", Rule(empty=0, whole=True, below=1000), "days", "rare"),
    Column("waste", Rule(empty=0, below=100), "%", "rare"),
    Column("min_stock", _AMOUNT, "quantity", "rare"),
)
"""The products' columns for what follows extrusion. One figure can fill each for all products."""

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
        Column("min_lot", _AMOUNT, "quantity", "rare"),
        Column("roll_weight", _AMOUNT, "quantity", "rare"),
    ),
    most_rows=MOST_ROWS,
)
"""The table of products, with the room that each has and what it starts with."""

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
"""The table of listed batches, with one row for each lane."""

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
"""The table of what customers have ordered, and of what the outlets can sell, by date."""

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
"""The table of working minutes, with one row for each shift of an extruder."""

EXTRUDERS = Form(
    "extruders",
    (
        Column("extruder", "distinct names"),
        # One that runs only listed batches needs no width.
        replace(_MAX_WIDTH, holds=SIZE),
        *_OTHER_FIGURES,
        Column("changeover", _WHOLE, "minutes", "optional"),
        Column("min_run", _WHOLE, "minutes", "optional"),
        Column("films", "text", need="optional"),
        Column("opening_film", "text", need="optional"),
        Column("opening_batch", "text", need="optional"),
        Column("widening", _PER_100_MM, "min/100 mm", "rare"),
        Column("narrowing", _PER_100_MM, "min/100 mm", "rare"),
        Column("changeover_scrap", _AMOUNT, "kg/h", "rare"),
        Column("opening_changeover", _WHOLE, "minutes", "rare"),
        Column("opening_min_run", _WHOLE, "minutes", "rare"),
        Column("opening_lot", _WHOLE, "minutes", "rare"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
"""The table of what each extruder can run, and of what is on it at the start."""

OWED_MINUTES = ["opening_changeover", "opening_min_run", "opening_lot"]
"""The extruders' columns for the minutes that the opening batch still owes."""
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
"""The table of the minutes that a change from one film to another takes."""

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
"""The table of the runs that the planner has locked."""

ARRIVALS = Form(
    "arrivals",
    (
        Column("product", "names"),
        Column("date", "dates"),
        Column("amount", _AMOUNT, "quantity"),
        Column("centre", "text", need="rare"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
"""The table of goods that are already extruded, with the day on which they enter the stock.

A row with a centre is film that waits there from that day, before waste.
"""
STEPS = Form(
    "steps",
    (
        Column("product", "names"),
        Column("centre", "names"),
        Column("rate", Rule(positive=True), "rate"),
        Column("setup", _AMOUNT, "minutes", "optional"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
"""The table of the centres that each product goes through after the extruder, in that order."""
CENTRES = Form(
    "centres",
    (
        Column("centre", "names"),
        Column("minutes", Rule(whole=True), "minutes"),
        Column("date", "dates", need="rare"),
        Column("machines", Rule(empty=np.nan, positive=True, whole=True), need="rare"),
    ),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
"""The table of each centre's minutes on each day, of all its machines together.

A row with a date holds for that day alone.
"""

FORMS = {
    form.name: form
    for form in (
        *(PRODUCTS, BATCHES, ORDERS, CALENDAR),
        *(EXTRUDERS, FILM_CHANGES, FIXED_RUNS, ARRIVALS, STEPS, CENTRES),
    )
}
"""The form of each of a plant's tables, by the table's name."""

RUSH = 10
"""The priority that "rush" stands for."""
ANY_FILM = "*"
"""Stands for every film in the table of film changes."""
AIMS = tuple(GOALS)
"""The names of the aims that a plant can have."""
