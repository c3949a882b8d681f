"""Numbers, quantities and times as a planner reads them."""

import math
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from mbptm.words.catalogue import _
from mbptm.words.labels import label


class Figure(NamedTuple):
    name: str
    value: str
    against: str

    def __str__(self) -> str:
        return f"{self.name}: {self.value} ({self.against})"


def number(value: float, decimals: int = 3) -> str:
    # By way of its shortest text, so that 1234567890.1 does not show as 1234567890.099999905.
    return f"{Decimal(str(value)):,.{decimals}f}".rstrip("0").rstrip(".")


def amount(value: float, unit: str, decimals: int = 3) -> str:
    return f"{number(value, decimals)} {label(unit)}"


def rounded(value: float, unit: str) -> str:
    """For a headline, where 491.455 could pass for 491 thousand."""
    return amount(value, unit, 4 if value < 1 else 2 if value < 1000 else 1)


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    if hours and rest:
        return _("{hours:,} h {minutes} min", hours=hours, minutes=rest)
    return _("{hours:,} h", hours=hours) if hours else _("{minutes} min", minutes=rest)


def percent(share: float) -> str:
    """Whole percent, but 0% and 100% only when they are exact."""
    whole = round(share * 100)
    if 0 < share < 1 and whole in (0, 100):
        return f"{max(math.floor(share * 1000), 1) / 10}%"
    return f"{whole}%"


def day(when: date) -> str:
    return f"{when:%a} {when.day} {when:%b}"
