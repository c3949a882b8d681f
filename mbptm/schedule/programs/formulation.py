"""The minutes of runs and the flows of goods as a program. docs/schedule-model.md states it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mbptm.base.exact import Floats, Ints, as_whole
from mbptm.schedule.aims.aim import FlowTargets
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Setup
from mbptm.schedule.programs.linear import SLACK, Goal, Linear, Term
from mbptm.schedule.rules.finishing import good_output


class Menu(NamedTuple):
    """The setups that a program may run. Arrays are by setup."""

    setups: Sequence[Setup]
    rate: Ints
    """The ticks a minute over all lanes, by product and setup."""
    extruder: Ints
    changeover: Ints
    min_run: Ints
    available: Ints
    """The minutes that runs and these changeovers may take, by extruder and day."""

    @classmethod
    def of(cls, plant: ScaledPlant, setups: Sequence[Setup]) -> Self:
        """Returns the menu of these setups."""
        rate = np.zeros((len(plant.products), len(setups)), plant.demand.dtype)
        for number, setup in enumerate(setups):
            np.add.at(rate[:, number], list(setup.products), np.array(setup.rates, rate.dtype))
        extruder = np.array([setup.extruder for setup in setups], np.int64)
        changeover = np.array([setup.changeover for setup in setups], np.int64)
        min_run = np.array([setup.min_run for setup in setups], np.int64)
        return cls(setups, rate, extruder, changeover, min_run, plant.available)

    def without_changeovers(self) -> Self:
        """Returns the menu for a program that has the changeovers and minimums in another way."""
        return self._replace(
            changeover=np.zeros_like(self.changeover), min_run=np.ones_like(self.min_run)
        )


class Supplies(NamedTuple):
    """Each way in which a setup's run on some day puts a product into stock by the last day."""

    product: Ints
    setup: Ints
    day: Ints
    ready: Ints
    """The day on which it enters the stock."""
    rate: Ints
    """The ticks a minute that are left after waste."""

    @classmethod
    def of(cls, plant: ScaledPlant, menu: Menu) -> Self:
        """Returns the supplies of the menu's setups."""
        products, setups = np.nonzero(menu.rate)
        lane, day = np.nonzero(plant.is_ready_in_time[products])
        product = products[lane]
        setup = setups[lane]
        rate = good_output(menu.rate[product, setup], plant.finishing.of(product))
        return cls(product, setup, day, plant.ready_days[product, day], rate)


@dataclass(frozen=True)
class Formulation:
    """The numbers of the columns and rows that others build on.

    Deliveries, shipments and sales are differences of the levels, and need no columns.
    """

    plant: ScaledPlant
    menu: Menu
    linear: Linear
    scale: float
    """The ticks in the program's unit. Rates near 1 suit the solver, whatever the plant's unit."""
    runs: Ints
    """The columns that say whether a setup runs, by setup and day."""
    minutes: Ints
    """The columns of the running minutes, by setup and day."""
    backlog: Ints
    """The columns of what is overdue at a day's end, by tier of priority, product and day."""
    stock: Ints
    """The columns of the closing stock, by product and day."""
    outlet: Ints
    """The columns of what the outlets hold at a day's end, by product and day."""
    shipping: Ints
    """The rows whose slack is what is shipped, by product and day."""

    def amount(self, ticks: Ints) -> Floats:
        """Returns ticks in the program's unit."""
        return np.asarray(ticks).astype(float) / self.scale

    def whole_minutes(self, values: Floats) -> Ints:
        """Returns a solution's minutes, rounded down."""
        return np.floor(values[self.minutes] + SLACK).astype(np.int64)

    def targets(self, values: Floats) -> FlowTargets:
        """Returns the targets that come as near to a solution's stock as whole ticks can."""
        ticks = np.rint(values[self.stock] * self.scale)
        stock = as_whole(ticks, self.plant.demand.dtype)
        is_open = values[self.backlog].sum(axis=0) > SLACK
        return FlowTargets(stock, held=np.where(is_open, stock, 0))


