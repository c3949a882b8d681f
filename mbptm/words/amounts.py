"""Numbers, quantities and times as a planner reads them."""

import math
import re
from datetime import date, datetime
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

from babel import Locale
from babel.dates import format_date, get_day_names

from mbptm.base.checks import plain
from mbptm.base.language import current_language, is_english, locale_of, marks
from mbptm.words.catalogue import _, with_local_marks
from mbptm.words.labels import label


class Figure(NamedTuple):
    name: str
    value: str
    against: str

    def __str__(self) -> str:
        return f"{self.name}: {self.value} ({self.against})"


def number(value: float, decimals: int = 3) -> str:
    # By way of its shortest text, so that 1234567890.1 does not show as 1234567890.099999905.
    return with_local_marks(f"{Decimal(str(value)):,.{decimals}f}".rstrip("0").rstrip("."))


def decimals_for(value: float) -> int:
    """As many as a planner would say. Never three: to many readers 220.468 is 220 thousand."""
    return 1 if value >= 10 else 2 if value >= 1 else 4


def amount(value: float, unit: str, decimals: int | None = None) -> str:
    text = number(value, decimals_for(value) if decimals is None else decimals)
    zero = "0" if re.fullmatch(rf"[1-9]\d{{0,2}}[{marks()[0]}]\d{{3}}", text) else ""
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
        return f"{number(max(math.floor(share * 1000), 1) / 10)}%"
    return f"{whole}%"


def day(when: date) -> str:
    return _written(when, "EEE d MMM", "MMMEd")


def clock(moment: datetime, working_day: datetime | None = None) -> str:
    """As in a timetable, +1 is the morning after."""
    return f"{moment:%H:%M}" + "+1" * bool(working_day and moment.date() > working_day.date())


def long_day(when: date) -> str:
    return format_date(when, "EEEE d MMMM y" if is_english() else "full", _locale())


def in_digits(when: date) -> str:
    return format_date(when, date_pattern(), "en")


def date_pattern() -> str:
    """English has both orders of day and month, so it keeps to ISO."""
    return "yyyy-MM-dd" if is_english() else "dd/MM/yyyy"


def moment(seconds: float) -> str:
    when = datetime.fromtimestamp(seconds)
    return f"{_written(when, 'dd MMM y', 'yMMMd')}, {clock(when)}"


def weekday(number: int) -> str:
    """Monday is 0."""
    return get_day_names("abbreviated", locale=_locale())[number]


def _written(when: date, in_english: str, skeleton: str) -> str:
    return format_date(
        when,
        in_english if is_english() else _locale().datetime_skeletons[skeleton].pattern,
        _locale(),
    )


def _locale() -> Locale:
    return locale_of("en" if is_english() else current_language())


def rounded_up(value: float) -> float:
    """For room that must suffice."""
    step = Decimal(10) ** -decimals_for(value)
    return plain(float(Decimal(str(value)).quantize(step, ROUND_CEILING)))
