"""Finds a schedule: the three goals in turn, each by heuristics and by a proof side by side."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.flows import Flows
from mbptm.schedule.runs import Candidate
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search import progress
from mbptm.schedule.search.budget import Budget, Deadline
from mbptm.schedule.search.days.moves import Moves
from mbptm.schedule.search.days.rolling import rolling
from mbptm.schedule.search.formulation import (
    LATENESS,
    MINUTES,
    SLACK,
    STOCK,
    Formulation,
    formulate,
    with_orders_first,
)
from mbptm.schedule.search.program import load
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.proof import Proof
from mbptm.schedule.search.rounding import choose_runs, made_exact, whole_minutes
from mbptm.schedule.search.tuning import TUNING

_ALMOST_A_MINUTE = 0.99
_STAGES = progress.LATENESS, progress.MINUTES, progress.STOCK


@dataclass
class DaySearch:
    """Another thread may ask for its `progress`, and stop the `budget`."""

    start: Progress
    budget: Budget
    scaled: ScaledPlant
    best: Flows
    _model: Formulation
    _lean: Formulation
    _known_bound: float
    goal: int = LATENESS
    _proofs: list[tuple[int, Proof]] = field(default_factory=list)

    @classmethod
    def of(cls, start: Progress, budget: Budget) -> Self:
        scaled, best = start.best
        model, lean = formulate(scaled, choosing=True), formulate(scaled, choosing=False)
        return cls(start, budget, scaled, best, model, lean, start.bound / model.scale)

    def run(self) -> None:
        self._least_lateness()
        self._most_minutes()
        self._least_stock()

    def progress(self) -> Progress:
        best = Candidate(self.scaled, self.best)
        bound = best.goals[LATENESS] if self._proven(LATENESS) else self.bound(LATENESS)
        optimal = all(map(self._proven, (LATENESS, MINUTES, STOCK)))
        return Progress(best, self.start.baseline, bound, optimal, _STAGES[self.goal])

    def bound(self, goal: int) -> float:
        """No schedule that is as good on the earlier goals does better on this one."""
        known = {LATENESS: self._known_bound, MINUTES: -np.inf, STOCK: 0.0}[goal]
        proofs = [proof.bound for proven, proof in self._proofs if proven == goal]
        return min(max([known, *proofs]) * self._ticks(goal), self.best.goals[goal])

    def _least_lateness(self) -> None:
        if self._proven(LATENESS):
            return
        # Minutes stay continuous at first, which makes the search many times easier.
        proof = self._prove(self.budget.until(TUNING.lateness_by), whole_minutes=False)
        found = self._improved(self._first_runs(proof), proof.left)
        proof.end()
        values = min(found, proof.values, key=self._model.goals[LATENESS].dot)
        self._round(values, self.budget.until(TUNING.rounded_by, TUNING.rounding_grace))
        if proof.complete and not self._proven(LATENESS):
            self._finish(self._prove(self.budget.until(TUNING.lateness_by)))

    def _most_minutes(self) -> None:
        self.goal, model = MINUTES, self._model
        share = min(self.budget.used() + TUNING.minutes_for, TUNING.minutes_by)
        proof = self._prove(self.budget.until(share))
        # Runs that only grow, or are new, can be rounded down without adding lateness.
        program = load(model, proof.left, self._caps(), orders_first=True)
        program.bound(model.minutes, self.best.minutes, model.upper[model.minutes])
        program.bound(model.runs, self.best.minutes > 0, model.upper[model.runs])
        if program.solve():
            self._offer(choose_runs(program))
            self._offer(whole_minutes(program))
        self._finish(proof)

    def _least_stock(self) -> None:
        for goal in (LATENESS, STOCK):
            self.goal = goal
            deadline = self.budget.until(TUNING.stock_by, TUNING.stock_grace)
            program = load(self._lean, deadline, self._caps(), orders_first=True)
            program.fix(self._lean.runs, self.best.minutes > 0)
            program.fix(self._lean.minutes, self.best.minutes)
            if program.solve():
                self._offer(program.values)
        if self._proven(MINUTES) and not self._proven(STOCK):
            share = min(self.budget.used() + TUNING.stock_for, TUNING.stock_by)
            self._finish(self._prove(self.budget.until(share)))

    def _first_runs(self, proof: Proof) -> Floats:
        if self.scaled.demand.size > TUNING.solved_whole:
            self._keep_better(rolling(self.scaled, proof.left))
        early = self.budget.until(TUNING.first_runs_by)
        program = load(self._model, lambda: min(early(), proof.left()))
        if program.solve():
            self._known_bound = max(self._known_bound, program.objective)
            program.orders_first = True
            self._offer(choose_runs(program))
        return self._model.values(self.best)

    def _improved(self, values: Floats, deadline: Deadline) -> Floats:
        moves = Moves(load(self._lean, deadline), values[self._lean.runs].round() > 0)
        for better in moves.improvements():
            self._offer(values := better)
        return values

    def _round(self, values: Floats, deadline: Deadline) -> None:
        self._offer(values)
        program = load(self._lean, deadline, orders_first=True)
        program.fix_runs(values[self._lean.runs].round() > 0)
        if program.solve():
            self._offer(whole_minutes(program))

    def _prove(self, deadline: Deadline, *, whole_minutes: bool = True) -> Proof:
        model, whole, start = self._model, self._model.runs, self._model.values(self.best)
        if whole_minutes:
            model, overdue = with_orders_first(formulate(self.scaled, choosing=True))
            whole = np.vstack([model.runs, model.minutes, overdue])
            start = np.append(start, self.best.backlog > 0)
        proof = Proof(deadline, start)
        proof.begin(load(model, proof.left, self._caps()), whole)
        self._proofs.append((self.goal, proof))
        return proof

    def _finish(self, proof: Proof) -> None:
        proof.wait()
        self._offer(proof.values)

    def _ticks(self, goal: int) -> float:
        """In one unit of the model's objective."""
        return 1 if goal == MINUTES else self._model.scale

    def _caps(self) -> list[float]:
        return [self.best.goals[goal] / self._ticks(goal) for goal in range(self.goal)]

    def _proven(self, goal: int) -> bool:
        tolerance = _ALMOST_A_MINUTE if goal == MINUTES else max(SLACK * self._ticks(goal), 1)
        return self.best.goals[goal] - self.bound(goal) <= tolerance

    def _offer(self, values: Floats) -> None:
        self._keep_better(made_exact(self._model, values))

    def _keep_better(self, flows: Flows | None) -> None:
        """Compares exact goals in their order, so a later goal never worsens an earlier one."""
        if flows and flows.goals < self.best.goals:
            self.best = flows
