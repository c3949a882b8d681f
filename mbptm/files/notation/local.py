"""Converts between the planner's own notation and a draft's cells.

A draft's cells mean the same in every language. What a planner types and sees does not.
"""

import re
from datetime import date

from mbptm.base.language import is_english, is_mark_settled, marks
from mbptm.files.notation.dates import DAY_FIRST, readings
from mbptm.words.amounts import in_digits

_NUMBER_WITH_ONE_MARK = re.compile(
    r"\s*(?P<before>\d*)(?P<mark>[.,])(?P<after>\d+)(?P<unit>\s*[^\d.,].*)?", re.DOTALL
)
_FIRST_GROUP = re.compile(r"[1-9]\d{0,2}")
_GROUP_DIGITS = 3
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def number_meant(typed: str) -> str:
    """Returns 1500 for a 1.500 typed in Brazil. Where the region does not tell, it stays."""
    number = _NUMBER_WITH_ONE_MARK.fullmatch(typed)
    if not (number and _may_part_thousands(number) and is_mark_settled()):
        return typed
    before, mark, after, unit = number.groups("")
    decimal_mark, _ = marks()
    if mark == decimal_mark:
        # Nobody can take four decimals for a group of thousands.
        return f"{before}{mark}{after}0{unit}"
    return f"{before}{after}{unit}"


def number_shown(cell: str) -> str:
    """Returns a cell with the planner's decimal mark. One like 1.500 stays as it is."""
    number = _NUMBER_WITH_ONE_MARK.fullmatch(cell)
    if not number or _may_part_thousands(number):
        return cell
    decimal_mark, _ = marks()
    return cell.replace(number["mark"], decimal_mark, 1)


def date_meant(typed: str) -> str:
    """Returns a typed date as an ISO date, taking the day to come first.

    In English it stays as typed, and the calendar settles it. So does a text that is no date.
    """
    if is_english():
        return typed
    day = readings(typed, date.today()).get(DAY_FIRST)
    return day.isoformat() if day else typed


def date_shown(cell: str) -> str:
    """Returns an ISO date as the planner writes dates. Any other cell stays as it is."""
    if not _ISO_DATE.fullmatch(cell):
        return cell
    day = readings(cell, date.today()).get(DAY_FIRST)
    return in_digits(day) if day else cell


def _may_part_thousands(number: re.Match[str]) -> bool:
    return len(number["after"]) == _GROUP_DIGITS and bool(_FIRST_GROUP.fullmatch(number["before"]))
