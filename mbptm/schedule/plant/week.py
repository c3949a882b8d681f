"""A plant's usual week, from which the days after its calendar get their hours."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import count, islice
from typing import NamedTuple, Self

import pandas as pd

WEEKDAYS = range(7)
"""The days of the week, from Monday."""
_MONDAY_TO_FRIDAY = range(5)
_DAYS_THAT_SHOW_A_RULE = 2


class Shift(NamedTuple):
    """One row of the calendar, without its extruder and date."""

    minutes: int
    start: str = ""


Day = tuple[Shift, ...]


class Week(NamedTuple):
    """When a plant's extruders usually run. It is stored as a list of these fields."""

    hours: Mapping[str, Mapping[int, Day]] = {}
    """The shifts by extruder and weekday. A weekday that no extruder has is a day off."""
    holidays: tuple[date, ...] = ()

    @property
    def working_weekdays(self) -> set[int]:
        """The weekdays that a calendar has."""
        return {weekday for days in self.hours.values() for weekday in days}

    def days_from(self, first: date, how_many: int) -> list[date]:
        """Returns that many working days, from this date on."""
        weekdays = self.working_weekdays
        if not weekdays:
            return []
        dates = (first + timedelta(days=later) for later in count())
        working = (day for day in dates if day.weekday() in weekdays and day not in self.holidays)
        return list(islice(working, how_many))

    def days_reaching(self, first: date, until: date, most: int) -> list[date]:
        """Returns the working days from `first` to the first that is not before `until`.

        It returns no more than the `most` first ones.
        """
        days = self.days_from(first, most)
        return days[: bisect_left(days, until) + 1]

    def days_after(self, last: date, how_many: int) -> list[date]:
        """Returns that many working days that follow this date."""
        return self.days_from(last + timedelta(days=1), how_many)

    def calendar(self, days: Sequence[date]) -> pd.DataFrame:
        """Returns the calendar's rows for these days. It has starts only if the week has any."""
        rows = [
            (extruder, day, *shift)
            for extruder, shifts_on in self.hours.items()
            for day in days
            for shift in shifts_on.get(day.weekday(), ())
        ]
        table = pd.DataFrame(rows, columns=["extruder", "date", *Shift._fields])
        table = table.astype({"date": "datetime64[s]"})
        return table if table["start"].ne("").any() else table.drop(columns="start")

    def learning_from(self, calendar: pd.DataFrame, extruders: Iterable[str]) -> Self:
        """Returns the week of these extruders, given calendar rows that no stop has shortened.

        What is remembered of an extruder holds, so that one odd day does not become the rule,
        unless the calendar has other hours for it on every day.
        """
        dates = sorted(set(calendar["date"].dt.date))
        shifts = _shifts_by_extruder_and_day(calendar)
        weekdays = self.working_weekdays or _weekdays_in_use(dates)
        hours = {}
        for extruder in extruders:
            known = self.hours.get(extruder)
            days = shifts[extruder]
            is_borne_out = known and any(known.get(day.weekday()) == days[day] for day in days)
            if known and (is_borne_out or len(days) < _DAYS_THAT_SHOW_A_RULE):
                hours[extruder] = known
            else:
                hours[extruder] = _usual_days({day: days.get(day, ()) for day in dates}, weekdays)
        return self._replace(hours=hours)


def _shifts_by_extruder_and_day(calendar: pd.DataFrame) -> dict[str, dict[date, Day]]:
    shifts: dict[str, dict[date, Day]] = defaultdict(dict)
    starts = calendar.get("start", [""] * len(calendar))
    columns = calendar["extruder"], calendar["date"].dt.date, calendar["minutes"], starts
    for extruder, day, minutes, start in zip(*columns, strict=True):
        shifts[extruder][day] = (*shifts[extruder].get(day, ()), Shift(int(minutes), start))
    return shifts


def _weekdays_in_use(dates: Sequence[date]) -> set[int]:
    """Returns the dates' weekdays, and Monday to Friday unless the dates skip one every week."""
    in_use = {day.weekday() for day in dates}
    spanned = Counter(pd.date_range(dates[0], dates[-1]).day_of_week)
    return in_use | {day for day in _MONDAY_TO_FRIDAY if spanned[day] < _DAYS_THAT_SHOW_A_RULE}


def _usual_days(shifts_on: Mapping[date, Day], weekdays: Iterable[int]) -> dict[int, Day]:
    """Returns one extruder's shifts by weekday: that weekday's own, or else an ordinary day's."""
    ordinary = [shifts for day, shifts in shifts_on.items() if day.weekday() in _MONDAY_TO_FRIDAY]
    usual = {}
    for weekday in sorted(weekdays):
        own = [shifts for day, shifts in shifts_on.items() if day.weekday() == weekday]
        usual[weekday] = _most_usual(own or ordinary or list(shifts_on.values()))
    return usual


def _most_usual(days: Sequence[Day]) -> Day:
    # Between equally usual days, the shorter is more likely a breakdown.
    times_seen = Counter(days)
    return max(
        days, key=lambda day: (times_seen[day], sum(shift.minutes for shift in day)), default=()
    )
