"""What a search starts from, and what it has so far."""

from typing import NamedTuple

from mbptm.base.problems import Problem
from mbptm.schedule.result import Result


class Baseline(NamedTuple):
    """The figures of the schedule that is made one batch at a time."""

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
    obstacle: Problem | None = None
    """Why the search cannot run on this computer, if it has found that it cannot."""

    @property
    def is_optimal(self) -> bool:
        """Says whether no schedule is better."""
        return self.proven == len(self.best.goals)
