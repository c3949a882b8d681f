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


@dataclass(frozen=True)
class Scaled:
    """The products that are in the batch, and the limits, in ticks."""

    names: "pd.Series[str]"
    rate: Ints
    """Ticks a minute, over all of the product's lanes."""
    demand: Ints
    outlet_limit: Ints
    stock_limit: Ints
    outlet_total: int
    stock_total: int
    max_time: int
    per_unit: int
    """Ticks in one unit of quantity."""
    step: int
    """Ticks in the smallest quantity that a result shows."""

    @classmethod
    def of(
        cls,
        products: pd.DataFrame,
        outlet_total: float | None,
        stock_total: float | None,
        max_time: int | None,
        rate_per: str,
    ) -> Self:
        ticked = products["in_batch"]
        running = products if ticked.all() else products[ticked].reset_index(drop=True)
        rooms = [running[name].to_numpy() for name in ("demand", "outlet_limit", "stock_limit")]
        rooms.append(np.array([outlet_total, stock_total], dtype=float))
        lanes = running["lanes"].to_numpy()

        # Rates round down and room rounds up, so the digits that are dropped cost no minute.
        rate = Decimals.of(running["rate"].to_numpy(), round_up=False)
        room = [Decimals.of(np.fmax(values, 0), round_up=True) for values in rooms]
        step = MINUTES_IN[rate_per]
        places = max(column.places() for column in (rate, *room))
        places = max(places, SHOWN_DECIMALS) if step > 1 else places

        size = sum(np.nansum(values) for values in rooms) * step + (rate.whole + 1.0) @ lanes
        dtype = np.int64 if size * 10**places < INT64_ROOM else object
        demand, outlet_limit, stock_limit, totals = (
            np.where(np.isnan(values), NO_LIMIT, column.shifted(places, dtype) * step)
            for values, column in zip(rooms, room, strict=True)
        )
        return cls(
            names=running["product"],
            rate=rate.shifted(places, dtype) * lanes.astype(dtype),
            demand=demand,
            outlet_limit=outlet_limit,
            stock_limit=stock_limit,
            outlet_total=int(totals[0]),
            stock_total=int(totals[1]),
            max_time=NO_LIMIT if max_time is None else max_time,
            per_unit=10**places * step,
            step=step,
        )

    def surplus(self, minutes: int) -> Ints:
        """Each product's output beyond its demand."""
        return np.maximum(times(self.rate, minutes) - self.demand, 0)

    def quantity(self, ticks: int) -> float:
        """Ticks in the planner's unit; an `int` if that is whole."""
        whole, rest = divmod(int(ticks), self.per_unit)
        return int(ticks) / self.per_unit if rest else whole

    def quantities(self, ticks: Ints) -> npt.NDArray[Any]:
        """Whole steps in the planner's unit: integers for a batch of whole numbers."""
        if self.per_unit == 1:
            return ticks.astype(np.int64)
        return np.asarray(ticks // self.step / (self.per_unit // self.step), dtype=float)


def capped(amount: Ints, limit: Ints) -> Ints:
    """As much of each amount as its limit takes."""
    return np.where(limit == NO_LIMIT, amount, np.minimum(amount, limit))
