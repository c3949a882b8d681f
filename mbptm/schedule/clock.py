"""The times of day at which an extruder's minutes lie."""

import pandas as pd

Shifts = list[tuple[pd.Timestamp, int]]
"""When each begins, and its minutes."""


def shifts_of(calendar: pd.DataFrame) -> dict[tuple[str, pd.Timestamp], Shifts]:
    """By extruder and date, for those that have a start.

    A shift without one follows the others, and so does one that would overlap them.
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


def with_clock_times(runs: pd.DataFrame, calendar: pd.DataFrame) -> pd.DataFrame:
    """With the start and the end of each run itself, if the calendar has starts."""
    if not (shifts := shifts_of(calendar)):
        return runs
    busy = runs["changeover"] + runs["minutes"]
    firsts = busy.groupby([runs["extruder"], runs["date"]]).cumsum() - runs["minutes"]
    rows = zip(runs["extruder"], runs["date"], firsts, runs["minutes"], strict=True)
    parts = [
        stretches(shifts.get((extruder, date), []), first, minutes)
        for extruder, date, first, minutes in rows
    ]
    return runs.assign(
        start=pd.array([each[0][0] if each else None for each in parts], dtype="datetime64[s]"),
        end=pd.array([later(*each[-1]) if each else None for each in parts], dtype="datetime64[s]"),
    )
