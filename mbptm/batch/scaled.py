"""A batch in whole numbers, so that no comparison involves a float.

Quantities are counted in ticks. A tick is small enough that every limit, and one minute's output
of every product, is a whole number of them. Arrays are int64 while their sums fit, and hold
Python's unbounded integers beyond that.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import numpy.typing as npt
import pandas as pd

from mbptm.base.exact import INT64_ROOM, SHOWN_DECIMALS, Decimals, Ints, times
from mbptm.base.settings import MINUTES_IN

NO_LIMIT = -1
"""The value of a limit that is not set."""


@dataclass(frozen=True)
class Scaled:
    """The products that are in the batch, and the limits, in ticks.

    Each array has one entry a product, in the order of `names`. Any limit may be `NO_LIMIT`.
    """

    names: "pd.Series[str]"
    rate: Ints
    """The ticks that a product makes in a minute, over all of its lanes."""
    demand: Ints
    outlet_limit: Ints
    stock_limit: Ints
    outlet_total: int
    stock_total: int
    max_time: int
    """The time limit, in minutes."""
    per_unit: int
    """The ticks in one unit of quantity."""
    step: int
    """The ticks in the smallest quantity that a result shows: 60 for rates per hour, else 1."""

    @classmethod
    def of(
        cls,
        products: pd.DataFrame,
        outlet_total: float | None,
        stock_total: float | None,
        max_time: int | None,
        rate_per: str,
    ) -> Self:
        """Returns a checked table's running products, and the limits, in the largest exact tick."""
        in_batch = products["in_batch"]
        running = products if in_batch.all() else products[in_batch].reset_index(drop=True)
        lanes = running["lanes"].to_numpy()
        rooms = {
            "demand": running["demand"].to_numpy(),
            "outlet_limit": running["outlet_limit"].to_numpy(),
            "stock_limit": running["stock_limit"].to_numpy(),
            "totals": np.array([outlet_total, stock_total], dtype=float),
        }

        # Rates round down and room rounds up, so the digits that are dropped cost no minute.
        rate = Decimals.of(running["rate"].to_numpy(), round_up=False)
        decimal_rooms = {
            name: Decimals.of(np.fmax(values, 0), round_up=True) for name, values in rooms.items()
        }
        places = max(column.places() for column in (rate, *decimal_rooms.values()))
        step = MINUTES_IN[rate_per]
        if step > 1:
            # A minute's share of an hour's output can have endless decimals.
            places = max(places, SHOWN_DECIMALS)

        all_room = sum(np.nansum(values) for values in rooms.values())
        all_rates_at_most = (rate.whole + 1.0) @ lanes
        largest_sum = (all_room * step + all_rates_at_most) * 10**places
        dtype = np.int64 if largest_sum < INT64_ROOM else object

        def in_ticks(name: str) -> Ints:
            ticks = decimal_rooms[name].shifted(places, dtype) * step
            return np.where(np.isnan(rooms[name]), NO_LIMIT, ticks)

        outlet_ticks, stock_ticks = in_ticks("totals")
        return cls(
            names=running["product"],
            rate=rate.shifted(places, dtype) * lanes.astype(dtype),
            demand=in_ticks("demand"),
            outlet_limit=in_ticks("outlet_limit"),
            stock_limit=in_ticks("stock_limit"),
            outlet_total=int(outlet_ticks),
            stock_total=int(stock_ticks),
            max_time=NO_LIMIT if max_time is None else max_time,
            per_unit=10**places * step,
            step=step,
        )

    @property
    def steps_per_unit(self) -> int:
        """Returns the steps in one unit of quantity, which is a power of ten."""
        return self.per_unit // self.step

    def surplus(self, minutes: int) -> Ints:
        """Returns the ticks that each product makes beyond its demand in `minutes`."""
        return np.maximum(times(self.rate, minutes) - self.demand, 0)

    def quantity(self, ticks: int) -> float:
        """Returns the ticks in the planner's unit, as an `int` if that is whole."""
        whole, rest = divmod(int(ticks), self.per_unit)
        return int(ticks) / self.per_unit if rest else whole

    def quantities(self, ticks: Ints) -> npt.NDArray[Any]:
        """Returns the ticks in the planner's unit, rounded down to whole steps.

        They are integers for a batch of whole numbers.
        """
        if self.per_unit == 1:
            return ticks.astype(np.int64)
        steps = ticks // self.step
        return np.asarray(steps / self.steps_per_unit, dtype=float)


def capped(amount: Ints, limit: Ints) -> Ints:
    """Returns as much of each amount as its limit takes, which is all for `NO_LIMIT`."""
    return np.where(limit == NO_LIMIT, amount, np.minimum(amount, limit))
