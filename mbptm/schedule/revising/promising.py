"""Can a new order be promised? Short searches try it beside the orders that are there."""

from typing import NamedTuple

import pandas as pd

from mbptm.schedule.result import Schedule, outline_of
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.search.running import replayed, solve_schedule
from mbptm.schedule.tables import RUSH

_BEHIND_ALL = 1000
"""By so many times it weighs less than any other order, when it is to delay none."""


class Offer(NamedTuple):
    schedule: Schedule
    """With the new order as its plant's last."""
    day: pd.Timestamp | None
    """When it is complete, if within the calendar."""
    slipping: pd.DataFrame
    """The other orders that are complete later than they were."""


class Promise(NamedTuple):
    gently: Offer
    """The earliest that the search found while all other orders came first."""
    rushed: Offer | None
    """Ahead of all others, if the first misses the date."""


def promise(schedule: Schedule, order: dict[str, object], seconds: float) -> Promise:
    """`order` is a row of the orders table. Each of the two searches may take `seconds`."""
    plant, orders = schedule.plant, schedule.plant.tables["orders"]
    days, priorities = plant.tables["calendar"]["date"], orders.get("priority", pd.Series([1]))
    date = pd.Timestamp(str(order["date"]))

    def with_order(**cells: object) -> pd.DataFrame:
        return pd.concat([orders, pd.DataFrame([{**order, "date": date, **cells}])])

    def offer(due: pd.Timestamp, tried: float, **entered: float) -> Offer:
        trial = plant.replace(orders=with_order(date=due, priority=tried))
        found = solve_schedule(trial, seconds=seconds, earlier=schedule)
        day, change = found.orders["complete"].iloc[-1], changes(schedule, found)
        added = replayed(plant.replace(orders=with_order(**entered)), outline_of(found))
        return Offer(added, None if pd.isna(day) else day, change.orders[change.later])

    gently = offer(days.min(), min(priorities.min(), 1) / _BEHIND_ALL)
    if gently.day and gently.day <= date:
        return Promise(gently, None)
    ahead = RUSH * max(priorities.max(), 1)
    return Promise(gently, offer(min(date, days.max()), ahead, priority=ahead))
