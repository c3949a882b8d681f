"""Reads the rows that are no part of a plant's tables, but that its record needs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags
from mbptm.files.notation import dates
from mbptm.files.notation.numbers import read_numbers
from mbptm.files.notation.units import Unit, factor
from mbptm.files.tables.rows.products import item_mark
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.cells import Values, names_in, typed_values
from mbptm.schedule.plant.codes import CodeAndName


def closed_lines(orders: Values, kind: str) -> list[tuple[str, str, str]]:
    """Returns the number, product and ISO date of the lines that are "cancelled" or "delivered".

    A date that can be read in two ways gives two lines, of which at most one will be known.
    """
    aside = [
        *orders.table.aside,
        ("cancelled", orders.table.taking(_is_cancelled_by_amount(orders))),
    ]
    tables = [table for its_kind, table in aside if its_kind == kind and len(table.rows)]
    return [line for table in tables for line in _lines_in(table)]


def _is_cancelled_by_amount(orders: Values) -> Flags:
    """Says for each row whether all of it is in a column of cancelled amounts."""

    def has(column: str) -> Flags:
        if column not in orders.table.columns:
            return np.zeros(len(orders.table.rows), dtype=bool)
        numbers = read_numbers(orders.table.cells(column))
        return np.fmax(numbers.point, numbers.comma) > 0

    return has("cancelled") & ~has("delivered") & ~(orders.columns["demand"] > 0)


def _lines_in(table: Table) -> Iterator[tuple[str, str, str]]:
    if "date" not in table.columns:
        return
    numbers = names_in(table, "order") if "order" in table.rare else [""] * len(table.rows)
    texts = names_in(table, "date")
    readings = [dates.read_dates([], set(texts), order)[0] for order in dates.ORDERS]
    for number, product, text in zip(numbers, names_in(table, "product"), texts, strict=True):
        for day in sorted({days[text] for days in readings if text in days}):
            yield number, product, day


def stock_of_other_items(report: Values) -> dict[str, float]:
    """Returns what a stock report has of items that are no products, by their `item_mark`."""
    if not report.table.aside:
        return {}
    [(_kind, rows)] = report.table.aside
    others = typed_values(replace(rows, decimal=report.decimal))
    to_plants_unit = factor(Unit(others.unit.measure), Unit(report.unit.measure))
    is_unit_known = to_plants_unit or not others.unit.measure
    if not is_unit_known:
        return {}
    on_hand = pd.Series(others.columns["on_hand"]) * float(to_plants_unit or 1)
    stock: dict[str, float] = {}
    for item, amount in on_hand.groupby(others.columns["product"]).sum().items():
        # An export of orders may have only the item's code, or only its name.
        marks = map(item_mark, filter(None, CodeAndName.in_cell(str(item))))
        stock |= dict.fromkeys(marks, max(float(amount), 0))
    return stock
