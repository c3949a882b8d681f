"""What must hold between a plant's rows and tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.base.settings import MINUTES_A_DAY, MINUTES_IN
from mbptm.schedule.plant.in_use import products_in_use, products_needed
from mbptm.schedule.plant.routes import waits_at_a_centre
from mbptm.schedule.plant.setups import lanes_named
from mbptm.schedule.plant.shifts import overlapping_shifts
from mbptm.schedule.plant.tables import Tables

MOST_IN_A_PLANT = {
    "extruders": 30,
    "products": 20_000,
    "in_use": 1000,
    "days": 92,
    "batches": 1000,
    "priorities": 30,
    "centres": 30,
    "steps": 6,
}
"""The most that one plant may have of each of these.

`in_use` counts `products_in_use`, and `steps` those of one product.
"""
MOST_PLANNED_PRODUCTS = 1200
"""The most products that a `ScaledPlant` holds, for which the search has room."""
LARGE_PRODUCT_DAYS = 16_000
"""A plant is large if its products in use, times its days, are more than this."""


def size_problems(tables: Tables) -> list[Problem]:
    """Returns a problem for each thing of which the plant has too many."""
    counts = {
        "extruders": tables["calendar"]["extruder"].nunique(),
        "products": len(tables["products"]),
        "in_use": len(products_in_use(tables) & set(tables["products"]["product"].tolist())),
        "days": tables["calendar"]["date"].nunique(),
        "batches": tables["batches"]["batch"].nunique(),
        "priorities": len(set(tables["orders"].get("priority", []))),
        "centres": tables["centres"]["centre"].nunique(),
        "steps": max(tables["steps"]["product"].value_counts(), default=0),
    }
    problems = [
        _too_many(what, count, MOST_IN_A_PLANT[what])
        for what, count in counts.items()
        if count > MOST_IN_A_PLANT[what]
    ]
    if problems or counts["products"] <= MOST_PLANNED_PRODUCTS:
        return problems
    needed = len(products_needed(tables))
    if needed > MOST_PLANNED_PRODUCTS:
        return [_too_many("needed", needed, MOST_PLANNED_PRODUCTS)]
    return []


def _too_many(what: str, count: int, most: int) -> Problem:
    return Problem("plant_too_large", details={"count": count, "what": what, "most": most})


def relation_problems(tables: Tables) -> Iterator[Problem]:
    """Yields the problems of rows that contradict each other, or name what no table has."""
    yield from _unknown_names(tables, "batches", "product", known_in="products")
    yield from _unknown_names(tables, "batches", "extruder", known_in="calendar")
    yield from _unknown_names(tables, "extruders", "extruder", known_in="calendar")
    if tables["batches"].empty and tables["extruders"].empty:
        yield Problem("no_rows", table="batches")
    yield from _unknown_names(tables, "calendar", "extruder", known_in="batches")
    yield from _differences_in_batches(tables)
    yield from _overlaps(tables["calendar"])
    yield from _unknown_names(tables, "orders", "product", known_in="products")
    yield from _unknown_names(tables, "arrivals", "product", known_in="products")
    if not tables["fixed_runs"].empty:
        yield from _fixed_run_problems(tables)
    if len(tables["steps"]) or len(tables["centres"]) or "centre" in tables["arrivals"]:
        yield from _route_problems(tables)


def _problems_in(
    tables: Tables, table: str, column: str, kind: str, is_faulty: Any, **details: Any
) -> Iterator[Problem]:
    """Yields a problem of this kind for each faulty cell of a column.

    `details` are columns, of which each problem gets its own row's value.
    """
    cells = _shown(tables[table][column])
    for problem in checks.cell_problems(kind, column, np.asarray(is_faulty), cells):
        row = (problem.row or 0) - 1
        row_details = {name: values.iloc[row] for name, values in details.items()}
        if "first_row" in row_details:
            row_details["first_row"] = int(row_details["first_row"])
        yield replace(problem, table=table, details=row_details)


def _unknown_names(tables: Tables, table: str, column: str, known_in: str) -> Iterator[Problem]:
    """Yields the problems of names that the same column of another table does not have."""
    names = tables[table][column]
    known = tables[known_in][column]
    is_unknown = ~checks.is_among(names, known) & names.ne("")
    if not is_unknown.any():
        return
    is_nearly_known = checks.is_among(_loosely(names), _loosely(known))
    yield from _problems_in(tables, table, column, "misspelt", is_unknown & is_nearly_known)
    # An extruder may well have days and no batches.
    if table != "calendar":
        is_first_mention = is_unknown & ~is_nearly_known & ~names.duplicated()
        yield from _problems_in(tables, table, column, f"unknown_{column}", is_first_mention)


def _differences_in_batches(tables: Tables) -> Iterator[Problem]:
    """Yields the problems of lanes that differ from their batch's first in what all must share."""
    batches = tables["batches"]
    for column in ("extruder", "changeover", "min_run"):
        cells = batches[column]
        is_stated = cells.notna() & cells.ne("") & batches["batch"].ne("")
        by_batch = batches["batch"].where(is_stated)
        first_row = pd.Series(batches.index + 1).groupby(by_batch).transform("first")
        first_cell = cells.groupby(by_batch).transform("first")
        differs = is_stated & cells.ne(first_cell)
        yield from _problems_in(
            tables, "batches", column, "differs_in_batch", differs, first_row=first_row
        )


