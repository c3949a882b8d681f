"""The times of day at which an extruder's minutes lie."""

import math
from functools import lru_cache

import pandas as pd

from mbptm.base.settings import MINUTES_A_DAY, MINUTES_IN

Shifts = list[tuple[pd.Timestamp, int]]
"""Stretches of work in the order of time, each as when it begins and its minutes."""


@lru_cache(maxsize=4096)
def start_minute(start: str) -> int:
    """Returns a checked start, like 06:00 or 03:00+1, in minutes after its date's midnight."""
    clock, _, days = start.partition("+")
    hours, minutes = clock.split(":")
    return int(days or 0) * MINUTES_A_DAY + int(hours) * MINUTES_IN["hour"] + int(minutes)


def start_text(minute: int) -> str:
    """Returns the start that lies these minutes after its date's midnight."""
    days, of_its_day = divmod(minute, MINUTES_A_DAY)
    hours, minutes = divmod(of_its_day, MINUTES_IN["hour"])
    clock = f"{hours:02}:{minutes:02}"
    return f"{clock}+{days}" if days else clock


def shifts_of(
    calendar: pd.DataFrame, *, joined: bool = True
) -> dict[tuple[str, pd.Timestamp], Shifts]:
    """Returns the shifts by extruder and date, for the days that have a time of day.

    A shift without a start follows the others of its day. Shifts that touch are one stretch of
    work, if they are to be `joined`.
    """
    by_day: dict[tuple[str, pd.Timestamp], Shifts] = {}
    if "start" not in calendar:
        return by_day
    columns = (calendar[name].tolist() for name in ("extruder", "date", "minutes", "start"))
    rows = zip(*columns, strict=True)
    untimed_last = sorted(rows, key=lambda row: start_minute(row[-1]) if row[-1] else math.inf)
    for extruder, date, minutes, start in untimed_last:
        begin = later(date, start_minute(start)) if start else None
        shifts = by_day.get((extruder, date))
        if shifts and (begin is None or (joined and begin <= later(*shifts[-1]))):
            earlier_begin, earlier_minutes = shifts.pop()
            shifts.append((earlier_begin, earlier_minutes + int(minutes)))
        elif begin is not None:
            by_day.setdefault((extruder, date), []).append((begin, int(minutes)))
    return by_day


def overlapping_shifts(calendar: pd.DataFrame) -> list[tuple[int, int]]:
    """Returns the rows of each two shifts of one extruder that overlap, counted from 0."""
    if "start" not in calendar:
        return []
    is_timed = calendar["start"].ne("") & calendar["date"].notna() & (calendar["minutes"] > 0)
    timed = calendar[is_timed]
    midnights = (timed["date"] - timed["date"].min()) / pd.Timedelta(minutes=1)
    begins = midnights + list(map(start_minute, timed["start"].tolist()))
    ends = begins + timed["minutes"]
    shifts = zip(begins, ends, timed["extruder"].tolist(), timed.index, strict=True)
    pairs = []
    latest: dict[str, tuple[float, int]] = {}  # The end and the row of each extruder's last shift.
    for begin, end, extruder, row in sorted(shifts):
        busy_until, earlier_row = latest.get(extruder, (begin, row))
        if begin < busy_until:
            pairs.append((earlier_row, row))
        latest[extruder] = max((busy_until, earlier_row), (end, row))
    return pairs


def later(moment: pd.Timestamp, minutes: int) -> pd.Timestamp:
    """Returns the time that lies these minutes after a moment, such as the end of a shift."""
    return moment + _span(minutes)


@lru_cache(maxsize=4096)
def _span(minutes: int) -> pd.Timedelta:
    """Returns the minutes from a cache, since making them takes far longer than adding them."""
    return pd.Timedelta(minutes=minutes)


def stretches(shifts: Shifts, first: int, minutes: int) -> Shifts:
    """Returns when some of a day's working minutes lie: a stretch for each shift that they reach.

    They begin after the day's `first` working minutes.
    """
    reached = []
    offset = first  # From the beginning of the shift at hand, and negative once they have begun.
    for begin, length in shifts:
        skipped = max(offset, 0)
        inside = min(offset + minutes, length) - skipped
        if inside > 0:
            reached.append((later(begin, skipped), inside))
        offset -= length
    return reached


def is_round_the_clock(
    shifts: tuple[Shifts | None, Shifts | None],
    dates: tuple[pd.Timestamp, pd.Timestamp],
    minutes: tuple[int, int],
) -> bool:
    """Says whether an extruder's day ends just as its next one starts.

    Each argument is a pair, for the day and the next. Without times of day, the answer is yes only
    for two whole days in a row.
    """
    if not min(minutes):
        return False
    today, tomorrow = shifts
    if today and tomorrow:
        next_begin, _ = tomorrow[0]
        return later(*today[-1]) == next_begin
    date, next_date = dates
    return min(minutes) >= MINUTES_A_DAY and later(date, MINUTES_A_DAY) == next_date
