"""The calendar as time passes: hours that are over or lost go, and usual days are added."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime

import pandas as pd

from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.plant.shifts import later, overlapping_shifts, start_minute, start_text
from mbptm.schedule.plant.tables import CALENDAR
from mbptm.schedule.plant.week import Week
from mbptm.schedule.record.ledger import Ledger, ledger_of

_MINUTE = pd.Timedelta(minutes=1)
LostShift = tuple[date, str, int]
"""The date, the start and the minutes of a part of a shift."""


def week_of(plant: Plant) -> Week:
    """Returns the plant's usual week: as it remembers it, or else as its calendar shows it."""
    record, remembered = memory_of(plant)
    ledger = ledger_of(record)
    calendar = all_tables(plant)["calendar"]
    days = calendar["date"].dt.date
    stood = {(stop.extruder, day) for stop in ledger.stops for day, _start, _minutes in stop.lost}
    is_usual = pd.Series([row not in stood for row in zip(calendar["extruder"], days, strict=True)])
    if ledger.last_time:
        is_usual &= days > ledger.last_time.date()
    return remembered.learning_from(calendar[is_usual], calendar["extruder"].unique())


def with_another_day(calendar: pd.DataFrame, week: Week, after: date | None = None) -> pd.DataFrame:
    """Returns the calendar with the working day that follows its last one, or follows `after`."""
    return with_days(calendar, week, week.days_after(after or calendar["date"].max().date(), 1))


def with_days(calendar: pd.DataFrame, week: Week, days: Sequence[date]) -> pd.DataFrame:
    """Returns the calendar with the week's hours on these later days."""
    longer = pd.concat([calendar, week.calendar(days)], ignore_index=True)
    if "start" in longer:
        longer["start"] = longer["start"].fillna("")
    # A long night before a new day takes the place of its first shift.
    overlapped = [row for _earlier, row in overlapping_shifts(longer)]
    longer.loc[overlapped, "minutes"] = 0
    return longer


def still_to_come(calendar: pd.DataFrame, ledger: Ledger, week: Week) -> pd.DataFrame:
    """Returns the calendar without the time that has passed, and without stops."""
    if ledger.last_day_end:
        last_over = ledger.last_day_end.at.day
        calendar = calendar[calendar["date"].dt.date > last_over]
        if calendar.empty:
            calendar = with_another_day(calendar, week, after=last_over)
    first_day = calendar["date"].min()
    if ledger.last_time and ledger.last_time > first_day:
        for extruder in calendar["extruder"].unique():
            calendar = _without(calendar, extruder, datetime.min, ledger.last_time)
    for stop in ledger.stops:
        if stop.until > first_day:
            calendar = _without(calendar, stop.extruder, stop.since, stop.until)
    return calendar


def has_past_hours(plant: Plant) -> bool:
    """Says whether the calendar has been given hours that the record knows are over, or lost."""
    record, week = memory_of(plant)
    calendar = all_tables(plant)["calendar"]
    coming = still_to_come(calendar, ledger_of(record), week)
    return not coming["minutes"].reset_index(drop=True).equals(calendar["minutes"])


def shifts_between(
    calendar: pd.DataFrame, extruder: str, since: datetime, until: datetime
) -> Iterator[LostShift]:
    """Yields the parts of an extruder's shifts that lie between two times."""
    for _row, day, begin, end in _timed_shifts(calendar, extruder):
        yield from _part(day, max(begin, since), min(end, until))


def with_shifts(calendar: pd.DataFrame, extruder: str, shifts: Iterable[LostShift]) -> pd.DataFrame:
    """Returns the calendar with these shifts again, on the days that it has."""
    dates = set(calendar["date"].dt.date)
    for day, start, minutes in shifts:
        if day in dates:
            begin = later(pd.Timestamp(day), start_minute(start))
            # The planner may have given some of that time back by hand.
            calendar = _without(calendar, extruder, begin, later(begin, minutes))
            calendar = _with_rows(calendar, extruder, [(day, start, minutes)])
    return calendar


def as_calendar(extruder: str, shifts: Iterable[LostShift]) -> pd.DataFrame:
    """Returns an extruder's shifts as rows of a calendar."""
    rows = [(extruder, pd.Timestamp(day), minutes, start) for day, start, minutes in shifts]
    return pd.DataFrame(rows, columns=CALENDAR.names)


def _without(
    calendar: pd.DataFrame, extruder: str, since: datetime, until: datetime
) -> pd.DataFrame:
    """Returns the calendar without an extruder's minutes between two times."""
    shifts = list(_timed_shifts(calendar, extruder))
    days = {day for _row, day, begin, end in shifts if begin < until and end > since}
    if not days:
        return calendar
    # A day that loses all its minutes stays a working day, so lead days count as before.
    rests: list[LostShift] = [(day, "", 0) for day in sorted(days)]
    rows = []
    for row, day, begin, end in shifts:
        if day in days:
            rows.append(row)
            rests += [*_part(day, begin, min(end, since)), *_part(day, max(begin, until), end)]
    return _with_rows(calendar.drop(index=rows), extruder, rests)


def _with_rows(calendar: pd.DataFrame, extruder: str, shifts: list[LostShift]) -> pd.DataFrame:
    """Returns the calendar with more shifts, in the order of time and without needless rows."""
    longer = pd.concat([calendar, as_calendar(extruder, shifts)], ignore_index=True)
    day_minutes = longer.groupby(["extruder", "date"])["minutes"].transform("sum")
    is_repeat = longer.duplicated(["extruder", "date"])
    longer = longer[(longer["minutes"] > 0) | ((day_minutes == 0) & ~is_repeat)]
    return longer.sort_values(["extruder", "date"], kind="stable", ignore_index=True)


def _part(day: date, begin: datetime, end: datetime) -> Iterator[LostShift]:
    """Yields the shift between two times, unless there is no time between them."""
    if begin < end:
        minute = (begin - pd.Timestamp(day)) // _MINUTE
        yield day, start_text(minute), (end - begin) // _MINUTE


def _timed_shifts(
    calendar: pd.DataFrame, extruder: str
) -> Iterator[tuple[int, date, pd.Timestamp, pd.Timestamp]]:
    """Yields the row, day, beginning and end of each of an extruder's shifts that has a time.

    A shift without a start follows the others of its day.
    """
    if "start" not in calendar:
        return
    own = calendar[(calendar["extruder"] == extruder) & (calendar["minutes"] > 0)]
    rows = zip(own.index, own["date"], own["minutes"], own["start"], strict=True)
    day_ends: dict[pd.Timestamp, pd.Timestamp] = {}
    for row, day, minutes, start in sorted(rows, key=lambda shift: not shift[-1]):
        begin = later(day, start_minute(start)) if start else day_ends.get(day)
        if begin is not None:
            end = later(begin, int(minutes))
            day_ends[day] = max(end, day_ends.get(day, end))
            yield row, day.date(), begin, end
