"""What must hold between a plant's rows and tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import Notice, Problem, quoted

MOST = {"extruders": 30, "products": 500, "days": 31, "batches": 1000}
_MINUTES_A_DAY = 1440

Tables = Mapping[str, pd.DataFrame]


def size_problems(tables: Tables) -> list[Problem]:
    counts = {
        "extruders": tables["calendar"]["extruder"].nunique(),
        "products": len(tables["products"]),
        "days": tables["calendar"]["date"].nunique(),
        "batches": tables["batches"]["batch"].nunique(),
    }
    return [
        Problem("plant_too_large", details={"count": count, "what": what, "most": MOST[what]})
        for what, count in counts.items()
        if count > MOST[what]
    ]


def relation_problems(tables: Tables, totals: Mapping[str, float | None]) -> Iterator[Problem]:
    products, batches, calendar = (tables[name] for name in ("products", "batches", "calendar"))

    def faults(kind: str, table: str, column: str, where: Any, **details: Any) -> Iterator[Problem]:
        """`details` are columns, of which each problem gets its own row's value."""
        cells = tables[table][column]
        for problem in checks.cell_problems(kind, column, np.asarray(where), _shown(cells)):
            row = (problem.row or 0) - 1
            own = {name: checks.plain(values.iloc[row]) for name, values in details.items()}
            yield replace(problem, table=table, details=own)

    def unknown(table: str, column: str, known: pd.DataFrame) -> Iterator[Problem]:
        names = tables[table][column]
        strange = ~names.isin(known[column]) & names.ne("")
        alike = _loosely(names).isin(_loosely(known[column]))
        yield from faults("misspelt", table, column, strange & alike)
        # An extruder may well have days and no batches.
        if table != "calendar":
            yield from faults(f"unknown_{column}", table, column, strange & ~alike)

    for store in ("outlet", "stock"):
        opening, limit = products[f"opening_{store}"], products[f"{store}_limit"]
        yield from faults(
            "above_limit", "products", f"opening_{store}", opening > limit, limit=limit
        )
        held, total = sum(map(Decimal, map(str, opening.fillna(0)))), totals[f"{store}_total"]
        if total is not None and held > Decimal(str(total)):
            details = {"held": checks.plain(float(held)), "limit": total}
            yield Problem("above_total", f"opening_{store}", details=details, table="products")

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

    yield from unknown("orders", "product", products)


def plant_notices(tables: Tables) -> list[Notice]:
    batches, orders, calendar = (tables[name] for name in ("batches", "orders", "calendar"))
    notices = []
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
    if (calendar["minutes"] > _MINUTES_A_DAY).any():
        notices.append(Notice("long_day", {"minutes": int(calendar["minutes"].max())}))
    return notices


def _loosely(names: "pd.Series[str]") -> "pd.Series[str]":
    return names.str.lower().str.replace(r"[\s_-]", "", regex=True)


def _shown(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    return cells.dt.strftime("%Y-%m-%d") if cells.dtype.kind == "M" else cells
