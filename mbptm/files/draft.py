"""A batch as the planner typed it: text in every cell, right or wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base import checks
from mbptm.base.exact import Floats
from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import LIMITS
from mbptm.batch.data import NUMBER_COLUMNS, Batch
from mbptm.files.cells import as_series
from mbptm.files.conversion import convert
from mbptm.files.numbers import read_numbers, unmistakably_written
from mbptm.files.sheet import OUTER_SPACE, text_array
from mbptm.files.style import two_readings
from mbptm.files.units import Unit

_MINUTES = checks.Rule(positive=True, whole=True)


@dataclass(frozen=True, eq=False)
class Draft:
    table: pd.DataFrame
    """Text in every column but in_batch. The index holds the row numbers that the grid shows."""
    limits: Mapping[str, str] = field(default_factory=dict)
    rate_per: str = "hour"
    unit: str = "kg"
    split: str = "in-order"
    decimal: str = "point"
    """The number style of its CSV exports."""
    title: str = ""
    note: str = ""
    run: str = ""
    """The minutes of a run that is shorter than the longest, if one was chosen."""
    origin: Sequence[int] = ()
    """The id and the version of the saved plan that it continues."""

    @classmethod
    def of(cls, batch: Batch, **rest: Any) -> Self:
        products = batch.products
        text = {name: as_text(products[name].to_numpy(dtype=float)) for name in NUMBER_COLUMNS}
        limits = {name: limit_text(getattr(batch, name)) for name in LIMITS}
        return cls(numbered(products.assign(**text)), limits, batch.rate_per, batch.unit, **rest)

    @cached_property
    def batch(self) -> Batch:
        """Raises `InputError` with the grid's row numbers. Blank rows are passed over."""
        table = filled_rows(
            self.table, ["product", "rate", "demand", "outlet_limit", "stock_limit"]
        )
        columns, limits, problems = dict[str, Any](), dict[str, Any](), list[Problem]()
        for name in NUMBER_COLUMNS:
            unit = Unit(
                None if name == "lanes" else self.unit, self.rate_per if name == "rate" else None
            )
            values, found = typed_numbers(name, table[name], unit)
            columns[name] = np.nan_to_num(values) if name == "demand" else values
            problems += found
        for name in LIMITS:
            limits[name], found = typed_limit(name, self.limits.get(name, ""), Unit(self.unit))
            problems += found
        try:
            batch = Batch(table.assign(**columns), **limits, rate_per=self.rate_per, unit=self.unit)
        except InputError as error:
            problems += error.problems
        if problems:
            raise InputError(in_grid(problem, table) for problem in problems)
        return batch


def typed_numbers(name: str, cells: "pd.Series[str]", unit: Unit) -> tuple[Floats, list[Problem]]:
    """Typed cells, each read on its own: `1,5` is 1.5, and `1.500` is a problem.

    A cell with a problem gets the value 1, so that no second problem is found in it.
    """
    readings = read_numbers(pc.utf8_trim(text_array(cells), OUTER_SPACE))
    values = readings.unmistakable
    problems = [
        two_readings("two_readings", name, readings, row)
        if readings.ambiguous[row]
        else Problem("not_a_number", name, row + 1, cells.iloc[row])
        for row in np.flatnonzero(np.isnan(values) & ~readings.empty).tolist()
    ]
    values, found = convert(name, readings, values, readings.units, unit)
    values[np.isnan(values) & ~readings.empty] = 1
    return values, problems + found


def typed_limit(name: str, text: str, unit: Unit) -> tuple[float | None, list[Problem]]:
    """One typed limit. None is no limit."""
    rule = LIMITS.get(name, _MINUTES)
    if rule.whole:
        text, unit = text.strip().removesuffix("min"), Unit()
    values, problems = typed_numbers(name, pd.Series([text], dtype="str"), unit)
    value, found = checks.number(values[0], name, rule)
    return value, [replace(problem, row=None, value=text) for problem in problems + found]


def typed_minutes(name: str, text: str) -> int:
    """Raises `InputError` unless it is a positive whole number."""
    minutes, problems = typed_limit(name, text, Unit())
    if minutes is None or problems:
        raise InputError(problems)
    return int(minutes)


def in_grid(problem: Problem, table: pd.DataFrame) -> Problem:
    """A problem in the table's n-th row, with the grid's row number and the cell as typed."""
    if problem.row is None:
        return problem
    row, details = problem.row - 1, dict(problem.details)
    if "first_row" in details:
        details["first_row"] = int(table.index[details["first_row"] - 1])
    value = str(table[problem.column].iloc[row]) if problem.column in table else problem.value
    return replace(problem, row=int(table.index[row]), value=value, details=details)


def filled_rows(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    filled = np.any([table[name].str.strip().ne("").to_numpy() for name in columns], axis=0)
    return table if filled.all() else table[filled]


def numbered(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(pd.RangeIndex(1, len(table) + 1))


def as_text(values: Floats) -> "pd.Series[str]":
    return as_series(unmistakably_written(values))


def limit_text(value: float | None) -> str:
    return str(as_text(np.array([value], dtype=float)).iloc[0])
