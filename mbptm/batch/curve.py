"""The batch time against the value of one limit, or of one product's demand."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import INT64_ROOM
from mbptm.batch.conditions import Condition, Conditions
from mbptm.batch.data import scaled
from mbptm.batch.levers import furthest, stand_in
from mbptm.batch.scaled import NO_LIMIT, Scaled
from mbptm.batch.solver import Plan

POINTS = 40
_MARGIN = 4
"""The curve goes on for one part in this many beyond its last mark."""


@dataclass(frozen=True)
class Curve:
    points: pd.DataFrame
    """value and time."""
    today: float | None
    """None is no limit."""
    knee: float | None
    """The value beyond which more does not help. None if it always does."""
    binds_next: tuple[Condition, ...]
    """What stops the batch beyond the knee."""


def curve(plan: Plan, limit: str, product: str | None) -> Curve:
    batch = scaled(plan.batch)
    row = None if product is None else int(np.argmax(batch.names == product))
    step = 1 if limit == "max_time" else batch.step
    today = int(getattr(batch, limit) if row is None else getattr(batch, limit)[row])

    def conditions(steps: int) -> Conditions:
        return Conditions(_with(batch, limit, row, steps * step))

    def time(steps: int) -> int:
        return conditions(steps).longest_time() or 0

    def value(steps: int) -> float:
        return steps if limit == "max_time" else batch.quantity(steps * step)

    def enough_for(minutes: int) -> int:
        return minutes if limit == "max_time" else -(-int(batch.rate.sum()) * minutes // step)

    end = furthest(Conditions(batch))
    best = time(enough_for(end + 1))
    endless = best > end
    aim = stand_in(plan.time) if endless else best
    low, knee = 0, enough_for(aim)
    while low < knee:
        middle = (low + knee) // 2
        low, knee = (low, middle) if time(middle) >= aim else (middle + 1, knee)

    marked = {knee} if today == NO_LIMIT else {knee, today // step}
    edge = max(marked) + max(marked) // _MARGIN + 1 if any(marked) else enough_for(max(aim, 1))
    steps = sorted(marked | {edge * point // POINTS for point in range(POINTS + 1)})
    return Curve(
        points=pd.DataFrame({"value": map(value, steps), "time": map(time, steps)}),
        today=None if today == NO_LIMIT else value(today // step),
        knee=None if endless else value(knee),
        binds_next=() if endless else conditions(enough_for(end + 1)).binding(best),
    )


def _with(batch: Scaled, limit: str, row: int | None, ticks: int) -> Scaled:
    new: Any = ticks
    if row is not None:
        column = getattr(batch, limit)
        new = column.astype(object if ticks >= INT64_ROOM else column.dtype)
        new[row] = ticks
    return replace(batch, **{limit: new})
