"""The user's time budget, shared out among the stages of the search."""

import math
import threading
import time
from collections.abc import Callable

Deadline = Callable[[], float]
"""Gives the seconds that are left: 0 or less once it has passed."""


class Budget:
    def __init__(self, seconds: float) -> None:
        self.seconds, self._start, self._stopped = seconds, time.monotonic(), math.inf

    def used(self) -> float:
        """The share that has passed."""
        return (time.monotonic() - self._start) / self.seconds

    def stop(self) -> None:
        self._stopped = min(self._stopped, time.monotonic())

    def until(self, share: float, grace: float = 0) -> Deadline:
        """At this share of the budget, or `grace` seconds after a stop."""
        end = self._start + share * self.seconds

        def left() -> float:
            # A program that is ending would otherwise wait for the whole search.
            if not threading.main_thread().is_alive():
                return 0
            return min(end, self._stopped + grace) - time.monotonic()

        return left
