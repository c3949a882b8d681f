"""The orders that a schedule serves late, and the cause that its figures show."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.schedule.flows import Flows, in_running_order
from mbptm.schedule.scaled import ScaledPlant

COLUMNS = ["product", "date", "demand", "late", "days_late", "complete", "cause", "blocker"]


def counted(plant: ScaledPlant, by_tier: Ints) -> Ints:
    """Summed over the tiers, without what is tolerated."""
    return (by_tier * (plant.weights[..., None] > 0)).sum(axis=0)


def late_amounts(plant: ScaledPlant, flows: Flows) -> Ints:
    """By product and day: what falls due and is not delivered."""
    return counted(plant, np.minimum(flows.overdue, plant.tiers))


def late_orders(plant: ScaledPlant, flows: Flows) -> pd.DataFrame:
    """A product's orders are served oldest first. `complete` is NaT for one that stays open."""
    late, ordered = late_amounts(plant, flows), np.cumsum(plant.tiers, axis=2)
    delivered = ordered - flows.overdue
    causes, rows = _Causes(plant, flows), list[tuple[Any, ...]]()
    for day, product in np.argwhere(late.T > 0).tolist():
        tiers = (plant.weights[:, product] > 0) & (plant.tiers[:, product, day] > 0)
        done = int(
            (delivered[tiers, product] < ordered[tiers, product, day, None]).sum(axis=1).max()
        )
        rows.append(
            (
                plant.products[product],
                plant.days[day],
                plant.demand[product, day] / plant.per_unit,
                late[product, day] / plant.per_unit,
                done - day,
                plant.days[done] if done < len(plant.days) else pd.NaT,
                *causes.of(product, day),
            )
        )
    types = {"date": plant.days.dtype, "complete": plant.days.dtype, "blocker": "str"}
    return pd.DataFrame(rows, columns=COLUMNS).astype(types)


def _film_changes(plant: ScaledPlant, flows: Flows) -> Ints:
    """By batch and day: what it would take after its extruder's last run."""
    film_on = np.repeat(plant.opening_film[:, None], len(plant.days), axis=1)
    for batch, day in zip(*in_running_order(plant, flows.minutes, flows.place), strict=True):
        film_on[plant.extruder[batch], day:] = plant.film[batch]
    return plant.film_change[film_on[plant.extruder], plant.film[:, None]]


class _Causes:
    """Asks what would stop one more minute, or one more shortest run, by the order's day."""

    def __init__(self, plant: ScaledPlant, flows: Flows) -> None:
        self.plant, self.flows = plant, flows
        running, busy = flows.minutes > 0, np.zeros_like(plant.available)
        np.add.at(busy, plant.extruder, flows.minutes + flows.changeover)
        self.step: Ints = np.where(running, 1, plant.min_run[:, None])
        needed = self.step + ~running * (plant.changeover[:, None] + _film_changes(plant, flows))
        self.has_time = (plant.available - busy)[plant.extruder] >= needed
        self.no_room = cache(self._no_room)

    def of(self, product: int, day: int) -> tuple[str, str | None]:
        batches = np.flatnonzero(self.plant.rate[product])
        if not batches.size:
            return "no_batch", None
        chances = np.argwhere(self.has_time[batches, : day + 1].T)
        if not chances.size:
            return "extruders_full", None
        latest, batch = chances[-1]
        lanes, totals_full = self.no_room(batches[batch], latest)
        if neighbours := [lane for lane in lanes if lane != product]:
            return "neighbour_full", self.plant.products[neighbours[0]]
        return ("own_room" if lanes else "totals_full" if totals_full else "other"), None

    def _no_room(self, batch: int, day: int) -> tuple[list[int], bool]:
        """The lanes that could not hold the extra output, and whether the totals could not."""
        plant, flows = self.plant, self.flows
        lanes = np.flatnonzero(plant.rate[:, batch])
        stock, outlet = flows.stock[:, day:], flows.outlet[:, day:]
        unsold = np.cumsum((plant.sales[lanes] - flows.sold[lanes])[:, day:], axis=1)
        extra = plant.rate[lanes, batch, None] * self.step[batch, day]
        to_hold = np.maximum(extra - flows.backlog[lanes, day:] - unsold, 0)
        in_stock = np.minimum(
            plant.stock_limit[lanes, None] - stock[lanes], plant.stock_total - stock.sum(axis=0)
        )
        in_outlets = np.minimum(
            plant.outlet_limit[lanes, None] - outlet[lanes], plant.outlet_total - outlet.sum(axis=0)
        )
        shared = plant.stock_total + plant.outlet_total - (stock + outlet).sum(axis=0)
        full = (to_hold > in_stock + in_outlets).any(axis=1)
        totals_full = to_hold.sum(axis=0) > shared
        return lanes[full & ~totals_full.any()].tolist(), bool(totals_full.any())
