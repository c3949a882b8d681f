"""The searches of an enquiry, as whoever waits for them is told of them."""

from enum import Enum, auto
from typing import NamedTuple

import pandas as pd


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
