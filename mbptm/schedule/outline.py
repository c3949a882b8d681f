"""A schedule by the names of things, so that it can be stored and outlives changes of its plant."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.schedule.layouts import Layout, fits
from mbptm.schedule.plant import Plant, settings_of
from mbptm.schedule.runs import Run
from mbptm.schedule.scaled import ScaledPlant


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

    @classmethod
    def stored(cls, content: Mapping[str, Any]) -> Self:
        runs = [NamedRun(*run[:3], tuple(run[3]), run[4]) for run in content["runs"]]  # type: ignore[call-arg]
        return cls(**{**content, "runs": runs})

    def with_runs(self, runs: Sequence[NamedRun]) -> Self:
        return self._replace(runs=runs, in_use=True, optimal=False)

    def stock_in(self, plant: ScaledPlant) -> Ints:
        table = pd.DataFrame(
            self.stock, index=plant.products, columns=plant.days.map(iso), dtype=float
        )
        ticks = np.minimum(
            np.rint(table.fillna(0).to_numpy() * plant.per_unit), float(plant.plenty)
        )
        return np.vectorize(int, [object])(ticks).astype(plant.demand.dtype)


def iso(day: Any) -> str:
    return f"{day:%Y-%m-%d}"


def fingerprint(plant: Plant) -> str:
    said = [repr(settings_of(plant)), *(table.to_csv() for table in plant.tables.values())]
    return hashlib.sha256("".join(said).encode()).hexdigest()


def runs_in(plant: ScaledPlant, named: Sequence[NamedRun]) -> list[Run]:
    """Those that the plant still has the day, the extruder, and the batch or the lanes for."""
    days, extruders, batches, products = (
        {name: number for number, name in enumerate(names)}
        for names in (plant.days.map(iso), plant.extruders, plant.batches, plant.products)
    )
    runs = []
    for run in (run for run in named if run.date in days and run.extruder in extruders):
        layout = Layout(
            extruders[run.extruder], tuple(sorted(products.get(lane, -1) for lane in run.lanes))
        )
        if run.batch in batches and plant.extruder[batches[run.batch]] == layout.extruder:
            runs.append(Run(days[run.date], batches[run.batch], run.minutes))
        elif fits(plant, layout):
            runs.append(Run(days[run.date], layout, run.minutes))
    return runs
