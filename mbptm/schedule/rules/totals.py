"""How the goods of all products share the stock total and the outlet total.

Arrays are by day and product, in ticks.
"""

from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints, first_come
from mbptm.schedule.rules.stores import follow_stores, stock_after_holding, stock_needed


class Targets(NamedTuple):
    """What is to stay in stock at each day's end, as far as the goods and the limits allow."""

    least: Ints
    """The stock that stays even if the outlets could sell it."""
    most: Ints
    """The stock above which goods go to the outlets, to be held there."""
    held: Ints
    """The stock that stays although orders are open."""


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
        zeros = np.zeros_like(self.supply)
        return Targets(
            least=self.needed(self.stores.min_stock),
            most=zeros + self.stores.stock_limit,
            held=zeros,
        )

    def levels(self, targets: Targets) -> Levels:
        """Returns the levels that the targets lead to, whatever the totals."""
        levels = Levels(*np.zeros((len(Levels._fields), *self.supply.shape), self.supply.dtype))
        least = np.maximum(targets.least, targets.held)
        most = np.maximum(targets.most, targets.held)
        follow_stores(self.supply, self.demand, self.sales, self.stores, least, most, levels)
        stock_after_holding(self.supply, self.stores, levels, targets.held, levels.stock)
        return levels

    def levels_within_totals(self, wanted: Targets) -> Levels:
        """Returns levels near to the wanted targets that keep both totals, if it finds any."""
        targets = Targets(*(target.copy() for target in wanted))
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
        days_over = np.flatnonzero((over_in_stock > 0) | (over_in_outlets > 0))
        if not days_over.size:
            return False
        day = days_over[0]
        if over_in_outlets[day] > 0:
            return self._ship_less(levels, targets, day, excess=over_in_outlets[day])
        return self._keep_less(
            levels, targets, day, excess=over_in_stock[day], outlet_room=-over_in_outlets[day]
        )

    def _ship_less(self, levels: Levels, targets: Targets, day: int, excess: int) -> bool:
        """Raises the day's targets to keep the outlets' excess in stock. Says whether it could."""
        stock = levels.stock[day]
        just_shipped = np.minimum(levels.shipped[day], levels.outlet[day])
        could_stay = np.minimum(just_shipped, self.stores.stock_limit - stock)
        staying = first_come(could_stay, excess)
        targets.most[day] = np.where(staying > 0, stock + staying, targets.most[day])
        return bool(staying.any())

    def _keep_less(
        self, levels: Levels, targets: Targets, day: int, excess: int, outlet_room: int
    ) -> bool:
        """Lowers the day's targets to let the stock's excess leave. Says whether it could."""
        could_leave = self._could_leave(levels, day, outlet_room)
        leaving = _row_by_row(could_leave, excess).sum(axis=0)
        for target in targets:
            lowered = np.minimum(target[day], levels.stock[day] - leaving)
            target[day] = np.where(leaving > 0, lowered, target[day])
        return bool(leaving.any())

    def _could_leave(self, levels: Levels, day: int, outlet_room: int) -> Ints:
        """Returns the goods that could leave a day's stock, by kind and product.

        The kinds whose leaving does the least harm come first.
        """
        stores = self.stores
        spare = np.maximum(levels.spare[day], 0)
        held_back = levels.stock[day] - spare
        shippable = np.where(held_back > 0, 0, spare)
        not_for_orders = np.maximum(shippable - self.needed(0)[day], 0)

        # The outlets would sell these on the same day, so they take no room there.
        outlet_before = levels.outlet[day - 1] if day else stores.opening_outlet
        could_sell = np.maximum(self.sales[day] - outlet_before - levels.shipped[day], 0)
        selling = np.minimum(shippable, could_sell)
        # Goods that wait only for the minimum stock may as well be sold.
        selling_unordered = np.where(stores.min_stock > 0, np.minimum(selling, not_for_orders), 0)
        selling_ordered = selling - selling_unordered

        # The outlets would have to hold these, within their limits and their total.
        unsold = shippable - selling
        movable = np.maximum(np.minimum(unsold, stores.outlet_limit - levels.outlet[day]), 0)
        unneeded = np.clip(unsold - self.needed(stores.min_stock)[day], 0, movable)
        unordered = np.clip(not_for_orders - selling, 0, movable)
        to_hold = np.stack([unneeded, unordered - unneeded, movable - unordered])
        surplus, for_min_stock, for_orders = _row_by_row(to_hold, outlet_room)
        return np.stack(
            [surplus, selling_unordered, for_min_stock, held_back, selling_ordered, for_orders]
        )


def _row_by_row(claims: Ints, amount: int) -> Ints:
    """Returns what each claim of a table gets of the amount, if the first rows are met first."""
    return first_come(claims.ravel(), amount).reshape(claims.shape)
