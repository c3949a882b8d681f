"""The schedule that planning one batch at a time gives, to compare with and to start from."""

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.batch.conditions import Conditions
from mbptm.batch.scaled import Scaled
from mbptm.batch.split import distribute
from mbptm.schedule.flows import Flows, follow
from mbptm.schedule.scaled import ScaledPlant

_NO_NAMES = pd.Series([], dtype="str")


def baseline(plant: ScaledPlant) -> Flows:
    """Each day, each extruder takes the batch that serves the most open demand, for its longest
    time in the room that is left, and so on until none serves any.
    """
    minutes = np.zeros((len(plant.batches), len(plant.days)), dtype=np.int64)
    stores, stock = _Stores(plant), np.zeros_like(plant.demand)
    for day in range(len(plant.days)):
        stores.open(day)
        for extruder, left in enumerate(plant.available[:, day].tolist()):
            waiting = np.flatnonzero(plant.extruder == extruder).tolist()
            while run := stores.best_run(waiting, left):
                batch, time = run
                stores.take(batch, time)
                minutes[batch, day] = time
                left -= time + int(plant.changeover[batch])
                waiting.remove(batch)
        stock[:, day] = stores.stock
    return follow(plant, minutes, 0 * stock, stock)


class _Stores:
    def __init__(self, plant: ScaledPlant) -> None:
        self.plant = plant
        self.lanes = [np.flatnonzero(rates) for rates in plant.rate.T]
        self.stock, self.outlet = plant.opening_stock, plant.opening_outlet
        self.orders = self.sales = 0 * self.stock

    def open(self, day: int) -> None:
        orders, sales = self.orders + self.plant.demand[:, day], self.plant.sales[:, day]
        delivered, sold = np.minimum(self.stock, orders), np.minimum(self.outlet, sales)
        self.stock, self.orders = self.stock - delivered, orders - delivered
        self.outlet, self.sales = self.outlet - sold, sales - sold

    def best_run(self, batches: list[int], left: int) -> tuple[int, int] | None:
        times = {batch: left - int(self.plant.changeover[batch]) for batch in batches}
        hopes = {batch: self._served(batch, time) for batch, time in times.items()}
        best, most = None, 0
        # Room can only lower what a batch serves, so most batches need no solving.
        for batch in sorted(batches, key=lambda batch: -hopes[batch]):
            if hopes[batch] <= most:
                break
            time = Conditions(self._as_batch(batch, times[batch])).longest_time() or 0
            if time >= self.plant.min_run[batch] and (served := self._served(batch, time)) > most:
                best, most = (batch, time), served
        return best

    def take(self, batch: int, minutes: int) -> None:
        lanes = self.lanes[batch]
        split = distribute(self._as_batch(batch, minutes), minutes, "in-order")
        delivered = np.minimum(split["to_demand"], self.orders[lanes])
        self.orders[lanes] -= delivered
        self.sales[lanes] -= split["to_demand"] - delivered
        self.outlet[lanes] += split["to_outlet"]
        self.stock[lanes] += split["to_stock"]

    def _rates(self, batch: int) -> Ints:
        return self.plant.rate[self.lanes[batch], batch]

    def _served(self, batch: int, minutes: int) -> int:
        return int(np.minimum(self._rates(batch) * minutes, self.orders[self.lanes[batch]]).sum())

    def _as_batch(self, batch: int, minutes: int) -> Scaled:
        """What the outlets can still sell today takes no room, just like demand."""
        plant, lanes = self.plant, self.lanes[batch]
        return Scaled(
            names=_NO_NAMES,
            rate=self._rates(batch),
            demand=self.orders[lanes] + self.sales[lanes],
            outlet_limit=plant.outlet_limit[lanes] - self.outlet[lanes],
            stock_limit=plant.stock_limit[lanes] - self.stock[lanes],
            outlet_total=plant.outlet_total - int(self.outlet.sum()),
            stock_total=plant.stock_total - int(self.stock.sum()),
            max_time=minutes,
            per_unit=plant.per_unit,
            step=1,
        )
