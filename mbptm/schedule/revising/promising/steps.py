"""The searches of an enquiry, and how whoever waits for them learns how far they are."""

from collections.abc import Callable
from concurrent.futures import wait
from enum import Enum, auto
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.search.running import BackgroundSearch, stopping_rule

_SECONDS_BETWEEN_REPORTS = 0.3


class Task(Enum):
    """What one of an enquiry's searches is for."""

    LATER_ORDERS = auto()
    """To plan the days that are added to the calendar, for the plant's own orders."""
    GENTLY = auto()
    RUSHED = auto()


class Step(NamedTuple):
    """One of an enquiry's searches."""

    number: int
    """Its place among them, from 1. How many there will be is not known beforehand."""
    task: Task
    last_day: pd.Timestamp
    """The end of the calendar in which it searches."""


def quick_search(
    plant: Plant, earlier: Schedule, report: Callable[[BackgroundSearch], None]
) -> Schedule:
    """Returns the schedule of a quick search, and calls `report` now and then until it has one.

    If `report` raises, as it does on a page that has been left, the search ends too.
    """
    search = BackgroundSearch(plant, stopping_rule(effort="quick"), outline_of(earlier))
    try:
        report(search)
        while wait([search.outcome], _SECONDS_BETWEEN_REPORTS).not_done:
            report(search)
        return search.result()
    finally:
        search.stop()
