"""A schedule, as tables in the planner's units."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.booking.jobs import job_table
from mbptm.schedule.explain.causes import late_orders
from mbptm.schedule.explain.orders import order_table
from mbptm.schedule.explain.remedies import remedy_table
from mbptm.schedule.numbering import run_numbers
from mbptm.schedule.outline import NEVER, NamedJob, NamedRun, Outline, iso, order_keys
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.plant.layouts import batch_names
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Setup
from mbptm.schedule.plant.shifts import Shifts, later, stretches
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.record.table import record_table
from mbptm.schedule.result import Result

_LANE_COLUMNS = ["batch", "extruder", "product", "rate", "film", "width", "trim"]


class Numbers(NamedTuple):
    """A schedule and its plant as whole numbers."""

    scaled: ScaledPlant
    result: Result


@dataclass(frozen=True, eq=False)
class Schedule:
    """Which batch runs on which day and for how long, and where the output goes.

    `solve_schedule` makes a schedule, and `close_day`, `advance` and `update` bring it up to date.
    Amounts are in the plant's unit.

    Attributes:
        plant: The plant that was scheduled.
        status: "optimal" if the schedule is proven best on all goals, else "feasible".
        lateness: What is overdue beyond the tolerance, times its priority, summed over day ends.
        lateness_bound: No schedule has less lateness. It equals `lateness` if that is proven least.
        run_minutes: The minutes in which the extruders make film.
        baseline_lateness: The lateness of the baseline in the last search of this very plant, or
            NaN if there was no such search.
        baseline_run_minutes: The running minutes of that baseline, or 0.
        runs: The columns date, extruder, batch, changeover and minutes, in running order for each
            extruder. If the calendar has starts, start and end follow.
        flows: The columns date, product, production, delivered, shipped and sold, and then stock,
            outlet and backlog at the day's end. With lead days, waste or arrivals, to_stock
            follows production, and is what enters the stock. Of a list of over 500 products, those
            that are not in use may have no rows.
        late_orders: The columns product, date, demand, late, days_late, complete, cause and
            blocker, for each product and day with a late amount. The blocker is a product on a
            neighbouring lane or, with the cause "centre_full", a centre.
        changeover_minutes: The minutes in which the extruders are changed over.
        batches: The columns batch, extruder, product, rate, film, width and the batch's trim, with
            one row for each lane that runs.
        orders: The columns order, product, date, demand, and the day by which the order is
            complete. The index is the order's row in the plant's table.
        delay: What the late orders count: each its priority times 3, and more for each day late.
        unmade: What orders still lack at the end, their tolerated parts included.
        unordered: The output that no order, no sale in the outlets and no minimum stock needs.
        cut_short: Whether its search was stopped, or had too little time. Orders that are late in
            it may well be on time after a full search.
        finishing: The columns date, centre, product, amount (of film, before waste) and minutes,
            in working order for each centre and day. It is empty without steps.

    Example:
        >>> plant = mbptm.Plant(
        ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 0}),
        ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
        ...     pd.DataFrame({"product": ["Bag"], "date": "2027-01-04", "demand": 100}),
        ...     pd.DataFrame({"extruder": ["E1"], "date": "2027-01-04", "minutes": 480}),
        ... )
        >>> schedule = mbptm.solve_schedule(plant)
        >>> schedule.status, schedule.run_minutes, schedule.lateness
        ('optimal', 50, 0.0)
    """

    plant: Plant = field(repr=False)
    status: str
    lateness: float
    lateness_bound: float
    run_minutes: int
    baseline_lateness: float
    baseline_run_minutes: int
    runs: pd.DataFrame = field(repr=False)
    flows: pd.DataFrame = field(repr=False)
    late_orders: pd.DataFrame = field(repr=False)
    changeover_minutes: int = 0
    batches: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    orders: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    delay: float = 0
    unmade: float = 0
    unordered: float = 0
    cut_short: bool = field(default=False, kw_only=True)
    finishing: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, kw_only=True)
    _numbers: Numbers | None = field(default=None, repr=False)
    _known: Outline = field(default_factory=Outline, repr=False)
    _if_day_is_over: "Schedule | None" = field(default=None, repr=False)
    """What `update` would have given for files of the next morning, where it could not tell."""

    @cached_property
    def remedies(self) -> pd.DataFrame:
        """The extra minutes and stock room with which late orders would be on time.

        They are worked out on first use, which may take about a second.

        Returns:
            A row for each late product and date for which a remedy was found. Its other columns
            are the extruder and the day that need more minutes, those minutes, and the room. In a
            plant with steps, `centre` may stand in place of the extruder, in a row for each one.

        Example:
            >>> plant = mbptm.Plant(
            ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 0}),
            ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
            ...     pd.DataFrame({"product": ["Bag"], "date": "2027-01-04", "demand": 100}),
            ...     pd.DataFrame({"extruder": ["E1"], "date": "2027-01-04", "minutes": 40}),
            ... )
            >>> mbptm.solve_schedule(plant).remedies["minutes"].tolist()
            [10]
        """
        return remedy_table(*numbers_of(self))

    @property
    def record(self) -> pd.DataFrame:
        """What has happened in the plant, in the order in which it was entered.

        `close_day`, `advance` and `update` add to it, and nothing is ever taken out.

        Returns:
            The columns date, time, entry, source, product, order, due, extruder, run, amount,
            planned, scrap, until, note and stands. A row no longer stands once it is replaced.

        Example:
            >>> plant = mbptm.Plant(
            ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 0}),
            ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
            ...     pd.DataFrame({"product": ["Bag"], "date": "2027-01-04", "demand": 100}),
            ...     pd.DataFrame({"extruder": ["E1"], "date": "2027-01-04", "minutes": 480}),
            ... )
            >>> rest = mbptm.close_day(mbptm.solve_schedule(plant), made={("A", "Bag"): 80})
            >>> rest.record.query("stands")[["entry", "source", "amount"]]
                 entry   source  amount
            0   listed  planner   100.0
            2  shipped  assumed    80.0
            3     made  planner    80.0
            4   closed  planner     NaN
        """
        return record_table(memory_of(self.plant).record)


def numbers_of(schedule: Schedule) -> Numbers:
    """Returns the whole numbers that the schedule's tables were made from.

    It is a function, so that it is no part of the public class.
    """
    assert schedule._numbers
    return schedule._numbers


def if_day_is_over(schedule: Schedule) -> Schedule | None:
    """Returns the schedule as it is if the files that it was just updated with are tomorrow's."""
    return schedule._if_day_is_over


