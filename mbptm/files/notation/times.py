"""Lengths of time and times of day, as minutes."""

import re
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base import checks
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import InputError
from mbptm.base.settings import MINUTES_A_DAY, MINUTES_IN
from mbptm.files.notation.numbers import Readings, read_numbers
from mbptm.files.notation.units import Unit
from mbptm.files.notation.vocabulary import VOCABULARY, any_of
from mbptm.files.sheets.text import Text, replaced, text_array
from mbptm.schedule.plant.shifts import later, start_minute, start_text

TIME_OF_DAY_COLUMNS = ("start", "end", "break_start", "break_end")
"""The columns that hold a time of day, and not a length of time."""
IN_MINUTES = Unit(period="minute")
"""The unit of every time once it is read."""
HOUR = MINUTES_IN["hour"]
"""The minutes in an hour."""
DAY = MINUTES_A_DAY
"""The minutes in a day."""

_SECONDS_A_MINUTE = 60
_HOURS_A_HALF_DAY = 12


def _word_for(period: str) -> str:
    """Returns a pattern for the words that follow a number of hours, or of minutes."""
    spellings = VOCABULARY["periods"][period] | VOCABULARY["times"][period]
    return rf"{any_of(spellings)}\.?"


_HOURS_WORD = _word_for("hour")
_MINUTES_WORD = _word_for("minute")
_CLOCK = re.compile(
    r"(?:[-/.\d]{6,10}(?:t|,? ))?"  # A date may stand before it.
    r"(?P<hours>\d{1,6}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?"
    rf" ?(?:{_HOURS_WORD})?"
)
_HOURS_AND_MINUTES = re.compile(
    rf"(?P<hours>\d{{1,6}}(?:[.,]\d\d?)?) ?{_HOURS_WORD}"
    rf"(?: ?(?P<minutes>[0-5]?\d) ?(?:{_MINUTES_WORD})?)?"
)
_AM_OR_PM = re.compile(
    r"(?P<hours>1[0-2]|0?\d)(?::(?P<minutes>[0-5]\d))?(?::00)? ?(?P<half>[ap])\.? ?m\.?"
)
_MINUTES_ALONE = re.compile(rf"(?P<minutes>\d{{1,12}}) ?{_MINUTES_WORD}")
_ON_A_LATER_DAY = re.compile(r"(?P<time>.+?) ?\+(?P<days>[1-9])")
_CLOCK_WITHOUT_COLON = r"^([01]?\d|2[0-4])[.,]?([0-5]\d)$"


def minutes_in(text: str) -> float:
    """Returns the minutes in 08:00, 8h, 7h30, 450 min, 4 pm or 03:00+1, and NaN for other text."""
    text = text.lower()
    if time := _ON_A_LATER_DAY.fullmatch(text):
        return minutes_in(time["time"]) + int(time["days"]) * DAY
    if time := _CLOCK.fullmatch(text):
        seconds = int(time["seconds"] or 0)
        return int(time["hours"]) * HOUR + int(time["minutes"]) + seconds / _SECONDS_A_MINUTE
    if time := _HOURS_AND_MINUTES.fullmatch(text):
        hours = float(time["hours"].replace(",", "."))
        return round(hours * HOUR) + int(time["minutes"] or 0)
    if time := _AM_OR_PM.fullmatch(text):
        hours = int(time["hours"]) % _HOURS_A_HALF_DAY
        if time["half"] == "p":
            hours += _HOURS_A_HALF_DAY
        return hours * HOUR + int(time["minutes"] or 0)
    if time := _MINUTES_ALONE.fullmatch(text):
        return int(time["minutes"])
    return np.nan


def read_times(cells: Text, typed: Flags | None = None) -> Readings:
    """Returns the readings of a column of times, as `read_numbers` does for numbers.

    A cell that says what it means, like 7h30, is read as minutes and marked `IN_MINUTES`. A bare
    number stays as it is, and a number in any other unit is NaN.
    """
    readings = read_numbers(cells, typed)
    minutes = _minutes_by_cell(cells)
    is_time = ~np.isnan(minutes)
    has_unit = np.any([is_time, *readings.units.values()], axis=0)
    return replace(
        readings,
        point=np.where(has_unit, minutes, readings.point),
        comma=np.where(has_unit, minutes, readings.comma),
        units={IN_MINUTES: is_time},
    )


def read_clock_times(cells: Text, typed: Flags | None = None) -> Readings:
    """Returns the readings of a column of times of day, in which 06.30 and 0630 are 6:30."""
    clocks = pc.replace_substring_regex(cells, _CLOCK_WITHOUT_COLON, r"\1:\2")
    return replace(read_times(clocks, typed), cells=cells)


def as_clocks(minutes: Floats, cells: "pd.Series[str]") -> "pd.Series[str]":
    """Returns each row's minutes since midnight like 06:00, or its cell if it is no time of day."""
    clocks = map(_clock, minutes, cells)
    return pd.Series(list(clocks), cells.index, "str")


def typed_clocks(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Returns typed times of day like 06:00. A bare 6 is six o'clock."""
    distinct = cells.drop_duplicates()
    readings = read_clock_times(text_array(distinct.str.strip()))
    values = readings.unmistakable
    minutes = np.where(readings.units[IN_MINUTES], values, values * HOUR)
    return replaced(cells, dict(zip(distinct, as_clocks(minutes, distinct), strict=True)))


def _minutes_by_cell(cells: Text) -> Floats:
    """Returns `minutes_in` of each cell. A long column has few texts, so each is read once."""
    distinct = pc.dictionary_encode(cells)
    minutes = np.array([minutes_in(text) for text in distinct.dictionary.to_pylist()], dtype=float)
    return minutes[distinct.indices.to_numpy()]


def _clock(since_midnight: float, cell: str) -> str:
    if since_midnight >= DAY and _ON_A_LATER_DAY.fullmatch(cell.strip()):
        return start_text(int(since_midnight))
    if 0 <= since_midnight <= DAY:
        return start_text(int(since_midnight) % DAY)
    return cell


def typed_time(name: str, text: str, day: date) -> datetime:
    """Returns the time that was typed for a day, in the field with this name.

    Raises `InputError` if it is no time of day.
    """
    starts, problems = checks.clocks(typed_clocks(pd.Series([text], dtype="str")), name)
    if problems:
        raise InputError(replace(problem, row=None) for problem in problems)
    return later(pd.Timestamp(day), start_minute(starts[0])).to_pydatetime()
