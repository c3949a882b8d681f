"""Proves a small plant's goals one after another, while the search does other things."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from mbptm.schedule.aims import aim_of
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.fitting.flows import with_best_flows
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.linear import Goal, Sum
from mbptm.schedule.programs.program import load
from mbptm.schedule.search.progress import Incumbent
from mbptm.schedule.search.proofs.exact import Exact, every_setup
from mbptm.schedule.search.proofs.proof import Proof


class Prover:
    """Gives the incumbent what HiGHS finds and proves. For a large plant it does nothing."""

    def __init__(self, incumbent: Incumbent, deadline: Deadline) -> None:
        self._incumbent = incumbent
        self._plant = incumbent.plant
        self._deadline = deadline
        self._proofs = self._goal_by_goal()
        self._proof = next(self._proofs, None)

    def catch_up(self) -> None:
        """Takes the result of each proof that has ended by now, and begins the next."""
        while self._proof and self._proof.has_ended():
            self._proof = next(self._proofs, None)

    def wait(self, until: float = math.inf) -> None:
        """Waits for the proofs to end, but not beyond the point `until` of their budget."""
        while self._proof:
            self._proof.wait(until)
            if not self._proof.has_ended():
                return
            self._proof = next(self._proofs, None)

    def _goal_by_goal(self) -> Iterator[Proof]:
        """Yields each proof that it begins, and must be resumed only when that has ended.

        It takes the goals in turn, each with those before it capped, while each is proven.
        """
        incumbent = self._incumbent
        setups = every_setup(self._plant)
        if setups is None:
            return
        exact = Exact.of(self._plant, setups)
        names = self._plant.goals
        for position, name in enumerate(names):
            bound = yield from self._lower(exact, name, capped=names[:position])
            if not self._note_bound(exact.model.linear.goals[name], position, bound):
                return
        if incumbent.anchor.dropped(incumbent.best):
            yield from self._lower(exact, self._dropped_runs(exact), capped=names)
        # The last goal counts as proven only here, since that ends the search.
        if incumbent.progress.proven == len(names) - 1:
            incumbent.note(proven=len(names))

    def _lower(
        self, exact: Exact, goal: str | Sum, capped: tuple[str, ...]
    ) -> Generator[Proof, None, float]:
        """Lowers a goal while the capped ones stay as good as the best's. Returns its bound."""
        caps = {name: getattr(self._incumbent.best.scores, name) for name in capped}
        program = load(exact.model, self._deadline, goal, caps)
        proof = Proof(program, exact.model.linear.whole, start=np.zeros(0))
        yield proof
        if proof.values.size:
            candidate = exact.result(proof.values)
            # The model knows when such orders are complete, but not how their goods best flow.
            if aim_of(self._plant).serves_whole_orders and not broken_rules(self._plant, candidate):
                candidate = with_best_flows(self._plant, candidate, self._deadline)
            self._incumbent.offer(candidate)
        return proof.bound

    def _note_bound(self, goal: Goal, position: int, bound: float) -> bool:
        """Notes what a bound shows. Says whether this goal and all before it are proven."""
        names = self._plant.goals
        progress = self._incumbent.progress
        score = progress.best.goals[position]
        is_proven = goal.is_proven(score, bound)
        if names[position] == "lateness":
            best_bound = max(bound * goal.size, progress.bound)
            self._incumbent.note(bound=score if is_proven else min(best_bound, score))
        if not is_proven or progress.proven < position:
            return False
        if names[position] != names[-1]:
            self._incumbent.note(proven=position + 1)
        return True

    def _dropped_runs(self, exact: Exact) -> Sum:
        """Returns the sum that is least for the schedule with most of the earlier runs."""
        setups = exact.model.menu.setups
        earlier = self._incumbent.anchor.runs
        kept = [exact.model.runs[setups.index(run.setup), run.day] for run in earlier]
        return [(np.array(kept), -1)]
