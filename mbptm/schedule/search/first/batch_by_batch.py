"""The schedule that a careful planner makes one batch at a time, to compare with and start from."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.batch.scaled import NO_LIMIT, Scaled
from mbptm.batch.split import distribute
from mbptm.lanes.scores import joined, scores
from mbptm.schedule.aims.aim import FlowTargets
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.layouts import every_layout
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Run, Setup
from mbptm.schedule.result import Result, needs_of
from mbptm.schedule.rules.changeovers import changeover_minutes
from mbptm.schedule.rules.finishing import good_output

_NO_NAMES = pd.Series([], dtype="str")
_LAYOUT_DAYS = 2_000_000
"""Shared out among extruders and days, it limits the layouts that each choice looks at."""


class _LaneGroup(NamedTuple):
    """Some choices with equally many lanes. The arrays are by choice and lane."""

    products: Ints
    rates: Ints

    @property
    def lane_count(self) -> int:
        return self.products.shape[1]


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

    def setup(self, plant: ScaledPlant, choice: int) -> Setup:
        """Returns the listed batch or the layout at this position."""
        if choice < len(self.listed):
            return self.listed[choice]
        layout = plant.layout(self.extruder, self.products[choice, : self.lanes[choice]].tolist())
        assert layout
        return layout

    def position(self, setup: Setup | None) -> Ints:
        """Returns where the setup is among the choices: in one place, or in none."""
        if setup is None or setup.listed:
            return np.flatnonzero([batch == setup for batch in self.listed])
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
    stores = _Stores(plant)
    runs: list[Run] = []
    stock = np.zeros_like(plant.demand) + plant.stores.stock_limit[:, None]
    choices_by_extruder = [_choices(plant, extruder) for extruder in range(len(plant.extruders))]
    # Fitting adds the runs that are owed.
    mounted = [opening._replace(min_run_left=0) for opening in plant.openings]
    for day in range(len(plant.days)):
        stores.open(day)
        for choices in filter(None, choices_by_extruder):
            today = _day_of(plant, choices, day, mounted[choices.extruder], stores)
            runs += today
            if today:
                last = today[-1].setup
                mounted[choices.extruder] = Mounted(last, last.film)
        in_time = plant.is_ready_in_time[:, day]
        stock[in_time, plant.ready_days[in_time, day]] = stores.stock[in_time]
    # These runs fit the stores only if nothing is held back for a later order.
    return evaluate_runs(plant, runs, FlowTargets(stock, held=np.zeros_like(stock)))


def _day_of(
    plant: ScaledPlant, choices: _Choices, day: int, mounted: Mounted, stores: "_Stores"
) -> list[Run]:
    """Returns one extruder's runs of one day, and puts their output into the `stores`."""
    clock = plant.clocks[choices.extruder]
    runs: list[Run] = []
    minutes_left = int(clock.available[day])
    has_run = np.zeros(len(choices.film), dtype=bool)
    while True:
        # Fitting adds the width changes, and the minutes for least lots.
        changeover = changeover_minutes(False, 0, choices, mounted.film, plant.film_change, 0)
        least = choices.min_run.copy()
        if mounted.setup and (needs := needs_of(plant, mounted, mounted.setup)).goes_on:
            going_on = choices.position(mounted.setup)
            changeover[going_on] = needs.changeover
            least[going_on] = max(needs.least, clock.least_restart[day])
        most = np.where(has_run, 0, minutes_left - changeover)
        best = stores.best_run(choices, most, least)
        if not best:
            return runs
        choice, minutes = best
        stores.take(choices.products[choice], choices.rates[choice], minutes)
        setup = choices.setup(plant, choice)
        runs.append(Run(day, setup, minutes, int(changeover[choice])))
        minutes_left -= minutes + int(changeover[choice])
        has_run[choice] = True
        mounted = Mounted(setup, setup.film)


def _choices(plant: ScaledPlant, extruder: int) -> _Choices | None:
    """Returns what the extruder can run, or None if there is nothing."""
    listed = [setup for setup in plant.listed.values() if setup.extruder == extruder]
    groups = [_listed_lanes(plant, setup) for setup in listed]
    groups += _layout_lanes(plant, extruder)
    groups = [group for group in groups if len(group.products)]
    if not groups:
        return None
    lanes = np.concatenate([np.full(len(group.products), group.lane_count) for group in groups])

    def widened(by_lane: Ints, mode: Any) -> Ints:
        spare_lanes = lanes.max() - by_lane.shape[1]
        return np.pad(by_lane, ((0, 0), (0, spare_lanes)), mode)

    products = np.vstack([widened(group.products, "edge") for group in groups])
    rates = np.vstack([widened(group.rates, "constant") for group in groups])
    rates = good_output(rates, plant.finishing.of(products))
    film = plant.product_film[products[:, 0]]
    film[: len(listed)] = [setup.film for setup in listed]
    changeovers = [setup.changeover for setup in listed]
    min_runs = [setup.min_run for setup in listed]
    if machine := plant.machines[extruder]:
        layout_count = len(lanes) - len(listed)
        changeovers += [machine.changeover] * layout_count
        min_runs += [machine.min_run] * layout_count
    return _Choices(
        extruder, listed, products, rates, lanes, film, np.array(changeovers), np.array(min_runs)
    )


