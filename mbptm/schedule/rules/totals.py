"""How the goods of all products share the two totals. Arrays are by day and product."""

from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints, first_come
from mbptm.schedule.rules.stores import follow_stores, stock_after_holding, stock_needed


class Targets(NamedTuple):
    """What is to stay in stock at each day's end, as far as the goods and the limits allow."""

    least: Ints
    """The outlets may sell only what is above it."""
    most: Ints
    """The outlets hold what is above it."""
    held: Ints
    """It stays although orders are open."""


class Levels(NamedTuple):
    """What is shipped on each day, and what is there at its end."""

    shipped: Ints
    spare: Ints
    """The stock less the open orders."""
    outlet: Ints
    stock: Ints


class Goods(NamedTuple):
    """What enters the stock, what asks for it, and the stores that it passes through."""

    supply: Ints
    demand: Ints
    sales: Ints
    stores: Any

    def needed(self, at_the_end: Any) -> Ints:
        """Returns the stock that later orders need, if this much is to be left on the last day."""
        needed = np.zeros_like(self.supply)
        stock_needed(self.demand, self.supply, self.stores, needed, at_the_end)
        return needed

    def usual_targets(self) -> Targets:
        """Returns targets by which only goods that sell, and that nothing needs, leave early."""
        none = np.zeros_like(self.supply)
        return Targets(self.needed(self.stores.min_stock), none + self.stores.stock_limit, none)

    def levels(self, targets: Targets) -> Levels:
        """Returns the levels that the targets lead to, whatever the totals."""
        levels = Levels(*np.zeros((4, *self.supply.shape), self.supply.dtype))
        least = np.maximum(targets.least, targets.held)
        most = np.maximum(targets.most, targets.held)
        follow_stores(self.supply, self.demand, self.sales, self.stores, least, most, levels)
        stock_after_holding(self.supply, self.stores, levels, targets.held, levels.stock)
        return levels

    def levels_within_totals(self, wished: Targets) -> Levels:
        """Returns levels near to the wished ones that keep both totals, if it finds any."""
        targets = Targets(*(each.copy() for each in wished))
        # Each round brings one more day within the totals, or finds that it cannot.
        for _ in range(2 * len(self.supply) + 1):
            np.maximum(targets.least, targets.held, out=targets.least)
            np.maximum(targets.most, targets.held, out=targets.most)
            levels = self.levels(targets)
            if not self._ease(levels, targets):
                break
        return levels

    def _ease(self, levels: Levels, targets: Targets) -> bool:
        """Changes the targets of the first day that breaks a total. Says whether it could."""
        over_in_stock = levels.stock.sum(axis=1) - self.stores.stock_total
        over_in_outlets = levels.outlet.sum(axis=1) - self.stores.outlet_total
        broken = np.flatnonzero((over_in_stock > 0) | (over_in_outlets > 0))
        if not broken.size:
            return False
        day = broken[0]
        stock = levels.stock[day]
        if over_in_outlets[day] > 0:
            just_shipped = np.minimum(levels.shipped[day], levels.outlet[day])
            could_stay = np.minimum(just_shipped, self.stores.stock_limit - stock)
            staying = first_come(could_stay, over_in_outlets[day])
            targets.most[day] = np.where(staying > 0, stock + staying, targets.most[day])
            return bool(staying.any())

        offers = self._could_leave(levels, day, outlet_room=-over_in_outlets[day])
        leaving = first_come(offers.ravel(), over_in_stock[day]).reshape(offers.shape).sum(axis=0)
        for target in targets:
            lowered = np.minimum(target[day], stock - leaving)
            target[day] = np.where(leaving > 0, lowered, target[day])
        return bool(leaving.any())

    def _could_leave(self, levels: Levels, day: int, outlet_room: int) -> Ints:
        """Returns rows of goods that could leave a day's stock, by product, the harmless first."""
        stores = self.stores
        spare = np.maximum(levels.spare[day], 0)
        held_back = levels.stock[day] - spare
        free = np.where(held_back > 0, 0, spare)
        outlet_before = levels.outlet[day - 1] if day else stores.opening_outlet
        could_sell = np.maximum(self.sales[day] - outlet_before - levels.shipped[day], 0)
        selling = np.minimum(free, could_sell)
        movable = np.maximum(
            np.minimum(free - selling, stores.outlet_limit - levels.outlet[day]), 0
        )

        surplus = np.clip(free - selling - self.needed(stores.min_stock)[day], 0, movable)
        not_for_orders = np.maximum(free - self.needed(0)[day], 0)
        # Goods that wait only for the minimum stock may as well be sold.
        selling_unordered = np.where(stores.min_stock > 0, np.minimum(selling, not_for_orders), 0)
        unordered = np.clip(not_for_orders - selling, 0, movable)
        to_hold = np.stack([surplus, unordered - surplus, movable - unordered])
        surplus, for_min_stock, for_orders = first_come(to_hold.ravel(), outlet_room).reshape(3, -1)
        selling_ordered = selling - selling_unordered
        return np.stack(
            [surplus, selling_unordered, for_min_stock, held_back, selling_ordered, for_orders]
        )
