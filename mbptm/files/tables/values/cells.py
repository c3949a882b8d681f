"""Reads the values in a table's data rows, with the file's number style and units applied."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.checks import Rule, cell_problems
from mbptm.base.exact import Flags
from mbptm.base.forms import Column
from mbptm.base.problems import Notice, Problem, listed, not_yet_reported
from mbptm.files.notation.decimal_mark import decide_style
from mbptm.files.notation.names import composed, unguarded
from mbptm.files.notation.numbers import Readings, read_numbers, unmistakably_written
from mbptm.files.notation.times import TIME_OF_DAY_COLUMNS, as_clocks, read_clock_times, read_times
from mbptm.files.notation.units import Unit
from mbptm.files.notation.vocabulary import VOCABULARY, any_of, plain
from mbptm.files.sheets.sheet import Held, letter
from mbptm.files.sheets.text import (
    Text,
    as_series,
    flags,
    in_threads,
    matches,
    patched,
    text_array,
)
from mbptm.files.tables.table import SAMPLED, Table, measure_in
from mbptm.files.tables.values.slid import slid_rows
from mbptm.files.tables.values.stated_units import convert_table

_DERIVED = ("demand", "amount", "on_hand", "minutes", "rate")
"""The columns that a layout's `derive` may work out from others: the first that it has."""
_NO_VALUE = "(?i)null"
_NO_LIMIT = _NO_VALUE + "|" + any_of(VOCABULARY["in_cells"]["no_limit"])
_STAND_IN = 1
"""A number that any column allows."""


@dataclass(frozen=True)
class Values:
    """What the data rows of a table say.

    Attributes:
        table: The table in its sheet.
        columns: Each of our columns by name, with one entry a row: text, ticks, or numbers with NaN
            for a cell that is empty or could not be read.
        readings: The cells of each column of numbers, as the file wrote them.
        unit: The unit of the amounts, and the period of the rates.
        decimal: The file's decimal mark, "point" or "comma".
        problems: The faults of cells and rows, with the table's rows counted from 1.
        notices: All that was assumed or left out.
        doubts: The problems of rare columns, which matter only to those who use them.
    """

    table: Table
    columns: dict[str, Any]
    readings: dict[str, Readings]
    unit: Unit
    decimal: str
    problems: list[Problem]
    notices: list[Notice]
    doubts: list[Problem] = field(default_factory=list)

    def with_column(self, name: str, column: Any) -> Self:
        """Returns the values with one column added or replaced."""
        return replace(self, columns={**self.columns, name: column})

    def noting(self, *notices: Notice) -> Self:
        """Returns the values with these notices after their own."""
        return replace(self, notices=[*self.notices, *notices])

    def as_numbers(self) -> pd.DataFrame:
        """Returns the table for the model.

        A cell that could not be read has its problem, so it gets a number, and no second problem.
        """
        table = dict(self.columns)
        for column in self.table.layout.form.within(self.columns).numbers:
            numbers = table.get(column.name, np.nan)
            if column.name in table and column.needs_value:
                is_unread = self._is_unread(column.name)
                if is_unread.any():
                    numbers = np.where(is_unread, _STAND_IN, numbers)
            table[column.name] = column.with_blanks(numbers)
        return pd.DataFrame(table, copy=False)

    def as_text(self) -> pd.DataFrame:
        """Returns the table for the grid: numbers in its style, and unread cells as in the file."""
        form = self.table.layout.form.within(self.columns)
        table = pd.DataFrame({column.name: self._text(column) for column in form.columns})
        # The cells of a row that slid are valid numbers, so the row is kept whole to be retyped.
        first, *others = (
            column.name for column in form.numbers if column.need in ("required", "expected")
        )
        for problem in self.problems:
            if problem.row and problem.column is None:
                table.loc[problem.row - 1, [first, *others]] = [problem.value, *[""] * len(others)]
        return table

    def _is_unread(self, name: str) -> Flags:
        return np.isnan(self.columns[name]) & ~self.readings[name].empty

    def _text(self, column: Column) -> Any:
        blank = str(column.blank or "")
        if column.name not in self.readings:
            return self.columns.get(column.name, True if column.holds == "ticks" else blank)
        is_unread = self._is_unread(column.name)
        as_in_file = self.readings[column.name].cells.filter(is_unread).to_pylist()
        numbers = unmistakably_written(self.columns[column.name])
        cells = as_series(patched(numbers, is_unread, as_in_file))
        return cells.replace("", blank) if blank else cells


