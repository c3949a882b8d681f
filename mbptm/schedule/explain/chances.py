"""The ways in which a schedule could make more of a product by some day."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Ints
from mbptm.schedule.plant.layouts import every_layout
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Run, Setup
from mbptm.schedule.result import Needs, Result, busy_minutes, needs_of
from mbptm.schedule.rules.finishing import good_output

_ONE_MORE_MINUTE = Needs(changeover=0, least=1, goes_on=True)


class Chance(NamedTuple):
    """A run that could be longer, or a new run at the end of a day."""

    day: int
    setup: Setup
    needs: Needs
    """The changeover and the fewest minutes that taking the chance would add."""
    is_scheduled: bool
    """Whether the schedule has the run already."""


def goods_added_by(plant: ScaledPlant, run: Run) -> tuple[Ints, Ints]:
    """Returns an extra run's products, and the ticks that it has put in stock by each day."""
    products = np.unique(run.setup.products)
    goods = np.zeros((len(products), len(plant.days)), plant.demand.dtype)
    for row, product in enumerate(products.tolist()):
        made = run.setup.rate_of(product) * int(run.minutes)
        ready = plant.ready_days[product, run.day]
        goods[row, ready:] = good_output(made, plant.finishing.of(product))
    return products, goods


class Chances:
    """Finds the chances that one schedule leaves.

    It looks layouts up only when they are asked for, since that takes a while.
    """

    def __init__(self, plant: ScaledPlant, result: Result) -> None:
        self.plant = plant
        self.free = plant.available - busy_minutes(plant, result.runs)
        """The minutes left, by extruder and day."""
        self.stock_room = plant.stores.stock_total - result.flows.stock.sum(axis=0)
        """The ticks that the stock total leaves, by day."""
        self.outlet_room = plant.stores.outlet_total - result.flows.outlet.sum(axis=0)
        """The ticks that the outlet total leaves, by day."""
        self._running = {(run.day, run.setup) for run in result.runs}
        self._making: list[list[tuple[int, Setup]]] = [[] for _ in plant.products]
        """The day and the setup of each product's runs."""
        self._mounted = [[opening] * len(plant.days) for opening in plant.openings]
        """What is on an extruder at the day's end, by extruder and day."""
        for run in result.runs:
            for product in set(run.setup.products):
                self._making[product].append((run.day, run.setup))
            mounted = Mounted(run.setup, run.setup.film)
            self._mounted[run.setup.extruder][run.day :] = [mounted] * (len(plant.days) - run.day)
        self._mounted_on: list[list[tuple[int, int]]] = [[] for _ in plant.products]
        """The extruders and the days that end with a lane of each product."""
        for extruder, by_day in enumerate(self._mounted):
            for day, mounted in enumerate(by_day):
                for product in mounted.setup.products if mounted.setup else ():
                    self._mounted_on[product].append((extruder, day))
        self._mounted_film = np.array([[each.film for each in days] for days in self._mounted])
        self._shortest_run = np.array(
            [
                min((each.changeover + each.min_run for each in its_own), default=0)
                for its_own in plant.equipment
            ]
        )
        self._has_batches = np.isin(
            range(len(plant.extruders)), [setup.extruder for setup in plant.listed.values()]
        )
        self._setups = cache(self._find_setups)

    def can_make(self, product: int) -> bool:
        """Says whether any listed batch or layout has the product."""
        if self._making[product]:
            return True
        extruders = np.flatnonzero(self.plant.top_rates[:, product]).tolist()
        return any(self._setups(product, extruder) for extruder in extruders)

    def could_have_time(self, product: int) -> Flags:
        """Says, by extruder and day, where there may be time for more of the product.

        Less than a changeover and a minimum run will do only for what is on the extruder anyway.
        """
        film_change = self.plant.film_change[self._mounted_film, self.plant.product_film[product]]
        film_change[self._has_batches] = 0  # A listed batch has the film of its first lane.
        takes_a_new_run = self.free >= self._shortest_run[:, None] + film_change
        is_there = np.zeros_like(takes_a_new_run)
        for day, setup in self._making[product]:
            is_there[setup.extruder, day] = True
        for extruder, day in self._mounted_on[product]:
            is_there[extruder, day] = True
        can_make = self.plant.top_rates[:, product, None] > 0
        return can_make & (self.free > 0) & (takes_a_new_run | is_there)

    def longer_runs(self, product: int, last_day: int) -> Iterator[Chance]:
        """Yields the product's runs up to this day, the latest first."""
        for day, setup in reversed(self._making[product]):
            if day <= last_day:
                yield Chance(day, setup, _ONE_MORE_MINUTE, is_scheduled=True)

    def new_runs(self, product: int, day: int, extruder: int) -> Iterator[Chance]:
        """Yields the runs of the product that could follow the extruder's last one of this day."""
        mounted = self._mounted[extruder][day]
        going_on = [mounted.setup] if mounted.setup and product in mounted.setup.products else []
        for setup in dict.fromkeys([*going_on, *self._setups(product, extruder)]):
            if (day, setup) not in self._running:
                yield Chance(day, setup, needs_of(self.plant, mounted, setup), is_scheduled=False)

    def _find_setups(self, product: int, extruder: int) -> list[Setup]:
        """Returns the extruder's listed batches with the product, and one good layout with it."""
        setups = [
            setup
            for setup in self.plant.listed.values()
            if setup.extruder == extruder and product in setup.products
        ]
        if layout := self._good_layout(product, extruder):
            setups.append(layout)
        return setups

    def _good_layout(self, product: int, extruder: int) -> Setup | None:
        """Returns the layout that makes the product fastest, among the first that turn up."""
        first_layouts = next(every_layout(self.plant, extruder, having=product), None)
        if first_layouts is None:
            return None
        lanes, rates = first_layouts
        if not len(lanes):
            return None
        product_rates = np.where(lanes == product, rates, 0).sum(axis=1)
        return self.plant.layout(extruder, lanes[np.argmax(product_rates)].tolist())
