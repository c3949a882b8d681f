"""The way of a plant's goods after the extruder, as whole numbers. Arrays are by product."""

from typing import Any, NamedTuple, Self

import numpy as np

from mbptm.base.exact import Ints
from mbptm.base.settings import TOTALS
from mbptm.schedule.rules.totals import Goods


class Finishing(NamedTuple):
    """How long printing, cutting and sealing take, and what share of the film they leave."""

    lead_days: Ints
    """The working days from the extruder to the stock, if no centre makes the film wait."""
    good_parts: Ints
    """The parts of the output that are not waste, out of `all_parts`."""
    all_parts: Ints

    def of(self, products: Any) -> Self:
        """Returns the figures of one product, or of an array of them."""
        return type(self)(*(figures[products] for figures in self))


class Stores(NamedTuple):
    """What factory stock and the outlets hold at the start and at most, in ticks."""

    opening_stock: Ints
    opening_outlet: Ints
    stock_limit: Ints
    outlet_limit: Ints
    min_stock: Ints
    """The least stock that the last day is to end with."""
    stock_total: int
    """The most that the factory can store of all products together."""
    outlet_total: int
    """The most that the outlets can hold of all products together."""
    plenty: int
    """More than the plant can ever hold. It stands for every limit that is missing or larger."""

    @property
    def has_totals(self) -> bool:
        """Says whether either total can be reached."""
        return min(self.stock_total, self.outlet_total) < self.plenty

    @classmethod
    def of(cls, ticks: dict[str, Ints], plenty: int, dtype: type) -> Self:
        """Returns the stores from the plant's columns of the same names.

        A store that opens above its limit may stay that full. What was `made_today` does not
        count for that, since it may still leave today.
        """
        figures: dict[str, Any] = {
            name: np.minimum(ticks[name], plenty).astype(dtype)
            for name in cls._fields
            if name in ticks
        }
        figures |= {name: int(figures[name].item()) for name in TOTALS}
        stores = cls(**figures, plenty=plenty)
        this_morning = np.maximum(stores.opening_stock - ticks["made_today"].astype(dtype), 0)
        return stores.holding(this_morning[None], stores.opening_outlet[None])

    def holding(self, stock: Ints, outlet: Ints) -> Self:
        """Returns the stores with their limits raised to these levels, by day and product."""
        return self._replace(
            stock_limit=np.maximum(self.stock_limit, stock.max(axis=0)),
            outlet_limit=np.maximum(self.outlet_limit, outlet.max(axis=0)),
            stock_total=int(max(self.stock_total, stock.sum(axis=1).max())),
            outlet_total=int(max(self.outlet_total, outlet.sum(axis=1).max())),
        )


def with_room_for_arrivals(goods: Goods) -> Stores:
    """Returns the stores with room for a supply that comes whatever is planned.

    Without that room, not even a schedule without runs would be valid.
    """
    stores: Stores = goods.stores
    opening = stores.opening_stock
    opens_within_limits = (
        opening <= stores.stock_limit
    ).all() and opening.sum() <= stores.stock_total
    if opens_within_limits and not goods.supply.any():
        return stores
    # The factory keeps what a product's outlets cannot hold.
    unlimited = stores._replace(stock_limit=np.full_like(stores.stock_limit, stores.plenty))
    in_unlimited_stores = goods._replace(stores=unlimited)
    spare = in_unlimited_stores.levels(goods.usual_targets()).spare
    stores = stores._replace(stock_limit=np.maximum(stores.stock_limit, spare.max(axis=0)))
    # Larger stores change where the goods go, so the limits are raised until they settle.
    while True:
        goods = goods._replace(stores=stores)
        levels = goods.levels_within_totals(goods.usual_targets())
        larger = stores.holding(levels.stock, levels.outlet)
        if all(np.all(new == old) for new, old in zip(larger, stores, strict=True)):
            return stores
        stores = larger
