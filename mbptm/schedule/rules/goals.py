"""What makes one schedule better than another."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints

ON_TIME = "on-time"
GOALS = {
    "running-time": ("lateness", "shortfall", "idle", "stock"),
    "few-changeovers": ("lateness", "shortfall", "changeovers", "idle", "stock"),
    "orders-only": ("lateness", "shortfall", "changeovers", "running", "stock"),
    ON_TIME: ("delay", "unmade", "shortfall", "machine_time", "finish"),
}
"""Each aim's goals in their strict order, as fields of `Scores`."""
IN_MINUTES = ("changeovers", "running", "idle", "machine_time")
"""The goals that a changeover's minutes can be weighed against."""
DAYS_FOR_BEING_LATE = 3
"""Being late at all counts like this many days of an average order."""


class Scores(NamedTuple):
    """A schedule's figures. Less is better, and amounts are in ticks."""

    lateness: int
    """What is overdue at each day's end, times its order's weight."""
    delay: int
    """In parts of `Book.per_delay`."""
    unmade: int
    shortfall: int
    """What the last day lacks of the minimum stock. For "on-time", lost outlet sales too."""
    unordered: int
    stock: int
    """Summed over the days' ends."""
    running: int
    changeovers: int
    idle: int
    """The calendar's minutes in which nothing is made."""
    machine_time: Fraction
    finish: int
    """The sum of the moments at which the extruders' last runs end."""


def goals_of(aim: str, *, has_min_stock: bool) -> tuple[str, ...]:
    """Returns the aim's goals, without a shortfall that no schedule can have."""
    if has_min_stock or aim == ON_TIME:
        return GOALS[aim]
    return tuple(name for name in GOALS[aim] if name != "shortfall")


def delay_weights(weights: Ints, amounts: Ints) -> tuple[Ints, Ints, int]:
    """Returns what each order counts for being late at all, and for each day late.

    They are whole numbers. The third value is the number that a weight of 1 is multiplied by.
    """
    total = max(int(amounts.sum()), 1)
    weights = weights.astype(object)
    once = weights * DAYS_FOR_BEING_LATE * 2 * total
    daily = weights * (total + amounts.astype(object) * len(amounts))
    return once, daily, 2 * total


def delay_of(days_late: Any, once: Any, daily: Any) -> Any:
    """Returns an order's delay. `days_late` is never below 0."""
    return np.minimum(days_late, 1) * once + days_late * daily
