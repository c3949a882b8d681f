"""A plant as the planner typed it: text in every cell, right or wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import TOTALS
from mbptm.batch.solver import Plan
from mbptm.files.dates import as_iso
from mbptm.files.draft import (
    as_text,
    filled_rows,
    in_grid,
    limit_text,
    numbered,
    typed_limit,
    typed_numbers,
)
from mbptm.files.units import Unit
from mbptm.schedule.plant import Plant
from mbptm.schedule.tables import FORMS, MOST_ROWS

IN_MINUTES = ("changeover", "min_run", "minutes")


@dataclass(frozen=True, eq=False)
class PlantDraft:
    products: pd.DataFrame
    batches: pd.DataFrame
    orders: pd.DataFrame
    calendar: pd.DataFrame
    limits: Mapping[str, str] = field(default_factory=dict)
    rate_per: str = "hour"
    unit: str = "kg"
    decimal: str = "point"
    title: str = ""
    note: str = ""
    origin: Sequence[int] = ()

    @classmethod
    def of(cls, plant: Plant, **rest: Any) -> Self:
        tables: dict[str, Any] = {
            name: numbered(
                pd.DataFrame({column: _as_typed(cells) for column, cells in table.items()})
            )
            for name, table in plant.tables.items()
        }
        limits = {name: limit_text(getattr(plant, name)) for name in TOTALS}
        return cls(**tables, limits=limits, rate_per=plant.rate_per, unit=plant.unit, **rest)

    @cached_property
    def plant(self) -> Plant:
        """Raises `InputError` with the grids' row numbers. Blank rows are passed over."""
        typed = {
            name: filled_rows(getattr(self, name), list(form.columns))
            for name, form in FORMS.items()
        }
        arguments, problems = dict[str, Any](), list[Problem]()
        for name, table in typed.items():
            columns: dict[str, Any] = {}
            for column in FORMS[name].numbers:
                columns[column], found = typed_numbers(column, table[column], self.unit_of(column))
                problems += [replace(problem, table=name) for problem in found]
            if "date" in table:
                days = {text: as_iso(text, None) or text for text in table["date"].unique()}
                columns["date"] = table["date"].map(days)
            arguments[name] = table.assign(**columns)
        for name in TOTALS:
            arguments[name], found = typed_limit(name, self.limits.get(name, ""), Unit(self.unit))
            problems += found
        try:
            plant = Plant(**arguments, rate_per=self.rate_per, unit=self.unit)
        except InputError as error:
            said = {(each.table, each.row, each.column) for each in problems}
            problems += [p for p in error.problems if (p.table, p.row, p.column) not in said]
        if problems:
            raise InputError(in_grid(p, typed[p.table]) if p.table else p for p in problems)
        return plant

    def unit_of(self, column: str) -> Unit:
        if column in IN_MINUTES:
            return Unit()
        return Unit(self.unit, self.rate_per if column == "rate" else None)


def plant_of(plan: Plan, day: date) -> Plant:
    """One extruder and one day, for the batch of the plan."""
    batch = plan.batch
    products = batch.products.query("in_batch")
    lanes = products.assign(rate=products["rate"] * products["lanes"])
    if products["lanes"].sum() <= MOST_ROWS:
        lanes = products.iloc[np.repeat(np.arange(len(products)), products["lanes"])]
    minutes = plan.time if batch.max_time is None else batch.max_time
    calendar = {"extruder": ["Extruder 1"], "date": day, "minutes": minutes}
    return Plant(
        products,
        lanes.assign(batch="Batch 1", extruder="Extruder 1"),
        products.assign(date=day),
        pd.DataFrame(calendar),
        batch.outlet_total,
        batch.stock_total,
        batch.rate_per,
        unit=batch.unit,
    )


def _as_typed(cells: "pd.Series[Any]") -> "pd.Series[str]":
    if cells.dtype.kind == "M":
        return cells.dt.strftime("%Y-%m-%d").astype("str")
    return as_text(cells.to_numpy()) if cells.dtype.kind == "f" else cells
