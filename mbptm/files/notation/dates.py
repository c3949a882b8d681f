"""Cells of text to dates. What a cell leaves open, the dates around it settle.

An "order" here is the order of a date's parts: 03/04/27 is another day in each of the three.
"""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from statistics import median_low

from mbptm.files.notation.vocabulary import VOCABULARY, any_of, meanings, plain

DAY_FIRST = "day-first"
_MONTH_FIRST = "month-first"
_YEAR_FIRST = "year-first"
ORDERS = (DAY_FIRST, _MONTH_FIRST)
"""The orders between which a planner can choose."""
_ALL_ORDERS = (*ORDERS, _YEAR_FIRST)

DayByOrder = dict[str, date]
"""The day that one text means, under each order that makes a date of it."""
_DayByText = dict[str, date]
"""The day that each text means, under one order."""

_LAYOUT_FIELDS = {
    "YYYY": r"(?P<year>\d{4})",
    "YY": r"(?P<year>\d\d)",
    "MM": r"(?P<month>\d\d)",
    "DD": r"(?P<day>\d\d)",
}


def _layout_pattern(layout: str) -> re.Pattern[str]:
    """Returns the pattern for a layout of the vocabulary, like 20YYMMDD."""
    pattern = re.sub(
        any_of(_LAYOUT_FIELDS), lambda field: _LAYOUT_FIELDS[field[0]], re.escape(layout)
    )
    return re.compile(f"^{pattern}$")


_LAYOUTS = [_layout_pattern(layout) for layout in VOCABULARY["dates"]["layouts"]]
_MONTHS = meanings(VOCABULARY["months"])
"""The number of each month, by the first letters of its name."""
_MONTH_LETTERS = 3
_BEFORE_TIME = any_of(VOCABULARY["dates"]["before_time"])
_AFTER_HOUR = any_of(VOCABULARY["dates"]["after_hour"])
_TIME_OF_DAY = re.compile(
    rf"(?:[ t,]+|\s+{_BEFORE_TIME}\s+)"
    rf"\d{{1,2}}\s?(?::\d\d|h\d\d\b|{_AFTER_HOUR}\b)"  # 14:30, 14h30, 14 h or 2 pm
    r".*"
)
_NUMBER = re.compile(r"\d+")
_WORD = re.compile(r"[a-z]{3,}")
_DAY_AND_MONTH = re.compile(r"\D*\d\d?([/-]\d\d?|\.\d\d?\.)\D*")
"""Matches 12/5 and 12.5., which are days, but not 12.5, which is a number."""
_MONTH_AND_NUMBER = re.compile(r"(?P<month>[a-z]{3})[a-z]*\.? ?[-/'.] ?(?P<number>\d{1,2})")
_SPREADSHEET_DAY = re.compile(r"(?P<days>[45]\d{4})([.,]\d*)?")
"""Matches a workbook's date that has lost its format, and shows as a count of days."""
_SPREADSHEET_DAY_0 = date(1899, 12, 30)
_CENTURY = 2000
_NEAR_DAYS = 7
"""A date this far from the calendar is as good as within it."""
_AROUND_YEARS = 4
"""An order that puts a date more years than this from the calendar is not believed."""
_CLEARLY = 3
"""How many times farther one order must stray than another to be ruled out."""


@lru_cache(maxsize=2**16)
def readings(text: str, near: date) -> DayByOrder:
    """Returns the day that a text means under each order. It is empty if the text is no date.

    A date without a year gets the year that puts it closest to `near`.
    """
    text = _without_time(text)
    if serial := _SPREADSHEET_DAY.fullmatch(text):
        return _in_every_order(_SPREADSHEET_DAY_0 + timedelta(int(serial["days"])))
    if day := _date_by_layout(text, near):
        return _in_every_order(day)

    numbers = _NUMBER.findall(text)
    month = _named_month(text)
    starts_with_year = bool(numbers) and len(numbers[0]) == len("YYYY")
    day_first = numbers[::-1] if starts_with_year else numbers
    if month and len(numbers) in (1, 2):
        day_of_month, *year = day_first
        return _in_every_order(_date(near, day_of_month, month, *year))
    if len(numbers) == 3 and starts_with_year:
        return _in_every_order(_date(near, *day_first))
    if len(numbers) == 3 or _DAY_AND_MONTH.fullmatch(text):
        return _in_each_order(near, *numbers)
    return {}


