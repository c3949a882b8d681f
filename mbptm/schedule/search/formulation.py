"""The schedule as a mixed-integer program. docs/schedule-model.md states it in full."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.flows import Flows, follow
from mbptm.schedule.scaled import ScaledPlant

LATENESS, MINUTES, STOCK = range(3)
NOISE = 1e-6
"""HiGHS's own tolerance."""
SLACK = 10 * NOISE
"""What a value may be off by once a few such tolerances have added up."""

Term = tuple[Ints, Ints, Any]
"""Rows, columns and weights, which broadcast together."""


class Rows:
    """Constraints, each of which keeps a sum of terms at or below its upper bound."""

    def __init__(self) -> None:
        self.upper: Floats = np.zeros(0)
        self._terms: list[list[Any]] = []

    def new(self, upper: Floats) -> Ints:
        first, self.upper = len(self.upper), np.append(self.upper, upper)
        return np.arange(first, len(self.upper)).reshape(upper.shape)

    def add(self, *terms: Term) -> None:
        self._terms += [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]

    def equal(
        self, shape: tuple[int, ...], terms: Callable[[Ints], list[Term]], to: Any = 0
    ) -> None:
        """Equations, as two constraints each."""
        for sign in (1, -1):
            rows = self.new(sign * np.broadcast_to(to, shape).astype(float))
            self.add(*((row, column, sign * weight) for row, column, weight in terms(rows)))

    def compressed(self) -> tuple[Ints, Ints, Floats]:
        """Where each row starts, and the columns and weights in the order of the rows."""
        rows, columns, weights = map(np.concatenate, zip(*self._terms, strict=True))
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(self.upper)))
        return starts, columns[order], weights[order]


@dataclass(frozen=True)
class Formulation:
    """Holds column numbers: `runs` and `minutes` by batch and day, levels by product and day,
    and `backlog` by tier as well.

    Deliveries, shipments and sales are differences of the levels, and need no columns.
    """

    plant: ScaledPlant
    scale: float
    """Ticks in the model's unit. Rates near 1 suit the solver, whatever the plant's unit."""
    runs: Ints
    minutes: Ints
    backlog: Ints
    stock: Ints
    outlet: Ints
    upper: Floats
    goals: Floats
    rows: Rows
    shipping: Ints
    """By product and day, the row whose slack is what is shipped."""

    def with_columns(self, shape: tuple[int, ...], upper: float = 1) -> tuple["Formulation", Ints]:
        columns = len(self.upper) + np.arange(np.prod(shape)).reshape(shape)
        goals = np.pad(self.goals, ((0, 0), (0, columns.size)))
        return replace(
            self, upper=np.append(self.upper, np.full(columns.size, upper)), goals=goals
        ), columns

    def values(self, flows: Flows) -> Floats:
        """A schedule as the value of each column."""
        levels = [self.amount(level) for level in (*flows.overdue, flows.stock, flows.outlet)]
        return np.vstack([flows.minutes > 0, flows.minutes, *levels]).ravel()

    def flows(
        self, plant: ScaledPlant, minutes: Ints, values: Floats, place: Ints | None = None
    ) -> Flows:
        """Of whole minutes, with stock and backlog as near to a solution's as can be."""
        stock = self.in_ticks(values[self.stock])
        return follow(plant, minutes, stock, place, stock * (values[self.backlog] > SLACK))

    def amount(self, ticks: Ints) -> Floats:
        return ticks.astype(float) / self.scale

    def in_ticks(self, amounts: Floats) -> Ints:
        ticks = np.rint(amounts * self.scale)
        wide = self.plant.rate.dtype == object
        return np.vectorize(int, [object])(ticks) if wide else ticks.astype(np.int64)


def formulate(plant: ScaledPlant, *, choosing: bool) -> Formulation:
    """Unless `choosing` the runs, it leaves out the rows that fixed runs do not need."""
    model = _columns(plant)
    _runs_and_changeovers_fit_the_day(model, plant)
    _deliveries_are_never_taken_back(model, plant)
    _output_is_delivered_stocked_or_shipped(model, plant)
    _stores_keep_their_limits(model, plant)
    if choosing:
        _a_run_is_long_enough_or_does_not_happen(model, plant)
        _an_order_needs_a_run_or_stock(model, plant)
    return model


def _columns(plant: ScaledPlant) -> Formulation:
    batches, tiers, products, days = len(plant.batches), *plant.tiers.shape
    columns = np.arange((2 * batches + (tiers + 2) * products) * days).reshape(-1, days)
    runs, minutes = np.split(columns[: 2 * batches], 2)
    levels = columns[2 * batches :].reshape(-1, products, days)
    backlog, stock, outlet = levels[:-2], levels[-2], levels[-1]
    upper, goals = np.full(columns.size, np.inf), np.zeros((3, columns.size))
    upper[minutes] = _longest_runs(plant)
    upper[runs] = upper[minutes] > 0
    goals[LATENESS, backlog] = plant.weights[..., None]
    goals[MINUTES, minutes], goals[STOCK, stock] = -1, 1
    scale, rows = float(np.median(plant.rate[plant.rate > 0])) if plant.rate.any() else 1.0, Rows()
    return Formulation(
        plant,
        scale,
        runs,
        minutes,
        backlog,
        stock,
        outlet,
        upper,
        goals,
        rows,
        rows.new(np.zeros(stock.shape)),
    )


