"""Where the output of given runs goes, day by day, in exact ticks."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints, first_come
from mbptm.schedule.scaled import ScaledPlant


class Flows(NamedTuple):
    """`minutes` is by batch and day, the rest by product and day. Levels are at the day's end."""

    minutes: Ints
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


def follow(plant: ScaledPlant, minutes: Ints, wished_backlog: Ints, wished_stock: Ints) -> Flows:
    """Deliver and ship so that backlog and stock come as near the wishes as the limits let.

    The wishes come from a float solver, whose last digits are mended here. If the runs make too
    much, the result breaks a limit, which the audit finds.
    """
    production = made(plant, minutes)
    stock, outlet, backlog = plant.opening_stock, plant.opening_outlet, 0 * plant.opening_stock
    days = []
    for day in range(len(plant.days)):
        unsold = outlet - plant.sales[:, day]
        stock, backlog = stock + production[:, day], backlog + plant.demand[:, day]
        no_room = stock - plant.stock_limit - (plant.outlet_limit - unsold)
        wished = np.maximum(np.maximum(backlog - wished_backlog[:, day], no_room), 0)
        delivered = np.minimum(np.minimum(stock, backlog), wished)
        stock, backlog = stock - delivered, backlog - delivered
        shipped = _shipment(plant, stock, unsold, wished_stock[:, day])
        sold = np.minimum(outlet + shipped, plant.sales[:, day])
        stock, outlet = stock - shipped, outlet + shipped - sold
        days.append((delivered, shipped, sold, stock, outlet, backlog))
    return Flows(minutes, production, *np.transpose(days, (1, 2, 0)))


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
