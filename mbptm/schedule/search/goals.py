"""Finds a schedule: the three goals in turn, each by heuristics and by a proof side by side."""

import numpy as np

from mbptm.base import checks
from mbptm.base.exact import Floats
from mbptm.base.problems import InputError
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.baseline import baseline
from mbptm.schedule.flows import Flows
from mbptm.schedule.plant import Plant
from mbptm.schedule.result import Schedule, schedule_of
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.budget import Budget, Deadline
from mbptm.schedule.search.formulation import Formulation
from mbptm.schedule.search.moves import Moves
from mbptm.schedule.search.program import NOISE, Program
from mbptm.schedule.search.proof import Proof
from mbptm.schedule.search.rolling import rolling
from mbptm.schedule.search.rounding import choose_runs, made_exact, whole_minutes

DEFAULT_SECONDS = 30
LATENESS, MINUTES, STOCK = range(3)

# Seconds for rounding what was found, after the user has said stop.
_GRACE = 2
# Products times days, up to which the relaxation of the whole plant takes only seconds.
_SOLVED_WHOLE = 2000


def solve_schedule(plant: Plant, *, seconds: float = DEFAULT_SECONDS) -> Schedule:
    """Find the best schedule that `seconds` allow. It is always valid.

    The goals, in strict order: least lateness, most running minutes, least factory stock.
    """
    return Search(plant, seconds).run()


class Search:
    """Another thread may read `goal`, `best` and `bound`, and stop the `budget`."""

    def __init__(self, plant: Plant, seconds: float) -> None:
        checked, problems = checks.number(seconds, "seconds", checks.Rule(positive=True))
        if checked is None:
            raise InputError(problems)
        self.plant, self.budget, self.scaled = plant, Budget(checked), ScaledPlant.of(plant)
        self.goal = LATENESS
        self.best = self._baseline = baseline(self.scaled)
        self._model = Formulation(self.scaled, choosing=True)
        self._lean = Formulation(self.scaled, choosing=False)
        self._ticks = self._model.scale, 1.0, self._model.scale
        self._proofs: list[tuple[int, Proof]] = []
        self._known_bound = 0.0

    def run(self) -> Schedule:
        try:
            self._least_lateness()
            self._most_minutes()
            self._least_stock()
        finally:
            self.budget.stop()
        if broken := broken_rules(self.scaled, self.best):
            raise RuntimeError(f"The schedule failed its audit: {', '.join(broken)}.")
        bound = self.best.goals[LATENESS] if self._proven(LATENESS) else self.bound(LATENESS)
        optimal = all(map(self._proven, (LATENESS, MINUTES, STOCK)))
        return schedule_of(self.plant, self.scaled, self.best, self._baseline, bound, optimal)

    def go_on_from(self, earlier: "Search") -> None:
        """Take over what a search of the same plant found, and what it proved of the lateness."""
        self._keep_better(earlier.best)
        self._known_bound = earlier.bound(LATENESS) / self._ticks[LATENESS]

    def bound(self, goal: int) -> float:
        """No schedule that is as good on the earlier goals does better on this one."""
        known = {LATENESS: self._known_bound, MINUTES: -np.inf, STOCK: 0.0}[goal]
        proofs = [proof.bound for proven, proof in self._proofs if proven == goal]
        return min(max([known, *proofs]) * self._ticks[goal], self.best.goals[goal])

    def _least_lateness(self) -> None:
        if self._proven(LATENESS):
            return
        # Minutes stay continuous at first, which makes the search many times easier.
        proof = self._prove(self.budget.until(0.8), whole_minutes=False)
        found = self._improved(self._first_runs(proof), proof.left)
        proof.end()
        values = min(found, proof.values, key=self._model.goals[LATENESS].dot)
        self._round(values, self.budget.until(0.88, _GRACE))
        if proof.complete and not self._proven(LATENESS):
            self._finish(self._prove(self.budget.until(0.8)))

    def _most_minutes(self) -> None:
        self.goal, model = MINUTES, self._model
        share = min(self.budget.used() + 0.3, 0.94)
        proof = self._prove(self.budget.until(share))
        # Runs that only grow, or are new, can be rounded down without adding lateness.
        program = Program(model, proof.left, self._caps())
        program.bound(model.minutes, self.best.minutes, model.upper[model.minutes])
        program.bound(model.runs, self.best.minutes > 0, model.upper[model.runs])
        if program.solve():
            self._offer(choose_runs(program))
            self._offer(whole_minutes(program))
        self._finish(proof)

    def _least_stock(self) -> None:
        for goal in (LATENESS, STOCK):
            self.goal = goal
            program = Program(self._lean, self.budget.until(0.97, _GRACE * 1.5), self._caps())
            program.fix(self._lean.runs, self.best.minutes > 0)
            program.fix(self._lean.minutes, self.best.minutes)
            if program.solve():
                self._offer(program.values)
        if self._proven(MINUTES) and not self._proven(STOCK):
            self._finish(self._prove(self.budget.until(min(self.budget.used() + 0.2, 0.97))))

    def _first_runs(self, proof: Proof) -> Floats:
        if self.scaled.demand.size > _SOLVED_WHOLE:
            self._keep_better(rolling(self.scaled, proof.left))
        early = self.budget.until(0.5)
        program = Program(self._model, lambda: min(early(), proof.left()))
        if program.solve():
            self._known_bound = max(self._known_bound, program.objective)
            self._offer(choose_runs(program))
        return self._model.values(self.best)

    def _improved(self, values: Floats, deadline: Deadline) -> Floats:
        moves = Moves(Program(self._lean, deadline), values[self._lean.runs] > 0.5)
        for better in moves.improvements():
            self._offer(values := better)
        return values

    def _round(self, values: Floats, deadline: Deadline) -> None:
        self._offer(values)
        program = Program(self._lean, deadline)
        program.fix_runs(values[self._lean.runs] > 0.5)
        if program.solve():
            self._offer(whole_minutes(program))

    def _prove(self, deadline: Deadline, *, whole_minutes: bool = True) -> Proof:
        model = self._model
        whole = np.vstack([model.runs, model.minutes]) if whole_minutes else model.runs
        proof = Proof(model, deadline, self._caps(), whole, model.values(self.best))
        self._proofs.append((self.goal, proof))
        return proof

    def _finish(self, proof: Proof) -> None:
        proof.wait()
        self._offer(proof.values)

    def _caps(self) -> list[float]:
        return [self.best.goals[goal] / self._ticks[goal] for goal in range(self.goal)]

    def _proven(self, goal: int) -> bool:
        tolerance = 0.99 if goal == MINUTES else max(10 * NOISE * self._ticks[goal], 1)
        return self.best.goals[goal] - self.bound(goal) <= tolerance

    def _offer(self, values: Floats) -> None:
        self._keep_better(made_exact(self._model, values))

    def _keep_better(self, flows: Flows | None) -> None:
        """Compares exact goals in their order, so a later goal never worsens an earlier one."""
        if flows and flows.goals < self.best.goals:
            self.best = flows
