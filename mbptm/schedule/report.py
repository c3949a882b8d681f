"""A schedule, as tables in the planner's units."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.explain.causes import late_orders
from mbptm.schedule.explain.orders import order_table
from mbptm.schedule.explain.remedies import remedy_table
from mbptm.schedule.outline import NamedRun, Outline, iso, order_keys
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.layouts import batch_names
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Setup
from mbptm.schedule.plant.shifts import later, stretches
from mbptm.schedule.result import Result
from mbptm.schedule.rules.goals import ON_TIME

_LANE_COLUMNS = ["batch", "extruder", "product", "rate", "film", "width", "trim"]


class Numbers(NamedTuple):
    """A schedule and its plant as whole numbers."""

    scaled: ScaledPlant
    result: Result


@dataclass(frozen=True, eq=False)
class Schedule:
    """Which batch runs on which day and for how long, and where the output goes."""

    plant: Plant = field(repr=False)
    status: str
    """"optimal" if it is proven best on all goals, else "feasible"."""
    lateness: float
    """What is overdue beyond the tolerance, times its priority, summed over all day ends."""
    lateness_bound: float
    """No schedule has less lateness. It equals `lateness` if that is proven least."""
    run_minutes: int
    baseline_lateness: float
    baseline_run_minutes: int
    """Both are of the last search of this very plant; without one they are NaN and 0."""
    runs: pd.DataFrame = field(repr=False)
    """date, extruder, batch, changeover and minutes, in running order for each extruder; then
    start and end, if the calendar has starts."""
    flows: pd.DataFrame = field(repr=False)
    """date, product, production, delivered, shipped, sold; then closing stock, outlet, backlog.
    With lead days, waste or arrivals, to_stock after production is what enters the stock."""
    late_orders: pd.DataFrame = field(repr=False)
    """product, date, demand, late, days_late, complete, cause and blocker."""
    changeover_minutes: int = 0
    batches: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """batch, extruder, product, rate, film, width and the batch's trim: one row a lane."""
    orders: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """order, product, date, demand, and the day by which it is complete; by the order's row."""
    delay: float = 0
    """What the late orders count: each its priority times 3, and more for each day late."""
    unmade: float = 0
    """What orders still lack at the end, their tolerated parts included."""
    unordered: float = 0
    """The output that no order, no sale in the outlets and no minimum stock needs."""
    _numbers: Numbers | None = field(default=None, repr=False)
    _known: Outline = field(default_factory=Outline, repr=False)

    @cached_property
    def remedies(self) -> pd.DataFrame:
        """product and date of a late order; extruder, day, extra minutes and extra stock room."""
        return remedy_table(*numbers_of(self))


def numbers_of(schedule: Schedule) -> Numbers:
    """Returns what the tables were made from. It is a function, so that it is not public."""
    assert schedule._numbers
    return schedule._numbers


def known_of(schedule: Schedule) -> Outline:
    """Returns what the last search has shown about the schedule. It has no runs to rely on."""
    return schedule._known


def outline_of(schedule: Schedule) -> Outline:
    """Returns the schedule in the form in which it is stored."""
    scaled, result = numbers_of(schedule)
    names, dates = scaled.products.tolist(), [iso(day) for day in scaled.days]
    runs = [
        NamedRun(
            dates[run.day],
            extruder,
            batch,
            tuple(names[at] for at in run.setup.products),
            run.minutes,
        )
        for run, extruder, batch in zip(
            result.runs, schedule.runs["extruder"], schedule.runs["batch"], strict=True
        )
    ]
    stock: dict[str, dict[str, float]] = {}
    for day, product in np.argwhere(result.flows.stock.T > 0).tolist():
        amount = float(result.flows.stock[product, day] / scaled.per_unit)
        stock.setdefault(dates[day], {})[names[product]] = amount
    late = {}
    if scaled.aim == ON_TIME:
        keys, ends = order_keys(schedule.plant, scaled), [*dates, ""]
        is_late = result.complete > scaled.book.day
        late = {keys[order]: ends[result.complete[order]] for order in np.flatnonzero(is_late)}
    return schedule._known._replace(runs=runs, stock=stock, late=late)


