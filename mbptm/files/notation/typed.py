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
from mbptm.files.notation.vocabulary import VOCABULARY, any_of, meanings, plain
from mbptm.files.sheets.text import OUTER_SPACE, Text, as_series, text_array

_WHOLE_MINUTES = checks.Rule(positive=True, whole=True)
_PRIORITIES = meanings(VOCABULARY["priorities"])


class Range(NamedTuple):
    """The numbers that a field takes. Both ends are allowed."""

    least: float
    most: float
    whole: bool = True
    may_be_empty: bool = False
    unit: Unit = Unit()


def typed_numbers(
    name: str, cells: "pd.Series[str]", unit: Unit, pieces: Pieces | None = None
) -> tuple[Floats, list[Problem]]:
    """Returns the number in each cell of the column `name`, in `unit`, and the cells' problems.

    `1,5` is 1.5, and `1.500` is a problem. A cell that is empty or has a problem is NaN. With
    `pieces`, a cell may give its amount in pieces.
    """
    texts = without_own_unit(pc.utf8_trim(text_array(cells), OUTER_SPACE), unit)
    if unit == IN_MINUTES:
        readings = read_times(texts)
    elif name == "priority":
        readings = read_priorities(texts)
    else:
        readings = read_numbers(texts)

    values = readings.unmistakable
    unread = []
    for row in checks.first_rows(np.isnan(values) & ~readings.empty).tolist():
        if readings.ambiguous[row]:
            unread.append(two_readings("two_readings", name, readings, row))
        else:
            unread.append(Problem("not_a_number", name, row + 1, cells.iloc[row]))
    values, stated, unweighed = weighed(name, readings, values, readings.units, pieces)
    values, unconverted = convert(name, readings, values, stated, unit)
    return values, unread + unweighed + unconverted


def typed_limit(name: str, text: str, unit: Unit) -> tuple[float | None, list[Problem]]:
    """Returns the value of a setting like "stock_total", or None for no limit, and its problems.

    A name that is no setting of a batch stands for a positive whole number of minutes.
    """
    rule = RULES.get(name, _WHOLE_MINUTES)
    if rule.whole:
        unit = IN_MINUTES
    elif name == "tolerance":
        unit = Unit("%")
    values, unread = typed_numbers(name, pd.Series([text], dtype="str"), unit)
    value, against_rule = checks.number(values[0], name, rule)
    return value, [replace(problem, row=None, value=text) for problem in unread or against_rule]


def typed_minutes(name: str, text: str) -> int:
    """Returns the minutes in a time like "450" or "7h30".

    Raises:
        InputError: If they are not a positive whole number.
    """
    minutes, problems = typed_limit(name, number_meant(text), Unit())
    if minutes is None:
        raise InputError(problems)
    return int(minutes)


def typed_number(text: str, allowed: Range) -> float | None:
    """Returns the number in the planner's notation, or None for a field that may be empty and is.

    Raises:
        InputError: If the text is no number, or one that is not allowed.
    """
    cells = pd.Series([number_meant(text)], dtype="str")
    values, unread = typed_numbers("", cells, allowed.unit)
    rule = checks.Rule(empty=np.nan if allowed.may_be_empty else None, whole=allowed.whole)
    value, against_rule = checks.number(values[0], "", rule)
    if value is not None and not allowed.least <= value <= allowed.most:
        ends = {"least": allowed.least, "most": allowed.most}
        against_rule = [Problem("out_of_range", details=ends)]
    problems = unread or against_rule
    if problems:
        raise InputError(
            replace(problem, column=None, row=None, value=text) for problem in problems
        )
    return value


def without_own_unit(cells: Text, unit: Unit) -> Text:
    """Returns 5 for "5%" and 2 for "2 days", in a column of that unit."""
    spellings = VOCABULARY["cell_units"].get(unit.measure)
    if not spellings:
        return cells
    return pc.replace_substring_regex(cells, rf"(?i)(\d)\s*{any_of(spellings)}$", r"\1")


def read_priorities(cells: Text) -> Readings:
    """Returns the readings of a column of priorities, in which a word like "rush" is its number."""
    distinct = pc.dictionary_encode(cells)
    texts = [_PRIORITIES.get(plain(text), text) for text in distinct.dictionary.to_pylist()]
    in_numbers = text_array(texts).take(distinct.indices)
    return replace(read_numbers(in_numbers), cells=cells)


def convert(
    name: str, readings: Readings, values: Floats, stated: Mapping[Unit, Flags], goal: Unit
) -> tuple[Floats, list[Problem]]:
    """Returns a column's values in the unit `goal`, and a problem for each that has no such value.

    Args:
        name: The column's name, for the problems.
        readings: The column's cells, for the problems.
        values: The number in each row.
        stated: For each unit, the rows that are in it. The other rows are in `goal` already.
        goal: The unit to convert to.
    """
    values = values.copy()
    problems = []
    for unit, is_in_unit in stated.items():
        size = factor(unit.over(goal), goal)
        if size is None:
            # Zero is zero in any unit.
            is_stuck = is_in_unit & (values > 0)
            values[is_stuck] = np.nan
            kind = _why_not_converted(unit, goal)
            rows = checks.first_rows(is_stuck)
            for row, text in zip(rows.tolist(), readings.cells.take(rows).to_pylist(), strict=True):
                problems.append(Problem(kind, name, row + 1, text, {"unit": str(goal)}))
        elif size != 1:
            values[is_in_unit] = multiplied(values[is_in_unit], size)
    return values, problems


def _why_not_converted(unit: Unit, goal: Unit) -> str:
    """Returns the kind of problem that a cell in `unit` has, in a column of `goal`."""
    if unit.period not in (None, *MINUTES_IN):
        return "unit_period"
    if unit.measure and not goal.measure:
        return "unit_alone"
    return "unit_clash"


def as_text(values: Floats) -> "pd.Series[str]":
    """Returns numbers as a draft's cells, which read the same in any language. NaN is empty."""
    return as_series(unmistakably_written(values))


def number_text(value: float | None) -> str:
    """Returns one number as a draft's cell. None, which is no limit, is empty."""
    return str(as_text(np.array([value], dtype=float)).iloc[0])
