"""The schedule as a mixed-integer program. docs/schedule-model.md states it in full."""

from typing import Any

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.flows import Flows
from mbptm.schedule.scaled import ScaledPlant

Term = tuple[Ints, Ints, Any]
"""Rows, columns and weights, which broadcast together."""


class Formulation:
    """Holds column numbers: `runs` and `minutes` by batch and day, levels by product and day.

    Deliveries, shipments and sales are differences of the levels, and need no columns.
    """

    def __init__(self, plant: ScaledPlant, *, choosing: bool) -> None:
        """Unless `choosing` the runs, it leaves out the rows that fixed runs do not need."""
        self.plant = plant
        self.scale = float(np.median(plant.rate[plant.rate > 0]))
        """Ticks in the model's unit. Rates near 1 suit the solver, whatever the plant's unit."""
        batches, products, days = len(plant.batches), *plant.demand.shape
        columns = np.arange((2 * batches + 3 * products) * days).reshape(-1, days)
        self.runs, self.minutes = np.split(columns[: 2 * batches], 2)
        self.backlog, self.stock, self.outlet = np.split(columns[2 * batches :], 3)
        self.upper = np.full(columns.size, np.inf)
        self.upper[self.minutes] = longest = self._longest_runs()
        self.upper[self.runs] = longest > 0
        self.goals = np.zeros((3, columns.size))
        self.goals[0, self.backlog], self.goals[1, self.minutes], self.goals[2, self.stock] = (
            1,
            -1,
            1,
        )

        self._terms: list[list[Any]] = []
        self.row_upper: Floats = np.zeros(0)
        self._runs_and_changeovers_fit_the_day()
        self._deliveries_are_never_taken_back()
        self._output_is_delivered_stocked_or_shipped()
        self._stores_keep_their_limits()
        if choosing:
            self._a_run_is_long_enough_or_does_not_happen()
            self._an_order_needs_a_run_or_stock()
        rows, columns, weights = map(np.concatenate, zip(*self._terms, strict=True))
        order = np.argsort(rows, kind="stable")
        self.rows, self.columns, self.weights = rows[order], columns[order], weights[order]

    def values(self, flows: Flows) -> Floats:
        """A schedule as the value of each column."""
        levels = [self._amount(level) for level in (flows.backlog, flows.stock, flows.outlet)]
        return np.vstack([flows.minutes > 0, flows.minutes, *levels]).ravel()

    def in_ticks(self, amounts: Floats) -> Ints:
        ticks = np.rint(amounts * self.scale)
        wide = self.plant.rate.dtype == object
        return np.vectorize(int, [object])(ticks) if wide else ticks.astype(np.int64)

    def _a_run_is_long_enough_or_does_not_happen(self) -> None:
        shortest, longest = self.plant.min_run[:, None], self.upper[self.minutes]
        rows = self._new_rows(np.zeros(longest.shape))
        self._add((rows, self.minutes, 1), (rows, self.runs, -longest))
        rows = self._new_rows(np.zeros(longest.shape))
        self._add((rows, self.minutes, -1), (rows, self.runs, shortest))

    def _longest_runs(self) -> Ints:
        """The tighter this is, the more of its changeover a fractional run pays."""
        plant = self.plant
        longest = plant.available[plant.extruder] - plant.changeover[:, None]
        room = np.minimum(plant.outlet_limit, plant.outlet_total)
        room = room + np.minimum(plant.stock_limit, plant.stock_total)
        takes = room[:, None] + plant.sales + np.cumsum(plant.demand, axis=1)
        products, batches = np.nonzero(plant.rate)
        lasts = np.minimum(takes[products] // plant.rate[products, batches, None], longest[batches])
        np.minimum.at(longest, batches, lasts.astype(np.int64))
        return np.where(longest >= plant.min_run[:, None], longest, 0)

    def _runs_and_changeovers_fit_the_day(self) -> None:
        rows = self._new_rows(self.plant.available.astype(float))[self.plant.extruder]
        self._add((rows, self.minutes, 1), (rows, self.runs, self.plant.changeover[:, None]))

    def _deliveries_are_never_taken_back(self) -> None:
        self._add(*self._rise(self._new_rows(self._amount(self.plant.demand)), self.backlog, 1))

    def _output_is_delivered_stocked_or_shipped(self) -> None:
        plant = self.plant
        products, batches = np.nonzero(plant.rate)
        rates = self._amount(plant.rate[products, batches, None])
        # Shipped is output, less the rise in stock, plus the rise in backlog, plus this.
        rest = -self._amount(plant.demand)
        rest[:, 0] += self._amount(plant.opening_stock)

        def shipped(rows: Ints, sign: int) -> list[Term]:
            output = rows[products], self.minutes[batches], sign * rates
            return [
                output,
                *self._rise(rows, self.stock, -sign),
                *self._rise(rows, self.backlog, sign),
            ]

        # Nothing comes back from the outlets.
        self._add(*shipped(self._new_rows(rest), -1))
        # What they get and cannot sell, they hold.
        sales = self._amount(plant.sales)
        sales[:, 0] -= self._amount(plant.opening_outlet)
        rows = self._new_rows(sales - rest)
        self._add(*shipped(rows, 1), *self._rise(rows, self.outlet, -1))

    def _stores_keep_their_limits(self) -> None:
        plant = self.plant
        for level, limits, total in (
            (self.stock, plant.stock_limit, plant.stock_total),
            (self.outlet, plant.outlet_limit, plant.outlet_total),
        ):
            self.upper[level] = np.where(limits < plant.plenty, self._amount(limits), np.inf)[
                :, None
            ]
            if total < plant.plenty:
                self._add((self._new_rows(np.full(len(plant.days), total / self.scale)), level, 1))

    def _an_order_needs_a_run_or_stock(self) -> None:
        """Implied for whole runs. It stops a sliver of a run from serving a whole order."""
        plant = self.plant
        demand = self._amount(plant.demand)
        demand[:, 0] = np.maximum(demand[:, 0] - self._amount(plant.opening_stock), 0)
        products, batches = np.nonzero(plant.rate)
        most = self._amount(plant.rate[products, batches, None]) * self.upper[self.minutes[batches]]
        rows = self._new_rows(-demand)
        self._add(
            (rows, self.backlog, -1),
            (rows[:, 1:], self.stock[:, :-1], -1),
            (rows[products], self.runs[batches], -np.minimum(most, demand[products])),
        )

    def _amount(self, ticks: Ints) -> Floats:
        return ticks.astype(float) / self.scale

    def _rise(self, rows: Ints, level: Ints, sign: int) -> list[Term]:
        return [(rows, level, sign), (rows[:, 1:], level[:, :-1], -sign)]

    def _new_rows(self, upper: Floats) -> Ints:
        """Rows whose terms may add up to at most `upper`."""
        first, self.row_upper = len(self.row_upper), np.append(self.row_upper, upper)
        return np.arange(first, len(self.row_upper)).reshape(upper.shape)

    def _add(self, *terms: Term) -> None:
        self._terms += [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
