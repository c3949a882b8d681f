"""A schedule by the names of things, so that it can be stored and outlives changes of its plant."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints, as_whole
from mbptm.schedule.aims.aim import NO_TARGETS, FlowTargets, deadlines_for
from mbptm.schedule.booking.jobs import as_planned
from mbptm.schedule.plant.data import Plant, all_tables, settings_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run, Setup

NEVER = ""
"""Stands for the date of completion of an order that is never complete."""
_ORDER_KEY_PARTS = 4
_NO_PRODUCT = -1
"""Stands for a product that the plant does not have, so that no layout fits it."""


class NamedRun(NamedTuple):
    """What an extruder does with one batch on one day, by names and not by positions."""

    date: str
    """The day, written like 2027-01-04."""
    extruder: str
    batch: str
    lanes: tuple[str, ...]
    """The product of each lane. They stand in for a batch that is not listed."""
    minutes: int
    number: int = 0
    """The run's identity, which its rows on all days share. It is 0 until it is in a schedule."""
    is_locked: bool = False

    @property
    def extruder_day(self) -> tuple[str, str]:
        """The date and the extruder, which are the same for runs that share a working day."""
        return self.date, self.extruder


class NamedJob(NamedTuple):
    """What a centre does with one product's film on one day, by names and not by positions."""

    date: str
    centre: str
    product: str
    amount: float
    """The film in the plant's unit, before waste."""


class Outline(NamedTuple):
    """What is needed to make a schedule again, and what its last search has shown.

    JSON can hold it, and it is stored under the names of these fields.
    """

    runs: Sequence[NamedRun] = ()
    """The runs, in running order for each extruder."""
    stock: Mapping[str, Mapping[str, float]] = {}
    """The factory stock at the day's end in the plant's unit, by date and product."""
    aim: str = ""
    """The aim that the schedule was searched with."""
    in_use: bool = False
    """Whether the planner has worked on from it, so that a search is to keep its runs."""
    searched: str = ""
    """The fingerprint of the plant that was searched. The next four fields hold only for it."""
    optimal: bool = False
    """Whether the schedule is proven best on all goals."""
    bound: float = 0
    """The lateness that no schedule can beat, counted as in `Scores.lateness`."""
    baseline: Sequence[int] = ()
    """The baseline's `Scores.lateness`, its running minutes and, if known, its orders on time."""
    proven: int = 0
    """The number of its aim's goals on which the schedule is proven best."""
    late: Mapping[str, str] = {}
    """The date by which each late order is complete, or `NEVER`, under its key in `order_keys`."""
    last_number: int = 0
    """The highest number that any run has had, so that none is given twice."""
    cut_short: bool = False
    """Whether its last search could not do its work. That stays true of it through edits."""
    jobs: Sequence[NamedJob] = ()
    """What the centres do, in working order for each centre."""

    @classmethod
    def stored(cls, content: Mapping[str, Any]) -> Self:
        """Returns the outline that was stored as this JSON, in which tuples have become lists."""
        runs = [
            NamedRun(date, extruder, batch, tuple(lanes), *others)
            for date, extruder, batch, lanes, *others in content["runs"]
        ]
        jobs = [NamedJob(*job) for job in content.get("jobs", ())]
        return cls(**{**content, "runs": runs, "jobs": jobs})

    def for_another_plant(self) -> Self:
        """Returns the outline without what a search has shown, which held for its plant alone."""
        return type(self)(
            self.runs,
            aim=self.aim,
            in_use=True,
            last_number=self.last_number,
            cut_short=self.cut_short,
        )

    def renamed(self, product: Callable[[str], str], batch: Callable[[str, str], str]) -> Self:
        """Returns the outline with the new name of each product, and of each extruder's batch."""
        runs = [
            run._replace(batch=batch(run.batch, run.extruder), lanes=tuple(map(product, run.lanes)))
            for run in self.runs
        ]
        stock = {
            day: {product(name): level for name, level in levels.items()}
            for day, levels in self.stock.items()
        }
        late = {}
        for key, day in self.late.items():
            name, *rest = key.rsplit("|", _ORDER_KEY_PARTS - 1)
            late["|".join([product(name), *rest])] = day
        jobs = [job._replace(product=product(job.product)) for job in self.jobs]
        return self._replace(runs=runs, stock=stock, late=late, jobs=jobs)

    def with_runs(self, runs: Sequence[NamedRun]) -> Self:
        """Returns the outline with the planner's own runs, of which nothing is proven."""
        return self._replace(runs=runs, in_use=True, optimal=False, proven=0)


def scaled_for(plant: Plant, outline: Outline | None) -> ScaledPlant:
    """Returns the plant as numbers, with any idle products that the outline's runs make."""
    runs = outline.runs if outline else ()
    return ScaledPlant.of(plant, (lane for run in runs for lane in run.lanes))


