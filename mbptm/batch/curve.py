"""The batch time against the value of one limit, or of one product's demand."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import INT64_ROOM, divided_up
from mbptm.batch.conditions import Condition, Conditions
from mbptm.batch.data import scaled
from mbptm.batch.levers import horizon, stand_in_time
from mbptm.batch.scaled import NO_LIMIT, Scaled
from mbptm.batch.solver import Plan

_INTERVALS = 40
"""The equal parts into which a curve's points divide its range."""
_MARGIN = 4
"""The curve goes on for one part in this many beyond its last mark."""


@dataclass(frozen=True)
class Curve:
    """The batch time for a range of values. Those are in the batch's unit, or in minutes."""

    points: pd.DataFrame
    """The columns value and time, by rising value. `today` and `knee` are among the values."""
    today: float | None
    """The value that the batch has, or None for no limit."""
    knee: float | None
    """The value beyond which more does not help, or None if it always does."""
    binds_next: tuple[Condition, ...]
    """The conditions that stop the batch beyond the knee."""


def curve(plan: Plan, limit: str, product: str | None) -> Curve:
    """Returns how the batch time changes with one value, while all others stay.

    `limit` names a column of the `product`, or, if that is None, a limit of the batch.
    """
    batch = scaled(plan.batch)
    row = None if product is None else int(np.argmax(batch.names == product))
    varied = _Varied(batch, limit, row)

    last_bound = horizon(Conditions(batch))
    with_plenty = varied.conditions(varied.enough_for(last_bound + 1))
    best_time = with_plenty.longest_time() or 0
    always_helps = best_time > last_bound
    aim = stand_in_time(plan.time) if always_helps else best_time
    knee = varied.least_for(aim)

    today = varied.today()
    marks = {knee} if today is None else {knee, today}
    last_mark = max(marks)
    edge = last_mark + last_mark // _MARGIN + 1 if last_mark else varied.enough_for(max(aim, 1))
    evenly_spaced = {edge * point // _INTERVALS for point in range(_INTERVALS + 1)}
    steps = sorted(marks | evenly_spaced)
    return Curve(
        points=pd.DataFrame({"value": map(varied.value, steps), "time": map(varied.time, steps)}),
        today=None if today is None else varied.value(today),
        knee=None if always_helps else varied.value(knee),
        binds_next=() if always_helps else with_plenty.binding(best_time),
    )


@dataclass(frozen=True)
class _Varied:
    """One value of a batch, counted in steps: minutes for the time limit, else `Scaled.step`."""

    batch: Scaled
    limit: str
    row: int | None
    """The product's row, or None for a limit of the batch."""

    @property
    def is_time(self) -> bool:
        return self.limit == "max_time"

    @property
    def step(self) -> int:
        return 1 if self.is_time else self.batch.step

    def today(self) -> int | None:
        """Returns the steps that the batch has, or None for no limit."""
        values = getattr(self.batch, self.limit)
        ticks = int(values if self.row is None else values[self.row])
        return None if ticks == NO_LIMIT else ticks // self.step

    def value(self, steps: int) -> float:
        """Returns the steps in the planner's unit."""
        return steps if self.is_time else self.batch.quantity(steps * self.step)

    def conditions(self, steps: int) -> Conditions:
        """Returns the conditions of the batch in which the value is `steps`."""
        ticks = steps * self.step
        new: Any = ticks
        if self.row is not None:
            column = getattr(self.batch, self.limit)
            new = column.astype(object if ticks >= INT64_ROOM else column.dtype)
            new[self.row] = ticks
        return Conditions(replace(self.batch, **{self.limit: new}))

    def time(self, steps: int) -> int:
        return self.conditions(steps).longest_time() or 0

    def enough_for(self, minutes: int) -> int:
        """Returns steps at which this value surely does not stop the batch before `minutes`."""
        if self.is_time:
            return minutes
        all_output = int(self.batch.rate.sum()) * minutes
        return divided_up(all_output, self.step)

    def least_for(self, minutes: int) -> int:
        """Returns the fewest steps at which the batch runs for `minutes`, by bisection."""
        low = 0
        high = self.enough_for(minutes)
        while low < high:
            middle = (low + high) // 2
            if self.time(middle) >= minutes:
                high = middle
            else:
                low = middle + 1
        return high
