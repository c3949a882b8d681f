"""What must hold between a plant's rows and tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.base.settings import MINUTES_A_DAY
from mbptm.schedule.plant.shifts import overlapping_shifts

MOST = {"extruders": 30, "products": 500, "days": 31, "batches": 1000, "priorities": 30}

Tables = Mapping[str, pd.DataFrame]


def size_problems(tables: Tables) -> list[Problem]:
    counts = {
        "extruders": tables["calendar"]["extruder"].nunique(),
        "products": len(tables["products"]),
        "days": tables["calendar"]["date"].nunique(),
        "batches": tables["batches"]["batch"].nunique(),
        "priorities": len(set(tables["orders"].get("priority", []))),
    }
    return [
        Problem("plant_too_large", details={"count": count, "what": what, "most": MOST[what]})
        for what, count in counts.items()
        if count > MOST[what]
    ]


def relation_problems(tables: Tables) -> Iterator[Problem]:
    products, batches, calendar = (tables[name] for name in ("products", "batches", "calendar"))

    def faults(kind: str, table: str, column: str, where: Any, **details: Any) -> Iterator[Problem]:
        """`details` are columns, of which each problem gets its own row's value."""
        cells = tables[table][column]
        for problem in checks.cell_problems(kind, column, np.asarray(where), _shown(cells)):
            row = (problem.row or 0) - 1
            own = {name: values.iloc[row] for name, values in details.items()}
            own = {name: int(cell) if name == "first_row" else cell for name, cell in own.items()}
            yield replace(problem, table=table, details=own)

    def unknown(table: str, column: str, known: pd.DataFrame) -> Iterator[Problem]:
        names = tables[table][column]
        strange = ~names.isin(known[column]) & names.ne("")
        alike = _loosely(names).isin(_loosely(known[column]))
        yield from faults("misspelt", table, column, strange & alike)
        # An extruder may well have days and no batches.
        if table != "calendar":
            is_first = ~names.duplicated()
            yield from faults(f"unknown_{column}", table, column, strange & ~alike & is_first)

    yield from unknown("batches", "product", products)
    yield from unknown("batches", "extruder", calendar)
    yield from unknown("extruders", "extruder", calendar)
    if batches.empty and tables["extruders"].empty:
        yield Problem("no_rows", table="batches")
    yield from unknown("calendar", "extruder", batches)
    for column in ("extruder", "changeover", "min_run"):
        stated = batches[column].notna() & batches[column].ne("") & batches["batch"].ne("")
        by_batch = batches["batch"].where(stated)
        first_row = pd.Series(batches.index + 1).groupby(by_batch).transform("first")
        differs = stated & batches[column].ne(batches[column].groupby(by_batch).transform("first"))
        yield from faults("differs_in_batch", "batches", column, differs, first_row=first_row)

    for earlier, row in overlapping_shifts(calendar):
        start, details = calendar["start"][row], {"first_row": earlier + 1}
        yield Problem("shifts_overlap", "start", row + 1, start, details, "calendar")

    yield from unknown("orders", "product", products)
    yield from unknown("arrivals", "product", products)

    if not (fixed := tables["fixed_runs"]).empty:

        def lacking(columns: list[str], known: pd.DataFrame) -> Any:
            return ~pd.MultiIndex.from_frame(fixed[columns]).isin(
                pd.MultiIndex.from_frame(known[columns])
            )

        yield from faults(
            "unknown_batch", "fixed_runs", "batch", lacking(["extruder", "batch"], batches)
        )
        yield from faults(
            "not_a_working_day",
            "fixed_runs",
            "date",
            lacking(["extruder", "date"], calendar),
            extruder=fixed["extruder"],
        )
        first_row = (
            pd.Series(fixed.index + 1).groupby([fixed["date"], fixed["batch"]]).transform("first")
        )
        yield from faults(
            "twice_a_day", "fixed_runs", "batch", first_row <= fixed.index, first_row=first_row
        )


def plant_notices(tables: Tables, totals: Mapping[str, float | None]) -> list[Notice]:
    batches, orders, calendar = (tables[name] for name in ("batches", "orders", "calendar"))
    notices = list(_overfull_stores(tables["products"], totals))
    due, days = orders["date"][orders["demand"] > 0], calendar["date"]
    outside = {
        "opening_backlog": due < days.min(),
        "skipped_dates": due.between(days.min(), days.max()) & ~due.isin(days),
        "later_orders": due > days.max(),
    }
    for kind, which in outside.items():
        if which.any():
            notices.append(
                Notice(kind, {"count": int(which.sum()), "day": f"{due[which].min():%Y-%m-%d}"})
            )
    if orders.empty:
        notices.append(Notice("no_orders"))
    if idle := sorted(
        set(calendar["extruder"]) - {*batches["extruder"], *tables["extruders"]["extruder"]}
    ):
        notices.append(Notice("idle_extruders", {"names": ", ".join(map(quoted, idle))}))
    if (longest := calendar.groupby(["extruder", "date"])["minutes"].sum().max()) > MINUTES_A_DAY:
        notices.append(Notice("long_day", {"minutes": int(longest)}))
    return notices


def _overfull_stores(
    products: pd.DataFrame, totals: Mapping[str, float | None]
) -> Iterator[Notice]:
    for store in ("outlet", "stock"):
        opening, total = products[f"opening_{store}"], totals[f"{store}_total"]
        if names := products["product"][opening > products[f"{store}_limit"]].map(quoted).tolist():
            yield Notice("above_limit", {"store": store, "names": listed(names)})
        held = sum(map(Decimal, map(str, opening)))
        if total is not None and held > Decimal(str(total)):
            yield Notice(
                "above_total", {"store": store, "held": checks.plain(float(held)), "limit": total}
            )


def _loosely(names: "pd.Series[str]") -> "pd.Series[str]":
    return names.str.lower().str.replace(r"[\s_-]", "", regex=True)


def _shown(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    return cells.dt.strftime("%Y-%m-%d") if cells.dtype.kind == "M" else cells