def typed_values(table: Table) -> Values:
    """Returns the values of a table's columns, but for the rare ones, which `with_details` adds."""
    readings = number_readings(table)
    style = decide_style(readings, table.sheet.separator, table.decimal)
    numbers = {name: style.values(cells) for name, cells in readings.items()}
    converted = convert_table(table, readings, numbers)
    problems = style.problems + converted.problems + slid_rows(table)
    notices = [*table.notices, *style.notices, *converted.notices, *_unused_columns(table)]

    columns: dict[str, Any] = dict(converted.values)
    extra_numbers = [column for column in table.layout.extra if column.unit]
    for column in (*table.layout.form.columns, *extra_numbers):
        name = column.name
        faults: list[Problem] = []
        if name in readings:
            faults = _not_numbers(name, readings[name]) + _shared_cells(table, name, readings[name])
            notices += _assumptions(column, readings[name])
        elif name not in table.columns:
            if column.is_limit:
                notices.append(Notice("no_limit_column", {"column": name}))
        elif column.holds == "ticks":
            columns[name], faults = _ticks(name, table.cells(name))
            if unticked := int((~columns[name]).sum()):
                notices.append(Notice("unticked", {"count": unticked}))
        else:
            columns[name] = names_in(table, name)
            is_error = table.held(name) == Held.ERROR
            faults = cell_problems("error_value", name, is_error, columns[name])
        if faults:
            problems += not_yet_reported(faults, problems)

    readings = {
        name: replace(readings[name], cells=cells) for name, cells in converted.cells.items()
    }
    if table.layout.derive:
        notices += table.layout.derive(table, columns)
        _pass_faults_on(table, columns, readings, problems)
    if "start" in columns:
        columns["start"] = as_clocks(columns["start"], as_series(readings.pop("start").cells))
    unit = converted.unit
    if "rate" in columns and "rate" not in table.columns:
        unit = Unit(unit.measure or measure_in(table.header_of("run_time")), "hour")
    return Values(table, columns, readings, unit, style.decimal, problems, notices)


def names_in(table: Table, name: str) -> "pd.Series[str]":
    """Returns a column's text by row, with accents in one form and no guards against formulas."""
    cells = composed(table.cells(name))
    return as_series(unguarded(cells) if table.sheet.separator else cells)


def number_readings(table: Table) -> dict[str, Readings]:
    """Returns the ways to read each column of numbers, by its name.

    While the cells under each date are still columns, they are among them, by their letters.
    """
    columns = [column for column in table.layout.numbers if column.name in table.columns]
    if table.layout.under_dates not in table.columns:
        dated = {letter(position): position for position in table.dated}
        table = replace(table, columns={**table.columns, **dated})
        columns += [Column(name, Rule()) for name in dated]
    return dict(in_threads(lambda column: (column.name, _readings(table, column)), columns))


def _readings(table: Table, column: Column) -> Readings:
    cells = table.cells(column.name)
    is_typed = np.isin(table.held(column.name), (Held.NUMBER, Held.MONEY))
    if column.name in TIME_OF_DAY_COLUMNS:
        readings = read_clock_times(cells, is_typed)
    elif column.unit == "minutes":
        readings = read_times(cells, is_typed)
    else:
        readings = read_numbers(cells, is_typed)
    # Words like "null", or "no limit" in a limit's column, are as good as an empty cell.
    is_worded = np.isnan(readings.point) & ~readings.empty
    is_empty = readings.empty.copy()
    pattern = _NO_LIMIT if column.is_limit else _NO_VALUE
    is_empty[is_worded] = matches(readings.cells.filter(is_worded), pattern)
    return replace(readings, empty=is_empty)


