"""A table is declared once. Its checks, reader, grid and exports follow from the declaration."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.checks import LIMIT, Rule
from mbptm.base.exact import Floats
from mbptm.base.problems import Problem

Cells = Literal["names", "distinct names", "text", "dates", "clocks", "ticks"]
"""What a column can hold other than numbers. Names may not be empty, but text may."""
Measured = Literal[
    "quantity", "rate", "minutes", "days", "%", "mm", "micron", "g", "g/m²", "kg/h", "m/min",
    "min/100 mm",
]  # fmt: skip
"""The unit of a column. A "quantity" and a "rate" are in the units that the plan states."""
Need = Literal["required", "expected", "optional", "rare"]
"""How much a table needs a column.

- A required column must be there.
- An expected one may be absent from a file, but the reader asks if an unknown one could be it.
- An optional one is filled in if it is absent.
- A rare one is in a table only where the planner has it.
"""
_CHECKS: dict[str, Any] = {"dates": checks.dates, "clocks": checks.clocks, "ticks": checks.ticks}


@dataclass(frozen=True)
class Column:
    """The declaration of one column: what it holds, in which unit, and whether it is needed."""

    name: str
    holds: Rule | Cells
    """The rule for its numbers, or else the kind of its cells."""
    unit: Measured | None = None
    need: Need = "required"
    blank: float | None = None
    """What an empty cell means to a planner, where a program has to give a value."""

    @property
    def is_limit(self) -> bool:
        """Says whether the column holds limits, so that an empty cell is no limit."""
        return self.holds is LIMIT

    @property
    def is_amount(self) -> bool:
        """Says whether the column is in the plan's own unit, as a quantity or as a rate."""
        return self.unit in ("quantity", "rate")

    @property
    def needs_value(self) -> bool:
        """Says whether the column holds numbers and forbids an empty cell."""
        return isinstance(self.holds, Rule) and self.holds.empty is None

    def with_blanks(self, values: Floats) -> Floats:
        """Returns the values with `blank` in each empty cell, if the column has a `blank`."""
        return values if self.blank is None else np.nan_to_num(values, nan=self.blank)

    def checked(self, cells: "pd.Series[Any]") -> tuple[Any, list[Problem]]:
        """Returns the clean cells, and a problem for each that the column may not hold."""
        if isinstance(self.holds, Rule):
            return checks.numbers(cells, self.name, self.holds)
        if self.holds == "dates" and self.need != "required":
            return checks.dates(cells, self.name, may_be_empty=True)
        if self.holds in _CHECKS:
            return _CHECKS[self.holds](cells, self.name)
        names, problems = checks.names(cells, self.name)
        if self.holds == "text":
            return names, []
        if self.holds == "distinct names":
            problems += checks.repeats(names, self.name)
        return names, problems


@dataclass(frozen=True)
class Form:
    """The declaration of one table: its columns, and how many rows it may have."""

    name: str
    columns: tuple[Column, ...]
    """The columns in their order. The first one names the rows."""
    if_empty: str | None = "no_rows"
    """The kind of problem that a table without rows has, or None if it may be empty."""
    most_rows: float = np.inf
    needed: bool = True
    """Whether a plan must have the table at all."""
    alone: bool = False
    """Whether it is the only table of its kind of plan, so that messages need not name it."""

    @property
    def names(self) -> list[str]:
        """Returns the names of all columns, in their order."""
        return [column.name for column in self.columns]

    @property
    def numbers(self) -> list[Column]:
        """Returns the columns that hold numbers."""
        return [column for column in self.columns if isinstance(column.holds, Rule)]

    @property
    def rare(self) -> list[str]:
        """Returns the names of the columns that a table has only where the planner has them."""
        return [column.name for column in self.columns if column.need == "rare"]

    def within(self, table: Collection[Hashable]) -> "Form":
        """Returns the form without the rare columns that a table, or a list of names, lacks."""
        present = [
            column for column in self.columns if column.need != "rare" or column.name in table
        ]
        return replace(self, columns=tuple(present))

    def placed(self, problems: list[Problem]) -> list[Problem]:
        """Returns the problems with this table's name on them, unless the table is `alone`."""
        if self.alone:
            return problems
        return [replace(problem, table=self.name) for problem in problems]

    def checked(self, given: object) -> tuple[pd.DataFrame | None, list[Problem]]:
        """Returns the table with clean cells, and its problems.

        The table is None if its cells cannot be checked: it is no DataFrame, lacks a column, or
        has too few or too many rows.
        """
        if given is None and not self.needed:
            given = pd.DataFrame(columns=self.within([]).names)
        if not isinstance(given, pd.DataFrame):
            return None, self.placed([Problem("not_a_table", value=type(given).__name__)])

        headers = list(given.columns)
        form = self.within([name for name in self.rare if headers.count(name) == 1])
        table = form._with_absent_columns(given.reset_index(drop=True))
        problems = form._shape_problems(table)
        if problems:
            return None, self.placed(problems)

        clean = {}
        for column in form.columns:
            clean[column.name], column_problems = column.checked(table[column.name])
            problems += column_problems
        return pd.DataFrame(clean, copy=False), self.placed(problems)

    def _with_absent_columns(self, table: pd.DataFrame) -> pd.DataFrame:
        """Returns the table with empty cells for the columns that it may leave out.

        Limits are not among those: a program must say that there is no limit.
        """
        absent = {
            column.name: True if column.holds == "ticks" else np.nan
            for column in self.columns
            if column.name not in table and column.need != "required" and not column.is_limit
        }
        return table.assign(**absent)

    def _shape_problems(self, table: pd.DataFrame) -> list[Problem]:
        problems = checks.columns(table, self.names)
        if len(table) > self.most_rows:
            sizes = {"count": len(table), "what": "rows", "most": self.most_rows}
            problems.append(Problem("plant_too_large", details=sizes))
        if table.empty and self.if_empty:
            problems.append(Problem(self.if_empty))
        return problems