def search_findings_of(schedule: Schedule) -> Outline:
    """Returns the schedule's runs, and what the last search has shown, without any flows."""
    return schedule._known


def outline_of(schedule: Schedule) -> Outline:
    """Returns the schedule in the form in which it is stored."""
    scaled, result = numbers_of(schedule)
    return schedule._known._replace(
        stock=_stock_by_date(scaled, result),
        late=_completion_dates(schedule),
        jobs=_named_jobs(schedule.finishing),
    )


def _named_jobs(finishing: pd.DataFrame) -> list[NamedJob]:
    dates = finishing["date"].dt.strftime("%Y-%m-%d")
    columns = (finishing[name].tolist() for name in ("centre", "product", "amount"))
    return list(map(NamedJob, dates.tolist(), *columns))


def _stock_by_date(plant: ScaledPlant, result: Result) -> dict[str, dict[str, float]]:
    """Returns the stock at each day's end in the plant's unit, for the products that have any."""
    products = plant.products.tolist()
    dates = [iso(day) for day in plant.days]
    stock: dict[str, dict[str, float]] = {}
    for date, ticks in zip(dates, result.flows.stock.T, strict=True):
        held = np.flatnonzero(ticks).tolist()
        amounts = (ticks[held] / plant.per_unit).tolist()
        if held:
            stock[date] = dict(zip([products[product] for product in held], amounts, strict=True))
    return stock


def _completion_dates(schedule: Schedule) -> dict[str, str]:
    """Returns the date by which each late order is complete, under the order's key."""
    scaled, result = numbers_of(schedule)
    keys = order_keys(schedule.plant, scaled)
    dates = [*map(iso, scaled.days), NEVER]
    late = np.flatnonzero(result.complete > scaled.book.day)
    return {keys[order]: dates[result.complete[order]] for order in late}


