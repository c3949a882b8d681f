"""A formulation loaded into HiGHS, for one goal."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.formulation import Formulation

NOISE = 1e-6
"""HiGHS's own tolerance."""


class Program:
    """It pursues the first goal that has no cap. Each solve starts from the last one's basis."""

    def __init__(self, model: Formulation, deadline: Deadline, caps: Sequence[float] = ()) -> None:
        self.model, self.deadline = model, deadline
        self.highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        self.values: Floats = np.zeros(len(model.upper))
        self._every = np.arange(len(model.upper))
        highs.addVars(len(self._every), self.values, model.upper)
        highs.changeColsCost(len(self._every), self._every, model.goals[len(caps)])
        rows = len(model.row_upper)
        starts = np.searchsorted(model.rows, np.arange(rows))
        matrix = len(model.rows), starts, model.columns, model.weights
        highs.addRows(rows, np.full(rows, -np.inf), model.row_upper, *matrix)
        for goal, cap in zip(model.goals, caps, strict=False):
            columns = np.flatnonzero(goal)
            highs.addRow(-np.inf, cap + NOISE / 10, len(columns), columns, goal[columns])

        def interrupt(event: Any) -> None:
            event.interrupt(deadline() <= 0)

        highs.cbSimplexInterrupt.subscribe(interrupt)
        highs.cbMipInterrupt.subscribe(interrupt)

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
        self.highs.setSolution(len(start), self._every, start)

    def solve(self) -> bool:
        """Whether an optimum was proved in time. Only then do `values` and `objective` change."""
        if (left := self.deadline()) <= 0:
            return False
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + left)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        self.values = np.array(self.highs.getSolution().col_value)
        self.objective: float = self.highs.getObjectiveValue()
        return True
