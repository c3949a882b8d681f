"""Takes a file's product list into the working draft, bad cells included."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from mbptm.base.settings import LIMITS, TOTALS
from mbptm.batch.data import COLUMNS, NUMBER_COLUMNS
from mbptm.files.draft import Draft, limit_text, numbered, typed_limit
from mbptm.files.products import ProductReading
from mbptm.files.units import GRAMS, Unit


def imported(reading: ProductReading, current: Draft, title: str) -> Draft:
    """The file's products, with the current limits and units where the file states none."""
    cells, stated = reading.cells, reading.settings
    text = {name: cells.as_text(name) if name in cells.values else "" for name in NUMBER_COLUMNS}
    table = pd.DataFrame({"product": reading.names, **text, "in_batch": reading.ticks != 0})
    table["lanes"] = table["lanes"].replace("", "1")
    for problem in cells.problems:
        # The cells of a row that slid are valid numbers, so the row is kept whole to be retyped.
        if problem.row and problem.column is None:
            table.loc[problem.row - 1, "rate"] = problem.value
            table.loc[problem.row - 1, ["demand", "outlet_limit", "stock_limit"]] = ""

    unit = stated.get("unit", current.unit)
    limits = limits_after(current.limits, current.unit, stated)
    rate_per = stated.get("rate_per", current.rate_per)
    table = numbered(table[list(COLUMNS)])
    return Draft(table, limits, rate_per, unit, current.split, cells.decimal, title)


def limits_after(typed: Mapping[str, str], unit: str, stated: Mapping[str, Any]) -> dict[str, str]:
    """The limits that a file states, and for the rest the typed ones, in the file's unit."""
    converted = _converted_totals(typed, unit, stated.get("unit", unit))
    return {**typed, **converted, **{n: limit_text(stated[n]) for n in LIMITS if n in stated}}


def _converted_totals(limits: Mapping[str, str], old: str, new: str) -> dict[str, str]:
    """1,000 kg of room must not become 1,000 g because the new list is in grams."""
    if new == old or not {new, old} <= set(GRAMS):
        return {}
    totals = {name: typed_limit(name, limits.get(name, ""), Unit(old)) for name in TOTALS}
    size = GRAMS[old] / GRAMS[new]
    return {
        name: limit_text(float(f"{value * size:.15g}"))
        for name, (value, problems) in totals.items()
        if value is not None and not problems
    }