def _longest_runs(plant: ScaledPlant) -> Ints:
    """The tighter this is, the more of its changeover a fractional run pays."""
    longest = plant.available[plant.extruder] - plant.changeover[:, None]
    room = np.minimum(plant.outlet_limit, plant.outlet_total)
    room = room + np.minimum(plant.stock_limit, plant.stock_total)
    takes = room[:, None] + plant.sales + np.cumsum(plant.demand, axis=1)
    products, batches = np.nonzero(plant.rate)
    lasts = np.minimum(takes[products] // plant.rate[products, batches, None], longest[batches])
    np.minimum.at(longest, batches, lasts.astype(np.int64))
    return np.where(longest >= plant.min_run[:, None], longest, 0)


def _runs_and_changeovers_fit_the_day(model: Formulation, plant: ScaledPlant) -> None:
    rows = model.rows.new(plant.available.astype(float))[plant.extruder]
    model.rows.add((rows, model.minutes, 1), (rows, model.runs, plant.changeover[:, None]))


def _deliveries_are_never_taken_back(model: Formulation, plant: ScaledPlant) -> None:
    model.rows.add(*_rise(model.rows.new(model.amount(plant.tiers)), model.backlog, 1))


def with_orders_first(model: Formulation) -> tuple[Formulation, Ints]:
    """Adds a yes or no for each product and day: either nothing is overdue, or nothing shipped."""
    plant, (model, overdue) = model.plant, model.with_columns(model.stock.shape)
    rows = model.rows.new(np.zeros(overdue.shape))
    model.rows.add(
        (rows, model.backlog, 1), (rows, overdue, -model.amount(plant.demand.cumsum(axis=1)))
    )
    most = model.amount(np.minimum(plant.outlet_limit, plant.outlet_total)[:, None] + plant.sales)
    rows = model.rows.new(most - _rest(model))
    model.rows.add(*_shipped(model, rows, 1), (rows, overdue, most))
    return model, overdue


def _output_is_delivered_stocked_or_shipped(model: Formulation, plant: ScaledPlant) -> None:
    # Nothing comes back from the outlets.
    model.rows.upper[model.shipping] = _rest(model)
    model.rows.add(*_shipped(model, model.shipping, -1))
    # What they get and cannot sell, they hold.
    sales = model.amount(plant.sales)
    sales[:, 0] -= model.amount(plant.opening_outlet)
    rows = model.rows.new(sales - _rest(model))
    model.rows.add(*_shipped(model, rows, 1), *_rise(rows, model.outlet, -1))


def _shipped(model: Formulation, rows: Ints, sign: int) -> list[Term]:
    """Output, less the rise in stock, plus the rise in backlog. `_rest` is to be added."""
    products, batches = np.nonzero(model.plant.rate)
    rates = model.amount(model.plant.rate[products, batches, None])
    output = rows[products], model.minutes[batches], sign * rates
    return [output, *_rise(rows, model.stock, -sign), *_rise(rows, model.backlog, sign)]


def _rest(model: Formulation) -> Floats:
    rest = -model.amount(model.plant.demand)
    rest[:, 0] += model.amount(model.plant.opening_stock)
    return rest


def _stores_keep_their_limits(model: Formulation, plant: ScaledPlant) -> None:
    for level, limits, total in (
        (model.stock, plant.stock_limit, plant.stock_total),
        (model.outlet, plant.outlet_limit, plant.outlet_total),
    ):
        model.upper[level] = np.where(limits < plant.plenty, model.amount(limits), np.inf)[:, None]
        if total < plant.plenty:
            rows = model.rows.new(np.full(len(plant.days), total / model.scale))
            model.rows.add((rows, level, 1))


def _a_run_is_long_enough_or_does_not_happen(model: Formulation, plant: ScaledPlant) -> None:
    for sign, length in ((1, model.upper[model.minutes]), (-1, plant.min_run[:, None])):
        rows = model.rows.new(np.zeros(model.runs.shape))
        model.rows.add((rows, model.minutes, sign), (rows, model.runs, -sign * length))


def _an_order_needs_a_run_or_stock(model: Formulation, plant: ScaledPlant) -> None:
    """Implied for whole runs. It stops a sliver of a run from serving a whole order."""
    demand = model.amount(plant.demand)
    demand[:, 0] = np.maximum(demand[:, 0] - model.amount(plant.opening_stock), 0)
    products, batches = np.nonzero(plant.rate)
    most = model.amount(plant.rate[products, batches, None]) * model.upper[model.minutes[batches]]
    rows = model.rows.new(-demand)
    model.rows.add(
        (rows, model.backlog, -1),
        (rows[:, 1:], model.stock[:, :-1], -1),
        (rows[products], model.runs[batches], -np.minimum(most, demand[products])),
    )


def _rise(rows: Ints, level: Ints, sign: int) -> list[Term]:
    return [(rows, level, sign), (rows[..., 1:], level[..., :-1], -sign)]