def schedule_of(plant: Plant, scaled: ScaledPlant, result: Result, known: Outline) -> Schedule:
    """Returns the tables of a valid result. `known` says what a search has shown."""
    scores, baseline = result.scores, known.baseline or (math.nan, 0)
    names = batch_names(scaled, (run.setup for run in result.runs))
    return Schedule(
        plant=plant,
        status="optimal" if known.optimal else "feasible",
        lateness=scores.lateness / scaled.per_lateness,
        lateness_bound=min(math.floor(known.bound), scores.lateness) / scaled.per_lateness,
        run_minutes=scores.running,
        baseline_lateness=baseline[0] / scaled.per_lateness,
        baseline_run_minutes=int(baseline[1]),
        runs=_runs(scaled, result, names),
        flows=_flows(scaled, result),
        late_orders=late_orders(scaled, result),
        changeover_minutes=scores.changeovers,
        batches=_lanes(plant, scaled, names),
        orders=order_table(plant, scaled, result),
        delay=scores.delay / scaled.book.per_delay,
        unmade=scores.unmade / scaled.per_unit,
        unordered=scores.unordered / scaled.per_unit,
        _numbers=Numbers(scaled, result),
        _known=known,
    )


def _runs(plant: ScaledPlant, result: Result, names: dict[Setup, str]) -> pd.DataFrame:
    runs = result.runs
    table = pd.DataFrame(
        {
            "date": plant.days[[run.day for run in runs]],
            "extruder": plant.extruders[[run.setup.extruder for run in runs]],
            "batch": pd.array([names[run.setup] for run in runs], dtype="str"),
            "changeover": np.array([run.changeover for run in runs], np.int64),
            "minutes": np.array([run.minutes for run in runs], np.int64),
        }
    )
    return _with_clock_times(plant, table) if plant.shifts else table


def _with_clock_times(plant: ScaledPlant, runs: pd.DataFrame) -> pd.DataFrame:
    """A row that is all changeover starts and ends where that does."""
    busy = runs["changeover"] + runs["minutes"]
    ends = busy.groupby([runs["extruder"], runs["date"]]).cumsum()
    times = []
    for extruder, date, end, minutes in zip(
        runs["extruder"], runs["date"], ends, runs["minutes"], strict=True
    ):
        parts = stretches(
            plant.shifts.get((extruder, date), []), end - max(minutes, 1), max(minutes, 1)
        )
        last = later(*parts[-1]) if parts else None
        times.append((parts[0][0] if parts and minutes else last, last))
    return runs.assign(
        start=pd.array([start for start, _ in times], dtype="datetime64[s]"),
        end=pd.array([end for _, end in times], dtype="datetime64[s]"),
    )


def _flows(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([plant.days, plant.products], names=["date", "product"])
    amounts = {
        name: (ticks.T.ravel() / plant.per_unit).astype(float)
        for name, ticks in result.flows._asdict().items()
    }
    if not plant.has_finishing:
        del amounts["to_stock"]
    return pd.DataFrame(amounts, index=index).reset_index()


def _lanes(plant: Plant, scaled: ScaledPlant, names: dict[Setup, str]) -> pd.DataFrame:
    products, extruders = scaled.products.tolist(), scaled.extruders.tolist()
    rows: list[tuple[Any, ...]] = []
    for setup, name in names.items():
        machine = scaled.machines[setup.extruder]
        film = None if setup.film == NO_FILM else scaled.films[setup.film]
        trim = machine.figures.trim if machine else 0
        for lane, ticks in zip(setup.products, setup.rates, strict=True):
            rate = ticks * MINUTES_IN[plant.rate_per] / scaled.per_unit
            rows.append(
                (
                    name,
                    extruders[setup.extruder],
                    products[lane],
                    rate,
                    film,
                    scaled.width[lane],
                    trim,
                )
            )
    types: dict[str, Any] = {"film": "str", "rate": float, "width": float, "trim": float}
    return pd.DataFrame(rows, columns=_LANE_COLUMNS).astype(types)
