"""Numbers, quantities and times as a planner reads them."""

import math
import re
from datetime import date, datetime
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

import pandas as pd
from babel import Locale
from babel.dates import format_date, get_day_names

from mbptm.base.checks import int_if_whole
from mbptm.base.language import current_language, is_english, locale_of
from mbptm.base.settings import MINUTES_IN
from mbptm.words.catalogue import _, decimal_mark, with_local_marks
from mbptm.words.labels import label

_SECONDS_A_MINUTE = 60
_SECONDS_AT_A_TIME = 5
_DIGITS_SAID = 3


class Figure(NamedTuple):
    """A headline number in words, like "Outlets: 300 kg (30% of 1,000 kg)"."""

    name: str
    value: str
    against: str
    """What the value is to be held against, such as its limit."""

    def __str__(self) -> str:
        return f"{self.name}: {self.value} ({self.against})"


def number(value: float, decimals: int = 3) -> str:
    """Returns the value with the local marks and at most these decimals, like "1,234.5"."""
    # By way of its shortest text, so that 1234567890.1 does not show as 1234567890.099999905.
    padded = f"{Decimal(str(value)):,.{decimals}f}"
    return with_local_marks(padded.rstrip("0").rstrip(".") if decimals else padded)


def decimals_for(value: float) -> int:
    """Returns as many decimals as a planner would say for a value of this size.

    They are never three: to many readers 220.468 is 220 thousand.
    """
    if value >= 10:
        return 1
    if value >= 1:
        return 2
    return 4


def amount(value: float, unit: str, decimals: int | None = None) -> str:
    """Returns a quantity with its unit, like "220.5 kg". By default its size sets the decimals."""
    if decimals is None:
        decimals = decimals_for(value)
    text = number(value, decimals)
    could_be_thousands = re.fullmatch(rf"[1-9]\d{{0,2}}[{decimal_mark()}]\d{{3}}", text)
    if could_be_thousands:
        text += "0"
    return f"{text} {label(unit)}"


def rounded_up(value: float) -> float:
    """Returns the value rounded up to the decimals that are shown, for room that must suffice."""
    step = Decimal(10) ** -decimals_for(value)
    return int_if_whole(float(Decimal(str(value)).quantize(step, ROUND_CEILING)))


def as_said(count: float) -> float:
    """Returns a count of pieces as a person would say it: 12,345 are 12,300. NaN stays NaN."""
    return float(f"{round(count, 0):.{_DIGITS_SAID}g}")


def percent(share: float) -> str:
    """Returns a share of 1 in whole percent, but as 0% or 100% only if that is exact."""
    whole = round(share * 100)
    if 0 < share < 1 and whole in (0, 100):
        tenths = max(math.floor(share * 1000), 1)
        return f"{number(tenths / 10)}%"
    return f"{whole}%"


def duration(minutes: int) -> str:
    """Returns the minutes like "7 h 20 min", without a part that is 0."""
    hours, rest = divmod(minutes, MINUTES_IN["hour"])
    if hours and rest:
        return _("{hours:,} h {minutes} min", hours=hours, minutes=rest)
    if hours:
        return _("{hours:,} h", hours=hours)
    return _("{minutes} min", minutes=rest)


def time_left(seconds: float | None) -> str:
    """Returns a sentence on a wait, as roughly as it is known. For None it returns nothing."""
    if seconds is None:
        return ""
    if seconds > _SECONDS_A_MINUTE:
        return _("About {time} left.", time=duration(math.ceil(seconds / _SECONDS_A_MINUTE)))
    rounded_up = _SECONDS_AT_A_TIME * max(math.ceil(seconds / _SECONDS_AT_A_TIME), 1)
    return _("About {seconds} s left.", seconds=rounded_up)


def clock(moment: datetime, working_day: datetime | None = None) -> str:
    """Returns the time of day. As in a timetable, "02:00+1" is the morning after `working_day`."""
    time = f"{moment:%H:%M}"
    if working_day and moment.date() > working_day.date():
        return f"{time}+1"
    return time


def clocks(table: pd.DataFrame, column: str) -> "pd.Series[str]":
    """Returns a column of times by `clock`, each against the working day in its row's date."""
    rows = zip(table[column], table["date"], strict=True)
    texts = [clock(time, working_day) if pd.notna(time) else None for time, working_day in rows]
    return pd.Series(texts, table.index, dtype="str")


def day(when: date) -> str:
    """Returns a date in short, like "Mon 4 Jan"."""
    return _written(when, english_pattern="EEE d MMM", skeleton="MMMEd")


def day_and_time(when: datetime) -> str:
    """Returns a time on the plant's clock, like "Mon 4 Jan, 14:20"."""
    return f"{day(when)}, {clock(when)}"


def long_day(when: date) -> str:
    """Returns a date in full, like "Monday 4 January 2027"."""
    return format_date(when, "EEEE d MMMM y" if is_english() else "full", _locale())


def in_digits(when: date) -> str:
    """Returns a date like "2027-01-04" in English, and like "04/01/2027" in other languages."""
    return format_date(when, date_pattern(), "en")


def date_pattern() -> str:
    """Returns the pattern of a date in digits.

    English has both orders of day and month, so it keeps to ISO.
    """
    return "yyyy-MM-dd" if is_english() else "dd/MM/yyyy"


def moment(seconds: float) -> str:
    """Returns a Unix time as this machine's date and time, like "04 Jan 2027, 06:00"."""
    when = datetime.fromtimestamp(seconds)
    written_day = _written(when, english_pattern="dd MMM y", skeleton="yMMMd")
    return f"{written_day}, {clock(when)}"


def weekday(number: int) -> str:
    """Returns the short name of a day of the week, of which Monday is 0."""
    return get_day_names("abbreviated", locale=_locale())[number]


def _written(when: date, english_pattern: str, skeleton: str) -> str:
    """Returns the date in our English pattern, or in the locale's own for a CLDR skeleton."""
    pattern = english_pattern if is_english() else _locale().datetime_skeletons[skeleton].pattern
    return format_date(when, pattern, _locale())


def _locale() -> Locale:
    return locale_of("en" if is_english() else current_language())
