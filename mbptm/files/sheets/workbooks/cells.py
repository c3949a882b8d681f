"""A workbook's cell as text, with the meaning that its number format gives it."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from mbptm.base.problems import NOT_CALCULATED
from mbptm.files.notation.units import only_unit
from mbptm.files.sheets.sheet import Held


class Cell(NamedTuple):
    text: str
    held: Held = Held.TEXT
    is_struck: bool = False


UNCALCULATED = Cell(NOT_CALCULATED, Held.ERROR)
BUILT_IN_FORMATS = {
    **dict.fromkeys([5, 6, 7, 8, 42, 44], "$0"),
    **dict.fromkeys([9, 10], "0%"),
    17: "mmm-yy",
    **dict.fromkeys([14, 15, 16, 22, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 46, 47], "h:mm"),
}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_CURRENCY = re.compile(r"[$€£¥](?!-)")
_DAY_0 = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}
_LAST_DAY = 2_900_000


class Format(NamedTuple):
    held: Held = Held.NUMBER
    unit: str = ""
    scale: float = 1
    """A percentage shows 100 times its value, and each comma at the end a thousandth."""
    digits: int = 0
    """To which a code is filled up with zeros."""
    hides_day: bool = False
    """Whether a date is shown as its month, like Jan-27."""


@lru_cache
def format_of(code: str) -> Format:
    said = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(code.split(";")[0]))
    bare = _LITERAL.sub("", code).split(";")[0].lower().replace("general", "#").strip()
    if not re.search("[0#?]", re.sub(r"s\.0+", "s", bare)):
        if re.search("[dy]|mmm", bare):
            return Format(Held.DATE, hides_day="d" not in bare)
        return Format(Held.DURATION) if re.search("[hms]", bare) else Format()
    if "%" in bare + said:
        return Format(unit="%", scale=100 if "%" in bare else 1)
    if _CURRENCY.search(code):
        return Format(Held.MONEY)
    unit = (said or re.sub(r"[^a-z/]", "", bare)).strip()
    if only_unit(unit) or only_unit(f"/{unit}"):
        return Format(unit=f" {unit}", scale=1000.0 ** (len(bare.rstrip(",")) - len(bare)))
    return Format(digits=len(bare)) if re.fullmatch("00+", bare) else Format()


def number_cell(value: float, shown_as: Format, from_1904: bool = False) -> Cell:
    held, unit, scale, digits, hides_day = shown_as
    if held in (Held.DATE, Held.DURATION) and not 0 <= value < _LAST_DAY:
        held = Held.NUMBER  # A spreadsheet shows #### for it.
    if held == Held.DURATION:
        return duration_cell(value * timedelta(1))
    if held == Held.DATE:
        moment = _DAY_0[from_1904] + timedelta(seconds=round(value * timedelta(1).total_seconds()))
        # A spreadsheet stores a typed month as its first day, on which nothing was said to be due.
        if hides_day and moment.day == 1:
            return Cell(f"{moment:%m/%Y}")
        return date_cell(moment.isoformat())
    text = repr(float(value if scale == 1 else f"{value * scale:.15g}")).removesuffix(".0")
    return Cell((text.zfill(digits) if text.isdecimal() else text) + unit, held)


def date_cell(iso: str) -> Cell:
    return Cell(iso[:19].replace("T", " ").removesuffix(" 00:00:00"), Held.DATE)


def duration_cell(length: timedelta) -> Cell:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    text = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return Cell(text.removesuffix(":00"), Held.DURATION)
