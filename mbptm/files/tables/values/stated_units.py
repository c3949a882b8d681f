"""Brings all the numbers of a table to one unit of quantity and one period for rates."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from mbptm.base.checks import cell_problems
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice, Problem, quoted
from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.files.notation.numbers import Readings
from mbptm.files.notation.pieces import weighed
from mbptm.files.notation.times import DAY, HOUR, IN_MINUTES, TIME_OF_DAY_COLUMNS
from mbptm.files.notation.typed import convert
from mbptm.files.notation.units import Unit, factor, only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, plain
from mbptm.files.sheets.text import Text, as_series, flags, matches, patched
from mbptm.files.tables.table import SAMPLED, Table

Stated = Mapping[Unit, Flags]
"""Which cells of a column are in which unit. Every cell is under one key."""

_ALWAYS_IN_MINUTES = ("changeover", "min_run", "setup", "run_time")
_LONGEST_BREAK_IN_HOURS = 2
_PER = r"(?:/|\bp[eo]r\b)"
_BEFORE_A_UNIT = r"(?:\b(?:in|em|en) |(?:units?|unidade?):? |[(\[])"
_UNIT_IN_A_TITLE = re.compile(rf"{_BEFORE_A_UNIT}\s*([a-z]+)\b(?! ?{_PER})")
_RATE_IN_A_TITLE = re.compile(rf"(\d ?)?([a-z]* ?{_PER} ?[a-z]+)")


@dataclass(frozen=True)
class Converted:
    """A table's numbers in one unit.

    Attributes:
        unit: The unit of the amounts, and the period of the rates.
        values: The numbers of each column by row, with NaN where a cell could not be converted.
        cells: The file's text. A cell without a value says its unit, if that is not the table's.
        problems: The faults of cells whose unit does not convert.
        notices: What was converted or assumed.
    """

    unit: Unit
    values: dict[str, Floats] = field(default_factory=dict)
    cells: dict[str, Text] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class _Amounts:
    """A column of quantities or rates, before it is brought to the table's unit.

    Attributes:
        readings: Its cells.
        values: Its number in each row, with pieces weighed.
        units: The units of the `values`.
        units_as_written: The units of the cells, in which pieces are still pieces.
        unweighed: The problems of pieces whose weight is not known.
    """

    readings: Readings
    values: Floats
    units: Stated
    units_as_written: Stated
    unweighed: list[Problem]

    @cached_property
    def telling_units(self) -> list[Unit]:
        """Returns the units that count. A zero is the same in all, so it need not state one."""
        in_use = [unit for unit, cells in self.units.items() if (self.values[cells] > 0).any()]
        return in_use or [unit for unit in self.units if any(unit)]


def convert_table(
    table: Table, readings: Mapping[str, Readings], values: Mapping[str, Floats]
) -> Converted:
    """Returns the numbers of each column: amounts in the table's own unit, and times in minutes."""
    of_quantities, of_rates = _units_in_titles(table)
    amounts = {
        name: _amounts(
            table, name, cells, values[name], of_rates if name == "rate" else of_quantities
        )
        for name, cells in readings.items()
        if table.layout.columns[name].is_amount
    }
    units = {name: column.telling_units for name, column in amounts.items()}
    result = Converted(Unit(_common_measure(units), _common_period(units.get("rate", []))))

    for column in amounts.values():
        result.problems.extend(column.unweighed)
    is_weighed = any(
        column.units.keys() != column.units_as_written.keys() for column in amounts.values()
    )
    if is_weighed and not result.problems:
        result.notices.append(Notice("weighed"))
    for name, column in amounts.items():
        _add_amounts(result, table, name, column)
    for name in readings:
        if name not in amounts:
            add = _add_minutes if table.layout.columns[name].unit == "minutes" else _add_figures
            add(result, table, name, readings[name], values[name])
    return result


def bare_numbers(readings: Readings) -> Flags:
    """Says for each cell whether it holds something, but no unit of its own."""
    return ~np.any([readings.empty, *readings.units.values()], axis=0)


def _amounts(table: Table, name: str, readings: Readings, values: Floats, title: Unit) -> _Amounts:
    as_written = _stated_units(table, name, readings, title)
    if name == "rate" and table.layout.form.name != "steps":
        return _Amounts(readings, values, as_written, as_written, [])
    values, units, unweighed = weighed(name, readings, values, as_written, table.pieces)
    return _Amounts(readings, values, units, as_written, unweighed)


