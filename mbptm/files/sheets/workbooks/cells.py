"""A workbook's cell as text, with the meaning that its number format gives it."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from mbptm.base.problems import NOT_CALCULATED
from mbptm.files.notation.units import only_unit
from mbptm.files.sheets.sheet import Held


class Cell(NamedTuple):
    """One cell of a workbook, on its way into a `Sheet`."""

    text: str
    held: Held = Held.TEXT
    is_struck: bool = False


class Format(NamedTuple):
    """What a number format says about the meaning of a number."""

    held: Held = Held.NUMBER
    unit: str = ""
    """What is shown after the number, like " kg" or "%"."""
    scale: float = 1
    """A percentage shows 100 times its value, and each comma at the end a thousandth."""
    digits: int = 0
    """The number of digits to which a code like 0017 is filled up with zeros."""
    hides_day: bool = False
    """Whether a date is shown as its month, like Jan-27."""


UNCALCULATED = Cell(NOT_CALCULATED, Held.ERROR)
"""The cell of a formula whose result the file does not hold."""
BUILT_IN_FORMATS = {
    **dict.fromkeys([5, 6, 7, 8, 42, 44], "$0"),
    **dict.fromkeys([9, 10], "0%"),
    17: "mmm-yy",
    **dict.fromkeys([14, 15, 16, 22, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 46, 47], "h:mm"),
}
"""A code of the same meaning for each format that Excel knows only by its number."""
ISO_LENGTH = len("2027-01-12T14:30:00")
"""The length of an ISO date and time, without fractions of a second or a time zone."""

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
"""Matches what a code does not fill in: quoted or escaped text, padding, a colour or a locale."""
_CURRENCY = re.compile(r"[$€£¥](?!-)")
_FIRST_OF_A_MONTH = re.compile(r"(?P<year>\d{4})-(?P<month>\d\d)-01")
_DAY_0 = datetime(1899, 12, 30)
_DAY_0_FROM_1904 = datetime(1904, 1, 1)
_LAST_DAY = 2_900_000
_ONE_DAY = timedelta(days=1)


@lru_cache
def format_of(code: str) -> Format:
    """Returns the meaning of a number format's code, like `#,##0 "kg"` or `dd/mm/yyyy`."""
    # The first section of a code is the one for positive numbers.
    literals = _LITERAL.findall(code.split(";")[0])
    literal_text = "".join(quoted + escaped for quoted, escaped in literals)
    symbols = _LITERAL.sub("", code).split(";")[0].lower().replace("general", "#").strip()

    without_split_seconds = re.sub(r"s\.0+", "s", symbols)
    if not re.search("[0#?]", without_split_seconds):
        return _format_without_digits(symbols)
    if "%" in symbols:
        return Format(unit="%", scale=100)
    if "%" in literal_text:
        return Format(unit="%")
    if _CURRENCY.search(code):
        return Format(Held.MONEY)
    unit = (literal_text or re.sub(r"[^a-z/]", "", symbols)).strip()
    if only_unit(unit) or only_unit(f"/{unit}"):
        commas_at_end = len(symbols) - len(symbols.rstrip(","))
        return Format(unit=f" {unit}", scale=1000.0**-commas_at_end)
    if re.fullmatch("00+", symbols):
        return Format(digits=len(symbols))
    return Format()


def _format_without_digits(symbols: str) -> Format:
    if re.search("[dy]|mmm", symbols):
        return Format(Held.DATE, hides_day="d" not in symbols)
    if re.search("[hms]", symbols):
        return Format(Held.DURATION)
    return Format()


def number_cell(value: float, shown_as: Format, from_1904: bool = False) -> Cell:
    """Returns the cell for a stored number, which its format may make a date or a time.

    `from_1904` says that the workbook counts its days from that year, as old Macs did.
    """
    held, unit, scale, digits, hides_day = shown_as
    if held in (Held.DATE, Held.DURATION) and not 0 <= value < _LAST_DAY:
        held = Held.NUMBER  # A spreadsheet shows #### for it.
    if held == Held.DURATION:
        return duration_cell(value * _ONE_DAY)
    if held == Held.DATE:
        day_0 = _DAY_0_FROM_1904 if from_1904 else _DAY_0
        moment = day_0 + timedelta(seconds=round(value * _ONE_DAY.total_seconds()))
        return date_cell(moment.isoformat(), hides_day=hides_day)

    if scale != 1:
        value = float(f"{value * scale:.15g}")  # Without the product's binary noise.
    text = repr(float(value)).removesuffix(".0")
    if text.isdecimal():
        text = text.zfill(digits)
    return Cell(text + unit, held)


def date_cell(iso: str, *, hides_day: bool = False) -> Cell:
    """Returns the cell for an ISO date and time. The time is left out if it is midnight.

    `hides_day` says that the cell shows only the month and the year.
    """
    # A spreadsheet stores a typed month as its first day, on which nothing was said to be due.
    if hides_day and (first := _FIRST_OF_A_MONTH.match(iso)):
        return Cell(f"{first['month']}/{first['year']}")
    return Cell(iso[:ISO_LENGTH].replace("T", " ").removesuffix(" 00:00:00"), Held.DATE)


def duration_cell(length: timedelta) -> Cell:
    """Returns the cell for a length of time, like 7:30. Seconds are shown if there are any."""
    all_minutes, seconds = divmod(round(length.total_seconds()), 60)
    hours, minutes = divmod(all_minutes, 60)
    return Cell(f"{hours}:{minutes:02}:{seconds:02}".removesuffix(":00"), Held.DURATION)