def formulate(plant: ScaledPlant, menu: Menu, *, choosing: bool) -> Formulation:
    """Returns the program. `choosing` adds the rows that are needed only to choose the runs."""
    model = _columns(plant, menu)
    _runs_and_changeovers_fit_the_day(model)
    _deliveries_are_never_taken_back(model)
    _output_is_delivered_stocked_or_shipped(model)
    _stores_keep_their_limits(model)
    _stock_below_its_minimum_is_shortfall(model)
    if choosing:
        _a_run_is_long_enough_or_does_not_happen(model)
        _an_order_needs_a_run_or_stock(model)
    return model


def _columns(plant: ScaledPlant, menu: Menu) -> Formulation:
    linear = Linear()
    longest = _longest_runs(plant, menu)
    rates = menu.rate[menu.rate > 0]
    scale = float(np.median(rates.astype(float))) if rates.size else 1.0
    runs = linear.choices(longest.shape, longest > 0)
    minutes = linear.columns(longest.shape, longest, whole=True)
    backlog = linear.columns(plant.book.tiers.shape)
    stock, outlet = linear.columns((2, *plant.demand.shape))
    linear.goals = {
        "lateness": Goal([(backlog, plant.book.tier_weights[..., None])], scale),
        "unmade": Goal([(backlog[..., -1], 1)], scale),
        "changeovers": Goal([(runs, menu.changeover[:, None])], is_whole=True),
        "running": Goal([(minutes, 1)], is_whole=True),
        "idle": Goal([(minutes, -1)], constant=int(plant.available.sum()), is_whole=True),
        "stock": Goal([(stock, 1)], scale),
    }
    shipping = linear.at_most(np.zeros(stock.shape))
    return Formulation(plant, menu, linear, scale, runs, minutes, backlog, stock, outlet, shipping)


def _longest_runs(plant: ScaledPlant, menu: Menu) -> Ints:
    """Returns the most minutes that a run can have, by setup and day.

    The tighter this is, the more of its changeover a fractional run pays.
    """
    stores = plant.stores
    longest = menu.available[menu.extruder] - menu.changeover[:, None]
    outlet_room = np.minimum(stores.outlet_limit, stores.outlet_total)
    stock_room = np.minimum(stores.stock_limit, stores.stock_total)
    room = outlet_room + stock_room
    most_taken = room[:, None] + plant.sales + np.cumsum(plant.demand, axis=1)
    supplies = Supplies.of(plant, menu)
    minutes_to_fill = most_taken[supplies.product, supplies.ready] // supplies.rate
    slots = supplies.setup, supplies.day
    np.minimum.at(longest, slots, np.minimum(minutes_to_fill, longest[slots]).astype(np.int64))
    return np.where(longest >= menu.min_run[:, None], longest, 0)


def _runs_and_changeovers_fit_the_day(model: Formulation) -> None:
    menu = model.menu
    rows = model.linear.at_most(menu.available)[menu.extruder]
    model.linear.add((rows, model.minutes, 1), (rows, model.runs, menu.changeover[:, None]))


def _deliveries_are_never_taken_back(model: Formulation) -> None:
    rows = model.linear.at_most(model.amount(model.plant.book.tiers))
    model.linear.add(*rise(rows, model.backlog, 1))


def _output_is_delivered_stocked_or_shipped(model: Formulation) -> None:
    linear = model.linear
    plant = model.plant
    # Nothing comes back from the outlets.
    linear.row_upper[model.shipping] = shipped_without_output(model)
    linear.add(*shipped(model, model.shipping, -1))
    # What they get and cannot sell, they hold.
    sales = model.amount(plant.sales)
    sales[:, 0] -= model.amount(plant.stores.opening_outlet)
    rows = linear.at_most(sales - shipped_without_output(model))
    linear.add(*shipped(model, rows, 1), *rise(rows, model.outlet, -1))


def shipped(model: Formulation, rows: Ints, sign: int) -> list[Term]:
    """Returns the supply, less the rise in stock, plus the rise in backlog, by product and day.

    With `shipped_without_output` added, that is what is shipped.
    """
    return [
        _supply(model, rows, sign),
        *rise(rows, model.stock, -sign),
        *rise(rows, model.backlog, sign),
    ]