def _not_numbers(name: str, readings: Readings) -> list[Problem]:
    is_no_number = np.isnan(np.fmax(readings.point, readings.comma)) & ~readings.empty
    return cell_problems("not_a_number", name, is_no_number, as_series(readings.cells))


def _shared_cells(table: Table, name: str, readings: Readings) -> list[Problem]:
    """Returns the problems of merged demands.

    A limit can hold for several rows, but one demand cannot be open twice.
    """
    if name != "demand" or not table.sheet.merges:
        return []
    is_shared = pd.Series(table.sheet.at[table.addresses(name)]).duplicated().to_numpy()
    is_open_twice = is_shared & (readings.point > 0)
    return cell_problems("merged", name, is_open_twice, as_series(readings.cells))


def _pass_faults_on(
    table: Table, columns: dict[str, Any], readings: dict[str, Readings], problems: list[Problem]
) -> None:
    """Marks as unread, in `columns` and `readings`, what was worked out from a bad cell.

    That is bad too, and so it stays in the grid.
    """
    name = next(name for name in _DERIVED if name in table.layout.form.names)
    if name not in readings:
        readings[name] = read_numbers(unmistakably_written(columns[name]))
    parts = readings.keys() - columns.keys()
    if "end" in readings:
        parts.add("start")
    bad_cells = {
        problem.row - 1: problem.value or ""
        for problem in problems
        if problem.row and problem.column in parts
    }
    if not bad_cells:
        return
    is_bad = np.isin(np.arange(len(table.rows)), list(bad_cells))
    marked = [f"{bad_cells[index]}?" for index in sorted(bad_cells)]
    derived = readings[name]
    columns[name] = np.where(is_bad, np.nan, columns[name])
    readings[name] = replace(
        derived, cells=patched(derived.cells, is_bad, marked), empty=derived.empty & ~is_bad
    )


def _ticks(name: str, cells: Text) -> tuple[Flags, list[Problem]]:
    """Returns whether each row is ticked. Where only ticks are written, an empty cell means no."""
    texts = pc.unique(cells).to_pylist()

    def saying(answer: str) -> Flags:
        spellings = [text for text in texts if plain(text) in VOCABULARY[answer]]
        return flags(pc.is_in(cells, text_array(spellings)))

    is_yes = saying("yes")
    is_no = saying("no")
    is_empty = flags(pc.equal(cells, ""))
    has_only_ticks = is_yes.any() and not is_no.any()
    is_unticked = is_empty if has_only_ticks else is_no
    is_neither = ~(is_yes | is_no | is_empty)
    return ~is_unticked, cell_problems("not_yes_or_no", name, is_neither, as_series(cells))


def _assumptions(column: Column, readings: Readings) -> list[Notice]:
    """Returns notices of what a column's dashes and empty cells were taken to mean."""
    notices = []
    # In a limit's column a dash could have been meant as "none".
    if column.is_limit and matches(readings.cells.filter(readings.point == 0), r"\D+").any():
        notices.append(Notice("dash", {"column": column.name}))
    empty_count = int(readings.empty.sum())
    if empty_count and (column.is_limit or column.blank == 0):
        kind = "empty_limit" if column.is_limit else "empty_demand"
        notices.append(Notice(kind, {"column": column.name, "count": empty_count}))
    return notices


def _unused_columns(table: Table) -> list[Notice]:
    read = {*table.positions.values(), *table.dated}
    read |= {position + 1 for position in read if table.holds_units(position + 1)}
    titles = [table.title(position) for position in table.used() if position not in read]
    if not titles:
        return []
    return [Notice("columns_unused", {"count": len(titles), "columns": listed(titles, SAMPLED)})]
