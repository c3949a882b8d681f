"""The schedule that a careful planner makes one batch at a time, to compare with and start from."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.batch.scaled import NO_LIMIT, Scaled
from mbptm.batch.split import distribute
from mbptm.lanes.scores import joined, scores
from mbptm.schedule.evaluation import Wishes, evaluate_runs
from mbptm.schedule.plant.layouts import every_layout
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Setup
from mbptm.schedule.result import Result, needs_of
from mbptm.schedule.rules.changeovers import changeover_minutes
from mbptm.schedule.rules.finishing import good_output

_NO_NAMES = pd.Series([], dtype="str")
_LAYOUT_DAYS = 2_000_000
"""Shared out among extruders and days, it limits the layouts that each choice looks at."""


class _Choices(NamedTuple):
    """One extruder's listed batches, and then its layouts. The arrays are by choice.

    `products` and `rates` have a column for each lane. Spare lanes repeat a product at a rate of 0.
    The rates are without waste.
    """

    extruder: int
    listed: list[Setup]
    products: Ints
    rates: Ints
    lanes: Ints
    film: Ints
    changeover: Ints
    min_run: Ints

    def setup(self, plant: ScaledPlant, at: int) -> Setup:
        if at < len(self.listed):
            return self.listed[at]
        layout = plant.layout(self.extruder, self.products[at, : self.lanes[at]].tolist())
        assert layout
        return layout

    def position(self, setup: Setup | None) -> Ints:
        """Returns where the setup is among the choices: in one place, or in none."""
        if setup is None or setup.listed:
            return np.flatnonzero([each == setup for each in self.listed])
        alike = np.flatnonzero((self.lanes == len(setup.products)) & (self.film == setup.film))
        alike = alike[alike >= len(self.listed)]
        if not alike.size:
            return alike
        lanes = np.sort(self.products[alike, : len(setup.products)], axis=1)
        return alike[(lanes == setup.products).all(axis=1)]


def baseline(plant: ScaledPlant) -> Result:
    """Returns the schedule in which each extruder in turn always serves the most open demand.

    Each batch runs for its longest time in the room and the minutes that are left on its day.
    With lead days, products are looked at on different days, so the runs may break a total.
    """
    stores, runs = _Stores(plant), list[Run]()
    stock = np.zeros_like(plant.demand) + plant.stores.stock_limit[:, None]
    every = [_choices(plant, extruder) for extruder in range(len(plant.extruders))]
    mounted = list(plant.openings)
    for day in range(len(plant.days)):
        stores.open(day)
        for choices in filter(None, every):
            today = _day_of(plant, choices, day, mounted[choices.extruder], stores)
            runs += today
            for run in today[-1:]:
                mounted[choices.extruder] = Mounted(run.setup, run.setup.film)
        in_time = plant.is_ready_in_time[:, day]
        stock[in_time, plant.ready_days[in_time, day]] = stores.stock[in_time]
    # These runs fit the stores only if nothing is held back for a later order.
    return evaluate_runs(plant, runs, Wishes(stock, held=0 * stock))


def _day_of(
    plant: ScaledPlant, choices: _Choices, day: int, mounted: Mounted, stores: "_Stores"
) -> list[Run]:
    clock, runs = plant.clocks[choices.extruder], list[Run]()
    left, has_run = int(clock.available[day]), np.zeros(len(choices.film), dtype=bool)
    while True:
        changeover = changeover_minutes(False, 0, choices, mounted.film, plant.film_change)
        least = choices.min_run.copy()
        if mounted.setup and (needs := needs_of(plant, mounted, mounted.setup)).goes_on:
            going_on = choices.position(mounted.setup)
            changeover[going_on] = needs.changeover
            least[going_on] = max(needs.least, clock.least_restart[day])
        best = stores.best_run(choices, np.where(has_run, 0, left - changeover), least)
        if not best:
            return runs
        at, minutes = best
        stores.take(choices.products[at], choices.rates[at], minutes)
        setup = choices.setup(plant, at)
        runs.append(Run(day, setup, minutes, int(changeover[at])))
        left -= minutes + int(changeover[at])
        has_run[at] = True
        mounted = Mounted(setup, setup.film)


def _choices(plant: ScaledPlant, extruder: int) -> _Choices | None:
    listed = [setup for setup in plant.listed.values() if setup.extruder == extruder]
    parts = []
    for setup in listed:
        products = np.unique(setup.products)
        rates = np.array([setup.rate_of(product) for product in products], plant.demand.dtype)
        parts.append((products[None], rates[None]))
    # A layout that a lock has listed is that batch, and not a choice of its own.
    locked = [lanes for number, lanes in plant.listed_layouts if number == extruder]
    room = _LAYOUT_DAYS // plant.available.size
    for products, rates in every_layout(plant, extruder):
        is_new = np.ones(len(products), dtype=bool)
        for layout in (layout for layout in locked if len(layout) == products.shape[1]):
            is_new &= (np.sort(products, axis=1) != layout).any(axis=1)
        parts.append((products[is_new][:room], rates[is_new][:room]))
        if (room := room - len(products)) <= 0:
            break
    parts = [(products, rates) for products, rates in parts if len(products)]
    if not parts:
        return None
    lanes = np.concatenate([np.full(len(products), products.shape[1]) for products, _ in parts])

    def widened(part: Ints, mode: Any) -> Ints:
        return np.pad(part, ((0, 0), (0, lanes.max() - part.shape[1])), mode)

    products = np.vstack([widened(products, "edge") for products, _ in parts])
    rates = np.vstack([widened(rates, "constant") for _, rates in parts])
    rates = good_output(rates, plant.finishing.of(products))
    having = [*listed, *[plant.machines[extruder]] * (len(lanes) - len(listed))]
    film = plant.product_film[products[:, 0]]
    film[: len(listed)] = [setup.film for setup in listed]
    changeover = np.array([each.changeover for each in having if each])
    min_run = np.array([each.min_run for each in having if each])
    return _Choices(extruder, listed, products, rates, lanes, film, changeover, min_run)


class _Stores:
    """Each product's stores and open orders on the day on which today's output of it is ready."""

    def __init__(self, plant: ScaledPlant) -> None:
        self.plant = plant
        self.stock, self.outlet = plant.stores.opening_stock, plant.stores.opening_outlet
        self.orders = self.sales = 0 * self.stock

    def open(self, day: int) -> None:
        plant = self.plant
        ready, days = plant.ready_days[:, day, None], np.arange(len(plant.days))
        is_reached = days == ready if day else days <= ready
        stock = self.stock + (plant.arrivals * is_reached).sum(axis=1)
        orders = self.orders + (plant.demand * is_reached).sum(axis=1)
        sales = (plant.sales * (days == ready)).sum(axis=1)
        delivered, sold = np.minimum(stock, orders), np.minimum(self.outlet, sales)
        self.stock = stock - delivered
        self.orders = np.where(plant.is_ready_in_time[:, day], orders - delivered, 0)
        self.outlet, self.sales = self.outlet - sold, sales - sold

    def best_run(self, choices: _Choices, most: Ints, least: Ints) -> tuple[int, int] | None:
        """The position among the choices, and the minutes."""
        at = np.flatnonzero((most >= least) & (self.orders[choices.products] > 0).any(axis=1))
        if not at.size:
            return None
        products, rates, every = choices.products[at], choices.rates[at], np.arange(len(self.stock))
        time = scores(self._as_batch(every, 0 * self.stock), products, rates, 0, most[at]).time
        whole = joined(products.T, rates.T.copy())
        served, hoped = (
            np.minimum(whole * each, self.orders[products.T]).sum(axis=0)
            for each in (time, most[at])
        )
        served = served * (time >= least[at])
        # Between equals, proposals go by time and lanes, and listed batches by what they could do.
        ties = (choices.lanes[at], -time) if any(self.plant.machines) else (-hoped,)
        best = np.lexsort((*ties, -served))[0]
        return (int(at[best]), int(time[best])) if served[best] else None

    def take(self, products: Ints, rates: Ints, minutes: int) -> None:
        lanes, rate = np.unique(products), 0 * self.stock
        np.add.at(rate, products, rates)
        split = distribute(self._as_batch(lanes, rate), minutes, "in-order")
        delivered = np.minimum(split["to_demand"], self.orders[lanes])
        self.orders[lanes] -= delivered
        self.sales[lanes] -= split["to_demand"] - delivered
        self.outlet[lanes] += split["to_outlet"]
        self.stock[lanes] += split["to_stock"]

    def _as_batch(self, lanes: Ints, rate: Ints) -> Scaled:
        """What the outlets can still sell today takes no room, just like demand."""
        plant = self.plant
        return Scaled(
            names=_NO_NAMES,
            rate=rate[lanes],
            demand=self.orders[lanes] + self.sales[lanes],
            outlet_limit=plant.stores.outlet_limit[lanes] - self.outlet[lanes],
            stock_limit=np.maximum(plant.stores.stock_limit[lanes] - self.stock[lanes], 0),
            outlet_total=plant.stores.outlet_total - int(self.outlet.sum()),
            stock_total=max(plant.stores.stock_total - int(self.stock.sum()), 0),
            max_time=NO_LIMIT,
            per_unit=plant.per_unit,
            step=1,
        )
