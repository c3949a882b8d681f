"""Between what a planner types and sees, and a draft's cells, which no language reads otherwise."""

import re
from datetime import date

from mbptm.base.language import is_english, is_mark_settled, marks
from mbptm.files.notation.dates import ORDERS, readings
from mbptm.words.amounts import in_digits

_ONE_MARK = re.compile(r"\s*(\d*)([.,])(\d+)(\s*[^\d.,].*)?", re.DOTALL)


def _is_doubtful(found: re.Match[str]) -> bool:
    return len(found[3]) == 3 and bool(re.fullmatch(r"[1-9]\d{0,2}", found[1]))


def number_meant(typed: str) -> str:
    """Returns 1500 for a 1.500 typed in Brazil. Where the region does not tell, it stays."""
    found = _ONE_MARK.fullmatch(typed)
    if not (found and _is_doubtful(found) and is_mark_settled()):
        return typed
    whole, mark, rest, unit = found.groups("")
    return f"{whole}{mark}{rest}0{unit}" if mark == marks()[0] else whole + rest + unit


def number_shown(cell: str) -> str:
    if (found := _ONE_MARK.fullmatch(cell)) and not _is_doubtful(found):
        return cell.replace(found[2], marks()[0], 1)
    return cell


def date_meant(typed: str) -> str:
    """The day comes first, except in English, where the calendar settles it."""
    found = {} if is_english() else readings(typed, date.today())
    return found[ORDERS[0]].isoformat() if ORDERS[0] in found else typed


def date_shown(cell: str) -> str:
    is_iso = re.fullmatch(r"\d{4}-\d\d-\d\d", cell) and (found := readings(cell, date.today()))
    return in_digits(found[ORDERS[0]]) if is_iso else cell
