"""Can a new order be promised? Short searches try it beside the orders that are there."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, Floats
from mbptm.schedule.aims import aim_of
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.tables import RUSH
from mbptm.schedule.plant.ticks import in_units
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.search.running import solve_schedule

_BEHIND_ALL = 100
"""An order that is to delay no other weighs this many times less than any of them."""


class Offer(NamedTuple):
    """One way to take a new order, and what it does to the others."""

    schedule: Schedule
    """The schedule with the new order as its plant's last.

    That order is due on the day that was wanted, or on the later one that can be promised.
    """
    day: pd.Timestamp | None
    """The day on which the new order is complete, or None if that is not within the calendar."""
    slipping: pd.DataFrame
    """The other orders that are complete later than they were, as in `Changes.orders`."""


class Promise(NamedTuple):
    """The ways in which a new order can be taken."""

    gently: Offer
    """The earliest that the search found while all other orders came first."""
    rushed: Offer | None
    """The offer that puts it ahead of all others, or None if `gently` meets the date."""


def promise(schedule: Schedule, order: dict[str, object], seconds: float) -> Promise:
    """Returns when a new order can be complete, and which other orders would slip for it.

    `order` is a row of the orders table. Each of a few searches may take `seconds`.
    """
    enquiry = _Enquiry(schedule, order, seconds)
    gently = enquiry.gently()
    if gently.day and gently.day <= enquiry.wanted:
        return Promise(gently, None)
    return Promise(gently, enquiry.rushed())


class _Enquiry:
    """A new order, and the searches that try it beside a schedule's own."""

    def __init__(self, schedule: Schedule, order: dict[str, object], seconds: float) -> None:
        self.schedule = schedule
        self.order = order
        self.seconds = seconds
        self.wanted = pd.Timestamp(str(order["date"]))
        self.orders = schedule.plant.tables["orders"]
        self.days = schedule.plant.tables["calendar"]["date"]
        priorities = self.orders.get("priority", pd.Series([1]))
        self.lowest_priority = min(priorities.min(), 1) / _BEHIND_ALL
        self.highest_priority = max(priorities.max(), RUSH)
        self.served = _as_served(schedule, self.lowest_priority)

    def gently(self) -> Offer:
        """Returns the offer in which the order is made as soon as it delays no other."""
        return self._offer(self.days.min(), self.lowest_priority, entered={})

    def rushed(self) -> Offer:
        """Returns the offer in which the order comes before all others, and is entered so."""
        due = min(self.wanted, self.days.max())
        return self._offer(due, self.highest_priority, entered={"priority": self.highest_priority})

    def _offer(self, due: pd.Timestamp, priority: float, entered: dict[str, object]) -> Offer:
        """Returns the offer from a search in which the order has this day and priority.

        `entered` are the cells that the order gets in the offer's plant, besides its date.
        """
        trial = self._search(due, priority, earlier=self.schedule)
        day = _new_order_complete(trial)
        date = max(self.wanted, day or self.wanted)
        orders = self._with_new_order(self.orders, date=date, **entered)
        plant = self.schedule.plant.replace(orders=orders)
        offered = replay_outline(plant, outline_of(trial))
        is_in_calendar = day is not None and date <= self.days.max()
        if is_in_calendar and _new_order_complete(offered) != self._working_day(date):
            # The goods must wait for their date, and the stores have no room for that.
            trial = self._search(date, priority, earlier=trial)
            offered = replay_outline(plant, outline_of(trial))
            day = _new_order_complete(offered)
        change = changes(self.schedule, offered)
        return Offer(offered, day, change.orders[change.later])

    def _search(self, due: pd.Timestamp, priority: float, earlier: Schedule) -> Schedule:
        """Returns a schedule for the new order beside the others as they are served."""
        orders = self._with_new_order(self.served, date=due, priority=priority)
        plant = self.schedule.plant.replace(orders=orders, tolerance=0)
        return solve_schedule(plant, seconds=self.seconds, earlier=earlier)

    def _with_new_order(self, orders: pd.DataFrame, **cells: object) -> pd.DataFrame:
        new_order = pd.DataFrame([self.order | cells])
        return pd.concat([orders, new_order]).astype({"date": self.days.dtype})

    def _working_day(self, date: pd.Timestamp) -> pd.Timestamp:
        """Returns the last working day that is not after the date."""
        return self.days[self.days <= date].max()


def _new_order_complete(schedule: Schedule) -> pd.Timestamp | None:
    """Returns the day on which the schedule's last order is complete, or None if it never is."""
    day = schedule.orders["complete"].iloc[-1]
    return None if pd.isna(day) else day


def _as_served(schedule: Schedule, lowest_priority: float) -> pd.DataFrame:
    """Returns orders that ask for just what the schedule delivers, and when.

    A search then has no reason to move a run but the new order. What stays open comes last.
    """
    scaled, result = numbers_of(schedule)
    table = schedule.plant.tables["orders"]
    in_book = table.loc[scaled.book.row].filter(["product", "date", "priority"])
    daily = _daily_deliveries(schedule)
    orders, days = np.nonzero(daily)
    delivered = in_book.iloc[orders].assign(date=scaled.days[days], demand=daily[orders, days])
    lacking = in_units(result.rests[COUNTED, :, -1], scaled.per_unit)
    still_open = in_book.assign(demand=lacking, priority=lowest_priority)[lacking > 0]
    sales = table[["product", "date", "outlet_sales"]][table["outlet_sales"] > 0]
    return pd.concat([delivered, still_open, sales])


def _daily_deliveries(schedule: Schedule) -> Floats:
    """Returns what each order gets on each day, by order and day, in the plant's unit."""
    scaled, result = numbers_of(schedule)
    ticks = (scaled.book.parts[..., None] - result.rests).sum(axis=0)
    received = in_units(aim_of(scaled).counted_receipts(result, ticks), scaled.per_unit)
    return np.diff(received, prepend=0).round(DECIMALS)
