"""Turns a column of a caller's values into clean ones, and finds every bad cell.

A check returns its problems and raises nothing, so that the caller can report them all at once.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import LARGEST, SMALLEST, Flags, Floats, Ints
from mbptm.base.problems import MOST_PROBLEMS, Problem

_ISO_DATE = r"^(\d{4}-\d\d-\d\d)(?:$|[ T])"
_TIME_OF_DAY = r"^(?P<clock>[01]?\d:[0-5]\d|2[0-3]:[0-5]\d)(?::00)?(?P<later_day>\+[1-9])?$"


@dataclass(frozen=True)
class Rule:
    """What a column of numbers may hold. No number may be negative."""

    empty: float | None = None
    """What an empty cell stands for: NaN is "no limit", and None forbids it."""
    positive: bool = False
    """Whether 0 is refused."""
    whole: bool = False
    """Whether fractions are refused."""
    below: float = np.inf
    """The least value that is too high."""


LIMIT = Rule(empty=np.nan)
"""The rule of a limit: it is 0 or more, and an empty cell is no limit."""
SIZE = Rule(empty=np.nan, positive=True)
"""The rule of a measure such as a width: it is above 0, and an empty cell is unknown."""


def first_rows(faulty: Flags) -> Ints:
    """Returns the positions of the faulty rows, but no more than an error lists."""
    return np.flatnonzero(faulty)[:MOST_PROBLEMS]


def cell_problems(kind: str, column: str, faulty: Flags, cells: "pd.Series[Any]") -> list[Problem]:
    """Returns a problem of this kind for each faulty cell, with its row and its text."""
    rows = first_rows(faulty)
    if not rows.size:
        return []
    return [
        Problem(kind, column, row + 1, _as_typed(cell))
        for row, cell in zip(rows.tolist(), cells.iloc[rows].tolist(), strict=True)
    ]


def columns(table: pd.DataFrame, needed: Iterable[str]) -> list[Problem]:
    """Returns a problem for each needed column that the table lacks or has twice."""
    headers = list(table.columns)
    return [
        Problem("column_twice" if name in table else "column_missing", name)
        for name in needed
        if headers.count(name) != 1
    ]


def names(cells: "pd.Series[Any]", column: str) -> tuple["pd.Series[str]", list[Problem]]:
    """Returns the cells as text without outer spaces, and a problem for each empty one."""
    text = _stripped_text(cells)
    return text, cell_problems("empty", column, (text == "").to_numpy(), text)


def repeats(text: "pd.Series[str]", column: str) -> list[Problem]:
    """Returns a problem for each name that an earlier row already has."""
    codes, distinct = pd.factorize(text)
    if len(distinct) == len(text):
        return []
    _, first_row_of_code = np.unique(codes, return_index=True)
    first_row = first_row_of_code[codes]
    is_repeat = first_row != np.arange(len(text))
    rows = first_rows(is_repeat & (text != "").to_numpy())
    return [
        Problem("twice", column, row + 1, name, {"first_row": int(first_row[row]) + 1})
        for row, name in zip(rows.tolist(), text.iloc[rows].tolist(), strict=True)
    ]


def numbers(cells: "pd.Series[Any]", column: str, rule: Rule) -> tuple[Floats, list[Problem]]:
    """Returns the cells as floats, and a problem for each cell that breaks the rule."""
    values, is_empty = _floats(cells)
    if rule.empty is np.nan:
        is_empty = is_empty | (values == np.inf)

    problems = cell_problems("empty", column, is_empty, cells) if rule.empty is None else []
    # A cell is reported only for its first fault.
    is_settled = is_empty
    for kind, faulty in _faults(values, rule).items():
        problems += cell_problems(kind, column, faulty & ~is_settled, cells)
        is_settled = is_settled | faulty
    too_high = cell_problems("not_below", column, (values >= rule.below) & ~is_settled, cells)
    problems += [replace(problem, details={"limit": rule.below}) for problem in too_high]

    if_empty = np.nan if rule.empty is None else rule.empty
    # Adding 0.0 turns -0.0 into 0.0.
    return np.where(is_empty, if_empty, values) + 0.0, problems


def dates(
    cells: "pd.Series[Any]", column: str, *, may_be_empty: bool = False
) -> tuple["pd.Series[Any]", list[Problem]]:
    """Returns the cells as days, and a problem for each that is no date.

    Text must be ISO, the one form that cannot be misread.
    """
    text = _stripped_text(cells)
    iso_dates = text.str.extract(_ISO_DATE, expand=False)
    days = pd.to_datetime(iso_dates, format="%Y-%m-%d", errors="coerce")
    is_empty = (text == "").to_numpy()
    problems = [] if may_be_empty else cell_problems("empty", column, is_empty, text)
    problems += cell_problems("not_a_date", column, days.isna().to_numpy() & ~is_empty, text)
    return days.astype("datetime64[s]"), problems


def clocks(cells: "pd.Series[Any]", column: str) -> tuple["pd.Series[str]", list[Problem]]:
    """Returns the cells as times of day like 06:00, and their problems. A cell may be empty.

    As in a timetable, 03:00+1 is a time of the next date.
    """
    text = _stripped_text(cells)
    parts = text.str.extract(_TIME_OF_DAY)
    faulty = (parts["clock"].isna() & text.ne("")).to_numpy()
    padded = parts["clock"].str.zfill(len("06:00")).fillna("") + parts["later_day"].fillna("")
    return padded, cell_problems("not_a_time", column, faulty, text)


def number(value: object, name: str, rule: Rule) -> tuple[float | None, list[Problem]]:
    """Returns one value, checked like a cell, and its problems.

    A whole number comes back as an `int`. No limit, and a bad value, come back as None.
    """
    is_float = value is None or type(value) in (float, np.float64)
    cell = pd.Series([value], dtype=float if is_float else object)
    [checked], problems = numbers(cell, name, rule)
    if problems or np.isnan(checked):
        return None, [Problem(problem.kind, name, value=problem.value) for problem in problems]
    return int_if_whole(checked), []


def ticks(cells: "pd.Series[Any]", column: str) -> tuple[Flags, list[Problem]]:
    """Returns the cells as true or false, and their problems. An empty cell is true."""
    if cells.dtype == bool:
        return cells.to_numpy(copy=True), []
    filled = cells.astype(object).fillna(True)
    is_true = filled.isin([True]).to_numpy()
    is_false = filled.isin([False]).to_numpy()
    return ~is_false, cell_problems("not_yes_or_no", column, ~is_true & ~is_false, cells)


def choice(value: object, name: str, allowed: tuple[str, ...]) -> list[Problem]:
    """Returns a problem if the value is not one of the allowed words, and else none."""
    if value in allowed:
        return []
    return [Problem("not_a_choice", name, None, str(value), {"choices": ", ".join(allowed)})]


def is_among(names: "pd.Series[Any]", known: Iterable[Any]) -> "pd.Series[bool]":
    """Says for each name whether it is among the known ones.

    On a column of text, pandas' own `isin` takes seconds for a long list of known names.
    """
    return names.astype(object).isin(known)


def loosely(name: str) -> str:
    """Returns a key that is equal for names that differ only in case or spacing."""
    return "".join(name.casefold().split())


def int_if_whole(value: float) -> float:
    """Returns the number as a Python `int` if it is whole, so that it prints without ".0"."""
    return int(value) if value == int(value) else float(value)


def _stripped_text(cells: "pd.Series[Any]") -> "pd.Series[str]":
    return cells.astype("str").fillna("").str.strip()


def _faults(values: Floats, rule: Rule) -> dict[str, Flags]:
    """Returns which values have each kind of fault, with the plainest kind first."""
    faults = {"not_a_number": np.isnan(values), "negative": values < 0}
    if rule.positive:
        faults["zero"] = values == 0
        faults["too_small"] = values < SMALLEST
    faults["too_large"] = values > LARGEST
    if rule.whole:
        faults["not_whole"] = values != np.floor(values)
    return faults


def _floats(cells: "pd.Series[Any]") -> tuple[Floats, Flags]:
    """Returns the cells as floats, with NaN for what is no number, and which cells are empty."""
    is_integer = cells.dtype.kind in "iu"
    if is_integer or cells.dtype == np.float64:
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        return values, np.isnan(values)
    # Going through text gives a float32 0.1 its written value, and refuses True and dates.
    text = cells.astype("str").str.strip()
    is_empty = (cells.isna() | (text == "")).to_numpy()
    return np.array([_float(cell) for cell in text.tolist()], dtype=float), is_empty


def _float(text: str) -> float:
    try:
        # A number too large for a float must not pass for "no limit".
        return float(text) if text == "inf" else min(float(text), 10.0 * LARGEST)
    except ValueError:
        return np.nan


def _as_typed(cell: object) -> str:
    if isinstance(cell, float):
        return "" if np.isnan(cell) else str(cell).removesuffix(".0")
    return str(cell)