def iso(day: Any) -> str:
    """Returns a day as an outline writes it, like 2027-01-04."""
    return f"{day:%Y-%m-%d}"


def fingerprint(plant: Plant) -> str:
    """Returns a text that changes with any setting or cell of the plant.

    It is stored with schedules, so the same plant must give the same text in every release.
    """
    settings = repr(settings_of(plant))
    tables = "".join(table.to_csv() for table in plant.tables.values())
    return hashlib.sha256((settings + tables).encode()).hexdigest()


def order_keys(plant: Plant, scaled: ScaledPlant) -> list[str]:
    """Returns a name for each order of the book that stays when other rows go."""
    orders = all_tables(plant)["orders"].loc[scaled.book.row]
    numbers = orders.get("order", pd.Series("", orders.index)).astype("str")
    keys = orders["product"] + "|" + orders["date"].dt.strftime("%Y-%m-%d") + "|" + numbers
    alike_after = keys.groupby(keys).cumcount(ascending=False)
    return (keys + "|" + alike_after.astype("str")).tolist()


def targets_from_outline(plant: Plant, scaled: ScaledPlant, outline: Outline) -> FlowTargets:
    """Returns the targets that give the outline's flows again, as far as the plant is the same."""
    if not (outline.runs or outline.stock or outline.jobs):
        return NO_TARGETS
    stock = _stock_in(scaled, outline)
    deadlines = deadlines_for(scaled, _completion_days_in(plant, scaled, outline))
    return FlowTargets(stock, held=stock, deadlines=deadlines, worked=_worked_in(scaled, outline))


def _worked_in(plant: ScaledPlant, outline: Outline) -> Ints:
    """Returns the film of the outline's jobs, by the plant's steps and days."""
    routes = plant.routes
    days = _by_name(plant.days.map(iso))
    products = plant.products.tolist()
    centres = routes.centres.tolist()
    steps = {
        (centres[step.centre], products[step.product]): n for n, step in enumerate(routes.steps)
    }
    ticks = np.zeros(routes.arriving.shape)
    for date, centre, product, amount in outline.jobs:
        if date in days and (centre, product) in steps:
            ticks[steps[centre, product], days[date]] = amount * plant.per_unit
    return as_planned(plant, ticks)


def _stock_in(plant: ScaledPlant, outline: Outline) -> Ints:
    """Returns the outline's stock in ticks, by the plant's products and days."""
    dates = plant.days.map(iso)
    table = pd.DataFrame(outline.stock, index=plant.products, columns=dates, dtype=float)
    ticks = np.rint(table.fillna(0).to_numpy() * plant.per_unit)
    ticks = np.minimum(ticks, float(plant.stores.plenty))
    return as_whole(ticks, plant.demand.dtype)


def _completion_days_in(plant: Plant, scaled: ScaledPlant, outline: Outline) -> Ints:
    """Returns the day by which the outline has each order of the book complete."""
    if not outline.late:
        return scaled.book.day
    day_of: dict[str | None, int] = {iso(date): day for day, date in enumerate(scaled.days)}
    day_of[NEVER] = len(scaled.days)
    late_days = [day_of.get(outline.late.get(key), 0) for key in order_keys(plant, scaled)]
    return np.maximum(scaled.book.day, np.array(late_days, np.int64))


def runs_from_names(plant: ScaledPlant, named: Sequence[NamedRun]) -> list[Run]:
    """Returns the runs that the plant still has the day, the extruder, and the setup for."""
    return [run for _name, run in with_their_runs(plant, named)]


def with_their_runs(plant: ScaledPlant, named: Sequence[NamedRun]) -> list[tuple[NamedRun, Run]]:
    """Returns each named run that the plant still has, beside that run as numbers."""
    days = _by_name(plant.days.map(iso))
    extruders = _by_name(plant.extruders)
    products = _by_name(plant.products.tolist())
    on_extruder: dict[int, list[NamedRun]] = {}
    for run in named:
        if run.date in days and run.extruder in extruders:
            on_extruder.setdefault(extruders[run.extruder], []).append(run)
    setups: dict[NamedRun, Setup | None] = {}
    for extruder, runs in on_extruder.items():
        lanes = [[products.get(lane, _NO_PRODUCT) for lane in run.lanes] for run in runs]
        for run, layout in zip(runs, plant.layouts(extruder, lanes), strict=True):
            listed = plant.listed.get(run.batch)
            setups[run] = listed if listed and listed.extruder == extruder else layout
    return [
        (run, Run(days[run.date], setup, run.minutes))
        for run in named
        if (setup := setups.get(run))
    ]


def _by_name(names: Iterable[str]) -> dict[str, int]:
    """Returns the position of each name."""
    return {name: position for position, name in enumerate(names)}
