"""The user's time budget, shared out among the stages of the search."""

import math
import threading
import time
from collections.abc import Callable

Deadline = Callable[[], float]
"""Gives the seconds that are left: 0 or less once it has passed."""


class Budget:
    def __init__(self, seconds: float, spent: float = 0) -> None:
        self.seconds, self._start, self._stopped = seconds, time.monotonic() - spent, math.inf
        self._paused: float | None = None

    def used(self) -> float:
        """The share that has passed."""
        return ((self._paused or time.monotonic()) - self._start) / self.seconds

    def pause(self) -> None:
        """Lets no time count until `resume`."""
        self._paused = self._paused or time.monotonic()

    def resume(self) -> None:
        """Ends a pause, if there is one."""
        if self._paused:
            self._start, self._paused = self._start + time.monotonic() - self._paused, None

    def stop(self) -> None:
        self._stopped = min(self._stopped, time.monotonic())

    def until(self, share: float, grace: float = 0) -> Deadline:
        """At this share of the budget, or `grace` seconds after a stop."""

        def left() -> float:
            # A program that is ending would otherwise wait for the whole search.
            if not threading.main_thread().is_alive():
                return 0
            end = self._start + share * self.seconds - (self._paused or time.monotonic())
            return min(end, self._stopped + grace - time.monotonic())

        return left
