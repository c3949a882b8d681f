"""The plant to schedule. All validation happens here; the code behind it trusts a `Plant`."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem, unsaid
from mbptm.base.settings import TOTALS, checked_limits
from mbptm.batch.data import LANE_COLUMNS
from mbptm.lanes.films import with_films
from mbptm.schedule.plant.codes import codes_as_names
from mbptm.schedule.plant.machines import machine_notices, machine_problems, sets_rates
from mbptm.schedule.plant.relations import plant_notices, relation_problems, size_problems
from mbptm.schedule.plant.tables import (
    AFTER_THE_EXTRUDER,
    AIMS,
    BATCHES,
    FORMS,
    ONCE_A_BATCH,
    PRODUCTS,
    RUSH,
)

_FIRST_TABLES = ("products", "batches", "orders", "calendar")
_LANE_NAMES = [column.name for column in LANE_COLUMNS]
_NEVER_DROPPED = {column.name for column in AFTER_THE_EXTRUDER}
_WHOLE_ORDER = 100


@dataclass(frozen=True, init=False, eq=False)
class Plant:
    """Extruders that fill the same stock and outlets. Columns in brackets are optional.

    products:     product, outlet_limit, stock_limit, [opening_outlet, opening_stock, code, film,
                  width, grammage, piece_weight, lead_days, waste, min_stock]
    batches:      batch, extruder, [changeover, min_run], product, rate; one row a lane
    orders:       product, date, demand, [outlet_sales, order, customer, priority, tolerance_base]
    calendar:     extruder, date, minutes, [start]; several rows for a date are its shifts
    extruders:    extruder, max_width, [min_width, lanes, trim, throughput, speed, changeover,
                  min_run, films, opening_film, opening_batch, opening_changeover]
    film_changes: from_film, to_film, minutes
    fixed_runs:   date, extruder, batch, minutes
    arrivals:     product, date, amount; goods that are extruded, and enter the stock on that day

    With `extruders`, `batches` may be None, the aim defaults to "few-changeovers" and not to
    "running-time", and runs carry over. The last `tolerance` percent of an order are never late.
    Other tables may give a product's code in place of its name.
    A limit that is empty or None is no limit. Bad input raises `InputError`.
    """

    outlet_total: float | None
    stock_total: float | None
    rate_per: str
    unit: str
    aim: str
    carry_over: bool
    tolerance: float
    notices: tuple[Notice, ...]
    _tables: dict[str, pd.DataFrame] = field(repr=False)
    _chosen: dict[str, Any] = field(repr=False)

    def __init__(
        self,
        products: pd.DataFrame,
        batches: pd.DataFrame | None,
        orders: pd.DataFrame,
        calendar: pd.DataFrame,
        outlet_total: float | None = None,
        stock_total: float | None = None,
        rate_per: str = "minute",
        *,
        unit: str = "units",
        extruders: pd.DataFrame | None = None,
        film_changes: pd.DataFrame | None = None,
        fixed_runs: pd.DataFrame | None = None,
        aim: str | None = None,
        carry_over: bool | None = None,
        tolerance: float | None = 0,
        arrivals: pd.DataFrame | None = None,
    ) -> None:
        given = {"outlet_total": outlet_total, "stock_total": stock_total, "tolerance": tolerance}
        totals, problems = checked_limits(given, rate_per, unit)
        problems += checks.choice(aim or AIMS[0], "aim", AIMS)
        if (totals["tolerance"] or 0) >= _WHOLE_ORDER:
            problems.append(Problem("not_a_share", "tolerance", value=str(totals["tolerance"])))
        unchecked = {
            "products": products,
            "batches": batches,
            "orders": _with_rush(orders),
            "calendar": calendar,
            "extruders": extruders,
            "film_changes": film_changes,
            "fixed_runs": fixed_runs,
            "arrivals": arrivals,
        }
        tables, notices = _checked(unchecked, problems)
        has_extruders = not tables["extruders"].empty
        if "start" not in (shifts := tables["calendar"]):
            tables["calendar"] = shifts.groupby(
                ["extruder", "date"], sort=False, as_index=False
            ).sum()
            notices += [Notice("shifts_summed")] * (len(tables["calendar"]) < len(shifts))
        keep = partial(object.__setattr__, self)  # The class is frozen.
        keep("outlet_total", totals["outlet_total"])
        keep("stock_total", totals["stock_total"])
        keep("rate_per", rate_per)
        keep("unit", "kg" if unit == "units" and sets_rates(tables) else unit)
        keep("aim", aim or ("few-changeovers" if has_extruders else "running-time"))
        keep("carry_over", has_extruders if carry_over is None else bool(carry_over))
        keep("tolerance", totals["tolerance"])
        keep("notices", (*plant_notices(tables, totals), *machine_notices(tables), *notices))
        keep("_tables", tables)
        keep("_chosen", {"aim": aim, "carry_over": carry_over})

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the four checked tables, and then of the others if they have rows."""
        return {
            name: table.copy(deep=False)
            for name, table in self._tables.items()
            if name in _FIRST_TABLES or len(table)
        }

    def replace(self, **changes: Any) -> Self:
        """A new plant with the given arguments changed."""
        return type(self)(**{**self._tables, **self._settings(), **self._chosen, **changes})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plant)
            and self._settings() == other._settings()
            and all(table.equals(other._tables[name]) for name, table in self._tables.items())
        )

    def _settings(self) -> dict[str, Any]:
        return {
            name: getattr(self, name)
            for name in (*TOTALS, "rate_per", "unit", "aim", "carry_over", "tolerance")
        }


