"""The times of day at which an extruder's minutes lie."""

import pandas as pd

from mbptm.base.settings import MINUTES_A_DAY

Shifts = list[tuple[pd.Timestamp, int]]
"""When each begins, and its minutes."""


def shifts_of(calendar: pd.DataFrame) -> dict[tuple[str, pd.Timestamp], Shifts]:
    """By extruder and date, for those that have a start.

    A shift without one follows the others.
    """
    found: dict[tuple[str, pd.Timestamp], Shifts] = {}
    if "start" not in calendar:
        return found
    rows = calendar[["extruder", "date", "minutes", "start"]].itertuples(index=False)
    for extruder, date, minutes, start in sorted(rows, key=lambda row: (not row[3], row[3])):
        begins = [date + pd.Timedelta(f"{start}:00")] if start else []
        begins += [later(*shift) for shift in found.get((extruder, date), [])[-1:]]
        if (extruder, date) in found and begins[0] <= begins[-1]:
            # Shifts that touch are one stretch of work.
            first, length = found[extruder, date].pop()
            begins, minutes = [first], minutes + length
        if begins:
            found.setdefault((extruder, date), []).append((max(begins), int(minutes)))
    return found


def overlapping_shifts(calendar: pd.DataFrame) -> list[tuple[int, int]]:
    """Returns the rows of each two shifts of one extruder that overlap, counted from 0."""
    if "start" not in calendar:
        return []
    timed = calendar[
        calendar["start"].ne("") & calendar["date"].notna() & (calendar["minutes"] > 0)
    ]
    begins = timed["date"] + pd.to_timedelta(timed["start"] + ":00")
    minutes = (begins - begins.min()) / pd.Timedelta(minutes=1)
    shifts = zip(minutes, minutes + timed["minutes"], timed["extruder"], timed.index, strict=True)
    pairs, busy_until = [], dict[str, tuple[float, int]]()
    for begin, end, extruder, row in sorted(shifts):
        until, earlier_row = busy_until.get(extruder, (begin, row))
        if begin < until:
            pairs.append((earlier_row, row))
        busy_until[extruder] = max((until, earlier_row), (end, row))
    return pairs


def later(moment: pd.Timestamp, minutes: int) -> pd.Timestamp:
    return moment + pd.Timedelta(minutes=minutes)


def stretches(shifts: Shifts, first: int, minutes: int) -> Shifts:
    """Where these minutes of the day lie: in one stretch, or one for each shift that they reach."""
    found = []
    for begins, length in shifts:
        if (inside := min(first + minutes, length) - max(first, 0)) > 0:
            found.append((later(begins, max(first, 0)), inside))
        first -= length
    return found


def is_round_the_clock(
    shifts: tuple[Shifts | None, Shifts | None],
    dates: tuple[pd.Timestamp, pd.Timestamp],
    minutes: tuple[int, int],
) -> bool:
    """Says whether an extruder's day ends just as its next one starts. Each pair is of the two.

    Without times of day, that is known only for two whole days in a row.
    """
    today, tomorrow = shifts
    if not min(minutes):
        return False
    if today and tomorrow:
        return later(*today[-1]) == tomorrow[0][0]
    return min(minutes) >= MINUTES_A_DAY and later(dates[0], MINUTES_A_DAY) == dates[1]
