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

    @property
    def goals(self) -> tuple[int, int, int]:
        """Lateness, running minutes and stock, each signed so that less is better."""
        return int(self.backlog.sum()), -int(self.minutes.sum()), int(self.stock.sum())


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
    plant: ScaledPlant, minutes: Ints, wished_stock: Ints, place: Ints | None = None
) -> Flows:
    """Deliver all that can be, and ship so that stock comes as near the wish as the limits let.

    The wish comes from a float solver, whose last digits are mended here. If the runs make too
    much, the result breaks a limit, which the audit finds.
    """
    production = made(plant, minutes)
    stock, outlet, backlog = plant.opening_stock, plant.opening_outlet, 0 * plant.opening_stock
    days = []
    for day in range(len(plant.days)):
        unsold = outlet - plant.sales[:, day]
        stock, backlog = stock + production[:, day], backlog + plant.demand[:, day]
        delivered = np.minimum(stock, backlog)
        stock, backlog = stock - delivered, backlog - delivered
        shipped = _shipment(plant, stock, unsold, wished_stock[:, day])
        sold = np.minimum(outlet + shipped, plant.sales[:, day])
        stock, outlet = stock - shipped, outlet + shipped - sold
        days.append((delivered, shipped, sold, stock, outlet, backlog))
    place = np.zeros_like(minutes) if place is None else place
    taken = changeovers(plant, minutes, place)[0]
    return Flows(minutes, place, taken, production, *np.transpose(days, (1, 2, 0)))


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
