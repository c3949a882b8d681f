"""The plant to schedule. All validation happens here; the code behind it trusts a `Plant`."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import pandas as pd

from mbptm.base.problems import InputError, Notice, Problem, unsaid
from mbptm.base.settings import TOTALS, checked_limits
from mbptm.schedule.relations import plant_notices, relation_problems, size_problems
from mbptm.schedule.tables import BATCHES, FORMS, ONCE_A_BATCH

_SETTINGS = (*TOTALS, "rate_per", "unit")


@dataclass(frozen=True, init=False, eq=False)
class Plant:
    """Extruders that fill the same stock and outlets. Optional columns, in brackets, default to 0.

    products: product, outlet_limit, stock_limit, [opening_outlet], [opening_stock]
    batches:  batch, extruder, [changeover], [min_run], product, rate; one row a lane
    orders:   product, date, demand, [outlet_sales]
    calendar: extruder, date, minutes; several rows for a date are its shifts

    A limit that is empty or None is no limit. Bad input raises `InputError`.
    """

    outlet_total: float | None
    stock_total: float | None
    rate_per: str
    unit: str
    notices: tuple[Notice, ...]
    _tables: dict[str, pd.DataFrame] = field(repr=False)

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
        given = {"outlet_total": outlet_total, "stock_total": stock_total}
        totals, problems = checked_limits(given, rate_per, unit)
        tables = _checked([products, batches, orders, calendar], totals, problems)
        keep = partial(object.__setattr__, self)  # The class is frozen.
        keep("outlet_total", totals["outlet_total"])
        keep("stock_total", totals["stock_total"])
        keep("rate_per", rate_per)
        keep("unit", unit)
        shifts = len(tables["calendar"])
        by_day = tables["calendar"].groupby(["extruder", "date"], sort=False, as_index=False)
        tables["calendar"] = by_day.sum()
        summed = [Notice("shifts_summed")] * (len(tables["calendar"]) < shifts)
        keep("notices", (*plant_notices(tables), *summed))
        keep("_tables", tables)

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


def _checked(
    given: list[pd.DataFrame], totals: dict[str, Any], said: list[Problem]
) -> dict[str, pd.DataFrame]:
    tables, problems = {}, list(said)
    for form, each in zip(FORMS.values(), given, strict=True):
        table, found = form.checked(each)
        problems += found
        if table is not None:
            tables[form.name] = table
    if len(tables) == len(FORMS):
        problems += unsaid(size_problems(tables) or relation_problems(tables, totals), problems)
    if problems:
        raise InputError(problems)
    lanes = tables["batches"]
    for name in (column.name for column in BATCHES.columns if column.holds is ONCE_A_BATCH):
        lanes[name] = lanes.groupby("batch")[name].transform("first").fillna(0)
    return tables