def every_table(plant: Plant) -> dict[str, pd.DataFrame]:
    """The empty ones too. A function, so that it is no part of the public class."""
    return plant._tables


def settings_of(plant: Plant) -> tuple[Any, ...]:
    return tuple(plant._settings().values())


def _with_rush(orders: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(orders, pd.DataFrame) or list(orders.columns).count("priority") != 1:
        return orders
    cells = orders["priority"]
    is_rush = cells.astype("str").str.strip().str.lower() == "rush"
    return (
        orders.assign(priority=cells.astype(object).mask(is_rush, RUSH))
        if is_rush.any()
        else orders
    )


def _checked(
    given: dict[str, pd.DataFrame | None], said: list[Problem]
) -> tuple[dict[str, pd.DataFrame], list[Notice]]:
    tables, problems, notices = {}, list(said), list[Notice]()
    for form in FORMS.values():
        table, found = form.checked(given[form.name])
        problems += found
        if table is not None:
            tables[form.name] = table
    if len(tables) == len(FORMS):
        for table in (each for name, each in tables.items() if name != "products"):
            if "product" in table:
                table["product"] = codes_as_names(table["product"], tables["products"])
        if tables["extruders"].empty and tables["film_changes"].empty:
            # Such a plant's tables may have columns of these names that mean something else.
            unfit = [
                each
                for each in problems
                if each.table and each.column in {*FORMS[each.table].rare} - _NEVER_DROPPED
            ]
            problems = [each for each in problems if each not in unfit]
            for name, column in dict.fromkeys((each.table or "", each.column) for each in unfit):
                if column not in _LANE_NAMES:
                    tables[name] = tables[name].drop(columns=column)
                    notices.append(Notice("column_unfit", {"table": name, "column": column}))
        else:
            tables["products"], found = with_films(tables["products"])
            problems += PRODUCTS.placed(found)
        found = size_problems(tables) or [*relation_problems(tables), *machine_problems(tables)]
        problems += unsaid(found, problems)
    if problems:
        raise InputError(problems)
    lanes = tables["batches"]
    for name in (column.name for column in BATCHES.columns if column.holds is ONCE_A_BATCH):
        lanes[name] = lanes.groupby("batch")[name].transform("first").fillna(0)
    return tables, notices
