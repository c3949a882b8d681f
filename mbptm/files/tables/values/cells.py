"""The values in a table's data rows, with the file's number style and units applied."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.checks import Rule, cell_problems
from mbptm.base.exact import Flags
from mbptm.base.forms import Column
from mbptm.base.problems import Notice, Problem, listed, unsaid
from mbptm.files.notation.decimal_mark import decide_style
from mbptm.files.notation.names import composed, unguarded
from mbptm.files.notation.numbers import Readings, read_numbers, unmistakably_written
from mbptm.files.notation.times import OF_DAY, as_clocks, read_clock_times, read_times
from mbptm.files.notation.units import Unit
from mbptm.files.notation.vocabulary import VOCABULARY, plain
from mbptm.files.sheets.sheet import Held, letter
from mbptm.files.sheets.text import (
    Text,
    as_series,
    flags,
    matches,
    patched,
    side_by_side,
    text_array,
)
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.slid import slid_rows
from mbptm.files.tables.values.stated_units import convert_table

_DERIVED = ("demand", "minutes")
_NO_LIMIT = "∞|inf|unlimited|no limit|ilimitad[oa]|sem limite|sin l[ií]mite"


@dataclass(frozen=True)
class Values:
    table: Table
    columns: dict[str, Any]
    """Text, ticks, or numbers with NaN for a cell that is empty or could not be read."""
    readings: dict[str, Readings]
    unit: Unit
    decimal: str
    problems: list[Problem]
    notices: list[Notice]
    doubts: list[Problem] = field(default_factory=list)
    """The problems of rare columns, which matter only to those who use them."""

    def unread(self, name: str) -> Flags:
        return np.isnan(self.columns[name]) & ~self.readings[name].empty

    def as_numbers(self) -> pd.DataFrame:
        """For the model. A cell that could not be read has its problem, and must get no second."""
        form, table = self.table.layout.form.within(self.columns), dict(self.columns)
        for column in form.numbers:
            values = table.get(column.name, np.nan)
            if column.name in table and column.needs_value and self.unread(column.name).any():
                values = np.where(self.unread(column.name), 1, values)
            table[column.name] = column.with_blanks(values)
        return pd.DataFrame(table, copy=False)

    def as_text(self) -> pd.DataFrame:
        """For the grid: numbers in its style, and what could not be read as the file has it."""
        form = self.table.layout.form.within(self.columns)
        table = pd.DataFrame({column.name: self._text(column) for column in form.columns})
        # The cells of a row that slid are valid numbers, so the row is kept whole to be retyped.
        first, *others = (
            each.name for each in form.numbers if each.need in ("required", "expected")
        )
        for slid in (each for each in self.problems if each.row and each.column is None):
            table.loc[(slid.row or 0) - 1, [first, *others]] = [slid.value, *[""] * len(others)]
        return table

    def _text(self, column: Column) -> Any:
        name, blank = column.name, str(column.blank or "")
        if name not in self.readings:
            return self.columns.get(name, True if column.holds == "ticks" else blank)
        unread, text = self.unread(name), unmistakably_written(self.columns[name])
        cells = as_series(
            patched(text, unread, self.readings[name].cells.filter(unread).to_pylist())
        )
        return cells.replace("", blank) if blank else cells


def typed_values(table: Table) -> Values:
    readings = number_readings(table)
    style = decide_style(readings, table.sheet.separator, table.decimal)
    converted = convert_table(
        table, readings, {name: style.values(each) for name, each in readings.items()}
    )
    problems = style.problems + converted.problems + slid_rows(table)
    notices = [*table.notices, *style.notices, *converted.notices, *_unused(table)]

    columns: dict[str, Any] = dict(converted.values)
    for column in (*table.layout.form.columns, *(each for each in table.layout.extra if each.unit)):
        name, found = column.name, list[Problem]()
        if name in readings:
            each = readings[name]
            no_number = np.isnan(np.fmax(each.point, each.comma)) & ~each.empty
            found = cell_problems("not_a_number", name, no_number, as_series(each.cells))
            found += _shared_cells(table, name, each)
            notices += _assumptions(column, each)
        elif name not in table.columns:
            notices += [Notice("no_limit_column", {"column": name})] * column.is_limit
        elif column.holds == "ticks":
            columns[name], found = _ticks(name, table.cells(name))
            if unticked := int((~columns[name]).sum()):
                notices.append(Notice("unticked", {"count": unticked}))
        else:
            columns[name] = names_in(table, name)
            found = cell_problems(
                "error_value", name, table.held(name) == Held.ERROR, columns[name]
            )
        problems += unsaid(found, problems) if found else []
    readings = {
        name: replace(readings[name], cells=cells) for name, cells in converted.cells.items()
    }
    if table.layout.derive:
        notices += table.layout.derive(table, columns)
        readings = _with_derived(table, columns, readings, problems)
    if "start" in columns:
        columns["start"] = as_clocks(columns["start"], as_series(readings.pop("start").cells))
    return Values(table, columns, readings, converted.unit, style.decimal, problems, notices)


def names_in(table: Table, name: str) -> "pd.Series[str]":
    cells = composed(table.cells(name))
    return as_series(unguarded(cells) if table.sheet.separator else cells)


def _shared_cells(table: Table, name: str, readings: Readings) -> list[Problem]:
    """A limit can hold for several rows, but one demand cannot be open twice."""
    if name != "demand" or not table.sheet.merges:
        return []
    shared = pd.Series(table.sheet.at[table.places(name)]).duplicated().to_numpy()
    return cell_problems("merged", name, shared & (readings.point > 0), as_series(readings.cells))


def _with_derived(
    table: Table, columns: dict[str, Any], readings: dict[str, Readings], problems: list[Problem]
) -> dict[str, Readings]:
    """What is worked out from a bad cell is bad too, and stays so in the grid."""
    name = next(each.name for each in table.layout.form.numbers if each.name in _DERIVED)
    if name not in readings:
        readings = readings | {name: read_numbers(unmistakably_written(columns[name]))}
    parts = readings.keys() - columns.keys() | ({"start"} if "end" in readings else set())
    said = {
        each.row - 1: each.value or "" for each in problems if each.row and each.column in parts
    }
    if not said:
        return readings
    bad = np.isin(np.arange(len(table.rows)), list(said))
    columns[name] = np.where(bad, np.nan, columns[name])
    cells = patched(readings[name].cells, bad, [f"{said[row]}?" for row in sorted(said)])
    return readings | {
        name: replace(readings[name], cells=cells, empty=readings[name].empty & ~bad)
    }


def number_readings(table: Table) -> dict[str, Readings]:
    """Of the form's numbers, and of the cells under each date while those are still columns."""
    numbers = [column for column in table.layout.numbers if column.name in table.columns]
    if table.layout.under_dates not in table.columns:
        dated = {letter(at): at for at in table.dated}
        table = replace(table, columns={**table.columns, **dated})
        numbers += [Column(name, Rule()) for name in dated]

    def read(column: Column) -> tuple[str, Readings]:
        typed = np.isin(table.held(column.name), (Held.NUMBER, Held.MONEY))
        reader = read_times if column.unit == "minutes" else read_numbers
        reader = read_clock_times if column.name in OF_DAY else reader
        readings = reader(table.cells(column.name), typed)
        worded = np.isnan(readings.point) & ~readings.empty
        pattern = f"(?i)null|{_NO_LIMIT}" if column.is_limit else "(?i)null"
        worded[worded] = matches(readings.cells.filter(worded), pattern)
        return column.name, replace(readings, empty=readings.empty | worded)

    return dict(side_by_side(read, numbers))


