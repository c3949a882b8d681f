"""Reads a table's rare columns: codes, priorities, sizes and films, however the file gives them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.checks import Rule, cell_problems
from mbptm.base.exact import Floats
from mbptm.base.problems import Notice, Problem
from mbptm.base.settings import GRAMS
from mbptm.files.notation.numbers import Readings, read_numbers
from mbptm.files.notation.typed import convert, read_priorities, without_own_unit
from mbptm.files.notation.units import Unit, multiplied, only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.sheet import Held
from mbptm.files.sheets.text import as_series, matches
from mbptm.files.tables.table import Table, measure_in
from mbptm.files.tables.values.cells import Values, names_in
from mbptm.files.tables.values.films import FilmAnswers, with_film_names, with_grammage
from mbptm.files.tables.values.stated_units import bare_numbers

_CONVERTED_MEASURES = ("mm", "micron", "g", "kg", "%", "days")
_MICRONS_IN = {
    word: float(microns) for microns, names in VOCABULARY["microns_in"].items() for word in names
}
_LIGHTEST = 0.5
"""The grams of the lightest piece. Where no piece weighs more, the weights are in kg."""


def with_details(values: Values, answers: FilmAnswers) -> Values:
    """Returns the values with the table's rare columns. Their problems become `doubts`."""
    detailed = values
    for name in values.table.rare:
        detailed = _with_rare_column(detailed, name)
    detailed = detailed.noting(*_assumptions(detailed))
    detailed = with_film_names(detailed)
    detailed = with_grammage(detailed, answers)
    # The parts of a film have done their work, and the form has no columns for them.
    names = [*values.columns, *values.table.layout.form.rare]
    columns = {name: detailed.columns[name] for name in names if name in detailed.columns}
    return replace(detailed, columns=columns)


def _with_rare_column(values: Values, name: str) -> Values:
    if not isinstance(values.table.layout.columns[name].holds, Rule):
        texts = names_in(values.table, name)
        if name in ("order", "code"):
            texts = _without_point_zero(texts)
        return values.with_column(name, texts)
    readings = _readings(values.table, name)
    numbers, problems = _numbers(values, name, readings)
    return replace(
        values.with_column(name, numbers),
        readings={**values.readings, name: readings},
        doubts=values.doubts + problems,
    )


def _assumptions(values: Values) -> list[Notice]:
    table = values.table
    notices = []
    if "priority" in table.rare and matches(table.cells("priority"), r".*\d.*").any():
        notices.append(Notice("priorities"))
    if "waste" in table.rare and _may_be_shares(table, values.columns["waste"]):
        notices.append(Notice("waste_below_one"))
    return notices


def _may_be_shares(table: Table, waste: Floats) -> bool:
    """Says whether a waste of 0.05 may have been meant as 5%."""
    says_percent = "%" in table.header_of("waste") or matches(table.cells("waste"), ".*%").any()
    return not says_percent and bool(0 < np.nanmax(waste, initial=0) < 1)


def _without_point_zero(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Returns 501 for a spreadsheet's 501.0, unless such endings tell the cells apart."""
    stripped = cells.str.replace(r"^(\d+)[.,]00?$", r"\1", regex=True)
    has_other_endings = stripped.str.fullmatch(r"\d+[.,]\d+").any()
    if stripped.equals(cells) or has_other_endings or stripped.nunique() < cells.nunique():
        return cells
    return stripped


def _readings(table: Table, name: str) -> Readings:
    """Returns the ways to read a rare column of numbers, whose cells may have the trade's units."""
    cells = table.cells(name)
    if name == "priority":
        return read_priorities(cells)
    cleaned = pc.replace_substring_regex(cells, r"(?i)\s*(g/m[²2]|gsm|g/cm[³3])$", "")
    cleaned = pc.replace_substring_regex(cleaned, r"(\d)\s*um$", r"\1 micron")
    cleaned = pc.replace_substring_regex(cleaned, r'(\d)\s*["″]$', r"\1 inch")
    cleaned = without_own_unit(cleaned, Unit().of(table.layout.columns[name]))
    return replace(read_numbers(cleaned, table.held(name) == Held.NUMBER), cells=cells)


def _numbers(values: Values, name: str, readings: Readings) -> tuple[Floats, list[Problem]]:
    """Returns a rare column's number for each row, in the column's own unit, and its problems."""
    table = values.table
    numbers = np.where(readings.ambiguous, readings.under(values.decimal), readings.unmistakable)
    is_unread = np.isnan(numbers) & ~readings.empty
    problems = cell_problems("not_a_number", name, is_unread, as_series(table.cells(name)))
    goal = Unit().of(table.layout.columns[name])
    if goal.measure not in _CONVERTED_MEASURES:
        return numbers, problems

    header = table.header_of(name)
    is_bare = bare_numbers(readings)
    of_bare_numbers = Unit(measure_in(header))
    if goal.period:
        of_bare_numbers, _ = split_unit(header)
    elif name == "piece_weight":
        of_bare_numbers = _unit_of_a_piece(header, numbers)
    elif name == "thickness":
        if microns := _microns_in_trade_unit(header):
            numbers = np.where(is_bare, multiplied(numbers, microns), numbers)
            of_bare_numbers = goal
        elif not of_bare_numbers.measure and np.nanmax(numbers, initial=0) < 1:
            of_bare_numbers = Unit("mm")  # No film is thinner than a micron.
    units = {of_bare_numbers: is_bare, **readings.units}
    numbers, unit_problems = convert(name, readings, numbers, units, goal)
    return numbers, problems + unit_problems


def _microns_in_trade_unit(header: str) -> float | None:
    """Returns the microns in a unit like "gauge". As a header's first word, that is no unit."""
    return next((_MICRONS_IN[word] for word in words(header)[1:] if word in _MICRONS_IN), None)


def _unit_of_a_piece(header: str, weights: Floats) -> Unit:
    """Returns the unit of the weights of pieces: by their header, or else by their size."""
    header_words = words(header)
    if set(header_words) & VOCABULARY["measures"]["thousand"]:
        return Unit("g")  # The kilograms of a thousand are the grams of one.
    for unit in map(only_unit, header_words):
        if unit and unit.measure in GRAMS:
            return unit
    return Unit("kg" if np.nanmax(weights, initial=0) < _LIGHTEST else "g")