def schedule_of(plant: Plant, scaled: ScaledPlant, result: Result, known: Outline) -> Schedule:
    """Returns the tables of a valid result.

    `known` says what a search has shown, and has the earlier runs, whose numbers are kept.
    """
    scores = result.scores
    baseline_lateness, baseline_minutes, *_ = known.baseline or (math.nan, 0)
    names = batch_names(scaled, (run.setup for run in result.runs))
    return Schedule(
        plant=plant,
        status="optimal" if known.optimal else "feasible",
        lateness=scores.lateness / scaled.per_lateness,
        lateness_bound=min(math.floor(known.bound), scores.lateness) / scaled.per_lateness,
        run_minutes=scores.running,
        baseline_lateness=baseline_lateness / scaled.per_lateness,
        baseline_run_minutes=int(baseline_minutes),
        runs=_run_table(scaled, result, names),
        flows=_flow_table(scaled, result),
        late_orders=late_orders(scaled, result),
        changeover_minutes=scores.changeovers,
        batches=_lane_table(plant, scaled, names),
        orders=order_table(plant, scaled, result),
        delay=scores.delay / scaled.book.per_delay,
        unmade=scores.unmade / scaled.per_unit,
        unordered=scores.unordered / scaled.per_unit,
        cut_short=known.cut_short,
        finishing=job_table(scaled, result.worked),
        _numbers=Numbers(scaled, result),
        _known=_with_named_runs(known, plant, scaled, result, names),
    )


def _with_named_runs(
    known: Outline, plant: Plant, scaled: ScaledPlant, result: Result, names: dict[Setup, str]
) -> Outline:
    ledger = ledger_of(memory_of(plant).record)
    earlier = known._replace(last_number=max(known.last_number, ledger.last_run_number))
    on_extruders = {extruder: mounted.run for extruder, mounted in ledger.mounted.items()}
    numbers = run_numbers(scaled, result.runs, earlier, on_extruders)
    products = scaled.products.tolist()
    extruders = scaled.extruders.tolist()
    dates = [iso(day) for day in scaled.days]
    locked = {(run.day, run.setup) for run in scaled.fixed}
    runs = [
        NamedRun(
            date=dates[run.day],
            extruder=extruders[run.setup.extruder],
            batch=names[run.setup],
            lanes=tuple(products[lane] for lane in run.setup.products),
            minutes=run.minutes,
            number=number,
            is_locked=(run.day, run.setup) in locked,
        )
        for run, number in zip(result.runs, numbers, strict=True)
    ]
    return known._replace(runs=runs, last_number=max([earlier.last_number, *numbers]))


def _run_table(plant: ScaledPlant, result: Result, names: dict[Setup, str]) -> pd.DataFrame:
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
    """Returns the table of runs with the times of day at which each starts and ends."""
    busy = runs["changeover"] + runs["minutes"]
    minutes_done = busy.groupby([runs["extruder"], runs["date"]]).cumsum()
    rows = zip(runs["extruder"].tolist(), runs["date"], minutes_done, runs["minutes"], strict=True)
    times = [
        _start_and_end(plant.shifts.get((extruder, date), []), done, minutes)
        for extruder, date, done, minutes in rows
    ]
    return runs.assign(
        start=pd.array([start for start, _ in times], dtype="datetime64[s]"),
        end=pd.array([end for _, end in times], dtype="datetime64[s]"),
    )


def _start_and_end(
    shifts: Shifts, minutes_done: int, minutes: int
) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
    """Returns the times of a run after which `minutes_done` of its day are over, if it has any.

    A row that is all changeover starts and ends where that changeover ends.
    """
    length = max(minutes, 1)
    parts = stretches(shifts, minutes_done - length, length)
    if not parts:
        return None, None
    start, _ = parts[0]
    end = later(*parts[-1])
    return (start if minutes else end), end


def _flow_table(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([plant.days, plant.products], names=["date", "product"])
    amounts = {
        name: (ticks.T.ravel() / plant.per_unit).astype(float)
        for name, ticks in result.flows._asdict().items()
    }
    if not plant.has_finishing:
        del amounts["to_stock"]
    return pd.DataFrame(amounts, index=index).reset_index()


def _lane_table(plant: Plant, scaled: ScaledPlant, names: dict[Setup, str]) -> pd.DataFrame:
    products = scaled.products.tolist()
    extruders = scaled.extruders.tolist()
    films = scaled.films.tolist()
    rows: list[tuple[Any, ...]] = []
    for setup, batch in names.items():
        extruder = extruders[setup.extruder]
        machine = scaled.machines[setup.extruder]
        film = None if setup.film == NO_FILM else films[setup.film]
        trim = machine.figures.trim if machine else 0
        for lane, ticks in zip(setup.products, setup.rates, strict=True):
            rate = ticks * MINUTES_IN[plant.rate_per] / scaled.per_unit
            rows.append((batch, extruder, products[lane], rate, film, scaled.width[lane], trim))
    types: dict[str, Any] = {"film": "str", "rate": float, "width": float, "trim": float}
    return pd.DataFrame(rows, columns=_LANE_COLUMNS).astype(types)