def _ticks(name: str, cells: Text) -> tuple[Flags, list[Problem]]:
    """Where only ticks are written, an empty cell means no."""
    texts = pc.unique(cells).to_pylist()

    def saying(answer: str) -> Flags:
        return flags(
            pc.is_in(
                cells, text_array([text for text in texts if plain(text) in VOCABULARY[answer]])
            )
        )

    yes, no, empty = saying("yes"), saying("no"), flags(pc.equal(cells, ""))
    off = no | (empty & (yes.any() and not no.any()))
    return ~off, cell_problems("not_yes_or_no", name, ~(yes | no | empty), as_series(cells))


def _assumptions(column: Column, readings: Readings) -> list[Notice]:
    notices, empty = [], int(readings.empty.sum())
    # In a limit's column a dash could have been meant as "none".
    if column.is_limit and matches(readings.cells.filter(readings.point == 0), r"\D+").any():
        notices.append(Notice("dash", {"column": column.name}))
    if empty and (column.is_limit or column.blank == 0):
        kind = "empty_limit" if column.is_limit else "empty_demand"
        notices.append(Notice(kind, {"column": column.name, "count": empty}))
    return notices


def _unused(table: Table) -> list[Notice]:
    taken = {*table.columns.values(), *table.rare.values(), *table.dated}
    taken |= {at + 1 for at in taken if table.holds_units(at + 1)}
    spare = [table.title(at) for at in table.used() if at not in taken]
    return [Notice("columns_unused", {"count": len(spare), "columns": listed(spare)})] * bool(spare)
