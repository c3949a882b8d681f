"""What is still to be extruded of each product, by when, and how much of it the stock can take.

Amounts are ticks of output, waste included, and days are those of extrusion.
"""

import math

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.search.annealing.ranks import least_weight


class OpenNeeds:
    """Each product's next lot: what it lacks on the first day on which it lacks anything.

    Attributes:
        due: The day by which each product's next lot must be extruded, or the number of days.
        lot: The size of that lot.
        weight: The priorities of the orders that wait for it, in units of the least.
    """

    def __init__(self, plant: ScaledPlant) -> None:
        self._plant = plant
        stores = plant.stores
        self._yield = (plant.finishing.good_parts / plant.finishing.all_parts).astype(float)
        net_supply = np.cumsum(plant.coming - plant.demand, axis=1)
        self._spare: Floats = (stores.opening_stock[:, None] + net_supply).astype(float)
        """The stock less the open orders, by product and the day on which goods are ready."""
        self._takes_room = ~plant.routes.has_steps
        self._stock_total = np.maximum(self._spare[self._takes_room], 0).sum(axis=0)
        lacking = -self._spare
        lacking[:, -1] += stores.min_stock.astype(float)
        room = plant.room_for_output[:, None].astype(float) - self._spare
        lasting_room = np.minimum.accumulate(room[:, ::-1], axis=1)[:, ::-1]
        self._needed = self._as_output(np.maximum.accumulate(lacking, axis=1))
        self._most = np.where(plant.is_ready_in_time, self._as_output(lasting_room), 0)
        self._weights = _weights_by_day(plant)
        self._made = np.zeros(len(plant.products))
        self.due = np.zeros(len(plant.products), np.int64)
        self.lot = np.zeros(len(plant.products))
        self.weight = np.zeros(len(plant.products))
        for product in range(len(plant.products)):
            self._find_next_lot(product)

    @property
    def in_all(self) -> Floats:
        """Returns what each product still lacks over all days."""
        return np.maximum(self._needed[:, -1] - self._made, 0)

    def own_room(self, day: int) -> Floats:
        """Returns what each product's own stock limit lets it extrude on this day."""
        return self._most[:, day] - self._made

    def most_minutes(self, rates: dict[int, int], day: int) -> int:
        """Returns for how many whole minutes from this day on these products' output has room."""
        plant = self._plant
        minutes = min(
            (self._most[product, day] - self._made[product]) / rate
            for product, rate in rates.items()
        )
        if plant.stores.has_totals and minutes > 0:
            free = plant.stores.stock_total - self._stock_total
            # Each product may take its share of the free room, and all that is ordered of it.
            for product, rate in rates.items():
                if not self._takes_room[product]:
                    continue
                ready = slice(plant.ready_days[product, day], None)
                ordered = np.maximum(-self._spare[product, ready], 0)
                room = (ordered + free[ready] * rate / sum(rates.values())).min()
                minutes = min(minutes, room / self._yield[product] / rate)
        return math.floor(minutes)

    def take(self, run: Run) -> None:
        """Counts a run's output."""
        for product, rate in zip(run.setup.products, run.setup.rates, strict=True):
            output = rate * run.minutes
            self._made[product] += output
            self._find_next_lot(product)
            if self._plant.stores.has_totals and self._takes_room[product]:
                spare = self._spare[product]
                self._stock_total -= np.maximum(spare, 0)
                spare[self._plant.ready_days[product, run.day] :] += output * self._yield[product]
                self._stock_total += np.maximum(spare, 0)

    def _find_next_lot(self, product: int) -> None:
        needed = self._needed[product]
        day = int(needed.searchsorted(self._made[product] + 1 / 2))
        is_open = day < len(needed)
        self.due[product] = day
        self.lot[product] = needed[day] - self._made[product] if is_open else 0
        self.weight[product] = self._weights[product, day] if is_open else 0

    def _as_output(self, goods: Floats) -> Floats:
        """Returns the output that gives these goods, which are by product and day of readiness."""
        ready_days = np.minimum(self._plant.ready_days, len(self._plant.days) - 1)
        return np.take_along_axis(goods, ready_days, axis=1) / self._yield[:, None]


def _weights_by_day(plant: ScaledPlant) -> Floats:
    """Returns the priorities of the orders whose film is due, by product and day.

    A day without any, as for a minimum stock, gets a little weight.
    """
    book = plant.book
    weights = np.full(plant.demand.shape, 1 / 10)
    film_days = np.maximum(book.day - plant.finishing.lead_days[book.product], 0).astype(np.int64)
    relative = (book.weight / least_weight(plant)).astype(float)
    np.add.at(weights, (book.product, film_days), relative)
    return weights
