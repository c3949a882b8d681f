"""Brings all the numbers of a table to one unit of quantity and one period for rates."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from mbptm.base.checks import cell_problems
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice, Problem, quoted
from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.files.notation.numbers import Readings
from mbptm.files.notation.pieces import weighed
from mbptm.files.notation.times import DAY, HOUR, IN_MINUTES, OF_DAY
from mbptm.files.notation.typed import convert
from mbptm.files.notation.units import Unit, factor, only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, plain, words
from mbptm.files.sheets.text import Text, as_series, flags, matches, patched
from mbptm.files.tables.table import SAMPLED, Table

Stated = Mapping[Unit, Flags]
"""Which cells of a column are in which unit. Every cell is under one key."""


@dataclass(frozen=True)
class Converted:
    values: dict[str, Floats]
    cells: dict[str, Text]
    """The file's text. A cell without a value says its unit, if that is not the table's."""
    unit: Unit
    problems: list[Problem]
    notices: list[Notice]


def convert_table(
    table: Table, readings: Mapping[str, Readings], values: Mapping[str, Floats]
) -> Converted:
    """Convert amounts to the table's own unit, and times to minutes."""
    of_quantities, of_rates = _units_in_titles(table)
    stated = {
        name: _stated(table, name, each, of_rates if name == "rate" else of_quantities)
        for name, each in readings.items()
        if table.layout.columns[name].is_amount
    }
    as_written, values, unweighed = dict(stated), dict(values), list[Problem]()
    for name in stated.keys() - {"rate"}:
        values[name], stated[name], found = weighed(
            name, readings[name], values[name], stated[name], table.pieces
        )
        unweighed += found
    # A zero is the same in every unit, so it need not state one.
    said = {
        name: [unit for unit, cells in units.items() if (values[name][cells] > 0).any()]
        or [unit for unit in units if any(unit)]
        for name, units in stated.items()
    }
    target = Unit(_measure(said), _period(said.get("rate", [])))

    result = Converted({}, {}, target, unweighed, [])
    if any(stated[name].keys() != as_written[name].keys() for name in stated) and not unweighed:
        result.notices.append(Notice("weighed"))
    for name, units in stated.items():
        goal = target.of(table.layout.columns[name])
        result.values[name], problems = convert(name, readings[name], values[name], units, goal)
        result.cells[name] = _labelled(readings[name], result.values[name], as_written[name], goal)
        header = table.headers[table.columns[name]]
        if problems and not readings[name].units and _unit_column(table, name) is None:
            problems = [Problem(problems[0].kind, name, None, header, problems[0].details)]
        result.problems.extend(_naming_the_unit(table, readings[name], each) for each in problems)
        if any(unit.over(goal) != goal and factor(unit.over(goal), goal) for unit in said[name]):
            result.notices.append(Notice("converted", {"column": name, "unit": str(goal)}))
        if target.measure and any(unit.measure is None for unit in said[name]):
            result.notices.append(Notice("unit_assumed", {"column": name, "unit": target.measure}))
    for name in (name for name in readings if name not in stated):
        _add_count(result, table, name, readings[name], values[name])
    return result


def _naming_the_unit(table: Table, readings: Readings, problem: Problem) -> Problem:
    """Returns the problem of an amount in boxes with the unit that its row states."""
    if problem.kind != "unit_clash" or not problem.row or not problem.column:
        return problem
    row, position = problem.row - 1, _unit_column(table, problem.column)
    if position is None or any(cells[row] for cells in readings.units.values()):
        return problem
    stated = quoted(table.sheet.cell(table.rows[row], position))
    return replace(problem, kind="row_unit_clash", details={**problem.details, "stated": stated})


def _add_count(
    result: Converted, table: Table, name: str, readings: Readings, values: Floats
) -> None:
    """Times, an extruder's figures, and lanes, whose cells have no unit."""
    if table.layout.columns[name].unit == "minutes":
        bare = ~readings.units[IN_MINUTES] & ~np.isnan(values)
        in_hours = bare.any() and _in_hours(table, name, values[bare])
        # 7.33 hours are how a report writes 7:20.
        values = np.where(bare & in_hours, np.round(values * HOUR), values)
        if (
            (in_hours or matches(readings.cells, ".*:.*").any())
            and name in table.layout.form.names
            and name not in OF_DAY
        ):
            result.notices.append(Notice("from_hours", {"column": name}))
    elif any(goal := Unit().of(table.layout.columns[name])):
        stated = split_unit(table.headers[table.columns[name]])[0]
        bare = ~np.any([readings.empty, *readings.units.values()], axis=0)
        units = {stated if goal.period else Unit(stated.measure): bare, **readings.units}
        values, problems = convert(name, readings, values, units, goal)
        result.problems.extend(problems)
    else:
        for marked in readings.units.values():
            cells = as_series(readings.cells)
            result.problems.extend(cell_problems("not_a_number", name, marked, cells))
            values = np.where(marked, np.nan, values)
    result.values[name], result.cells[name] = values, readings.cells


