"""A formulation loaded into HiGHS, for one goal."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.formulation import NOISE, SLACK, Formulation


@dataclass
class Program:
    """Each solve starts from the last one's basis."""

    model: Formulation
    deadline: Deadline
    highs: highspy.Highs
    values: Floats
    objective: float = np.inf
    orders_first: bool = False
    """Whether a solve goes on until no product is shipped while its orders are overdue."""

    def bound(self, columns: Ints, lower: Any, upper: Any) -> None:
        columns, lower, upper = (
            part.ravel() for part in np.broadcast_arrays(columns, lower, upper)
        )
        self.highs.changeColsBounds(len(columns), columns, lower.astype(float), upper.astype(float))

    def fix(self, columns: Ints, values: Any) -> None:
        self.bound(columns, values, values)

    def fix_runs(self, on: Flags, at: Any = ...) -> None:
        """Say which batches run, everywhere or `at` some batches and days."""
        model = self.model
        shortest = np.broadcast_to(model.plant.min_run[:, None], model.runs.shape)
        minutes = model.minutes[at]
        self.fix(model.runs[at], on)
        self.bound(minutes, shortest[at] * on, model.upper[minutes] * on)

    def make_whole(self, columns: Ints, start: Floats) -> None:
        self.highs.changeColsIntegrality(
            columns.size, columns.ravel(), np.ones(columns.size, np.uint8)
        )
        # HiGHS completes a partial start by a smaller search, and reports that search's bounds.
        if len(start) == len(self.values):
            self.highs.setSolution(len(start), np.arange(len(start)), start)

    def solve(self) -> bool:
        """Whether an optimum was proved in time. Only then do `values` and `objective` change."""
        cleared = []
        while (solved := self._run()) and self.orders_first:
            backlog, shipped = self._overdue_and_shipped()
            both = np.minimum(backlog, shipped) > SLACK
            if not both.any():
                break
            # Whichever is less gives way. Only the ban can stay: it holds for less output too.
            cleared.append(self.model.backlog[:, both & (backlog <= shipped)])
            self.fix(cleared[-1], 0)
            for row in self.model.shipping[both & (backlog > shipped)].tolist():
                self.highs.changeRowBounds(
                    row, self.model.rows.upper[row], self.model.rows.upper[row]
                )
        if solved:
            self.values = np.array(self.highs.getSolution().col_value)
            self.objective = self.highs.getObjectiveValue()
        for columns in cleared:
            self.bound(columns, 0, np.inf)
        return solved

    def _overdue_and_shipped(self) -> tuple[Floats, Floats]:
        solution, model = self.highs.getSolution(), self.model
        slack = model.rows.upper[model.shipping] - np.array(solution.row_value)[model.shipping]
        return np.array(solution.col_value)[model.backlog].sum(axis=0), slack

    def _run(self) -> bool:
        if (left := self.deadline()) <= 0:
            return False
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + left)
        self.highs.run()
        return self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def load(
    model: Formulation,
    deadline: Deadline,
    caps: Sequence[float] = (),
    *,
    orders_first: bool = False,
) -> Program:
    """The program that pursues the first goal that has no cap."""
    highs, count, upper = highspy.Highs(), len(model.upper), model.rows.upper
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(count, np.zeros(count), model.upper)
    highs.changeColsCost(count, np.arange(count), model.goals[len(caps)])
    starts, columns, weights = model.rows.compressed()
    lower = np.full(len(upper), -np.inf)
    highs.addRows(len(upper), lower, upper, len(columns), starts, columns, weights)
    for goal, cap in zip(model.goals, caps, strict=False):
        columns = np.flatnonzero(goal)
        highs.addRow(-np.inf, cap + NOISE / 10, len(columns), columns, goal[columns])
    for callback in (highs.cbSimplexInterrupt, highs.cbMipInterrupt):
        callback.subscribe(lambda event: event.interrupt(deadline() <= 0))
    return Program(model, deadline, highs, np.zeros(count), orders_first=orders_first)
