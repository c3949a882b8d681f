"""The room that the stock has for what leaves the last step. Film that has none waits."""

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import finished_goods, supply_of
from mbptm.schedule.rules.totals import Goods


def is_room_limited(plant: ScaledPlant) -> bool:
    """Says whether a limit of the stores can hold up any centre."""
    stores = plant.stores
    has_own_limit = stores.stock_limit < stores.plenty
    return stores.has_totals or bool((has_own_limit & plant.routes.has_steps).any())


class Room:
    """Follows the stock through the days, as the centres fill it. Amounts are goods, in ticks."""

    def __init__(self, plant: ScaledPlant, production: Ints) -> None:
        self._plant = plant
        supply = supply_of(plant, production, np.zeros_like(plant.routes.arriving))
        goods = Goods(supply.T, plant.demand.T, plant.sales.T, plant.stores)
        levels = goods.levels_within_totals(goods.usual_targets())
        self._spare = levels.spare.T.copy()
        """The stock less the open orders, by product and day."""
        self._free = plant.stores.stock_total - np.maximum(self._spare, 0).sum(axis=0)
        """What the stock total leaves, by day."""
        outlet_gain = np.diff(levels.outlet.T, prepend=plant.stores.opening_outlet[:, None])
        self._unsold = plant.sales - (levels.shipped.T - outlet_gain)
        all_goods = finished_goods(plant, production) + plant.coming - plant.arrivals
        self._for_sale = np.maximum(all_goods.sum(axis=1) + np.minimum(self._spare[:, -1], 0), 0)
        """The goods that no order needs, by product."""
        self._on_offer: dict[int, int] = {}

    def open_day(self, day: int) -> None:
        """Counts today's outlet sales like orders, as far as there are goods beyond the orders."""
        plant = self._plant
        sales = np.minimum(self._unsold[:, day], self._for_sale)
        # An unmet sale is taken back tonight, and goods that arrive later might then not fit.
        has_arrivals = plant.arrivals[:, day + 1 :].any(axis=1).astype(bool)
        selling = np.flatnonzero((sales > 0) & plant.routes.has_steps & ~has_arrivals)
        self._on_offer = {product: sales[product] for product in selling.tolist()}
        for product, sale in self._on_offer.items():
            self.add(product, day, -sale)

    def close_day(self, day: int) -> None:
        """Takes back the sales that have found no goods."""
        for product, sale in self._on_offer.items():
            unmet = min(self.leaving(product, day), sale)
            self.add(product, day, unmet)
            self._for_sale[product] -= sale - unmet

    def leaving(self, product: int, day: int) -> int:
        """Returns the goods that would leave the stock on the day on which they enter it."""
        return max(-int(self._spare[product, day]), 0)

    def most(self, product: int, day: int) -> int:
        """Returns the goods that can enter the stock today, and break no limit on any later day."""
        spare = self._spare[product, day:]
        own_room = self._plant.stores.stock_limit[product] - spare
        shared_room = np.maximum(-spare, 0) + np.maximum(self._free[day:], 0)
        return max(int(np.minimum(own_room, shared_room).min()), 0)

    def add(self, product: int, day: int, goods: int) -> None:
        """Puts goods in stock from this day on."""
        spare = self._spare[product, day:]
        self._free[day:] += np.maximum(spare, 0) - np.maximum(spare + goods, 0)
        spare += goods
