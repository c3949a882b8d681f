"""A schedule, as tables in the planner's units."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.flows import Flows, in_running_order
from mbptm.schedule.lateness import late_orders
from mbptm.schedule.layouts import Layout, lane_rates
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
    """The backlog, summed over all products and day ends."""
    lateness_bound: float
    """No schedule has less lateness. It equals `lateness` if that is proven least."""
    run_minutes: int
    baseline_lateness: float
    baseline_run_minutes: int
    runs: pd.DataFrame = field(repr=False)
    """date, extruder, batch, changeover and minutes, in running order for each extruder."""
    flows: pd.DataFrame = field(repr=False)
    """date, product, production, delivered, shipped, sold; then closing stock, outlet, backlog."""
    late_orders: pd.DataFrame = field(repr=False)
    """product, date, demand, late, days_late, complete, cause and blocker."""
    changeover_minutes: int = 0
    batches: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """batch, extruder, product, rate, film, width and the batch's trim: one row a lane."""
    orders: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """order, product, date, demand, and the day by which it is complete."""
    remedies: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """product and date of a late order; extruder, day, extra minutes and extra stock room."""


def schedule_of(
    plant: Plant, found: Candidate, baseline: tuple[int, ...], bound: float, optimal: bool
) -> Schedule:
    scaled, flows = found = with_ways_to_make_what_is_late(found)
    late = late_orders(scaled, flows)
    return Schedule(
        plant=plant,
        status="optimal" if optimal else "feasible",
        lateness=found.goals[0] / scaled.per_unit,
        lateness_bound=min(math.floor(bound), found.goals[0]) / scaled.per_unit,
        run_minutes=int(flows.minutes.sum()),
        baseline_lateness=baseline[0] / scaled.per_unit,
        baseline_run_minutes=baseline[1],
        runs=_runs(scaled, flows),
        flows=_flows(scaled, flows),
        late_orders=late,
        changeover_minutes=int(flows.changeover.sum()),
        batches=_lanes(plant, scaled, flows),
        orders=_orders(plant, scaled, flows),
        remedies=_remedies(found, late),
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
        for name in Flows._fields[Flows._fields.index("production") :]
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


def _orders(plant: Plant, scaled: ScaledPlant, flows: Flows) -> pd.DataFrame:
    """A product's orders are served oldest first, and then in the order of their rows."""
    given = plant.tables["orders"]
    book = scaled.orders.assign(date=given["date"].to_numpy()[scaled.orders["row"]])
    delivered, ordered = np.cumsum(flows.delivered, axis=1), 0 * scaled.opening_stock
    complete = np.zeros(len(book), dtype=np.int64)
    for at, _, product, day, amount, _ in book.sort_values(["date", "row"]).itertuples():
        ordered[product] += amount
        complete[at] = max(np.searchsorted(delivered[product], ordered[product]), day)
    table = given.loc[book["row"], ["product", "date", "demand"]].reset_index(drop=True)
    table.insert(0, "order", (book["row"] + 1).astype("str"))
    return table.assign(complete=pd.Series(scaled.days).reindex(complete).array)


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
