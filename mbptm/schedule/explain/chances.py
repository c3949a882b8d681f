"""The ways in which a schedule could make more of a product by some day."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from mbptm.schedule.plant.layouts import every_layout
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Setup
from mbptm.schedule.result import Needs, Result, busy_minutes, needs_of


class Chance(NamedTuple):
    """A run that could be longer, or a new run at the end of a day."""

    day: int
    setup: Setup
    needs: Needs
    """What the least of it would take."""
    is_there: bool


class Chances:
    """It looks layouts up only when they are asked for, since that takes a while."""

    def __init__(self, plant: ScaledPlant, result: Result) -> None:
        self.plant = plant
        self.free = plant.available - busy_minutes(plant, result.runs)
        """The minutes left, by extruder and day."""
        self._running = {(run.day, run.setup) for run in result.runs}
        self._making: list[list[tuple[int, Setup]]] = [[] for _ in plant.products]
        self._mounted = [[opening] * len(plant.days) for opening in plant.openings]
        for run in result.runs:
            for product in {*run.setup.products}:
                self._making[product].append((run.day, run.setup))
            mounted = Mounted(run.setup, run.setup.film)
            self._mounted[run.setup.extruder][run.day :] = [mounted] * (len(plant.days) - run.day)
        self.setups = cache(self._setups)

    def can_make(self, product: int) -> bool:
        """Says whether any listed batch or layout has the product."""
        extruders = np.flatnonzero(self.plant.top_rates[:, product]).tolist()
        return bool(self._making[product]) or any(self.setups(product, each) for each in extruders)

    def longer_runs(self, product: int, last_day: int) -> Iterator[Chance]:
        """Yields the product's runs up to this day, the latest first."""
        for day, setup in reversed(self._making[product]):
            if day <= last_day:
                yield Chance(day, setup, Needs(0, 1, goes_on=True), is_there=True)

    def new_runs(self, product: int, day: int, extruder: int) -> Iterator[Chance]:
        """Yields the runs of the product that could follow the extruder's last one of this day."""
        mounted = self._mounted[extruder][day]
        going_on = [mounted.setup] if mounted.setup and product in mounted.setup.products else []
        for setup in dict.fromkeys([*going_on, *self.setups(product, extruder)]):
            if (day, setup) not in self._running:
                yield Chance(day, setup, needs_of(self.plant, mounted, setup), is_there=False)

    def _setups(self, product: int, extruder: int) -> list[Setup]:
        """Returns the extruder's listed batches with the product, and one good layout with it."""
        listed = self.plant.listed.values()
        found = [each for each in listed if each.extruder == extruder and product in each.products]
        for lanes, rates in islice(every_layout(self.plant, extruder, having=product), 1):
            if len(lanes):
                fastest = np.argmax((rates * (lanes == product)).sum(axis=1))
                found += filter(None, [self.plant.layout(extruder, lanes[fastest].tolist())])
        return found
