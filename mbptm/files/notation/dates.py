"""Cells of text to dates. Whether the day or the month comes first is decided once, or asked."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from mbptm.files.notation.vocabulary import VOCABULARY, plain

ORDERS = ("day-first", "month-first")

_MONTHS = {word: int(month) for month, words in VOCABULARY["months"].items() for word in words}
_TIME = re.compile(r"[ t]+\d{1,2}:\d\d.*")
_SPREADSHEET_DAY_0 = date(1899, 12, 30)


def readings(text: str) -> tuple[date | None, date | None]:
    """The date with the day first, and with the month first."""
    text = _TIME.sub("", plain(text.strip()))
    if re.fullmatch(r"[45]\d{4}", text):
        # A workbook's date that has lost its format.
        return (_SPREADSHEET_DAY_0 + timedelta(int(text)),) * 2
    text = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    parts = re.findall(r"\d+", text)
    named = [_MONTHS[word[:3]] for word in re.findall(r"[a-z]{3,}", text) if word[:3] in _MONTHS]
    if len(parts) == 2 and named:
        day, year = parts[::-1] if len(parts[0]) == 4 else parts
        return (_date(year, named[-1], day),) * 2
    if len(parts) != 3:
        return None, None
    first, second, third = parts
    if len(first) == 4:
        return (_date(first, second, third),) * 2
    return _date(third, second, first), _date(third, first, second)


def order_shown_by(texts: Iterable[str]) -> str | None:
    """The order that more cells need. None if no cell tells."""
    both = [readings(text) for text in set(texts)]
    day, month = (sum(not pair[1 - at] and bool(pair[at]) for pair in both) for at in (0, 1))
    return None if day == month == 0 else ORDERS[month > day]


def as_iso(text: str, order: str | None) -> str | None:
    """None if the text is no date in that order, or, without an order, could be two."""
    found = readings(text)
    days = {found[ORDERS.index(order)]} if order else set(found)
    possible = [day for day in days if day]
    return possible[0].isoformat() if len(possible) == 1 else None


def _date(year: str, month: str | int, day: str) -> date | None:
    try:
        full_year = {2: 2000 + int(year), 4: int(year)}[len(year)]
        return date(full_year, int(month), int(day))
    except (KeyError, ValueError, OverflowError):
        return None
