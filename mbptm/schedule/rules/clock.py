"""An extruder's working minutes as one line, on which its days lie end to end.

A moment on that line is the number of working minutes since the schedule's start.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from mbptm.base.exact import Flags, Ints

SHORTEST_RESTART = 10
"""The fewest minutes for which the search lets a run go on after a stop."""


class Clock(NamedTuple):
    """One extruder's working days, laid end to end. Every array is by day."""

    available: Ints
    """The working minutes of the day, over all its shifts."""
    joins_next: Flags
    """Whether a changeover or a minimum run may go on from this day into the next."""
    starts: Ints
    """The moment at which each day starts, and last the moment at which the schedule ends."""
    stops: Ints
    """The moment of the first stop at or after the day's end."""
    least_restart: Ints
    """The fewest minutes for which the search lets a run go on into the day."""

    @classmethod
    def of(cls, available: Ints, joins_next: Flags, *, is_under_way: bool = False) -> Self:
        """Returns the clock of days with these minutes. The last day must not join a next one.

        If a run `is_under_way` at the start, the first day follows no stop.
        """
        starts = np.append(0, np.cumsum(available))
        before_a_stop = np.flatnonzero(~joins_next)
        days = np.arange(len(available))
        last_of_stretch = before_a_stop[np.searchsorted(before_a_stop, days)]
        stops = starts[last_of_stretch + 1]
        follows_a_stop = np.append(not is_under_way, ~joins_next[:-1])
        can_restart = follows_a_stop & (available >= SHORTEST_RESTART)
        least_restart = np.where(can_restart, SHORTEST_RESTART, 1)
        return cls(available, joins_next, starts, stops, least_restart)


def fits_before_a_stop(clock: Any, day: int, start: int, minutes: int) -> bool:
    """Says whether a changeover and its minimum run end before the extruder next stops.

    They take `minutes` together, from the moment `start`, which lies in `day`.
    """
    return start + minutes <= clock.stops[day]


def minutes_on(clock: Any, day: int, start: int, end: int) -> int:
    """Returns how many minutes between the moments `start` and `end` fall on the day."""
    return max(min(end, clock.starts[day + 1]) - max(start, clock.starts[day]), 0)
