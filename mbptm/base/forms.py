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
Measured = Literal[
    "quantity", "rate", "minutes", "days", "%", "mm", "micron", "g", "g/m²", "kg/h", "m/min"
]
Need = Literal["required", "expected", "optional", "rare"]
_CHECKS: dict[str, Any] = {"dates": checks.dates, "clocks": checks.clocks, "ticks": checks.ticks}


@dataclass(frozen=True)
class Column:
    name: str
    holds: Rule | Cells
    unit: Measured | None = None
    need: Need = "required"
    """An expected column may be absent, but a reader asks if an unknown one could be it.

    A rare one is in a table only where the planner has it.
    """
    blank: float | None = None
    """What an empty cell means to a planner, where a program has to give a value."""

    @property
    def is_limit(self) -> bool:
        return self.holds is LIMIT

    @property
    def is_amount(self) -> bool:
        return self.unit in ("quantity", "rate")

    @property
    def needs_value(self) -> bool:
        return isinstance(self.holds, Rule) and self.holds.empty is None

    def with_blanks(self, values: Floats) -> Floats:
        return values if self.blank is None else np.nan_to_num(values, nan=self.blank)

    def checked(self, cells: "pd.Series[Any]") -> tuple[Any, list[Problem]]:
        if isinstance(self.holds, Rule):
            return checks.numbers(cells, self.name, self.holds)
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
    name: str
    columns: tuple[Column, ...]
    """The first names the rows."""
    if_empty: str | None = "no_rows"
    """The kind of problem that a table without rows has."""
    most_rows: float = np.inf
    needed: bool = True
    """Otherwise a plan may lack the whole table."""
    alone: bool = False
    """It is the only table of its kind of plan, so messages need not name it."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def numbers(self) -> list[Column]:
        return [column for column in self.columns if isinstance(column.holds, Rule)]

    def within(self, table: Collection[Hashable]) -> "Form":
        """Without the rare columns that a table lacks."""
        present = (each for each in self.columns if each.need != "rare" or each.name in table)
        return replace(self, columns=tuple(present))

    @property
    def rare(self) -> list[str]:
        return [column.name for column in self.columns if column.need == "rare"]

    def placed(self, problems: list[Problem]) -> list[Problem]:
        return problems if self.alone else [replace(each, table=self.name) for each in problems]

    def checked(self, given: object) -> tuple[pd.DataFrame | None, list[Problem]]:
        """The table with clean cells; None if it lacks the very shape."""
        if given is None and not self.needed:
            given = pd.DataFrame(columns=self.within([]).names)
        if not isinstance(given, pd.DataFrame):
            return None, self.placed([Problem("not_a_table", value=type(given).__name__)])
        form = self.within([name for name in self.rare if list(given.columns).count(name) == 1])
        # A program must say that there is no limit.
        absent = {
            column.name: True if column.holds == "ticks" else np.nan
            for column in form.columns
            if column.name not in given and column.need != "required" and not column.is_limit
        }
        given = given.reset_index(drop=True).assign(**absent)
        problems = checks.columns(given, form.names)
        if len(given) > self.most_rows:
            sizes = {"count": len(given), "what": "rows", "most": self.most_rows}
            problems.append(Problem("plant_too_large", details=sizes))
        if given.empty and self.if_empty:
            problems.append(Problem(self.if_empty))
        if problems:
            return None, self.placed(problems)

        table = {}
        for column in form.columns:
            table[column.name], found = column.checked(given[column.name])
            problems += found
        return pd.DataFrame(table, copy=False), self.placed(problems)
