"""Cells of text to dates. What a cell leaves open, the dates around it settle."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from mbptm.files.notation.vocabulary import VOCABULARY, plain

ORDERS = ("day-first", "month-first")
_YEAR_FIRST = "year-first"
_MONTHS = {word: int(month) for month, words in VOCABULARY["months"].items() for word in words}
_TIME = re.compile(r"(?:[ t,]+|\s+(?:as|at|-)\s+)\d{1,2}\s?(?::\d\d|h(?:\d\d|rs?|s)?\b|[ap]m\b).*")
_MONTH_AND_NUMBER = re.compile(r"([a-z]{3})[a-z]*\.? ?[-/'.] ?(\d{1,2})")
_SPREADSHEET_DAY_0 = date(1899, 12, 30)
_NEAR_DAYS = 7
"""A date this far from the calendar is as good as within it."""
_AROUND_YEARS = 4
_CLEARLY = 3
"""How many times farther one reading must stray than another to be ruled out."""


@lru_cache(maxsize=2**16)
def readings(text: str, near: date) -> dict[str, date]:
    """The date under each order of its parts that gives one. A missing year is `near`'s."""
    text = _TIME.sub("", plain(text.strip()))
    if serial := re.fullmatch(r"([45]\d{4})([.,]\d*)?", text):
        # A workbook's date that has lost its format.
        return _whatever_the_order(_SPREADSHEET_DAY_0 + timedelta(int(serial[1])))
    parts = re.findall(r"\d+", re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text))
    named = [_MONTHS[word[:3]] for word in re.findall(r"[a-z]{3,}", text) if word[:3] in _MONTHS]
    if named and len(parts) in (1, 2):
        day, *year = parts[::-1] if len(parts[0]) == 4 else parts
        return _whatever_the_order(_date(near, day, named[-1], *year))
    if len(parts) == 3 and len(parts[0]) == 4:
        return _whatever_the_order(_date(near, *parts[::-1]))
    # 12.5 is a number, but 12.5. and 12/5 are days.
    if len(parts) != 3 and not re.fullmatch(r"\D*\d\d?([/-]\d\d?|\.\d\d?\.)\D*", text):
        return {}
    first, second, *year = parts
    found = [_date(near, first, second, *year), _date(near, second, first, *year)]
    this_year = year and len(first) == 2 and abs(2000 + int(first) - near.year) <= 1
    found.append(_date(near, year[0], second, first) if this_year else None)
    return {order: day for order, day in zip((*ORDERS, _YEAR_FIRST), found, strict=True) if day}


def is_date(text: str) -> bool:
    return bool(readings(text, date.today()))


def is_doubtful(text: str) -> bool:
    """Whether the day and the month could be taken for each other."""
    found = readings(text, date.today())
    return len({found[order] for order in ORDERS if order in found}) > 1


def read_dates(
    calendar: Collection[str], others: Collection[str], order: str | None
) -> tuple[dict[str, str], str | None]:
    """Each text that can be read as an ISO date, and the order that was found, if any."""
    texts = {*calendar, *others}

    def read(order: str | None) -> tuple[dict[str, dict[str, date]], date]:
        near = _middle(calendar, order) or _middle(texts, order) or date.today()
        return {text: readings(text, near) for text in texts}, near

    # The order decides where the calendar lies, and that gives the year to dates without one.
    order = order or _order(*read(None), calendar)
    found = read(order)[0]
    days = {
        text: {each[order]} if order in each else {*each.values()} if not order else set()
        for text, each in found.items()
    }
    months = months_among(texts)
    sure = {text: each for text, each in days.items() if len(each) == 1 and text not in months}
    return {text: each.pop().isoformat() for text, each in sure.items()}, order


def months_among(texts: Collection[str]) -> set[str]:
    """Returns the texts like jan/27 that may name a month of a year, and not a day.

    Beside a jan/12, which can only be a day, they are days too.
    """
    numbers = {}
    for text in texts:
        found = _MONTH_AND_NUMBER.fullmatch(plain(text.strip()))
        if found and found[1] in _MONTHS:
            numbers[text] = int(found[2])
    if not numbers:
        return set()
    year = (_middle(texts, None) or date.today()).year % 100
    return set(numbers) if all(abs(each - year) <= 1 for each in numbers.values()) else set()


def stands_for_no_date(text: str) -> bool:
    """Says whether a text is what a database writes where it has no date, like 1753-01-01."""
    day = _TIME.sub("", plain(text.strip()))
    parts = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", day))
    stand_ins = VOCABULARY["no_date"]
    if len(parts) == 3 and "/".join(parts) in stand_ins["days"]:
        return True
    return len(parts) > 1 and not stand_ins["years"].isdisjoint(parts)


def _middle(texts: Iterable[str], order: str | None) -> date | None:
    """Of the dates that state their year in full."""
    found = [readings(text, date.today()) for text in texts if re.search(r"\d{4}", text)]
    days = sorted(each.get(order or "") or min(each.values()) for each in found if each)
    return days[len(days) // 2] if days else None


def _order(found: dict[str, dict[str, date]], near: date, calendar: Collection[str]) -> str | None:
    """Of the orders that read the most cells, the one that keeps clearly nearest the calendar."""
    orders = (*ORDERS, _YEAR_FIRST)
    read = {
        order: {text: each[order] for text, each in found.items() if order in each}
        for order in orders
    }
    counts = {order: (len(days), len(days.keys() & calendar)) for order, days in read.items()}
    left = {order: read[order] for order in orders if counts[order] == max(counts.values())}
    # 27-01-12 is not from 2012.
    left = {order: days for order, days in left.items() if _is_around(days.values(), near)} or left
    if all(days == next(iter(left.values())) for days in left.values()):
        return next(iter(left)) if len(left) < len(orders) else None
    doubtful = [text for text in next(iter(left.values())) if len({*found[text].values()}) > 1]
    straying = {order: _straying(days, calendar, doubtful) for order, days in left.items()}
    best, second, *_ = sorted(straying, key=straying.__getitem__)
    return best if straying[second] > _CLEARLY * straying[best] + _NEAR_DAYS else None


def _is_around(days: Iterable[date], near: date) -> bool:
    return all(abs(day.year - near.year) <= _AROUND_YEARS for day in days)


def _straying(days: dict[str, date], calendar: Collection[str], doubtful: list[str]) -> int:
    """The gaps within the calendar, plus how far from it the middle doubtful date lies."""
    working = sorted({days[text] for text in calendar if text in days})
    if not working:
        return 0
    first, last = working[0], working[-1]
    gaps = (last - first).days + 1 - len(working)
    away = sorted(
        max((first - days[text]).days, (days[text] - last).days, 0)
        for text in doubtful
        if text in days and text not in calendar
    )
    return gaps + (away[(len(away) - 1) // 2] if away else 0)


def _whatever_the_order(day: date | None) -> dict[str, date]:
    return dict.fromkeys((*ORDERS, _YEAR_FIRST), day) if day else {}


def _date(near: date, day: str, month: str | int, year: str = "") -> date | None:
    years = {
        0: range(near.year - 1, near.year + 2),
        2: [2000 + int(year[:2] or 0)],
        4: [int(year[:4] or 0)],
    }
    days = []
    for each in years.get(len(year), ()):
        with suppress(ValueError, OverflowError):
            days.append(date(each, int(month), int(day)))
    return min(days, key=lambda each: abs(each - near), default=None)
