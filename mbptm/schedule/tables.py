"""The four tables of a plant, and what their cells may hold."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.checks import LIMIT, Rule
from mbptm.base.problems import Problem

MOST_ROWS = 100_000

_AMOUNT = Rule(empty=0)
# A batch may state these on one of its rows only.
_OF_THE_BATCH = Rule(empty=np.nan, whole=True)


@dataclass(frozen=True)
class Form:
    """A column holds a "name", a "date", or numbers that follow a rule."""

    columns: Mapping[str, str | Rule]
    optional: tuple[str, ...] = ()

    @property
    def numbers(self) -> dict[str, Rule]:
        return {name: rule for name, rule in self.columns.items() if isinstance(rule, Rule)}


FORMS = {
    "products": Form(
        {
            "product": "name",
            "outlet_limit": LIMIT,
            "stock_limit": LIMIT,
            "opening_outlet": _AMOUNT,
            "opening_stock": _AMOUNT,
        },
        optional=("opening_outlet", "opening_stock"),
    ),
    "batches": Form(
        {
            "batch": "name",
            "extruder": "name",
            "changeover": _OF_THE_BATCH,
            "min_run": _OF_THE_BATCH,
            "product": "name",
            "rate": Rule(positive=True),
        },
        optional=("changeover", "min_run"),
    ),
    "orders": Form(
        {"product": "name", "date": "date", "demand": _AMOUNT, "outlet_sales": _AMOUNT},
        optional=("outlet_sales",),
    ),
    "calendar": Form({"extruder": "name", "date": "date", "minutes": Rule(whole=True)}),
}


def checked_table(name: str, given: object) -> tuple[pd.DataFrame | None, list[Problem]]:
    """The table with clean cells; None if it lacks the very shape."""
    table, problems = _checked(FORMS[name], given, may_be_empty=name == "orders")
    return table, [replace(problem, table=name) for problem in problems]


def _checked(
    form: Form, given: object, may_be_empty: bool
) -> tuple[pd.DataFrame | None, list[Problem]]:
    if not isinstance(given, pd.DataFrame):
        return None, [Problem("not_a_table", value=type(given).__name__)]
    absent = {name: np.nan for name in form.optional if name not in given}
    given = given.reset_index(drop=True).assign(**absent)
    problems = checks.columns(given, form.columns)
    if len(given) > MOST_ROWS:
        problems.append(
            Problem(
                "plant_too_large", details={"count": len(given), "what": "rows", "most": MOST_ROWS}
            )
        )
    if given.empty and not may_be_empty:
        problems.append(Problem("no_rows"))
    if problems:
        return None, problems

    table: dict[str, Any] = {}
    for name, holds in form.columns.items():
        if isinstance(holds, Rule):
            table[name], found = checks.numbers(given[name], name, holds)
        else:
            table[name], found = (checks.dates if holds == "date" else checks.names)(
                given[name], name
            )
        problems += found
    return pd.DataFrame(table), problems
