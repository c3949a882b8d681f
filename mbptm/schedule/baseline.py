"""The schedule that a careful planner makes one batch at a time, to compare with and start from."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.batch.scaled import NO_LIMIT, Scaled
from mbptm.batch.split import distribute
from mbptm.lanes.scores import joined, scores
from mbptm.schedule.layouts import Layout, every_layout
from mbptm.schedule.runs import Candidate, Run, followed
from mbptm.schedule.scaled import ScaledPlant

_NO_NAMES = pd.Series([], dtype="str")
_LAYOUT_DAYS = 2_000_000
"""Shared out among extruders and days, it limits the layouts that each choice looks at."""


class _Choices(NamedTuple):
    """One extruder's listed batches and layouts. Spare lanes repeat a product, at a rate of 0."""

    products: Ints
    rates: Ints
    lanes: Ints
    listed: Ints
    """The batch's number, or -1 for a layout."""
    film: Ints
    changeover: Ints
    min_run: Ints


def baseline(plant: ScaledPlant) -> Candidate:
    """Each day, each extruder in turn takes the batch that serves the most open demand, for its
    longest time in the room that is left, and so on until none serves any.
    """
    stores, stock, runs = _Stores(plant), np.zeros_like(plant.demand), list[Run]()
    choices = {
        extruder: each
        for extruder in range(len(plant.extruders))
        if (each := _choices(plant, extruder))
    }
    film_on = plant.opening_film.tolist()
    on = {
        extruder: (each.listed == plant.opening_batch[extruder]) & (each.listed >= 0)
        for extruder, each in choices.items()
    }
    for day in range(len(plant.days)):
        stores.open(day)
        for extruder, each in choices.items():
            left, waiting = int(plant.available[extruder, day]), np.ones(len(each.film), dtype=bool)
            while True:
                goes_on = on[extruder] & plant.carry_over
                change = np.where(
                    goes_on, 0, each.changeover + plant.film_change[film_on[extruder], each.film]
                )
                least = np.where(goes_on, 1, each.min_run)
                if not (best := stores.best_run(each, (left - change) * waiting, least)):
                    break
                at, time = best
                stores.take(each.products[at], each.rates[at], time)
                layout = Layout(
                    extruder, tuple(sorted(each.products[at, : each.lanes[at]].tolist()))
                )
                runs.append(Run(day, layout if each.listed[at] < 0 else int(each.listed[at]), time))
                left, waiting[at] = left - time - int(change[at]), False
                on[extruder], film_on[extruder] = np.arange(len(waiting)) == at, each.film[at]
        stock[:, day] = stores.stock
    # These runs fit the stores only if nothing is held back for a later order.
    return followed(plant, runs, stock, kept=0 * plant.tiers)


def _choices(plant: ScaledPlant, extruder: int) -> _Choices | None:
    listed, parts = np.flatnonzero(plant.extruder == extruder), []
    for batch in listed.tolist():
        products = np.flatnonzero(plant.rate[:, batch])
        parts.append((products[None], plant.rate[products, batch][None]))
    room = _LAYOUT_DAYS // plant.available.size
    for products, rates in every_layout(plant, extruder):
        parts.append((products[:room], rates[:room]))
        if (room := room - len(products)) <= 0:
            break
    if not sum(len(products) for products, _ in parts):
        return None
    lanes = np.concatenate([np.full(len(products), products.shape[1]) for products, _ in parts])
    spare = [((0, 0), (0, lanes.max() - products.shape[1])) for products, _ in parts]
    products = np.vstack(
        [
            np.pad(part[0], width, "edge")
            for part, width in zip(parts, spare, strict=True)
            if len(part[0])
        ]
    )
    rates = np.vstack([np.pad(part[1], width) for part, width in zip(parts, spare, strict=True)])
    machine, layouts = plant.machines[extruder], len(lanes) - len(listed)
    return _Choices(
        products,
        rates,
        lanes,
        np.append(listed, np.full(layouts, -1)),
        np.append(plant.film[listed], plant.product_film[products[len(listed) :, 0]]),
        np.append(plant.changeover[listed], np.full(layouts, machine.changeover if machine else 0)),
        np.append(plant.min_run[listed], np.full(layouts, machine.min_run if machine else 0)),
    )


class _Stores:
    def __init__(self, plant: ScaledPlant) -> None:
        self.plant = plant
        self.stock, self.outlet = plant.opening_stock, plant.opening_outlet
        self.orders = self.sales = 0 * self.stock

    def open(self, day: int) -> None:
        orders, sales = self.orders + self.plant.demand[:, day], self.plant.sales[:, day]
        delivered, sold = np.minimum(self.stock, orders), np.minimum(self.outlet, sales)
        self.stock, self.orders = self.stock - delivered, orders - delivered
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
            outlet_limit=plant.outlet_limit[lanes] - self.outlet[lanes],
            stock_limit=plant.stock_limit[lanes] - self.stock[lanes],
            outlet_total=plant.outlet_total - int(self.outlet.sum()),
            stock_total=plant.stock_total - int(self.stock.sum()),
            max_time=NO_LIMIT,
            per_unit=plant.per_unit,
            step=1,
        )