def _supply(model: Formulation, rows: Ints, sign: int) -> Term:
    """Returns what the runs put into stock, for rows by product and day."""
    supplies = Supplies.of(model.plant, model.menu)
    minutes = model.minutes[supplies.setup, supplies.day]
    return rows[supplies.product, supplies.ready], minutes, sign * model.amount(supplies.rate)


def shipped_without_output(model: Formulation) -> Floats:
    """Returns the part of each product's and day's shipment that no column has a say in."""
    constant = model.amount(model.plant.arrivals - model.plant.demand)
    constant[:, 0] += model.amount(model.plant.stores.opening_stock)
    return constant


def _stores_keep_their_limits(model: Formulation) -> None:
    linear = model.linear
    stores = model.plant.stores
    for level, limits, total in (
        (model.stock, stores.stock_limit, stores.stock_total),
        (model.outlet, stores.outlet_limit, stores.outlet_total),
    ):
        most = np.where(limits < stores.plenty, model.amount(limits), np.inf)
        linear.upper[level] = most[:, None]
        if total < stores.plenty:
            rows = linear.at_most(np.full(len(model.plant.days), total / model.scale))
            linear.add((rows, level, 1))


def _stock_below_its_minimum_is_shortfall(model: Formulation) -> None:
    linear = model.linear
    min_stock = model.plant.stores.min_stock
    products = np.flatnonzero(min_stock)
    lacking = linear.columns(products.shape)
    rows = linear.at_most(-model.amount(min_stock[products]))
    linear.add((rows, model.stock[products, -1], -1), (rows, lacking, -1))
    linear.goals["shortfall"] = Goal([(lacking, 1)], model.scale)


def _a_run_is_long_enough_or_does_not_happen(model: Formulation) -> None:
    linear = model.linear
    longest = linear.upper[model.minutes]
    rows = linear.at_most(np.zeros(model.runs.shape))
    linear.add((rows, model.minutes, 1), (rows, model.runs, -longest))
    shortest = model.menu.min_run[:, None]
    rows = linear.at_most(np.zeros(model.runs.shape))
    linear.add((rows, model.minutes, -1), (rows, model.runs, shortest))


def _an_order_needs_a_run_or_stock(model: Formulation) -> None:
    """Adds rows that stop a sliver of a run from serving a whole order. Whole runs imply them."""
    demand = np.maximum(-shipped_without_output(model), 0)
    supplies = Supplies.of(model.plant, model.menu)
    slots = (supplies.setup, supplies.day)
    served = (supplies.product, supplies.ready)
    most = model.amount(supplies.rate) * model.linear.upper[model.minutes[slots]]
    rows = model.linear.at_most(-demand)
    model.linear.add(
        (rows, model.backlog, -1),
        (rows[:, 1:], model.stock[:, :-1], -1),
        (rows[served], model.runs[slots], -np.minimum(most, demand[served])),
    )


def orders_come_before_outlets(model: Formulation) -> Ints:
    """Adds the rule that either nothing is overdue, or nothing is shipped.

    Returns the columns that say whether something is overdue, by product and day.
    """
    linear = model.linear
    plant = model.plant
    stores = model.plant.stores
    is_overdue = linear.choices(model.stock.shape)
    rows = linear.at_most(np.zeros(is_overdue.shape))
    due_so_far = model.amount(plant.demand.cumsum(axis=1))
    linear.add((rows, model.backlog, 1), (rows, is_overdue, -due_so_far))
    outlet_room = np.minimum(stores.outlet_limit, stores.outlet_total)
    most = model.amount(outlet_room[:, None] + plant.sales)
    rows = linear.at_most(most - shipped_without_output(model))
    linear.add(*shipped(model, rows, 1), (rows, is_overdue, most))
    return is_overdue


def rise(rows: Ints, level: Ints, sign: int) -> list[Term]:
    """Returns the terms for a level less that of the day before, times `sign`."""
    return [(rows, level, sign), (rows[..., 1:], level[..., :-1], -sign)]
