"""Fills the extruders by due date and film, as a planner would at the board.

Whenever an extruder is free, it takes the lot with the highest *apparent tardiness cost with
setups*: priority for each minute of work, less for each day of slack and each minute of changeover.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.aims.aim import NO_TARGETS
from mbptm.schedule.fitting.flows import with_flows_by_rule
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Setup
from mbptm.schedule.result import Result
from mbptm.schedule.search.first.needs import OpenNeeds
from mbptm.schedule.search.sequence import Sequence

_LOOK_AHEAD_DAYS = 0.5
"""So many days of slack make a lot e times less pressing."""
_CHANGEOVER_WEIGHT = 1.3
"""A usual changeover makes a lot less pressing by e to this power."""
_MOST_LANES = 12
"""The most lanes of one product that are tried."""


class _Choice(NamedTuple):
    """A run that could begin now."""

    useful_rate: float
    """The needed ticks that it makes for each minute that it takes, changeover included."""
    setup: Setup
    changeover: int
    minutes: int


def dispatched(plant: ScaledPlant) -> Result:
    """Returns the schedule of this rule. It ignores locks, and uses no room in the outlets."""
    needs = OpenNeeds(plant)
    extruders = [_Extruder(plant, extruder, needs) for extruder in range(len(plant.extruders))]
    for day in range(len(plant.days)):
        for extruder in extruders:
            is_under_way = np.zeros(len(plant.products), bool)
            for other in extruders:
                if other is not extruder and other.sequence.mounted.setup:
                    is_under_way[list(other.sequence.mounted.setup.products)] = True
            extruder.fill(day, is_under_way)
    runs = [run for extruder in extruders for run in extruder.sequence.rows]
    return with_flows_by_rule(plant, runs, NO_TARGETS)


class _Extruder:
    """An extruder that takes lot after lot. Its arrays are by product."""

    def __init__(self, plant: ScaledPlant, number: int, needs: OpenNeeds) -> None:
        self._plant = plant
        self._needs = needs
        self._machine = plant.machines[number]
        self.sequence = Sequence(plant, number)
        self._can_make = plant.top_rates[number] > 0
        self._rates = np.maximum(plant.top_rates[number], 1).astype(float)
        self._films = plant.product_film.copy()
        self._changeovers = np.full(
            len(self._rates), self._machine.changeover if self._machine else 0
        )
        self._listed: dict[int, list[Setup]] = {}
        for setup in plant.listed.values():
            if setup.extruder == number:
                self._films[list(setup.products)] = setup.film
                self._changeovers[list(setup.products)] = setup.changeover
                for product in set(setup.products):
                    self._listed.setdefault(product, []).append(setup)
        self._usual_changeover = max(self._changeovers.mean() + plant.film_change.mean(), 1)
        self._day_minutes = max(plant.available[number].max(), 1)
        self._layout = cache(self._machine.layout) if self._machine else None

    def fill(self, day: int, is_under_way: Flags) -> None:
        """Adds runs until the day is over. What `is_under_way` elsewhere must be urgent."""
        is_left_out = ~self._can_make
        while self.sequence.day == day:
            is_open = (self._needs.lot > 0) & (self._needs.own_room(day) > 0) & ~is_left_out
            choice = None
            for product in self._by_urgency(np.flatnonzero(is_open), is_under_way):
                if choice := self._best_run(product):
                    break
                is_left_out[product] = True
            if not choice:
                self.sequence.wait_for_tomorrow()
                return
            for run in self.sequence.add(choice.setup, choice.changeover, choice.minutes):
                self._needs.take(run)

    def _by_urgency(self, products: Ints, is_under_way: Flags) -> Ints:
        """Returns the products from the highest apparent tardiness cost to the lowest."""
        needs = self._needs
        sequence = self.sequence
        mounted = sequence.mounted
        changeovers = self._changeovers + self._plant.film_change[mounted.film, self._films]
        if mounted.setup and (self._plant.carry_over or sequence.has_run_today):
            changeovers[list(mounted.setup.products)] = 0
        changeovers = changeovers[products]
        minutes = needs.lot[products] / self._rates[products] + changeovers
        slack = sequence.clock.starts[needs.due[products] + 1] - sequence.moment - minutes
        urgency: Floats = (
            np.log(needs.weight[products] / (minutes + self._usual_changeover))
            - np.maximum(slack, 0) / (_LOOK_AHEAD_DAYS * self._day_minutes)
            - _CHANGEOVER_WEIGHT * changeovers / self._usual_changeover
        )
        is_taken = is_under_way[products] & (slack > self._day_minutes) & (changeovers > 0)
        return products[~is_taken][np.argsort(-urgency[~is_taken], kind="stable")]

    def _best_run(self, product: int) -> _Choice | None:
        """Returns the best run for the product's next lot, or None if none can begin now."""
        setups = list(self._listed.get(product, []))
        mounted = self.sequence.mounted.setup
        if mounted and product in mounted.products:
            setups.append(mounted)
        if layout := self._layout_for(product):
            setups.append(layout)
        choices = filter(None, (self._run_of(setup, product) for setup in setups))
        return max(choices, key=lambda choice: choice.useful_rate, default=None)

    def _run_of(self, setup: Setup, product: int) -> _Choice | None:
        """Returns the run that makes the lot, or as much of it as the day and the stock allow."""
        sequence = self.sequence
        needs = sequence.needs(setup)
        if not needs:
            return None
        rates = {lane: setup.rate_of(lane) for lane in setup.products}
        if not all(rates.values()):
            return None
        for_the_lot = math.ceil(self._needs.lot[product] / rates[product])
        today = min(for_the_lot, sequence.minutes_left_today - needs.changeover)
        minutes = min(max(today, needs.in_all), self._needs.most_minutes(rates, sequence.day))
        if minutes < needs.in_all:
            return None
        lacking = self._needs.in_all
        useful = sum(min(rate * minutes, lacking[lane]) for lane, rate in rates.items())
        return _Choice(useful / (minutes + needs.changeover), setup, needs.changeover, minutes)

    def _layout_for(self, product: int) -> Setup | None:
        """Returns the widest layout of the product alone, or else one with a partner."""
        machine = self._machine
        if not machine or not self._layout:
            return None
        position = int(machine.products.searchsorted(product))
        if position == len(machine.products) or machine.products[position] != product:
            return None
        tube = machine.tube
        width = int(tube.widths[position])
        most = min((tube.widest - tube.trim) // width, tube.most_lanes, _MOST_LANES)
        if tube.trim + most * width >= tube.narrowest:
            return self._layout((product,) * most)
        is_of_film = machine.product_film[machine.products] == machine.product_film[product]
        partners = machine.products[is_of_film]
        widths = tube.widths[is_of_film]
        lacking = self._needs.in_all[partners]
        for lanes in range(most, 0, -1):
            web = tube.trim + lanes * width
            more = np.minimum(
                (tube.widest - web) // widths, min(tube.most_lanes - lanes, _MOST_LANES)
            )
            fitting = np.flatnonzero(web + more * widths >= tube.narrowest)
            if fitting.size:
                best = fitting[np.argmax(lacking[fitting])]
                return self._layout((product,) * lanes + (int(partners[best]),) * int(more[best]))
        return None