def _add_amounts(result: Converted, table: Table, name: str, column: _Amounts) -> None:
    """Adds a column of quantities or rates to the result, in the result's unit."""
    readings = column.readings
    goal = result.unit.of(table.layout.columns[name])
    values, problems = convert(name, readings, column.values, column.units, goal)
    result.values[name] = values
    result.cells[name] = _labelled(readings, values, column.units_as_written, goal)

    is_the_headers_fault = problems and not readings.units and _unit_column(table, name) is None
    if is_the_headers_fault:
        problems = [
            Problem(problems[0].kind, name, None, table.header_of(name), problems[0].details)
        ]
    result.problems.extend(_naming_the_unit(table, readings, problem) for problem in problems)

    units = [unit.over(goal) for unit in column.telling_units]
    if any(unit != goal and factor(unit, goal) for unit in units):
        result.notices.append(Notice("converted", {"column": name, "unit": str(goal)}))
    if result.unit.measure and any(unit.measure is None for unit in column.telling_units):
        result.notices.append(Notice("unit_assumed", {"column": name, "unit": result.unit.measure}))


def _naming_the_unit(table: Table, readings: Readings, problem: Problem) -> Problem:
    """Returns the problem of an amount in boxes with the unit that its row states."""
    if problem.kind != "unit_clash" or not problem.row or not problem.column:
        return problem
    index = problem.row - 1
    position = _unit_column(table, problem.column)
    if position is None or any(cells[index] for cells in readings.units.values()):
        return problem
    stated = quoted(table.sheet.cell(table.rows[index], position))
    return replace(problem, kind="row_unit_clash", details={**problem.details, "stated": stated})


def _labelled(readings: Readings, values: Floats, stated: Stated, goal: Unit) -> Text:
    """Returns the cells, with the unit added to each that could not be converted.

    That keeps 240 under "kg/day" from passing for 240 kg/h once it is out of its file.
    """
    text = readings.cells
    is_bare = bare_numbers(readings)
    for stated_unit, cells in stated.items():
        unit = stated_unit.over(goal)
        if unit == goal:
            continue
        is_unread = cells & is_bare & np.isnan(values)
        # Pieces can still be read, once their weight is known, and a box is named as a unit.
        label = str(unit) if only_unit(str(unit)) and not unit.period else f"({unit})"
        labelled = [f"{cell} {label}" for cell in text.filter(is_unread).to_pylist()]
        text = patched(text, is_unread, labelled)
    return text


def _add_minutes(
    result: Converted, table: Table, name: str, readings: Readings, values: Floats
) -> None:
    """Adds a column of times to the result, in minutes."""
    is_bare = ~readings.units[IN_MINUTES] & ~np.isnan(values)
    in_hours = is_bare.any() and _in_hours(table, name, values[is_bare])
    if in_hours:
        # 7.33 hours are how a report writes 7:20.
        minutes = values * HOUR if name == "run_time" else np.round(values * HOUR)
        values = np.where(is_bare, minutes, values)
    is_duration = name in table.layout.form.names and name not in TIME_OF_DAY_COLUMNS
    if is_duration and (in_hours or matches(readings.cells, ".*:.*").any()):
        result.notices.append(Notice("from_hours", {"column": name}))
    result.values[name] = values
    result.cells[name] = readings.cells


def _in_hours(table: Table, name: str, values: Floats) -> bool:
    """Says whether the bare numbers of a column of times are hours, and not minutes."""
    header = table.header_words(table.columns[name])
    if name in TIME_OF_DAY_COLUMNS or (header & VOCABULARY["periods"]["hour"] and not table.dated):
        return True
    says_minutes = header & VOCABULARY["periods"]["minute"]
    if says_minutes or name in _ALWAYS_IN_MINUTES or "from_film" in table.columns:
        return False
    if name == "overtime" and "minutes" in table.columns:
        return _in_hours(table, "minutes", values)
    # Where nothing says, nobody means a day of 8 minutes, or a break of 1.
    most_hours = _LONGEST_BREAK_IN_HOURS if name == "break" else DAY / HOUR
    return bool(0 < values.max() <= most_hours)


def _add_figures(
    result: Converted, table: Table, name: str, readings: Readings, values: Floats
) -> None:
    """Adds an extruder's figures in their fixed unit, or a count of lanes, which can have none."""
    goal = Unit().of(table.layout.columns[name])
    if any(goal):
        of_header, _ = split_unit(table.header_of(name))
        if not goal.period:
            of_header = Unit(of_header.measure)
        units = {of_header: bare_numbers(readings), **readings.units}
        values, problems = convert(name, readings, values, units, goal)
        result.problems.extend(problems)
    else:
        for has_unit in readings.units.values():
            cells = as_series(readings.cells)
            result.problems.extend(cell_problems("not_a_number", name, has_unit, cells))
            values = np.where(has_unit, np.nan, values)
    result.values[name] = values
    result.cells[name] = readings.cells


