"""A schedule, as tables in the planner's units."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.clock import with_clock_times
from mbptm.schedule.flows import Flows, in_running_order
from mbptm.schedule.lateness import late_orders
from mbptm.schedule.layouts import Layout, lane_rates
from mbptm.schedule.orders import order_table
from mbptm.schedule.outline import NamedRun, Outline, iso
from mbptm.schedule.plant import Plant
from mbptm.schedule.remedies import remedies, with_ways_to_make_what_is_late
from mbptm.schedule.runs import Candidate
from mbptm.schedule.scaled import ScaledPlant

_LANE_COLUMNS = ["batch", "extruder", "product", "rate", "film", "width", "trim"]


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
    """date, product, production, delivered, shipped, sold; then closing stock, outlet, backlog."""
    late_orders: pd.DataFrame = field(repr=False)
    """product, date, demand, late, days_late, complete, cause and blocker."""
    changeover_minutes: int = 0
    batches: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """batch, extruder, product, rate, film, width and the batch's trim: one row a lane."""
    orders: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """order, product, date, demand, and the day by which it is complete; by the order's row."""
    _found: Candidate | None = field(default=None, repr=False)
    _known: Outline = field(default_factory=Outline, repr=False)

    @cached_property
    def remedies(self) -> pd.DataFrame:
        """product and date of a late order; extruder, day, extra minutes and extra stock room."""
        return _remedies(found_in(self), self.late_orders)


def found_in(schedule: Schedule) -> Candidate:
    """A function, so that it is no part of the public class."""
    assert schedule._found
    return schedule._found


def outline_of(schedule: Schedule) -> Outline:
    lanes, flows = schedule.batches.groupby("batch")["product"].agg(tuple), schedule.flows
    runs = schedule.runs[["date", "extruder", "batch", "minutes"]].itertuples(index=False)
    held = flows[flows["stock"] > 0].set_index("product").groupby("date")["stock"]
    return schedule._known._replace(
        runs=[
            NamedRun(iso(date), extruder, batch, lanes[batch], minutes)
            for date, extruder, batch, minutes in runs
        ],
        stock={iso(date): dict(zip(each.index, each.tolist(), strict=True)) for date, each in held},
    )


def schedule_of(plant: Plant, found: Candidate, known: Outline) -> Schedule:
    """`known` says what a search has shown."""
    scaled, flows = found = with_ways_to_make_what_is_late(found)
    baseline = known.baseline or (math.nan, 0)
    return Schedule(
        plant=plant,
        status="optimal" if known.optimal else "feasible",
        lateness=found.goals[0] / scaled.per_lateness,
        lateness_bound=min(math.floor(known.bound), found.goals[0]) / scaled.per_lateness,
        run_minutes=int(flows.minutes.sum()),
        baseline_lateness=baseline[0] / scaled.per_lateness,
        baseline_run_minutes=int(baseline[1]),
        runs=with_clock_times(_runs(scaled, flows), plant.tables["calendar"]),
        flows=_flows(scaled, flows),
        late_orders=late_orders(scaled, flows),
        changeover_minutes=int(flows.changeover.sum()),
        batches=_lanes(plant, scaled, flows),
        orders=order_table(plant, found),
        _found=found,
        _known=known,
    )


def _runs(plant: ScaledPlant, flows: Flows) -> pd.DataFrame:
    batches, days = in_running_order(plant, flows.minutes, flows.place)
    order = np.argsort(days, kind="stable")
    batches, days = batches[order], days[order]
    return pd.DataFrame(
        {
            "date": plant.days[days],
            "extruder": plant.extruders[plant.extruder[batches]],
            "batch": plant.batches[batches],
            "changeover": flows.changeover[batches, days],
            "minutes": flows.minutes[batches, days],
        }
    )


def _flows(plant: ScaledPlant, flows: Flows) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([plant.days, plant.products], names=["date", "product"])
    amounts = {
        name: (getattr(flows, name).T.ravel() / plant.per_unit).astype(float)
        for name in Flows._fields[
            Flows._fields.index("production") : Flows._fields.index("overdue")
        ]
    }
    return pd.DataFrame(amounts, index=index).reset_index()


def _lanes(plant: Plant, scaled: ScaledPlant, flows: Flows) -> pd.DataFrame:
    listed, rows = plant.tables["batches"].groupby("batch"), list[tuple[Any, ...]]()
    for batch in np.flatnonzero(flows.minutes.any(axis=1)).tolist():
        name, extruder = scaled.batches[batch], int(scaled.extruder[batch])
        machine = scaled.machines[extruder]
        if lanes := scaled.layouts[batch]:
            ticks = lane_rates(scaled, Layout(extruder, lanes)).tolist()
            rates = [each * MINUTES_IN[plant.rate_per] / scaled.per_unit for each in ticks]
        else:
            own = listed.get_group(name)
            lanes, rates = (
                tuple(scaled.products.get_indexer(pd.Index(own["product"]))),
                own["rate"].tolist(),
            )
        film = scaled.films[scaled.film[batch]] if scaled.film[batch] >= 0 else None
        for lane, rate in zip(lanes, rates, strict=True):
            width = scaled.width[lane] if scaled.width.size else np.nan
            trim = machine.figures.trim if machine else 0
            rows.append(
                (name, scaled.extruders[extruder], scaled.products[lane], rate, film, width, trim)
            )
    return pd.DataFrame(rows, columns=_LANE_COLUMNS).astype(
        {"film": "str", "rate": float, "width": float, "trim": float}
    )


def _remedies(found: Candidate, late: pd.DataFrame) -> pd.DataFrame:
    plant = found.plant
    rows = [
        (
            product,
            date,
            plant.extruders[each.extruder],
            plant.days[each.day],
            each.minutes,
            each.room / plant.per_unit,
        )
        for product, date, each in zip(late["product"], late["date"], remedies(found), strict=True)
        if each
    ]
    table = pd.DataFrame(rows, columns=["product", "date", "extruder", "day", "minutes", "room"])
    return table.astype(
        {"product": "str", "date": plant.days.dtype, "day": plant.days.dtype, "room": float}
    )
