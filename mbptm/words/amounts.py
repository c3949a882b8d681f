"""Numbers, quantities and times as a planner reads them."""

import math
import re
from datetime import date, datetime
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

from mbptm.base.checks import plain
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


def decimals_for(value: float) -> int:
    """As many as a planner would say. Never three: to many readers 220.468 is 220 thousand."""
    return 1 if value >= 10 else 2 if value >= 1 else 4


def amount(value: float, unit: str, decimals: int | None = None) -> str:
    text = number(value, decimals_for(value) if decimals is None else decimals)
    zero = "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else ""
    return f"{text}{zero} {label(unit)}"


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


def clock(moment: datetime) -> str:
    return f"{moment:%H:%M}"


def long_day(when: date) -> str:
    return f"{when:%A} {when.day} {when:%B %Y}"


def rounded_up(value: float) -> float:
    """For room that must suffice."""
    step = Decimal(10) ** -decimals_for(value)
    return plain(float(Decimal(str(value)).quantize(step, ROUND_CEILING)))