def _overlaps(calendar: pd.DataFrame) -> Iterator[Problem]:
    for earlier_row, row in overlapping_shifts(calendar):
        start = calendar["start"][row]
        details = {"first_row": earlier_row + 1}
        day_minutes = calendar.groupby(["extruder", "date"])["minutes"].transform("sum")
        has_25_hours = day_minutes[earlier_row] == MINUTES_A_DAY + MINUTES_IN["hour"]
        kind = "clock_change" if has_25_hours else "shifts_overlap"
        yield Problem(kind, "start", row + 1, start, details, "calendar")


def _fixed_run_problems(tables: Tables) -> Iterator[Problem]:
    fixed = tables["fixed_runs"]
    is_unlisted = _is_missing(fixed, ["extruder", "batch"], tables["batches"])
    products = set(tables["products"]["product"].tolist())
    named = zip(fixed["batch"], fixed["extruder"], strict=True)
    is_no_layout = [not lanes_named(batch, extruder, products) for batch, extruder in named]
    is_unknown = is_unlisted & np.array(is_no_layout)
    yield from _problems_in(tables, "fixed_runs", "batch", "unknown_batch", is_unknown)

    is_day_off = _is_missing(fixed, ["extruder", "date"], tables["calendar"])
    yield from _problems_in(
        tables, "fixed_runs", "date", "not_a_working_day", is_day_off, extruder=fixed["extruder"]
    )

    yield from _repeats(tables, "fixed_runs", ["date", "batch"], "twice_a_day")


def _route_problems(tables: Tables) -> Iterator[Problem]:
    yield from _unknown_names(tables, "steps", "product", known_in="products")
    yield from _unknown_names(tables, "steps", "centre", known_in="centres")
    yield from _repeats(tables, "steps", ["product", "centre"], "step_twice")
    yield from _repeats(tables, "centres", ["date", "centre"], "centre_twice")
    arrivals = tables["arrivals"]
    if "centre" in arrivals:
        is_no_step = _is_missing(arrivals, ["product", "centre"], tables["steps"])
        is_astray = is_no_step & waits_at_a_centre(arrivals)
        yield from _problems_in(
            tables, "arrivals", "centre", "not_a_step", is_astray, product=arrivals["product"]
        )


