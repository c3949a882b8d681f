"""The values in a table's cells, with the file's number style and units applied."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.checks import cell_problems
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import InputError, Notice, Problem
from mbptm.files.conversion import convert_table
from mbptm.files.names import composed, unguarded
from mbptm.files.numbers import Readings, read_numbers, unmistakably_written
from mbptm.files.rows import listed, misaligned, totals_rows, without_furniture
from mbptm.files.sheet import Text, matches, patched, side_by_side
from mbptm.files.style import decide_style
from mbptm.files.table import Table
from mbptm.files.units import Unit, only_unit

_NO_LIMIT = "∞|inf|unlimited|no limit|ilimitad[oa]|sem limite|sin l[ií]mite"


@dataclass(frozen=True)
class Cells:
    """A table's data rows. Problems count those rows from 1, until `Table.located` places them."""

    table: Table
    readings: dict[str, Readings]
    values: dict[str, Floats]
    """NaN for a cell that is empty or could not be read."""
    unit: Unit
    decimal: str
    problems: list[Problem]
    notices: list[Notice]

    def names(self, column: str) -> "pd.Series[str]":
        cells = composed(self.table.cells(column))
        return as_series(unguarded(cells) if self.table.sheet.separator else cells)

    def unread(self, column: str) -> Flags:
        return np.isnan(self.values[column]) & ~self.readings[column].empty

    def as_text(self, column: str) -> "pd.Series[str]":
        """For the grid: numbers in its style, and what could not be read as the file has it."""
        unread, cells = self.unread(column), self.readings[column].cells
        text = unmistakably_written(self.values[column])
        return as_series(patched(text, unread, cells.filter(unread).to_pylist()))


def read_cells(
    table: Table, amounts: Collection[str], counts: Collection[str], decimal: str | None
) -> Cells:
    """Read the columns `amounts`, which have a unit, and `counts`, which have none."""
    if table.questions:
        raise InputError(table.questions)
    key = next(name for name in ("product", "extruder", *table.columns) if name in table.columns)
    table, notices = without_furniture(_without_false_unit(table), key)

    def read(table: Table) -> dict[str, Readings]:
        names = [name for name in (*amounts, *counts) if name in table.columns]
        return dict(zip(names, side_by_side(partial(_read_column, table), names), strict=True))

    readings = read(table)
    style = decide_style(readings, table.sheet.separator, decimal)
    summed = {
        name: style.values(each)
        for name, each in readings.items()
        if name in amounts or not amounts
    }
    totals, found = totals_rows(table, key, summed)
    notices += found
    if totals.any():
        table = table.without(totals)
        readings = read(table)
        # The totals may have held the only cell that shows the style.
        known = style.decimal if style.settled and not style.notices else decimal
        style = decide_style(readings, table.sheet.separator, known)

    values = {name: style.values(each) for name, each in readings.items()}
    measured = {name: each for name, each in readings.items() if name in amounts}
    converted = convert_table(table, measured, values)
    problems = style.problems + converted.problems + misaligned(table)
    for name in set(counts) & set(readings):
        for marked in readings[name].units.values():
            problems += cell_problems("not_a_number", name, marked, as_series(table.cells(name)))
            values[name] = np.where(marked, np.nan, values[name])
    notices += style.notices + converted.notices + _unused(table) + _dashes(measured)
    values |= converted.values
    readings |= {name: replace(readings[name], cells=c) for name, c in converted.cells.items()}
    return Cells(table, readings, values, converted.unit, style.decimal, problems, notices)


def as_series(cells: Text) -> "pd.Series[str]":
    return pd.Series(cells, dtype="str")


def _read_column(table: Table, name: str) -> Readings:
    readings = read_numbers(table.cells(name), table.typed(name))
    worded = np.isnan(readings.point) & ~readings.empty
    pattern = f"(?i)null|{_NO_LIMIT}" if name.endswith("_limit") else "(?i)null"
    worded[worded] = matches(readings.cells.filter(worded), pattern)
    return replace(readings, empty=readings.empty | worded)


def _without_false_unit(table: Table) -> Table:
    """A column called "Unit" that holds no unit is a business unit."""
    if "unit" not in table.columns:
        return table
    if any(map(only_unit, pc.unique(table.cells("unit"))[:100].to_pylist())):
        return table
    return replace(table, columns={k: v for k, v in table.columns.items() if k != "unit"})


def _unused(table: Table) -> list[Notice]:
    taken = {*table.columns.values()}
    taken |= {at + 1 for at in taken if table.holds_units(at + 1)}
    spare = [table.title(at) for at in table.used() if at not in taken]
    return (
        [Notice("columns_unused", {"count": len(spare), "columns": listed(spare)})] if spare else []
    )


def _dashes(readings: dict[str, Readings]) -> list[Notice]:
    """In a limit's column a dash could have been meant as "none", so say how it was read."""
    return [
        Notice("dash", {"column": name})
        for name, each in readings.items()
        if name.endswith("_limit") and matches(each.cells.filter(each.point == 0), r"\D+").any()
    ]
