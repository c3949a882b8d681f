"""The orders of the plants in which a new order is tried, and what each order weighs there.

A trial has weights in place of the plant's priorities, so that there is room for one below them all
and one above, however many and however large they are.
"""

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, LARGEST, Floats
from mbptm.schedule.aims import aim_of
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.tables import RUSH
from mbptm.schedule.plant.ticks import in_units
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.revising.promising.order import NewOrder

BEHIND_ALL = 1
"""The weight of an order that is to delay no other."""
_APART = 100
"""How many times more a class of orders weighs than the one that it is to come before."""
_MOST_DOUBLINGS = 12
"""It keeps the weights of two classes fewer than the priorities that a plant may have."""


def as_served(schedule: Schedule) -> pd.DataFrame:
    """Returns orders that ask for just what the schedule delivers, and when.

    A search then has no reason to move a run but a new order. What stays open comes last.
    """
    return pd.concat([_delivered(schedule), _still_open(schedule).assign(priority=BEHIND_ALL)])


def with_later_orders(schedule: Schedule, first_added_day: pd.Timestamp) -> pd.DataFrame:
    """Returns the orders as they are served, and behind them those left to a longer calendar."""
    orders = _weighted(schedule.plant)
    later = orders[orders["date"] > numbers_of(schedule).scaled.days[-1]]
    left = pd.concat([_still_open(schedule).assign(date=first_added_day), later])
    return pd.concat([_delivered(schedule), left.assign(priority=left["priority"] / _APART)])


def ahead_of_all(others: pd.DataFrame, order: NewOrder) -> float:
    """Returns the weight at which the order's smallest line outweighs all others together.

    Most aims count late amounts, so a larger order counts as several of that line.
    """
    smallest = min(line.amount for line in order.lines)
    sizes = (others["demand"] / smallest).clip(lower=1)
    together = max((others["priority"] * sizes).sum(), BEHIND_ALL)
    return float(min(np.ceil(_APART * together), LARGEST))


def rush_priority(plant: Plant) -> float:
    """Returns the priority that keeps a new order ahead of the plant's others in later searches.

    It is to the highest of theirs as rush is to normal. If the plant may have no further
    priority, it is the highest that is there.
    """
    priorities = set(plant.tables["orders"].get("priority", []))
    if len(priorities) >= MOST_IN_A_PLANT["priorities"]:
        return float(max(priorities))
    return float(min(RUSH * max(priorities | {1}), LARGEST))


def _weighted(plant: Plant) -> pd.DataFrame:
    """Returns the plant's orders with each priority rounded to a doubling of the lowest."""
    orders = plant.tables["orders"]
    priorities = orders.get("priority", pd.Series(1.0, orders.index))
    doublings = np.log2(priorities / priorities.min()).round()
    weights = _APART * 2 ** np.minimum(doublings, _MOST_DOUBLINGS)
    return orders[["product", "date", "demand"]].assign(priority=weights)


def _in_book(schedule: Schedule) -> pd.DataFrame:
    """Returns the weighted orders that fall due, in the sequence of the schedule's arrays."""
    return _weighted(schedule.plant).loc[numbers_of(schedule).scaled.book.row]


def _delivered(schedule: Schedule) -> pd.DataFrame:
    """Returns an order for each delivery, due on its day."""
    daily = _daily_deliveries(schedule)
    orders, days = np.nonzero(daily)
    dates = numbers_of(schedule).scaled.days[days]
    return _in_book(schedule).iloc[orders].assign(date=dates, demand=daily[orders, days])


def _still_open(schedule: Schedule) -> pd.DataFrame:
    """Returns an order for what each one lacks on the last day."""
    scaled, result = numbers_of(schedule)
    lacking = in_units(result.rests[COUNTED, :, -1], scaled.per_unit)
    return _in_book(schedule).assign(demand=lacking)[lacking > 0]


def _daily_deliveries(schedule: Schedule) -> Floats:
    """Returns what each order gets on each day, by order and day, in the plant's unit."""
    scaled, result = numbers_of(schedule)
    ticks = (scaled.book.parts[..., None] - result.rests).sum(axis=0)
    received = in_units(aim_of(scaled).counted_receipts(result, ticks), scaled.per_unit)
    return np.diff(received, prepend=0).round(DECIMALS)


def trial_plant(plant: Plant, orders: pd.DataFrame) -> Plant:
    """Returns the plant with these orders, to be met in full, in place of its own.

    What its outlets can sell stays as it is.
    """
    own = plant.tables["orders"]
    sales = own.loc[own["outlet_sales"] > 0, ["product", "date", "outlet_sales"]]
    rows = pd.concat([sales.assign(priority=BEHIND_ALL), orders], ignore_index=True)
    return plant.replace(orders=rows, tolerance=0)
