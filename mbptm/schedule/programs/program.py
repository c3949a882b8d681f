"""A formulation loaded into HiGHS, for one goal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.formulation import Formulation
from mbptm.schedule.programs.linear import NOISE, SLACK, Goal, Linear, Sum

# Standard seconds. An entry is a figure of the matrix that is not 0.
_SOLVE_WORK = 3e-4
_SOLVE_WORK_A_ROW = 6e-7
_STEP_WORK_A_ROW = 3e-8
_ROUND_WORK_AN_ENTRY = 1.2e-5
_NODE_WORK_AN_ENTRY = 2e-6


@dataclass
class Program:
    """A formulation in HiGHS. Each solve starts from the last one's basis."""

    model: Formulation
    deadline: Deadline
    highs: highspy.Highs
    values: Floats
    """The last solution, by column."""
    objective: float = np.inf
    orders_first: bool = False
    """Whether a solve goes on until no product is shipped while its orders are overdue."""
    _has_whole_columns: bool = False
    _steps: int = 0
    """The simplex steps of this solve that have been counted as work."""
    _nodes: int = 0
    """The nodes of this solve that have been counted as work."""

    def __post_init__(self) -> None:
        self.highs.cbSimplexInterrupt.subscribe(self._on_simplex_steps)
        self.highs.cbMipInterrupt.subscribe(self._on_branching)

    def bound(self, columns: Ints, lower: Any, upper: Any) -> None:
        """Sets the bounds of some columns."""
        columns, lower, upper = (
            part.ravel() for part in np.broadcast_arrays(columns, lower, upper)
        )
        self.highs.changeColsBounds(len(columns), columns, lower.astype(float), upper.astype(float))

    def fix(self, columns: Ints, values: Any) -> None:
        """Sets the values of some columns."""
        self.bound(columns, values, values)

    def make_whole(self, columns: Ints) -> None:
        """Makes some columns whole numbers."""
        self._has_whole_columns = True
        kinds = np.ones(columns.size, np.uint8)
        self.highs.changeColsIntegrality(columns.size, columns.ravel(), kinds)

    def solve(self) -> bool:
        """Says whether an optimum was proved in time. Only then do its values change."""
        cleared = []
        while (solved := self._run()) and self.orders_first:
            backlog, shipped = self._overdue_and_shipped()
            both = np.minimum(backlog, shipped) > SLACK
            if not both.any():
                break
            # Whichever is less gives way. Only the ban can stay: it holds for less output too.
            smaller_backlog = self.model.backlog[:, both & (backlog <= shipped)]
            self.fix(smaller_backlog, 0)
            cleared.append(smaller_backlog)
            self._ban_shipping(self.model.shipping[both & (backlog > shipped)])
        if solved:
            self.values = np.array(self.highs.getSolution().col_value)
            self.objective = self.highs.getObjectiveValue()
        for columns in cleared:
            self.bound(columns, 0, np.inf)
        return solved

    def _ban_shipping(self, rows: Ints) -> None:
        """Leaves these rows of `Formulation.shipping` no slack."""
        for row in rows.tolist():
            ceiling = self.model.linear.row_upper[row]
            self.highs.changeRowBounds(row, ceiling, ceiling)

    def _overdue_and_shipped(self) -> tuple[Floats, Floats]:
        """Returns those two amounts in HiGHS's solution, by product and day."""
        solution = self.highs.getSolution()
        model = self.model
        overdue = np.array(solution.col_value)[model.backlog].sum(axis=0)
        row_values = np.array(solution.row_value)
        shipped = model.linear.row_upper[model.shipping] - row_values[model.shipping]
        return overdue, shipped

    def _run(self) -> bool:
        if self.deadline.has_passed:
            return False
        seconds = max(self.deadline.seconds_left, 0)
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        self._steps = self._nodes = 0
        self.deadline.spend(_SOLVE_WORK + _SOLVE_WORK_A_ROW * self.highs.getNumRow())
        self.highs.run()
        if not self._has_whole_columns:
            self._count_steps(self.highs.getInfo().simplex_iteration_count)
        return self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _count_steps(self, steps: int) -> None:
        new_steps = max(steps - self._steps, 0)
        self.deadline.spend(_STEP_WORK_A_ROW * self.highs.getNumRow() * new_steps)
        self._steps += new_steps

    def _on_simplex_steps(self, event: Any) -> None:
        self._count_steps(event.data_out.simplex_iteration_count)
        event.interrupt(self.deadline.has_passed)

    def _on_branching(self, event: Any) -> None:
        """Counts a round of an integer program, of which HiGHS tells only the nodes."""
        new_nodes = max(event.data_out.mip_node_count - self._nodes, 0)
        self._nodes += new_nodes
        work_an_entry = _ROUND_WORK_AN_ENTRY + _NODE_WORK_AN_ENTRY * new_nodes
        self.deadline.spend(work_an_entry * self.highs.getNumNz())
        event.interrupt(self.deadline.has_passed)


def load(
    model: Formulation,
    deadline: Deadline,
    goal: str | Sum,
    caps: Mapping[str, Any] | None = None,
    *,
    orders_first: bool = False,
) -> Program:
    """Returns the program that lowers a goal, while the scores in `caps` get no worse."""
    highs = highspy.Highs()
    linear = model.linear
    count = len(linear.upper)
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(count, np.zeros(count), linear.upper)
    terms = linear.goals[goal].terms if isinstance(goal, str) else goal
    highs.changeColsCost(count, np.arange(count), linear.costs(terms))
    starts, columns, weights = linear.compressed()
    bounds = linear.row_lower, linear.row_upper
    highs.addRows(len(starts), *bounds, len(columns), starts, columns, weights)
    for name, score in (caps or {}).items():
        _cap(highs, linear, linear.goals[name], score)
    return Program(model, deadline, highs, np.zeros(count), orders_first=orders_first)


def _cap(highs: highspy.Highs, linear: Linear, goal: Goal, score: Any) -> None:
    """Adds the row that keeps a goal at this score or below."""
    costs = linear.costs(goal.terms)
    columns = np.flatnonzero(costs)
    most = goal.sum_for(score) + NOISE / 10
    highs.addRow(-np.inf, most, len(columns), columns, costs[columns])