def is_date(text: str) -> bool:
    """Says whether a text is a date under any order."""
    return bool(readings(text, date.today()))


def is_doubtful(text: str) -> bool:
    """Says whether the day and the month of a text could be taken for each other."""
    days = readings(text, date.today())
    return len({days[order] for order in ORDERS if order in days}) > 1


def read_dates(
    calendar: Collection[str], others: Collection[str], order: str | None
) -> tuple[dict[str, str], str | None]:
    """Returns the ISO date of each text that surely means one, and the order, if it is known.

    Args:
        calendar: The texts of the calendar's days, which lie close together.
        others: The texts of all other dates.
        order: The order that the planner chose, or None to find it from the texts.
    """
    texts = {*calendar, *others}

    def read_all(order: str | None) -> tuple[dict[str, DayByOrder], date]:
        near = _middle_day(calendar, order) or _middle_day(texts, order) or date.today()
        return {text: readings(text, near) for text in texts}, near

    # The order decides where the calendar lies, and that gives the year to dates without one.
    # So the texts are read again once the order is known.
    if not order:
        order = _likeliest_order(*read_all(None), calendar)
    readings_by_text, _ = read_all(order)
    months = months_among(texts)
    iso_dates = {}
    for text, days in readings_by_text.items():
        day = days.get(order) if order else _only_day(days)
        if day and text not in months:
            iso_dates[text] = day.isoformat()
    return iso_dates, order


def months_among(texts: Collection[str]) -> set[str]:
    """Returns the texts like jan/27 that may name a month of a year, and not a day.

    Beside a jan/12, which can only be a day, they are days too.
    """
    numbers = {}
    for text in texts:
        match = _MONTH_AND_NUMBER.fullmatch(plain(text.strip()))
        if match and match["month"] in _MONTHS:
            numbers[text] = int(match["number"])
    if not numbers:
        return set()
    year = (_middle_day(texts, None) or date.today()).year % 100
    may_be_years = all(abs(number - year) <= 1 for number in numbers.values())
    return set(numbers) if may_be_years else set()


def stands_for_no_date(text: str) -> bool:
    """Says whether a text is what a database writes where it has no date, like 1753-01-01."""
    with_dashes = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _without_time(text))
    numbers = _NUMBER.findall(with_dashes)
    stand_ins = VOCABULARY["no_date"]
    if len(numbers) == 3 and "/".join(numbers) in stand_ins["days"]:
        return True
    return len(numbers) > 1 and not stand_ins["years"].isdisjoint(numbers)


def _without_time(text: str) -> str:
    return _TIME_OF_DAY.sub("", plain(text.strip()))


def _date_by_layout(text: str, near: date) -> date | None:
    """Returns the day under the first layout of the vocabulary that makes one of the text."""
    for layout in _LAYOUTS:
        if (fields := layout.match(text)) and (day := _date(near, **fields.groupdict())):
            return day
    return None


def _named_month(text: str) -> str | None:
    """Returns the number of the last month named. In "mar 12 ene", the first is a Tuesday."""
    for word in reversed(_WORD.findall(text)):
        if month := _MONTHS.get(word[:_MONTH_LETTERS]):
            return month
    return None


def _in_every_order(day: date | None) -> DayByOrder:
    return dict.fromkeys(_ALL_ORDERS, day) if day else {}