def _repeats(tables: Tables, table: str, columns: list[str], kind: str) -> Iterator[Problem]:
    """Yields a problem in the last of these columns, for each row that repeats them all."""
    cells = tables[table]
    rows = pd.Series(cells.index + 1)
    keys = [cells[column] for column in columns if column in cells]
    first_row = rows.groupby(keys, dropna=False).transform("first")
    yield from _problems_in(tables, table, columns[-1], kind, first_row < rows, first_row=first_row)


def _is_missing(table: pd.DataFrame, columns: list[str], other: pd.DataFrame) -> Any:
    """Says for each row whether no row of the other table agrees with it in these columns."""
    known = pd.MultiIndex.from_frame(other[columns])
    return ~pd.MultiIndex.from_frame(table[columns]).isin(known)


def plant_notices(tables: Tables, totals: Mapping[str, float | None]) -> list[Notice]:
    """Returns notices of what is allowed in the stores, orders and calendar, but may be a slip."""
    return [
        *_overfull_stores(tables["products"], totals),
        *_order_notices(tables["orders"], tables["calendar"]["date"]),
        *_calendar_notices(tables),
        *_route_notices(tables),
    ]


def _overfull_stores(
    products: pd.DataFrame, totals: Mapping[str, float | None]
) -> Iterator[Notice]:
    for store in ("outlet", "stock"):
        opening = products[f"opening_{store}"]
        is_overfull = opening > products[f"{store}_limit"]
        if names := products["product"][is_overfull].map(quoted).tolist():
            yield Notice("above_limit", {"store": store, "names": listed(names)})
        total = totals[f"{store}_total"]
        held = sum(Decimal(str(amount)) for amount in opening[opening > 0])
        if total is not None and held > Decimal(str(total)):
            details = {"store": store, "held": checks.int_if_whole(float(held)), "limit": total}
            yield Notice("above_total", details)


def _order_notices(orders: pd.DataFrame, days: "pd.Series[Any]") -> Iterator[Notice]:
    dates = orders["date"][orders["demand"] > 0]
    off_the_calendar = {
        "opening_backlog": dates < days.min(),
        "skipped_dates": dates.between(days.min(), days.max()) & ~dates.isin(days),
        "later_orders": dates > days.max(),
    }
    for kind, is_off in off_the_calendar.items():
        if is_off.any():
            earliest = dates[is_off].min()
            yield Notice(kind, {"count": int(is_off.sum()), "day": f"{earliest:%Y-%m-%d}"})
    if orders.empty:
        yield Notice("no_orders")


def _calendar_notices(tables: Tables) -> Iterator[Notice]:
    calendar = tables["calendar"]
    in_use = {*tables["batches"]["extruder"].unique(), *tables["extruders"]["extruder"]}
    idle = sorted(set(calendar["extruder"].unique()) - in_use)
    if idle:
        yield Notice("idle_extruders", {"names": ", ".join(map(quoted, idle))})
    longest_day = calendar.groupby(["extruder", "date"])["minutes"].sum().max()
    if longest_day > MINUTES_A_DAY:
        yield Notice("long_day", {"minutes": int(longest_day)})


def _route_notices(tables: Tables) -> Iterator[Notice]:
    """Yields what may make "on time" untrue in a plant that plans its centres."""
    steps = tables["steps"]
    if steps.empty:
        if len(tables["centres"]):
            yield Notice("centres_without_steps")
        return
    orders = tables["orders"]
    ordered = orders["product"][orders["demand"] > 0].drop_duplicates()
    if names := ordered[~checks.is_among(ordered, steps["product"])].map(quoted).tolist():
        yield Notice("no_steps", {"count": len(names), "names": listed(names)})


def _loosely(names: "pd.Series[str]") -> "pd.Series[str]":
    """Returns the names in lower case, without spaces, underscores and hyphens."""
    return names.str.lower().str.replace(r"[\s_-]", "", regex=True)


def _shown(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Returns the cells as a problem quotes them, which for dates is without a time of day."""
    holds_dates = cells.dtype.kind == "M"
    return cells.dt.strftime("%Y-%m-%d") if holds_dates else cells
