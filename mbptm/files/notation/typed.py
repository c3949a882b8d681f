"""Numbers that are typed into a grid, a field or a flag, each of which is read on its own."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base import checks
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import MINUTES_IN, RULES
from mbptm.files.notation.decimal_mark import two_readings
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.numbers import Readings, read_numbers, unmistakably_written
from mbptm.files.notation.pieces import Pieces, weighed
from mbptm.files.notation.times import IN_MINUTES, read_times
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.files.notation.vocabulary import VOCABULARY, plain
from mbptm.files.sheets.text import OUTER_SPACE, Text, as_series, text_array

_MINUTES = checks.Rule(positive=True, whole=True)
_OWN_UNITS = {"%": "%", "days": "d|days?|d[ií]as?"}
"""How cells write the units that nothing else converts to."""


def typed_numbers(
    name: str, cells: "pd.Series[str]", unit: Unit, pieces: Pieces | None = None
) -> tuple[Floats, list[Problem]]:
    """`1,5` is 1.5, and `1.500` is a problem. A cell that is empty or has a problem is NaN."""
    read = (
        read_times
        if unit == IN_MINUTES
        else read_priorities
        if name == "priority"
        else read_numbers
    )
    readings = read(without_own_unit(pc.utf8_trim(text_array(cells), OUTER_SPACE), unit))
    values = readings.unmistakable
    problems = [
        two_readings("two_readings", name, readings, row)
        if readings.ambiguous[row]
        else Problem("not_a_number", name, row + 1, cells.iloc[row])
        for row in checks.first_rows(np.isnan(values) & ~readings.empty).tolist()
    ]
    values, stated, unweighed = weighed(name, readings, values, readings.units, pieces)
    values, found = convert(name, readings, values, stated, unit)
    return values, problems + unweighed + found


def without_own_unit(cells: Text, unit: Unit) -> Text:
    """Returns 5 for "5%" and 2 for "2 days", in a column of that unit."""
    if unit.measure not in _OWN_UNITS:
        return cells
    return pc.replace_substring_regex(cells, rf"(?i)(\d)\s*({_OWN_UNITS[unit.measure]})$", r"\1")


def read_priorities(cells: Text) -> Readings:
    """Words like "rush" stand for their number."""
    numbers = {word: number for number, group in VOCABULARY["priorities"].items() for word in group}
    distinct = pc.dictionary_encode(cells)
    texts = [numbers.get(plain(text), text) for text in distinct.dictionary.to_pylist()]
    return replace(read_numbers(text_array(texts).take(distinct.indices)), cells=cells)


def typed_limit(name: str, text: str, unit: Unit) -> tuple[float | None, list[Problem]]:
    """None is no limit."""
    rule = RULES.get(name, _MINUTES)
    unit = IN_MINUTES if rule.whole else Unit("%") if name == "tolerance" else unit
    values, problems = typed_numbers(name, pd.Series([text], dtype="str"), unit)
    value, found = checks.number(values[0], name, rule)
    return value, [replace(problem, row=None, value=text) for problem in problems or found]


def typed_minutes(name: str, text: str) -> int:
    """Raises `InputError` unless it is a positive whole number."""
    minutes, problems = typed_limit(name, number_meant(text), Unit())
    if minutes is None:
        raise InputError(problems)
    return int(minutes)


class Range(NamedTuple):
    """The numbers that a field takes."""

    least: float
    most: float
    whole: bool = True
    may_be_empty: bool = False
    unit: Unit = Unit()


def typed_number(text: str, allowed: Range) -> float | None:
    """Returns the number in the planner's notation, or None for a field that may be empty and is.

    Raises `InputError` if the text is no number, or one that is not allowed.
    """
    cells = pd.Series([number_meant(text)], dtype="str")
    values, problems = typed_numbers("", cells, allowed.unit)
    rule = checks.Rule(empty=np.nan if allowed.may_be_empty else None, whole=allowed.whole)
    value, broken = checks.number(values[0], "", rule)
    if value is not None and not allowed.least <= value <= allowed.most:
        broken = [Problem("out_of_range", details={"least": allowed.least, "most": allowed.most})]
    if problems := problems or broken:
        raise InputError(replace(each, column=None, row=None, value=text) for each in problems)
    return value


def convert(
    name: str, readings: Readings, values: Floats, stated: Mapping[Unit, Flags], goal: Unit
) -> tuple[Floats, list[Problem]]:
    """One column in the unit `goal`. Cells that state no unit are in it already."""
    values, problems = values.copy(), []
    for unit, cells in stated.items():
        size = factor(unit.over(goal), goal)
        if size is None:
            kind, details = _obstacle(unit, goal), {"unit": str(goal)}
            rows = checks.first_rows(cells & (values > 0))
            for row, text in zip(rows.tolist(), readings.cells.take(rows).to_pylist(), strict=True):
                problems.append(Problem(kind, name, row + 1, text, details))
            values[cells & (values > 0)] = np.nan
        elif size != 1:
            values[cells] = multiplied(values[cells], size)
    return values, problems


def _obstacle(unit: Unit, goal: Unit) -> str:
    if unit.period not in (None, *MINUTES_IN):
        return "unit_period"
    return "unit_alone" if unit.measure and not goal.measure else "unit_clash"


def as_text(values: Floats) -> "pd.Series[str]":
    return as_series(unmistakably_written(values))


def limit_text(value: float | None) -> str:
    return str(as_text(np.array([value], dtype=float)).iloc[0])
