"""Turns a column of a caller's values into clean ones, and finds every bad cell."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import LARGEST, SMALLEST, Flags, Floats, Ints
from mbptm.base.problems import MOST_PROBLEMS, Problem


@dataclass(frozen=True)
class Rule:
    """What a column of numbers may hold. No number may be negative."""

    empty: float | None = None
    """What an empty cell stands for: NaN is "no limit", and None forbids it."""
    positive: bool = False
    whole: bool = False
    below: float = np.inf


LIMIT = Rule(empty=np.nan)
SIZE = Rule(empty=np.nan, positive=True)
"""Above 0, where it is known."""


def first_rows(faulty: Flags) -> Ints:
    """As many as are worth a problem each."""
    return np.flatnonzero(faulty)[:MOST_PROBLEMS]


def cell_problems(kind: str, column: str, faulty: Flags, cells: "pd.Series[Any]") -> list[Problem]:
    """One problem for each faulty cell."""
    rows = first_rows(faulty)
    if not rows.size:
        return []
    return [
        Problem(kind, column, row + 1, _as_typed(cell))
        for row, cell in zip(rows.tolist(), cells.iloc[rows].tolist(), strict=True)
    ]


def columns(table: pd.DataFrame, needed: Iterable[str]) -> list[Problem]:
    return [
        Problem("column_twice" if name in table else "column_missing", name)
        for name in needed
        if list(table.columns).count(name) != 1
    ]


def names(cells: "pd.Series[Any]", column: str) -> tuple["pd.Series[str]", list[Problem]]:
    """The cells as text without outer spaces; none may be empty."""
    text = cells.astype("str").fillna("").str.strip()
    return text, cell_problems("empty", column, (text == "").to_numpy(), text)


def repeats(text: "pd.Series[str]", column: str) -> list[Problem]:
    """One problem for each name that an earlier row already has."""
    codes, distinct = pd.factorize(text)
    if len(distinct) == len(text):
        return []
    first = np.unique(codes, return_index=True)[1][codes]
    rows = first_rows((first != np.arange(len(text))) & (text != "").to_numpy())
    return [
        Problem("twice", column, row + 1, name, {"first_row": int(first[row]) + 1})
        for row, name in zip(rows.tolist(), text.iloc[rows].tolist(), strict=True)
    ]


def numbers(cells: "pd.Series[Any]", column: str, rule: Rule) -> tuple[Floats, list[Problem]]:
    """The cells as floats, each checked against the rule."""
    values, empty = _floats(cells)
    if rule.empty is np.nan:
        empty = empty | (values == np.inf)
    faults = {
        "empty": empty & (rule.empty is None),
        "not_a_number": np.isnan(values),
        "negative": values < 0,
        "zero": (values == 0) & rule.positive,
        "too_small": (values < SMALLEST) & rule.positive,
        "too_large": values > LARGEST,
        "not_whole": (values != np.floor(values)) & rule.whole,
    }
    problems = []
    settled = empty & (rule.empty is not None)
    for kind, faulty in faults.items():
        problems += cell_problems(kind, column, faulty & ~settled, cells)
        settled = settled | faulty
    too_high = cell_problems("not_below", column, (values >= rule.below) & ~settled, cells)
    problems += [replace(each, details={"limit": rule.below}) for each in too_high]
    # Adding 0.0 turns -0.0 into 0.0.
    return np.where(empty, np.nan if rule.empty is None else rule.empty, values) + 0.0, problems


def dates(cells: "pd.Series[Any]", column: str) -> tuple["pd.Series[Any]", list[Problem]]:
    """The cells as days. Text must be ISO, the one form that cannot be misread."""
    text = cells.astype("str").fillna("").str.strip()
    days = pd.to_datetime(
        text.str.extract(r"^(\d{4}-\d\d-\d\d)(?:$|[ T])")[0], format="%Y-%m-%d", errors="coerce"
    )
    empty = (text == "").to_numpy()
    problems = cell_problems("empty", column, empty, text)
    problems += cell_problems("not_a_date", column, days.isna().to_numpy() & ~empty, text)
    return days.astype("datetime64[s]"), problems


def clocks(cells: "pd.Series[Any]", column: str) -> tuple["pd.Series[str]", list[Problem]]:
    """The cells as times of day, like 06:00. They may be empty."""
    text = cells.astype("str").fillna("").str.strip()
    clock = text.str.extract(r"^([01]?\d:[0-5]\d|2[0-3]:[0-5]\d)(?::00)?$")[0]
    faulty = (clock.isna() & text.ne("")).to_numpy()
    return clock.str.zfill(5).fillna(""), cell_problems("not_a_time", column, faulty, text)


def number(value: object, name: str, rule: Rule) -> tuple[float | None, list[Problem]]:
    """One value, checked like a cell. Whole numbers come back as `int`, and no limit as None."""
    is_float = value is None or type(value) in (float, np.float64)
    values, problems = numbers(pd.Series([value], dtype=float if is_float else object), name, rule)
    if problems or np.isnan(values[0]):
        return None, [Problem(problem.kind, name, value=problem.value) for problem in problems]
    return plain(values[0]), []


def ticks(cells: "pd.Series[Any]", column: str) -> tuple[Flags, list[Problem]]:
    """The cells as true or false; an empty one is true."""
    if cells.dtype == bool:
        return cells.to_numpy(copy=True), []
    filled = cells.astype(object).fillna(True)
    on, off = filled.isin([True]).to_numpy(), filled.isin([False]).to_numpy()
    return ~off, cell_problems("not_yes_or_no", column, ~on & ~off, cells)


def choice(value: object, name: str, allowed: tuple[str, ...]) -> list[Problem]:
    """A problem if the value is not one of the allowed words."""
    if value in allowed:
        return []
    return [Problem("not_a_choice", name, None, str(value), {"choices": ", ".join(allowed)})]


def loosely(name: str) -> str:
    """The same for names that differ only in case or spacing."""
    return "".join(name.casefold().split())


def plain(value: float) -> float:
    """The number as a Python `int` if it is whole, so that it prints without ".0"."""
    return int(value) if value == int(value) else float(value)


def _floats(cells: "pd.Series[Any]") -> tuple[Floats, Flags]:
    if cells.dtype.kind in "iu" or cells.dtype == np.float64:
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        return values, np.isnan(values)
    # Going through text gives a float32 0.1 its written value, and refuses True and dates.
    text = cells.astype("str").str.strip()
    empty = (cells.isna() | (text == "")).to_numpy()
    return np.array([_float(cell) for cell in text.tolist()], dtype=float), empty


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
