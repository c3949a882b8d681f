"""Brings all the numbers of a table to one unit of quantity and one period for rates."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice, Problem
from mbptm.base.settings import MINUTES_IN
from mbptm.files.numbers import Readings
from mbptm.files.sheet import Text, flags, patched
from mbptm.files.table import Table
from mbptm.files.units import GRAMS, Unit, factor, only_unit, split_unit
from mbptm.files.vocabulary import plain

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
    """Convert the columns of quantities, and the one called "rate", to the table's own unit."""
    of_quantities, of_rates = _units_in_titles(table)
    stated = {
        name: _stated(table, name, each, of_rates if name == "rate" else of_quantities)
        for name, each in readings.items()
    }
    # A zero is the same in every unit, so it need not state one.
    said = {
        name: [unit for unit, cells in units.items() if (values[name][cells] > 0).any()]
        or [unit for unit in units if any(unit)]
        for name, units in stated.items()
    }
    target = Unit(_measure(said), _period(said.get("rate", [])))

    result = Converted({}, {}, target, [], [])
    for name, units in stated.items():
        goal = target if name == "rate" else Unit(target.measure)
        result.values[name], problems = convert(name, readings[name], values[name], units, goal)
        result.cells[name] = _labelled(readings[name], result.values[name], units, goal)
        header = table.headers[table.columns[name]]
        if problems and not readings[name].units and _unit_column(table, name) is None:
            problems = [Problem(problems[0].kind, name, None, header, problems[0].details)]
        result.problems.extend(problems)
        if any(unit.over(goal) != goal for unit in said[name]):
            result.notices.append(Notice("converted", {"column": name, "unit": unit_name(goal)}))
        if target.measure and any(unit.measure is None for unit in said[name]):
            result.notices.append(Notice("unit_assumed", {"column": name, "unit": target.measure}))
    return result


def convert(
    name: str, readings: Readings, values: Floats, stated: Stated, goal: Unit
) -> tuple[Floats, list[Problem]]:
    """One column in the unit `goal`. Cells that state no unit are in it already."""
    values, problems = values.copy(), []
    for unit, cells in stated.items():
        size = factor(unit.over(goal), goal)
        if size is None:
            kind, details = _obstacle(unit, goal), {"unit": unit_name(goal)}
            rows = np.flatnonzero(cells & (values > 0)).tolist()
            problems += [
                Problem(kind, name, n + 1, readings.cells[n].as_py(), details) for n in rows
            ]
            values[rows] = np.nan
        elif size != 1:
            # 15 digits drop the binary noise of the product: 21600 g is 21.6 kg.
            values[cells] = [float(f"{value:.15g}") for value in (values[cells] * size).tolist()]
    return values, problems


def unit_name(unit: Unit) -> str:
    period = {"hour": "h", "minute": "min"}.get(unit.period or "", unit.period)
    return "/".join(filter(None, [unit.measure or "units", period]))


def _labelled(readings: Readings, values: Floats, stated: Stated, goal: Unit) -> Text:
    """Keeps 240 under "kg/day" from passing for 240 kg/h once it is out of its file."""
    text, bare = readings.cells, ~np.any([readings.empty, *readings.units.values()], axis=0)
    for unit, cells in stated.items():
        if unit.over(goal) != goal:
            unread, label = cells & bare & np.isnan(values), unit_name(unit.over(goal))
            text = patched(
                text, unread, [f"{c} ({label})" for c in text.filter(unread).to_pylist()]
            )
    return text


def _unit_column(table: Table, name: str) -> int | None:
    beside = table.columns[name] + 1
    return beside if table.holds_units(beside) else table.columns.get("unit")


def _obstacle(unit: Unit, goal: Unit) -> str:
    if unit.period not in (None, *MINUTES_IN):
        return "unit_period"
    return "unit_alone" if unit.measure and not goal.measure else "unit_clash"


def _stated(table: Table, name: str, readings: Readings, above: Unit) -> Stated:
    """A cell's own unit comes first, then its header's, its row's and the title's."""
    header = split_unit(table.headers[table.columns[name]])[0]
    everywhere = np.ones(len(table.rows), dtype=bool)
    by_row = {Unit(): everywhere}
    if (position := _unit_column(table, name)) is not None:
        cells = table.column(position)
        by_row = {}
        for text in pc.unique(cells).to_pylist():
            unit = only_unit(text) or Unit(text or None)
            by_row[unit] = by_row.get(unit, False) | flags(pc.equal(cells, text))
    bare = ~np.any([~everywhere, *readings.units.values()], axis=0)

    stated: dict[Unit, Flags] = {}
    for own, marked in {Unit(): bare, **readings.units}.items():
        for of_row, rows in by_row.items():
            if (marked & rows).any():
                unit = header.over(of_row).over(above)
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
    rows = rows[(counts == 1) | ((counts > 1) & (rows < table.header_row))][:100]
    text = plain(" | ".join(" ".join(sheet.row(row)) for row in rows.tolist()))

    per = r"(?:/|\bp[eo]r\b)"
    before = r"(?:\b(?:in|em|en) |(?:units?|unidade?):? |[(\[])"
    named = re.findall(rf"{before}\s*([a-z]+)\b(?! ?{per})", text)
    measures = {unit.measure for unit in map(only_unit, named) if unit} & set(GRAMS)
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
    measures = {name: [unit.measure for unit in units] for name, units in said.items()}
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
