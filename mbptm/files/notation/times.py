"""Lengths of time and times of day, as minutes."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Floats
from mbptm.base.settings import MINUTES_IN
from mbptm.files.notation.numbers import Readings, read_numbers
from mbptm.files.notation.units import Unit
from mbptm.files.sheets.text import Text, text_array

OF_DAY = ("start", "end", "break_start", "break_end")
IN_MINUTES = Unit(period="minute")
HOUR, DAY = MINUTES_IN["hour"], 24 * MINUTES_IN["hour"]
_HOURS, _MINUTES = r"h(?:rs?|s|ours?|oras?)?\.?", r"m(?:ins?|inutes?|inutos?)?\.?"
_CLOCK = re.compile(rf"(?:[-\d]{{10}} )?(\d{{1,6}}):([0-5]\d)(?::([0-5]\d))? ?(?:{_HOURS})?")
_SPELT = re.compile(rf"(\d{{1,6}}(?:[.,]\d\d?)?) ?{_HOURS}(?: ?([0-5]?\d) ?(?:{_MINUTES})?)?")
_OF_MINUTES = re.compile(rf"(\d{{1,12}}) ?{_MINUTES}")
_HALF_DAY = re.compile(r"(1[0-2]|0?\d)(?::([0-5]\d))?(?::00)? ?([ap])\.? ?m\.?")


def minutes_in(text: str) -> float:
    """08:00, 8h, 7h30, 7.5 h, 450 min or 4 pm. NaN for anything else."""
    text = text.lower()
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * HOUR + int(clock[2]) + int(clock[3] or 0) / 60
    if spelt := _SPELT.fullmatch(text):
        return round(float(spelt[1].replace(",", ".")) * HOUR) + int(spelt[2] or 0)
    if half := _HALF_DAY.fullmatch(text):
        return (int(half[1]) % 12 + 12 * (half[3] == "p")) * HOUR + int(half[2] or 0)
    return int(bare[1]) if (bare := _OF_MINUTES.fullmatch(text)) else np.nan


def read_clock_times(cells: Text, typed: Flags | None = None) -> Readings:
    """As a time of day, 06.30 and 0630 are 6:30."""
    clocks = pc.replace_substring_regex(cells, r"^([01]?\d|2[0-4])[.,]?([0-5]\d)$", r"\1:\2")
    return replace(read_times(clocks, typed), cells=cells)


def read_times(cells: Text, typed: Flags | None = None) -> Readings:
    """Like `read_numbers`. The cells that say what they mean are marked `IN_MINUTES`."""
    readings, distinct = read_numbers(cells, typed), pc.dictionary_encode(cells)
    minutes = np.array([minutes_in(text) for text in distinct.dictionary.to_pylist()], dtype=float)
    minutes = minutes[distinct.indices.to_numpy()]
    said = ~np.isnan(minutes)
    in_other_units = np.any([np.zeros_like(said), *readings.units.values()], axis=0)
    point, comma = (
        np.where(said | in_other_units, minutes, each) for each in (readings.point, readings.comma)
    )
    return replace(readings, point=point, comma=comma, units={IN_MINUTES: said})


def as_clocks(minutes: Floats, cells: "pd.Series[str]") -> "pd.Series[str]":
    """Like 06:00. A cell that holds no time of day stays as it is."""
    texts = [
        f"{int(each) // HOUR % 24:02}:{int(each) % HOUR:02}" if 0 <= each <= DAY else None
        for each in minutes
    ]
    return pd.Series(texts, cells.index, "str").fillna(cells)


def typed_clocks(cells: "pd.Series[str]") -> "pd.Series[str]":
    """A bare 6 is six o'clock."""
    readings = read_clock_times(text_array(cells.str.strip()))
    return as_clocks(readings.unmistakable * np.where(readings.units[IN_MINUTES], 1, HOUR), cells)
