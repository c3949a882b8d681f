"""The user's time budget, shared out among the stages of the search."""

import math
import threading
import time
from collections.abc import Callable

Deadline = Callable[[], float]
"""A function that returns the seconds that are left: 0 or less once it has passed."""


class Budget:
    """The seconds that a search may take, of which some may be `spent` already."""

    def __init__(self, seconds: float, spent: float = 0) -> None:
        self.seconds = seconds
        self._start = time.monotonic() - spent
        self._stopped = math.inf
        self._paused: float | None = None

    def used(self) -> float:
        """Returns the share of the seconds that has passed. It may exceed 1."""
        return (self._now() - self._start) / self.seconds

    def pause(self) -> None:
        """Lets no time count until `resume`."""
        self._paused = self._now()

    def resume(self) -> None:
        """Ends a pause, if there is one."""
        if self._paused:
            self._start += time.monotonic() - self._paused
            self._paused = None

    def stop(self) -> None:
        """Brings every deadline forward to this moment, plus its grace."""
        self._stopped = min(self._stopped, time.monotonic())

    def until(self, share: float, grace: float = 0) -> Deadline:
        """Returns the deadline at this share of the budget, or `grace` seconds after a stop."""

        def seconds_left() -> float:
            # A program that is ending would otherwise wait for the whole search.
            if not threading.main_thread().is_alive():
                return 0
            left_of_share = self._start + share * self.seconds - self._now()
            left_of_grace = self._stopped + grace - time.monotonic()
            return min(left_of_share, left_of_grace)

        return seconds_left

    def _now(self) -> float:
        """Returns the time, which stands still during a pause."""
        return self._paused or time.monotonic()