def _stated_units(table: Table, name: str, readings: Readings, of_title: Unit) -> Stated:
    """Returns the unit of each cell: its own, or else its header's, its row's or the title's."""
    of_header, _ = split_unit(table.header_of(name))
    by_row = _units_of_rows(table, name)
    by_cell = {Unit(): _in_none(readings.units.values(), len(table.rows)), **readings.units}

    stated: dict[Unit, Flags] = {}
    for of_cell, cells in by_cell.items():
        for of_row, rows in by_row.items():
            in_both = cells & rows
            if not in_both.any():
                continue
            # "Units" in a header often means no more than "quantity".
            around = (
                of_row.over(of_header) if of_header == Unit("units") else of_header.over(of_row)
            )
            around = around.over(of_title)
            if name != "rate":
                around = Unit(around.measure)  # "Demand per week" is still a quantity.
                around = Unit(table.recipe.unit).over(around)
            unit = of_cell.over(around)
            stated[unit] = stated.get(unit, False) | in_both
    return stated


def _units_of_rows(table: Table, name: str) -> Stated:
    """Returns the unit that a column of units gives each row, or no unit without such a column."""
    position = _unit_column(table, name)
    if position is None:
        return {Unit(): np.ones(len(table.rows), dtype=bool)}
    cells = table.column(position)
    by_row: dict[Unit, Flags] = {}
    for text in pc.unique(cells)[:SAMPLED].to_pylist():
        unit = only_unit(text) or Unit(text or None)
        by_row[unit] = by_row.get(unit, False) | flags(pc.equal(cells, text))
    is_beyond_sample = _in_none(by_row.values(), len(table.rows))
    if is_beyond_sample.any():
        by_row[Unit("?")] = is_beyond_sample
    return by_row


def _in_none(groups: Iterable[Flags], row_count: int) -> Flags:
    """Says for each row whether it is in none of the groups, of which there need be none."""
    return ~np.any([np.zeros(row_count, dtype=bool), *groups], axis=0)


def _unit_column(table: Table, name: str) -> int | None:
    """Returns the position of a column's units: just beside it, or else those of the whole row."""
    beside = table.columns[name] + 1
    return beside if table.holds_units(beside) else table.columns.get("unit")


def _units_in_titles(table: Table) -> tuple[Unit, Unit]:
    """Returns the units of quantities and of rates, from a line like "Quantities in tonnes"."""
    text = plain(_titles_and_footnotes(table))
    named = [only_unit(word) for word in _UNIT_IN_A_TITLE.findall(text)]
    measures = {unit.measure for unit in named if unit} & {*GRAMS, "thousand"}
    of_quantities = Unit(measures.pop()) if len(measures) == 1 else Unit()

    rates = set()
    for digit_before, phrase in _RATE_IN_A_TITLE.findall(text):
        unit, _ = split_unit(phrase)
        # "Capacity: 2 t/h" is a figure, and says nothing of the list's rates.
        if not digit_before and unit.period in MINUTES_IN:
            rates.add(unit)
    of_rates = rates.pop().over(of_quantities) if len(rates) == 1 else of_quantities
    return of_quantities, of_rates


def _titles_and_footnotes(table: Table) -> str:
    """Returns the text of the rows above the header, and of lone cells outside the data."""
    sheet = table.sheet
    is_outside = np.ones(len(sheet.at), dtype=bool)
    is_outside[table.rows] = False
    rows = np.flatnonzero(is_outside)
    cell_counts = sheet.filled[rows].sum(axis=1)
    is_title = (cell_counts == 1) | ((cell_counts > 1) & (rows < table.header_row))
    return " | ".join(" ".join(sheet.row(row)) for row in rows[is_title][:SAMPLED].tolist())


def _common_measure(units: Mapping[str, list[Unit]]) -> str | None:
    """Returns the commonest unit of the quantities, or else the rate's, given those of each column.

    Only columns that state a unit throughout count: one "1.2 t" among bare numbers suggests that
    those are not tonnes. A stray "kg" is taken at its word.
    """
    of_quantities: Counter[str | None] = Counter()
    of_rates: Counter[str | None] = Counter()
    has_kg = False
    for name, column_units in units.items():
        measures = [
            "units" if unit.measure == "thousand" else unit.measure for unit in column_units
        ]
        has_kg = has_kg or "kg" in measures
        if None not in measures:
            counts = of_rates if name == "rate" else of_quantities
            counts.update(measures)
    if counts := of_quantities or of_rates:
        return max(counts, key=lambda measure: (counts[measure], measure == "kg"))
    return "kg" if has_kg else None


def _common_period(rate_units: list[Unit]) -> str | None:
    """Returns the period to which all rates are brought, or None if it is not known."""
    periods = {unit.period for unit in rate_units}
    if periods >= {"hour", "minute", None}:
        return None  # Bare rates among both kinds could be either.
    if "hour" in periods:
        return "hour"  # Minutes become hours without rounding.
    return "minute" if "minute" in periods else None
