"""The search for plants with layouts, film changes, carry-over or another aim."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mbptm.schedule.layouts import Layout, numbers_of
from mbptm.schedule.runs import Candidate, Run, followed
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.bound import least_lateness
from mbptm.schedule.search.budget import Budget, Deadline
from mbptm.schedule.search.exact import Exact, with_every_layout
from mbptm.schedule.search.formulation import SLACK, Formulation
from mbptm.schedule.search.polish import polished
from mbptm.schedule.search.program import load
from mbptm.schedule.search.progress import (
    CHANGEOVERS,
    LATENESS,
    MINUTES,
    PREPARING,
    STOCK,
    Progress,
)
from mbptm.schedule.search.proof import Proof
from mbptm.schedule.search.tuning import TUNING

_ALMOST_A_MINUTE = 0.99
_MOST_THREADS = 16


@dataclass
class SequenceSearch:
    """Another thread may ask for its `progress`, and stop the `budget`."""

    plant: ScaledPlant
    """With its listed batches alone."""
    budget: Budget
    _so_far: Progress
    anchor: Anchor = field(default_factory=Anchor)
    _proven: int = 0
    """How many goals."""
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def progress(self) -> Progress:
        return self._so_far

    def run(self) -> None:
        complete = with_every_layout(self.plant)
        exact = complete and Exact.of(complete)
        if exact:
            self._prove(exact, self.budget.until(TUNING.first_proof_for))
        if not self._so_far.optimal:
            self._anneal(TUNING.annealed_before_proof_by if exact else TUNING.annealed_by)
        if exact and not self._so_far.optimal:
            self._prove(exact, self.budget.until(TUNING.stock_by))

    def _anneal(self, share: float) -> None:
        if self.budget.until(share)() <= 0:
            return
        # Imported here, because Numba would add half a second to every other search.
        from mbptm.schedule.search.annealing.cooling import coolings, prepare

        with self.budget.paused():
            self._note(stage=PREPARING)
            prepare(self.plant)
        self._note(stage=LATENESS)
        start, deadline = self._so_far.best.runs, self.budget.until(share)

        def cool(seed: int) -> None:
            if not seed and self._so_far.best.goals[0]:
                early = self.budget.until(self.budget.used() + TUNING.bound_for)
                self._note(bound=max(self._so_far.bound, least_lateness(self.plant, early)))
            told = None
            for runs, ended in coolings(self.plant, start, self.anchor, deadline, seed):
                if runs != told or ended:
                    self._take(told := runs, polish=ended)

        threads = min(os.cpu_count() or 1, _MOST_THREADS)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(cool, range(threads)))

    def _take(self, runs: list[Run], *, polish: bool) -> None:
        demand = self.plant.demand
        still_needed = demand.sum(axis=1, keepdims=True) - demand.cumsum(axis=1)
        # What no order needs stays in stock, or else goes to the outlets at once.
        for wished_stock in (np.full_like(demand, self.plant.plenty), still_needed):
            self._offer(found := followed(self.plant, runs, wished_stock))
        if (
            polish
            and found.goals[0]
            <= TUNING.worth_polishing * self._so_far.best.goals[0] + self.plant.per_lateness
        ):
            for better in polished(found, self.budget.until(TUNING.stock_by, TUNING.stock_grace)):
                self._offer(better)

    def _prove(self, exact: Exact, deadline: Deadline) -> None:
        """The goals in turn, each with those before it capped, for as long as each is proven."""
        stages = [LATENESS, *[CHANGEOVERS] * (self.plant.aim != "running-time"), MINUTES, STOCK]
        for goal in range(self._proven, len(stages)):
            self._note(stage=stages[goal])
            ticks = exact.ticks[goal]
            bound = self._solve(exact, exact.model, goal, deadline) * ticks
            value = self._so_far.best.goals[goal]
            is_proven = value - bound <= (
                _ALMOST_A_MINUTE
                if stages[goal] in (CHANGEOVERS, MINUTES)
                else max(SLACK * ticks, 1)
            )
            if not goal:
                self._note(bound=value if is_proven else min(max(bound, self._so_far.bound), value))
            if not is_proven or self._proven < goal:
                return
            self._proven += 1
        if self.anchor.dropped(self._so_far.best):
            self._keep_most(exact, deadline)
        self._note(optimal=self._proven == len(stages))

    def _keep_most(self, exact: Exact, deadline: Deadline) -> None:
        """Among the best schedules, the one with most of the earlier runs."""
        model, numbers = exact.model, numbers_of(exact.plant)
        kept = np.zeros(len(model.upper))
        for day, batch, _ in self.anchor.runs:
            kept[model.runs[numbers[batch] if isinstance(batch, Layout) else batch, day]] = -1
        self._solve(
            exact, replace(model, goals=np.vstack([model.goals, kept])), len(model.goals), deadline
        )

    def _solve(self, exact: Exact, model: Formulation, goal: int, deadline: Deadline) -> float:
        """With the goals before this one capped at the best's. Gives the bound."""
        caps = [
            value / size
            for value, size in zip(self._so_far.best.goals[:goal], exact.ticks, strict=False)
        ]
        proof = Proof(deadline, np.zeros(0))
        proof.begin(load(model, proof.left, caps), exact.whole)
        proof.wait()
        if proof.values.size:
            self._offer(exact.candidate(proof.values))
        return proof.bound

    def _offer(self, found: Candidate) -> None:
        with self._lock:
            best = self._so_far.best
            if self.anchor.rank(found) < self.anchor.rank(best) and found.is_valid:
                if found.goals[: self._proven] > best.goals[: self._proven]:
                    self._proven = 1
                self._so_far = self._so_far._replace(best=found)

    def _note(self, **changes: Any) -> None:
        with self._lock:
            self._so_far = self._so_far._replace(**changes)
