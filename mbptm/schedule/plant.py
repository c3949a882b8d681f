"""The plant to schedule. All validation happens here; the code behind it trusts a `Plant`."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem
from mbptm.base.settings import RATE_PERIODS, TOTALS, UNITS
from mbptm.schedule.relations import plant_notices, relation_problems, size_problems
from mbptm.schedule.tables import FORMS, checked_table

_SETTINGS = (*TOTALS, "rate_per", "unit")


@dataclass(frozen=True, init=False, eq=False)
class Plant:
    """Extruders that fill the same stock and outlets. Optional columns, in brackets, default to 0.

    products: product, outlet_limit, stock_limit, [opening_outlet], [opening_stock]
    batches:  batch, extruder, [changeover], [min_run], product, rate; one row a lane
    orders:   product, date, demand, [outlet_sales]
    calendar: extruder, date, minutes

    A limit that is empty or None is no limit. Bad input raises `InputError`.
    """

    outlet_total: float | None
    stock_total: float | None
    rate_per: str
    unit: str
    notices: tuple[Notice, ...]

    def __init__(
        self,
        products: pd.DataFrame,
        batches: pd.DataFrame,
        orders: pd.DataFrame,
        calendar: pd.DataFrame,
        outlet_total: float | None = None,
        stock_total: float | None = None,
        rate_per: str = "minute",
        *,
        unit: str = "units",
    ) -> None:
        tables, totals, problems = {}, {}, list[Problem]()
        for name, given in zip(FORMS, (products, batches, orders, calendar), strict=True):
            table, found = checked_table(name, given)
            problems += found
            if table is not None:
                tables[name] = table
        for name, value in zip(TOTALS, (outlet_total, stock_total), strict=True):
            totals[name], found = checks.number(value, name, checks.LIMIT)
            problems += found
        problems += checks.choice(rate_per, "rate_per", RATE_PERIODS)
        problems += checks.choice(unit, "unit", UNITS)
        if len(tables) == len(FORMS):
            said = {(each.table, each.row, each.column) for each in problems}
            related = size_problems(tables) or relation_problems(tables, totals)
            problems += [p for p in related if (p.table, p.row, p.column) not in said]
        if problems:
            raise InputError(problems)

        lanes = tables["batches"]
        for name in FORMS["batches"].optional:
            lanes[name] = lanes.groupby("batch")[name].transform("first").fillna(0)
        self._tables: dict[str, pd.DataFrame]
        notices = tuple(plant_notices(tables))
        vars(self).update(totals, rate_per=rate_per, unit=unit, notices=notices, _tables=tables)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the four checked tables, with every column."""
        return {name: table.copy(deep=False) for name, table in self._tables.items()}

    def replace(self, **changes: Any) -> Self:
        """A new plant with the given arguments changed."""
        return type(self)(**{**self._tables, **self._settings(), **changes})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plant)
            and self._settings() == other._settings()
            and all(table.equals(other._tables[name]) for name, table in self._tables.items())
        )

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _SETTINGS}
