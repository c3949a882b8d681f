"""The search for a schedule: annealing on every core, and beside it a proof or a bound."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mbptm.schedule.aims.aim import NO_TARGETS
from mbptm.schedule.audit import broken_rules, scraps_of_runs
from mbptm.schedule.fitting.flows import with_best_flows, with_flows_by_rule
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Budget, Deadline
from mbptm.schedule.programs.linear import Goal, Sum
from mbptm.schedule.programs.polish import polished
from mbptm.schedule.programs.program import load
from mbptm.schedule.result import Result
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.preparing import SearchError, prepare_search
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.proofs.bound import least_lateness
from mbptm.schedule.search.proofs.exact import Exact, every_setup
from mbptm.schedule.search.proofs.proof import Proof
from mbptm.schedule.search.tuning import TUNING


@dataclass
class Search:
    """The search for any plant.

    While it runs, another thread may ask for its `progress`, and stop the `budget`.
    """

    plant: ScaledPlant
    budget: Budget
    progress: Progress
    anchor: Anchor
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def run(self) -> None:
        """Searches until the budget is used up, or the best schedule is proven."""
        setups = every_setup(self.plant)
        with ThreadPoolExecutor(1) as beside:
            if setups is None:
                proof_or_bound = beside.submit(self._bound_the_lateness)
            else:
                proof_or_bound = beside.submit(self._prove, Exact.of(self.plant, setups))
                seconds_left = self.budget.until(TUNING.head_start_by)
                wait([proof_or_bound], min(TUNING.head_start, seconds_left()))
            self._anneal()
            proof_or_bound.result()

    def _anneal(self) -> None:
        in_time = self.budget.until(TUNING.annealed_by)
        if self.progress.is_optimal or in_time() <= 0:
            return
        try:
            prepare_search(on_compiling=self._begin_compiling)
        except SearchError as error:
            self._note(obstacle=error.problem)
            self.budget.stop()
            return
        # Imported here, because Numba would add half a second to every other command.
        from mbptm.schedule.search.annealing.cooling import coolings

        self.budget.resume()
        self._note(is_compiling=False)
        finishing = self.budget.until(TUNING.finished_by, TUNING.finishing_grace)

        def deadline() -> float:
            return 0 if self.progress.is_optimal else in_time()

        for found in coolings(self.plant, self.progress.best.runs, self.anchor, deadline):
            result = with_flows_by_rule(self.plant, found.runs, NO_TARGETS, found.sequence)
            self._offer(result)
            worth_it = TUNING.worth_polishing * self.progress.best.scores.lateness
            is_near = result.scores.lateness <= worth_it + self.plant.per_lateness
            if found.is_cold and is_near and self.plant.aim != ON_TIME:
                for better in polished(self.plant, result, finishing):
                    self._offer(better)

    def _begin_compiling(self) -> None:
        self.budget.pause()
        self._note(is_compiling=True)

    def _bound_the_lateness(self) -> None:
        if self.plant.aim != ON_TIME and self.progress.best.scores.lateness:
            bound = least_lateness(self.plant, self.budget.until(TUNING.bound_for))
            self._note(bound=max(self.progress.bound, bound))

    def _prove(self, exact: Exact) -> None:
        """Takes the goals in turn, each with those before it capped, while each is proven."""
        names = self.plant.goals
        for position, name in enumerate(names):
            bound = self._solve(exact, name, capped=names[:position])
            if not self._note_proof(exact.model.linear.goals[name], position, bound):
                return
        if self.anchor.dropped(self.progress.best):
            self._keep_most_earlier_runs(exact)
        # The last goal counts as proven only here, since that ends the search.
        with self._lock:
            if self.progress.proven == len(names) - 1:
                self.progress = self.progress._replace(proven=len(names))

    def _note_proof(self, goal: Goal, position: int, bound: float) -> bool:
        """Notes what a bound shows. Says whether this goal and all before it are proven."""
        names = self.plant.goals
        with self._lock:
            score = self.progress.best.goals[position]
            is_proven = goal.is_proven(score, bound)
            if names[position] == "lateness":
                best_bound = max(bound * goal.size, self.progress.bound)
                least = score if is_proven else min(best_bound, score)
                self.progress = self.progress._replace(bound=least)
            if not is_proven or self.progress.proven < position:
                return False
            if names[position] != names[-1]:
                self.progress = self.progress._replace(proven=position + 1)
            return True

    def _keep_most_earlier_runs(self, exact: Exact) -> None:
        """Looks among the best schedules for the one with most of the earlier runs."""
        setups = exact.model.menu.setups
        kept = [exact.model.runs[setups.index(run.setup), run.day] for run in self.anchor.runs]
        self._solve(exact, [(np.array(kept), -1)], capped=self.plant.goals)

    def _solve(self, exact: Exact, goal: str | Sum, capped: tuple[str, ...]) -> float:
        """Lowers a goal while the capped ones stay as good as the best's. Returns its bound."""
        deadline: Deadline = self.budget.until(TUNING.finished_by)
        caps = {name: getattr(self.progress.best.scores, name) for name in capped}
        proof = Proof(deadline, np.zeros(0))
        proof.begin(load(exact.model, proof.left, goal, caps), exact.model.linear.whole)
        proof.wait()
        if proof.values.size:
            candidate = exact.result(proof.values)
            if self.plant.aim == ON_TIME and not broken_rules(self.plant, candidate):
                candidate = with_best_flows(self.plant, candidate, deadline)
            self._offer(candidate)
        return proof.bound

    def _offer(self, candidate: Result) -> None:
        """Takes a schedule as the best, if it is better and valid."""
        with self._lock:
            best = self.progress.best
            proven = self.progress.proven
            if self.anchor.rank(candidate) >= self.anchor.rank(best):
                return
            if broken_rules(self.plant, candidate) or scraps_of_runs(self.plant, candidate):
                return
            # To keep earlier runs, a schedule may be worse on a goal that was proven.
            if candidate.goals[:proven] > best.goals[:proven]:
                proven = min(proven, self.anchor.goal)
            self.progress = self.progress._replace(best=candidate, proven=proven)

    def _note(self, **changes: Any) -> None:
        with self._lock:
            self.progress = self.progress._replace(**changes)
