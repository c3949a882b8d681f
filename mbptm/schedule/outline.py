"""A schedule by the names of things, so that it can be stored and outlives changes of its plant."""

import hashlib
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.schedule.evaluation import NO_WISHES, Wishes
from mbptm.schedule.plant.data import Plant, every_table, settings_of
from mbptm.schedule.plant.scaled import Run, ScaledPlant


class NamedRun(NamedTuple):
    date: str
    extruder: str
    batch: str
    lanes: tuple[str, ...]
    """They stand in for a batch that is not listed."""
    minutes: int


class Outline(NamedTuple):
    """JSON can hold it, and it is stored under the names of these fields."""

    runs: Sequence[NamedRun] = ()
    """In running order for each extruder."""
    stock: Mapping[str, Mapping[str, float]] = {}
    """By date and product, at the day's end."""
    aim: str = ""
    in_use: bool = False
    """The planner has worked on from it, so a search is to keep its runs."""
    searched: str = ""
    """The fingerprint of the plant, for as long as the figures below hold."""
    optimal: bool = False
    bound: float = 0
    """In the scaled plant's lateness, as is the first of `baseline`."""
    baseline: Sequence[int] = ()
    """Its lateness, its running minutes and, if it is known, its orders on time."""
    proven: int = 0
    """On how many of its aim's goals the schedule is proven best."""
    late: Mapping[str, str] = {}
    """The date by which each late order is complete, under its key. It is empty if it never is."""

    @classmethod
    def stored(cls, content: Mapping[str, Any]) -> Self:
        runs = [NamedRun(*run[:3], tuple(run[3]), run[4]) for run in content["runs"]]  # type: ignore[call-arg]
        return cls(**{**content, "runs": runs})

    def with_runs(self, runs: Sequence[NamedRun]) -> Self:
        return self._replace(runs=runs, in_use=True, optimal=False, proven=0)


def iso(day: Any) -> str:
    return f"{day:%Y-%m-%d}"


def fingerprint(plant: Plant) -> str:
    said = [repr(settings_of(plant)), *(table.to_csv() for table in plant.tables.values())]
    return hashlib.sha256("".join(said).encode()).hexdigest()


def order_keys(plant: Plant, scaled: ScaledPlant) -> list[str]:
    """Returns a name for each order of the book that stays when other rows go."""
    orders = every_table(plant)["orders"].loc[scaled.book.row]
    numbers = orders.get("order", pd.Series("", orders.index)).astype("str")
    keys = orders["product"] + "|" + orders["date"].dt.strftime("%Y-%m-%d") + "|" + numbers
    return (keys + "|" + keys.groupby(keys).cumcount(ascending=False).astype("str")).tolist()


def wishes_in(plant: Plant, scaled: ScaledPlant, outline: Outline) -> Wishes:
    """Returns the wishes that give the outline's flows again, as far as the plant is the same."""
    if not outline.runs and not outline.stock:
        return NO_WISHES
    dates = scaled.days.map(iso)
    table = pd.DataFrame(outline.stock, index=scaled.products, columns=dates, dtype=float)
    ticks = np.rint(table.fillna(0).to_numpy() * scaled.per_unit)
    ticks = np.minimum(ticks, float(scaled.stores.plenty))
    stock = np.vectorize(int, [object])(ticks).astype(scaled.demand.dtype)
    deadlines = scaled.book.day
    if outline.late:
        days = {date: day for day, date in enumerate(dates)} | {"": len(dates)}
        hinted = [days.get(outline.late.get(key), 0) for key in order_keys(plant, scaled)]
        deadlines = np.maximum(deadlines, np.array(hinted, np.int64))
    return Wishes(stock, stock, np.stack([deadlines, np.full_like(deadlines, len(dates))]))


def runs_in(plant: ScaledPlant, named: Sequence[NamedRun]) -> list[Run]:
    """Returns the runs that the plant still has the day, the extruder, and the setup for."""
    days, extruders, products = (
        {name: number for number, name in enumerate(names)}
        for names in (plant.days.map(iso), plant.extruders, plant.products)
    )
    layout = cache(plant.layout)
    runs = []
    for run in (run for run in named if run.date in days and run.extruder in extruders):
        setup = plant.listed.get(run.batch)
        if not setup or setup.extruder != extruders[run.extruder]:
            lanes = tuple(products.get(lane, -1) for lane in run.lanes)
            setup = layout(extruders[run.extruder], lanes)
        if setup:
            runs.append(Run(days[run.date], setup, run.minutes))
    return runs
