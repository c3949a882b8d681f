"""Makes steps of an ERP's routing, which has operation numbers, and times in place of rates."""

import numpy as np
import pandas as pd

from mbptm.base.checks import Rule
from mbptm.base.exact import Floats
from mbptm.base.forms import Column
from mbptm.base.problems import InputError, Notice, Problem
from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.files.notation.units import multiplied
from mbptm.files.notation.vocabulary import VOCABULARY, any_of
from mbptm.files.sheets.text import as_series, matches
from mbptm.files.tables.table import Table, measure_in

OF_A_ROUTING = (
    Column("operation", "names", need="optional"),
    Column("run_time", Rule(positive=True), "minutes", "optional"),
    Column("base_quantity", Rule(positive=True), "quantity", "optional"),
)
"""The columns that only a routing has."""
_EXTRUSION = rf"(?i)(.*\W)?({any_of(VOCABULARY['in_cells']['extrusion'])}).*"


def without_extrusion(table: Table) -> Table:
    """Leaves out the operations at the extruders, which have tables of their own."""
    return table.without("extrusion_left_out", matches(table.cells("centre"), _EXTRUSION))


def in_order_of_operations(table: Table) -> Table:
    """Returns the table in the order of its operation numbers, if all rows have one."""
    if "operation" not in table.columns:
        return table
    numbers = pd.to_numeric(as_series(table.cells("operation")), errors="coerce")
    if numbers.isna().any():
        return table
    products, _ = pd.factorize(as_series(table.cells("product")))
    return table.taking(np.lexsort((numbers, products)))


def rates_from_run_times(table: Table, columns: dict[str, Floats]) -> list[Notice]:
    """Takes the times out of `columns`, and puts in rates per hour if the file has none."""
    minutes = columns.pop("run_time", None)
    amounts = columns.pop("base_quantity", None)
    if "rate" in columns or minutes is None:
        return []
    if amounts is None:
        header = table.header_of("run_time")
        if measure_in(header) not in GRAMS:
            raise InputError([Problem("run_time_per_what", "run_time", table="steps")])
        amounts = np.ones(len(minutes))
    per_minute = np.divide(amounts, minutes, out=np.zeros(len(minutes)), where=minutes != 0)
    columns["rate"] = multiplied(per_minute, MINUTES_IN["hour"])
    in_hours = table.header_words(table.columns["run_time"]) & VOCABULARY["periods"]["hour"]
    header = table.title(table.columns["run_time"])
    return [Notice("from_run_time", {"header": header, "period": "hour" if in_hours else "minute"})]
