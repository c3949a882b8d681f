"""What a search starts from, and what it has so far."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from mbptm.schedule.audit import broken_rules, scraps_of_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result
from mbptm.schedule.search.anchor import Anchor


class Baseline(NamedTuple):
    """The figures of the schedule that is made by a simple rule."""

    lateness: int
    running: int
    on_time: int
    """The number of orders that it has on time."""


class Progress(NamedTuple):
    """The best valid schedule so far, and what is known about it."""

    best: Result
    baseline: Baseline
    bound: float = 0
    """No schedule has less lateness. It equals the best's if that is proven least."""
    proven: int = 0
    """The number of the aim's goals, from the first on, on which the best is proven best."""
    is_compiling: bool = False
    is_cut_short: bool = False
    """Whether the search could not do its work, so that much better schedules may exist."""

    @property
    def is_optimal(self) -> bool:
        """Says whether no schedule is better."""
        return self.proven == len(self.best.goals)


@dataclass
class Incumbent:
    """Keeps the best schedule of a search. Another thread may read its `progress` at any time."""

    plant: ScaledPlant
    anchor: Anchor
    progress: Progress

    @property
    def best(self) -> Result:
        """Returns the best valid schedule so far."""
        return self.progress.best

    def offer(self, candidate: Result) -> None:
        """Takes a schedule as the best, if it is better and valid."""
        best = self.best
        proven = self.progress.proven
        if self.anchor.rank(candidate) >= self.anchor.rank(best):
            return
        if broken_rules(self.plant, candidate) or scraps_of_runs(self.plant, candidate):
            return
        # To keep earlier runs, a schedule may be worse on a goal that was proven.
        if candidate.goals[:proven] > best.goals[:proven]:
            proven = min(proven, self.anchor.goal)
        self.note(best=candidate, proven=proven)

    def note(self, **changes: Any) -> None:
        """Changes some fields of the `progress`."""
        self.progress = self.progress._replace(**changes)
