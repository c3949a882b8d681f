"""What makes one schedule better than another."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints

ON_TIME = "on-time"
"""The aim that counts late orders, where the others count late amounts."""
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
    """The figures by which schedules are compared. Less is better, and amounts are in ticks."""

    lateness: int
    """What is overdue at each day's end, times its order's weight."""
    delay: int
    """What the late orders count together, multiplied by `OrderBook.per_delay`."""
    unmade: int
    """What orders still lack on the last day, their tolerated parts included."""
    shortfall: int
    """What the last day lacks of the minimum stock. For "on-time", lost outlet sales too."""
    unordered: int
    """The output that no order, no outlet sale and no minimum stock needs."""
    stock: int
    """The factory stock of all products, summed over the days' ends."""
    running: int
    """The minutes in which extruders make film."""
    changeovers: int
    """The minutes in which extruders are changed over."""
    idle: int
    """The calendar's minutes in which nothing is made."""
    machine_time: Fraction
    """The running and changeover minutes, with those of scrap and unordered output twice."""
    finish: int
    """The sum of the moments at which the extruders' last runs end."""


def goals_of(aim: str, *, has_min_stock: bool) -> tuple[str, ...]:
    """Returns the aim's goals, without a shortfall that no schedule can have."""
    goals = GOALS[aim]
    counts_lost_sales = "delay" in goals
    if has_min_stock or counts_lost_sales:
        return goals
    return tuple(name for name in goals if name != "shortfall")


def delay_weights(weights: Ints, amounts: Ints) -> tuple[Ints, Ints, int]:
    """Returns what each order counts for being late at all, and for each day late.

    Both are by order, like the orders' `weights` and their `amounts` in ticks. To keep them whole,
    they are multiplied by twice the total demand, and that factor is the third value.
    """
    total = max(int(amounts.sum()), 1)
    weights = weights.astype(object)
    once = weights * DAYS_FOR_BEING_LATE * 2 * total
    daily = weights * (total + amounts.astype(object) * len(amounts))
    return once, daily, 2 * total


def delay_of(days_late: Any, once: Any, daily: Any) -> Any:
    """Returns an order's delay: `once` if it is late at all, and `daily` for each day late.

    `days_late` is never below 0.
    """
    return np.minimum(days_late, 1) * once + days_late * daily