def _in_each_order(near: date, first: str, second: str, third: str = "") -> DayByOrder:
    days = {
        DAY_FIRST: _date(near, day=first, month=second, year=third),
        _MONTH_FIRST: _date(near, day=second, month=first, year=third),
    }
    may_start_with_year = len(first) == len("YY") and abs(_CENTURY + int(first) - near.year) <= 1
    if third and may_start_with_year:
        days[_YEAR_FIRST] = _date(near, day=third, month=second, year=first)
    return {order: day for order, day in days.items() if day}


def _date(near: date, day: str, month: str, year: str = "") -> date | None:
    """Returns the date, or None if there is no such day. Without a year, it is the nearest."""
    if not year:
        years = [near.year - 1, near.year, near.year + 1]
    elif len(year) == len("YY"):
        years = [_CENTURY + int(year)]
    elif len(year) == len("YYYY"):
        years = [int(year)]
    else:
        return None
    dates = []
    for full_year in years:
        with suppress(ValueError, OverflowError):
            dates.append(date(full_year, int(month), int(day)))
    return min(dates, key=lambda candidate: abs(candidate - near), default=None)


def _only_day(days: DayByOrder) -> date | None:
    """Returns the day if all orders agree on it."""
    distinct = set(days.values())
    return distinct.pop() if len(distinct) == 1 else None


def _middle_day(texts: Iterable[str], order: str | None) -> date | None:
    """Returns the median of the dates that state their year in full."""
    today = date.today()
    with_year = [readings(text, today) for text in texts if re.search(r"\d{4}", text)]
    dates = [days.get(order or "") or min(days.values()) for days in with_year if days]
    return sorted(dates)[len(dates) // 2] if dates else None


def _likeliest_order(
    readings_by_text: dict[str, DayByOrder], near: date, calendar: Collection[str]
) -> str | None:
    """Returns the order that the texts are written in, or None if they do not tell.

    Of the orders that read the most texts, it is the one that keeps clearly nearest the calendar.
    """
    candidates = _orders_that_read_most(readings_by_text, calendar)
    # 27-01-12 is not from 2012.
    believable = {order: days for order, days in candidates.items() if _is_around(days, near)}
    candidates = believable or candidates

    first_order, first_days = next(iter(candidates.items()))
    if all(days == first_days for days in candidates.values()):
        is_any_ruled_out = len(candidates) < len(_ALL_ORDERS)
        return first_order if is_any_ruled_out else None

    doubtful = [text for text in first_days if not _only_day(readings_by_text[text])]
    straying = {order: _straying(days, calendar, doubtful) for order, days in candidates.items()}
    best, second, *_ = sorted(straying, key=lambda order: straying[order])
    return best if straying[second] > _CLEARLY * straying[best] + _NEAR_DAYS else None


def _orders_that_read_most(
    readings_by_text: dict[str, DayByOrder], calendar: Collection[str]
) -> dict[str, _DayByText]:
    """Returns the days under each order that reads the most texts. The calendar's break a tie."""
    days_under = {
        order: {text: days[order] for text, days in readings_by_text.items() if order in days}
        for order in _ALL_ORDERS
    }
    counts = {order: (len(days), len(days.keys() & calendar)) for order, days in days_under.items()}
    most = max(counts.values())
    return {order: days for order, days in days_under.items() if counts[order] == most}


def _is_around(days: _DayByText, near: date) -> bool:
    return all(abs(day.year - near.year) <= _AROUND_YEARS for day in days.values())


def _straying(days: _DayByText, calendar: Collection[str], doubtful: list[str]) -> int:
    """Returns the days missing within the calendar, plus the median doubtful date's days off it."""
    working_days = {days[text] for text in calendar if text in days}
    if not working_days:
        return 0
    first = min(working_days)
    last = max(working_days)
    gaps = (last - first).days + 1 - len(working_days)

    doubtful_days = [days[text] for text in doubtful if text in days and text not in calendar]
    days_off = [max((first - day).days, (day - last).days, 0) for day in doubtful_days]
    return gaps + (median_low(days_off) if days_off else 0)
