"""How much a search may work, shared out among its stages.

Work is counted in *standard seconds*: moves and simplex steps, each at about the time that it takes
on a laptop. A counted budget never looks at the clock, so a busy computer only takes longer.
"""

import copy
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple, Self


class StoppingRule(NamedTuple):
    """When a search ends. With both fields the work is counted, and the seconds stop it."""

    work: float | None = None
    """The standard seconds of work."""
    seconds: float | None = None
    """The seconds on the clock."""


class _Stopwatch:
    """The seconds of searching, which stand still until it is started."""

    def __init__(self) -> None:
        self._before = 0.0
        self._since: float | None = None

    @property
    def seconds(self) -> float:
        since = self._since
        return self._before + (0 if since is None else time.monotonic() - since)

    def start(self) -> None:
        if self._since is None:
            self._since = time.monotonic()

    def pause(self) -> None:
        seconds = self.seconds
        self._since = None
        self._before = seconds


class Budget:
    """The work or the seconds that a search may take. Its seconds begin with the first deadline.

    Attributes:
        length: The whole budget: its work if that is counted, and else its seconds.
        work: The standard seconds of work that have been done.
    """

    def __init__(self, rule: StoppingRule) -> None:
        length = rule.work or rule.seconds
        assert length
        self.length = length
        self.is_counted = rule.work is not None
        self.work = 0.0
        self._stopwatch = _Stopwatch()
        # A list, so that the budgets beside this one see a stop too.
        self._stops = [rule.seconds or math.inf] if self.is_counted else [math.inf]

    @property
    def seconds(self) -> float:
        """Returns the seconds of searching so far."""
        return self._stopwatch.seconds

    @property
    def spent(self) -> float:
        """Returns how much of the `length` has gone. It may exceed that."""
        return self.work if self.is_counted else self.seconds

    @property
    def seconds_to_stop(self) -> float:
        """Returns the seconds until it is stopped, which are 0 or less once it has been."""
        # A program that is ending would otherwise wait for the whole search.
        if not threading.main_thread().is_alive():
            return -math.inf
        return min(self._stops) - self.seconds

    def used(self) -> float:
        """Returns the share of the budget that has gone. It may exceed 1."""
        return self.spent / self.length

    def beside(self) -> Self:
        """Returns the budget of another thread, which counts its own work from here on."""
        return copy.copy(self)

    def wait_for(self, other: Self) -> None:
        """Counts the wait for another thread's work, as far as that has gone further."""
        self.work = max(self.work, other.work)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Lets no seconds count for a while."""
        self._stopwatch.pause()
        try:
            yield
        finally:
            self._stopwatch.start()

    def stop(self) -> None:
        """Brings every deadline forward to this moment, plus its grace."""
        self._stops.append(self.seconds)

    def until(self, share: float, grace: float = 0) -> "Deadline":
        """Returns the deadline at this share of the budget, or `grace` seconds after a stop."""
        self._stopwatch.start()
        return Deadline(self, share * self.length, grace)


@dataclass(frozen=True)
class Deadline:
    """A point in a budget, by which a stage is to end."""

    budget: Budget
    point: float
    grace: float = 0
    is_needless: Callable[[], bool] = lambda: False
    """Says whether the stage may end at once."""

    @classmethod
    def after(cls, work: float) -> "Deadline":
        """Returns the deadline of a job on its own, which may take this much work."""
        return Budget(StoppingRule(work)).until(1)

    @property
    def has_passed(self) -> bool:
        """Says whether the stage is to end."""
        return self.left <= 0 or self.seconds_left <= 0 or self.is_needless()

    @property
    def left(self) -> float:
        """Returns how much of the budget's `length` lies before it, if nothing stops the search."""
        return self.point - self.budget.spent

    @property
    def seconds_left(self) -> float:
        """Returns the seconds on the clock that are left, which are endless for counted work."""
        until_stopped = self.budget.seconds_to_stop + self.grace
        return until_stopped if self.budget.is_counted else min(until_stopped, self.left)

    def spend(self, work: float) -> None:
        """Counts some standard seconds of work."""
        self.budget.work += work

    def beside(self) -> Self:
        """Returns the same deadline for another thread, which counts its own work."""
        return replace(self, budget=self.budget.beside())

    def unless(self, is_needless: Callable[[], bool]) -> Self:
        """Returns the deadline that has also passed as soon as the function says yes."""
        return replace(self, is_needless=is_needless)
