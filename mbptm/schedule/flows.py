"""Where the output of given runs goes, day by day, in exact ticks."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints, first_come
from mbptm.schedule.scaled import ScaledPlant


class Flows(NamedTuple):
    """The first three are by batch and day, the rest by product and day.

    Levels are at the day's end.
    """

    minutes: Ints
    place: Ints
    """Runs follow each other on their extruder in rising order of this."""
    changeover: Ints
    production: Ints
    delivered: Ints
    shipped: Ints
    sold: Ints
    stock: Ints
    outlet: Ints
    backlog: Ints
    overdue: Ints
    """The backlog by tier."""
    late: Ints
    """The backlog, with each tier at its weight."""

    @property
    def goals(self) -> tuple[int, int, int]:
        """Lateness, running minutes and stock, each signed so that less is better."""
        return int(self.late.sum()), -int(self.minutes.sum()), int(self.stock.sum())


def goals_of(flows: Flows, aim: str) -> tuple[int, ...]:
    """In the aim's order."""
    lateness, idle, stock = flows.goals
    if aim == "running-time":
        return flows.goals
    return lateness, int(flows.changeover.sum()), -idle if aim == "orders-only" else idle, stock


def in_running_order(plant: ScaledPlant, minutes: Ints, place: Ints) -> tuple[Ints, Ints]:
    """The batch and the day of each run: by extruder, day and place."""
    batches, days = np.nonzero(minutes)
    order = np.lexsort((batches, place[batches, days], days, plant.extruder[batches]))
    return batches[order], days[order]


def changeovers(plant: ScaledPlant, minutes: Ints, place: Ints) -> tuple[Ints, Ints]:
    """What each run takes beforehand, and its least minutes."""
    batches, days = in_running_order(plant, minutes, place)
    extruders = plant.extruder[batches]
    first = extruders != np.append(-1, extruders[:-1])
    before = np.where(first, plant.opening_batch[extruders], np.roll(batches, 1))
    film_before = np.where(first, plant.opening_film[extruders], plant.film[before])
    goes_on = (before == batches) & plant.carry_over
    taken, least = np.zeros((2, *minutes.shape), dtype=np.int64)
    change = plant.changeover[batches] + plant.film_change[film_before, plant.film[batches]]
    taken[batches, days] = np.where(goes_on, 0, change)
    least[batches, days] = np.where(goes_on, 1, plant.min_run[batches])
    return taken, least


def follow(
    plant: ScaledPlant,
    minutes: Ints,
    wished_stock: Ints,
    place: Ints | None = None,
    kept: Ints | None = None,
) -> Flows:
    """Deliver all that can be, and ship so that stock comes as near the wish as the limits let.

    `kept` is the stock that a tier may not take, by tier, product and day: unless given, what the
    tiers above it will need. The wish comes from a float solver, whose last digits are mended here.
    If the runs make too much, the result breaks a limit, which the audit finds.
    """
    production = made(plant, minutes)
    kept = _needed_above(plant, production) if kept is None else kept
    stock, outlet, overdue = plant.opening_stock, plant.opening_outlet, 0 * plant.weights
    days, tiers = [], []
    for day in range(len(plant.days)):
        unsold = outlet - plant.sales[:, day]
        stock, due = stock + production[:, day], overdue + plant.tiers[..., day]
        stock, overdue = deliver(stock, due, kept[..., day])
        # What must leave the stock goes to the open orders before the outlets.
        backlog = overdue.sum(axis=0)
        wished = np.where(backlog > 0, stock, wished_stock[:, day])
        leaving = _shipment(plant, stock, unsold - backlog, wished)
        shipped, overdue = deliver(leaving, overdue, 0 * overdue)
        sold = np.minimum(outlet + shipped, plant.sales[:, day])
        stock, outlet = stock - leaving, outlet + shipped - sold
        days.append(
            ((due - overdue).sum(axis=0), shipped, sold, stock, outlet, overdue.sum(axis=0))
        )
        tiers.append(overdue)
    place, overdue = np.zeros_like(minutes) if place is None else place, np.stack(tiers, axis=-1)
    taken, late = (
        changeovers(plant, minutes, place)[0],
        (plant.weights[..., None] * overdue).sum(axis=0),
    )
    return Flows(minutes, place, taken, production, *np.transpose(days, (1, 2, 0)), overdue, late)  # type: ignore[call-arg]


def deliver(stock: Ints, due: Ints, kept: Ints) -> tuple[Ints, Ints]:
    """One day's stock and overdue tiers, after each tier in turn has taken what it may."""
    overdue = due.copy()
    for tier in range(len(due)):
        taken = np.minimum(np.maximum(stock - kept[tier] * bool(tier), 0), due[tier])
        stock, overdue[tier] = stock - taken, due[tier] - taken
    return stock, overdue


def _needed_above(plant: ScaledPlant, production: Ints) -> Ints:
    short, needed = np.cumsum(plant.tiers, axis=0) - plant.tiers - production, 0 * plant.tiers
    for day in range(len(plant.days) - 1, 0, -1):
        needed[..., day - 1] = np.minimum(
            np.maximum(needed[..., day] + short[..., day], 0), plant.stock_limit
        )
    return needed


def made(plant: ScaledPlant, minutes: Ints) -> Ints:
    production = np.zeros_like(plant.demand)
    products, batches = np.nonzero(plant.rate)
    np.add.at(production, products, plant.rate[products, batches, None] * minutes[batches])
    return production


def _shipment(plant: ScaledPlant, stock: Ints, unsold: Ints, wished: Ints) -> Ints:
    """`unsold` is what the outlets would keep without a shipment; below 0, they could sell more."""
    least = np.maximum(stock - plant.stock_limit, 0)
    most = np.minimum(stock, plant.outlet_limit - unsold)
    shipped = np.minimum(np.maximum(stock - wished, least), most)
    staying = np.maximum(unsold + shipped, 0)
    spare = np.maximum(np.minimum(staying, shipped - least), 0)
    shipped = shipped - first_come(spare, int(staying.sum()) - plant.outlet_total)
    # What sells at once takes no room, so it relieves the stock first.
    for ceiling in (np.minimum(most, -unsold), most):
        excess = int((stock - shipped).sum()) - plant.stock_total
        shipped = shipped + first_come(np.maximum(ceiling - shipped, 0), excess)
    return shipped