def _in_hours(table: Table, name: str, values: Floats) -> bool:
    said, periods = {*words(table.headers[table.columns[name]])}, VOCABULARY["periods"]
    if name in OF_DAY or (said & periods["hour"] and not table.dated):
        return True
    if (
        said & periods["minute"]
        or name in ("changeover", "min_run")
        or "from_film" in table.columns
    ):
        return False
    if name == "overtime" and "minutes" in table.columns:
        return _in_hours(table, "minutes", values)
    # Where nothing says, nobody means a day of 8 minutes, or a break of 1.
    most = 2 if name == "break" else DAY / HOUR
    return bool(0 < values.max() <= most)


def _labelled(readings: Readings, values: Floats, stated: Stated, goal: Unit) -> Text:
    """Keeps 240 under "kg/day" from passing for 240 kg/h once it is out of its file."""
    text, bare = readings.cells, ~np.any([readings.empty, *readings.units.values()], axis=0)
    for unit, cells in stated.items():
        if unit.over(goal) != goal:
            unread, label = cells & bare & np.isnan(values), str(unit.over(goal))
            cells_unread = text.filter(unread).to_pylist()
            # Pieces can still be read, once their weight is known, and a box is named as a unit.
            label = label if only_unit(label) and not unit.over(goal).period else f"({label})"
            text = patched(text, unread, [f"{cell} {label}" for cell in cells_unread])
    return text


def _unit_column(table: Table, name: str) -> int | None:
    beside = table.columns[name] + 1
    return beside if table.holds_units(beside) else table.columns.get("unit")


def _stated(table: Table, name: str, readings: Readings, above: Unit) -> Stated:
    """A cell's own unit comes first, then its header's, its row's and the title's."""
    header = split_unit(table.headers[table.columns[name]])[0]
    everywhere = np.ones(len(table.rows), dtype=bool)
    by_row = {Unit(): everywhere}
    if (position := _unit_column(table, name)) is not None:
        cells = table.column(position)
        by_row = {}
        for text in pc.unique(cells)[:SAMPLED].to_pylist():
            unit = only_unit(text) or Unit(text or None)
            by_row[unit] = by_row.get(unit, False) | flags(pc.equal(cells, text))
        if (others := ~np.any([~everywhere, *by_row.values()], axis=0)).any():
            by_row[Unit("?")] = others
    bare = ~np.any([~everywhere, *readings.units.values()], axis=0)

    stated: dict[Unit, Flags] = {}
    for own, marked in {Unit(): bare, **readings.units}.items():
        for of_row, rows in by_row.items():
            if (marked & rows).any():
                # "Units" in a header often means no more than "quantity".
                first, second = (of_row, header) if header == Unit("units") else (header, of_row)
                unit = first.over(second).over(above)
                # "Demand per week" is still a quantity.
                unit = own.over(unit if name == "rate" else Unit(unit.measure))
                stated[unit] = stated.get(unit, False) | (marked & rows)
    return stated


def _units_in_titles(table: Table) -> tuple[Unit, Unit]:
    """For quantities and for rates, from a title or a footnote like "Quantities in tonnes"."""
    sheet, outside = table.sheet, np.ones(len(table.sheet.at), dtype=bool)
    outside[table.rows] = False
    rows = np.flatnonzero(outside)
    counts = sheet.filled[rows].sum(axis=1)
    rows = rows[(counts == 1) | ((counts > 1) & (rows < table.header_row))][:SAMPLED]
    text = plain(" | ".join(" ".join(sheet.row(row)) for row in rows.tolist()))

    per = r"(?:/|\bp[eo]r\b)"
    before = r"(?:\b(?:in|em|en) |(?:units?|unidade?):? |[(\[])"
    named = re.findall(rf"{before}\s*([a-z]+)\b(?! ?{per})", text)
    measures = {unit.measure for unit in map(only_unit, named) if unit} & {*GRAMS, "thousand"}
    quantity = Unit(measures.pop()) if len(measures) == 1 else Unit()
    # "Capacity: 2 t/h" is a figure, and says nothing of the list's rates.
    phrases = re.findall(rf"(\d ?)?([a-z]* ?{per} ?[a-z]+)", text)
    found = (split_unit(phrase)[0] for digit, phrase in phrases if not digit)
    rates = {unit for unit in found if unit.period in MINUTES_IN}
    return quantity, rates.pop().over(quantity) if len(rates) == 1 else quantity


def _measure(said: Mapping[str, list[Unit]]) -> str | None:
    """The commonest unit of the quantities, or else the rate's.

    Only columns that state a unit throughout count: one "1.2 t" among bare numbers suggests that
    those are not tonnes. A stray "kg" is taken at its word.
    """
    measures = {
        name: ["units" if unit.measure == "thousand" else unit.measure for unit in units]
        for name, units in said.items()
    }
    full = {name: found for name, found in measures.items() if found and None not in found}
    counts = Counter(measure for name in full if name != "rate" for measure in full[name])
    for options in (counts, Counter(full.get("rate", []))):
        if options:
            return max(options, key=lambda measure: (options[measure], measure == "kg"))
    return "kg" if any("kg" in found for found in measures.values()) else None


def _period(units: list[Unit]) -> str | None:
    periods = {unit.period for unit in units}
    known = [period for period in ("hour", "minute") if period in periods]
    # Minutes become hours without rounding. Bare rates among both kinds could be either.
    return known[0] if known and not (len(known) > 1 and None in periods) else None