def _listed_lanes(plant: ScaledPlant, setup: Setup) -> _LaneGroup:
    """Returns a listed batch as one choice, with one lane for each of its products."""
    products = np.unique(setup.products)
    rates = np.array([setup.rate_of(product) for product in products], plant.demand.dtype)
    return _LaneGroup(products[None], rates[None])


def _layout_lanes(plant: ScaledPlant, extruder: int) -> Iterator[_LaneGroup]:
    """Yields the extruder's layouts, up to its share of `_LAYOUT_DAYS`."""
    room = _LAYOUT_DAYS // plant.available.size
    for products, rates in every_layout(plant, extruder):
        yield _LaneGroup(products[:room], rates[:room])
        room -= len(products)
        if room <= 0:
            return


class _Stores:
    """Each product's stores and open orders on the day on which today's output of it is ready."""

    def __init__(self, plant: ScaledPlant) -> None:
        self.plant = plant
        self.stock = plant.stores.opening_stock
        self.outlet = plant.stores.opening_outlet
        self.orders = np.zeros_like(self.stock)
        self.sales = np.zeros_like(self.stock)

    def open(self, day: int) -> None:
        """Moves on to this day: goods arrive, orders fall due, and what is there is handed out."""
        plant = self.plant
        ready = plant.ready_days[:, day, None]
        days = np.arange(len(plant.days))
        is_reached = days == ready if day else days <= ready
        stock = self.stock + np.where(is_reached, plant.arrivals, 0).sum(axis=1)
        orders = self.orders + np.where(is_reached, plant.demand, 0).sum(axis=1)
        sales = np.where(days == ready, plant.sales, 0).sum(axis=1)
        delivered = np.minimum(stock, orders)
        sold = np.minimum(self.outlet, sales)
        self.stock = stock - delivered
        self.orders = np.where(plant.is_ready_in_time[:, day], orders - delivered, 0)
        self.outlet = self.outlet - sold
        self.sales = sales - sold

    def best_run(self, choices: _Choices, most: Ints, least: Ints) -> tuple[int, int] | None:
        """Returns the choice that serves the most open demand and its minutes, or None.

        `most` and `least` are the minutes that each choice may run for.
        """
        has_orders = (self.orders[choices.products] > 0).any(axis=1)
        candidates = np.flatnonzero((most >= least) & has_orders)
        if not candidates.size:
            return None
        products = choices.products[candidates]
        rates = choices.rates[candidates]
        all_products = self._as_batch(np.arange(len(self.stock)), np.zeros_like(self.stock))
        time = scores(all_products, products, rates, 0, most[candidates]).time
        product_rates = joined(products.T, rates.T.copy())

        def served_in(minutes: Ints) -> Ints:
            return np.minimum(product_rates * minutes, self.orders[products.T]).sum(axis=0)

        served = np.where(time >= least[candidates], served_in(time), 0)
        # Between equals, proposals go by time and lanes, and listed batches by what they could do.
        if any(self.plant.machines):
            ranking = np.lexsort((choices.lanes[candidates], -time, -served))
        else:
            ranking = np.lexsort((-served_in(most[candidates]), -served))
        best = ranking[0]
        return (int(candidates[best]), int(time[best])) if served[best] else None

    def take(self, products: Ints, rates: Ints, minutes: int) -> None:
        """Splits a run's output among orders, outlets and stock."""
        lanes = np.unique(products)
        rate = np.zeros_like(self.stock)
        np.add.at(rate, products, rates)
        split = distribute(self._as_batch(lanes, rate), minutes, "in-order")
        delivered = np.minimum(split["to_demand"], self.orders[lanes])
        self.orders[lanes] -= delivered
        self.sales[lanes] -= split["to_demand"] - delivered
        self.outlet[lanes] += split["to_outlet"]
        self.stock[lanes] += split["to_stock"]

    def _as_batch(self, lanes: Ints, rate: Ints) -> Scaled:
        """Returns these products as a batch, with the room that is left.

        What the outlets can still sell today takes no room, just like demand.
        """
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
