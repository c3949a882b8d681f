"""Can a new order be promised? Short searches try it beside the orders that are there."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS
from mbptm.schedule.explain.changes import changes
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.tables import RUSH
from mbptm.schedule.plant.ticks import in_units
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.running import replayed, solve_schedule

_BEHIND_ALL = 100
"""By so many times it weighs less than any other order, when it is to delay none."""


class Offer(NamedTuple):
    schedule: Schedule
    """With the new order as its plant's last, due on the day that was wanted or can be promised."""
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
    """`order` is a row of the orders table. Each of a few searches may take `seconds`."""
    plant, orders = schedule.plant, schedule.plant.tables["orders"]
    days, priorities = plant.tables["calendar"]["date"], orders.get("priority", pd.Series([1]))
    wanted, least = pd.Timestamp(str(order["date"])), min(priorities.min(), 1) / _BEHIND_ALL
    served = _as_served(schedule, least)

    def beside(others: pd.DataFrame, **cells: object) -> pd.DataFrame:
        return pd.concat([others, pd.DataFrame([order | cells])]).astype({"date": days.dtype})

    def tried(due: pd.Timestamp, priority: float, earlier: Schedule) -> Schedule:
        trial = plant.replace(orders=beside(served, date=due, priority=priority), tolerance=0)
        return solve_schedule(trial, seconds=seconds, earlier=earlier)

    def offer(due: pd.Timestamp, priority: float, /, **entered: float) -> Offer:
        day = _complete(found := tried(due, priority, schedule))
        date = max(wanted, day or wanted)
        promised = plant.replace(orders=beside(orders, date=date, **entered))
        added = replayed(promised, outline_of(found))
        if day and date <= days.max() and _complete(added) != _working_day(days, date):
            # The goods must now wait for their date, and the stores have no room for that.
            added = replayed(promised, outline_of(tried(date, priority, found)))
            day = _complete(added)
        change = changes(schedule, added)
        return Offer(added, day, change.orders[change.later])

    gently = offer(days.min(), least)
    if gently.day and gently.day <= wanted:
        return Promise(gently, None)
    ahead = max(priorities.max(), RUSH)
    return Promise(gently, offer(min(wanted, days.max()), ahead, priority=ahead))


def _complete(schedule: Schedule) -> pd.Timestamp | None:
    """Of the last order."""
    return None if pd.isna(day := schedule.orders["complete"].iloc[-1]) else day


def _working_day(days: "pd.Series[pd.Timestamp]", date: pd.Timestamp) -> pd.Timestamp:
    return days[days <= date].max()


def _as_served(schedule: Schedule, least: float) -> pd.DataFrame:
    """Orders that ask for just what the schedule delivers, and when.

    A search then has no reason to move a run but the new order. What stays open comes last.
    """
    scaled, result = numbers_of(schedule)
    book, given = scaled.book, schedule.plant.tables["orders"]
    own = given.loc[book.row].filter(["product", "date", "priority"])
    received = in_units((book.parts[..., None] - result.rests).sum(axis=0), scaled.per_unit)
    if scaled.aim == ON_TIME:
        # A whole order counts only on the day on which it is complete.
        is_complete = np.arange(len(scaled.days)) >= result.complete[:, None]
        is_never = (result.complete == len(scaled.days))[:, None]
        is_last = np.arange(len(scaled.days)) == len(scaled.days) - 1
        received = np.where(is_complete | (is_never & is_last), received, 0)
    daily = np.diff(received, prepend=0).round(DECIMALS)
    orders, days = np.nonzero(daily)
    lacking = in_units(result.rests[COUNTED, :, -1], scaled.per_unit)
    parts = (
        own.iloc[orders].assign(date=scaled.days[days], demand=daily[orders, days]),
        own.assign(demand=lacking, priority=least)[lacking > 0],
        given[["product", "date", "outlet_sales"]][given["outlet_sales"] > 0],
    )
    return pd.concat(parts)
