"""Moves a schedule on to a time of day, and stops extruders."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime

import pandas as pd

from mbptm.base.problems import InputError, Notice, Problem, refusal
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import memory_of, with_notices
from mbptm.schedule.record.entries import Closed
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.closing import day_over
from mbptm.schedule.tracking.floor import with_floor_output, with_floor_stops
from mbptm.schedule.tracking.passing import (
    Passage,
    end_of_day,
    extruder_without_start,
    time_reached,
    to_time,
)
from mbptm.schedule.tracking.reports import JobAmounts, Reports, RunAmounts
from mbptm.schedule.tracking.stops import Stop, down_since, stops_at, with_stops

Time = datetime | str
_OF_THE_FACTS = ("made_far_more", "worked_more_than_waited", "lock_released")
"""The notices that reported output can cause, and that must outlast the entering of stops."""


def advance(
    schedule: Schedule,
    now: Time,
    *,
    made: RunAmounts | None = None,
    down: Mapping[str, Time] | None = None,
    scrap: RunAmounts | None = None,
    reason: str = "",
    worked: JobAmounts | None = None,
) -> Schedule:
    """Returns the schedule from a time of day on. It does not search again.

    All before that time goes into the record, where no search or edit changes it. The plan is
    assumed for what is not reported here, and days that are over are closed as planned. A run that
    is under way goes on without a changeover.

    Args:
        schedule: A schedule whose calendar has starts.
        now: The date and time on the plant's clock, like "2027-01-04 14:20".
        made: The good film that runs have really made, by batch and product. It counts from the
            start of their day, or from the last `advance`.
        down: The date and time until which each of these extruders stands. Its run keeps what it
            has made, and needs its changeover again. For one that already stands, this moves the
            restart: to `now`, if it runs again.
        scrap: The scrap that runs have made, by batch and product.
        reason: Why the extruders stand.
        worked: The film that centres have really worked, by centre and product, counted like
            `made`. Their day is taken to pass evenly, from the first shift to the last.

    Returns:
        The runs that are still to come, in the plant as it stands at that time. Runs that no longer
        fit are cut. Locks that cannot hold are released, with a notice in `plant.notices`.

    Raises:
        InputError: If a time is none, lies in the record's past or beyond the calendar, if the
            calendar has no starts, or if an amount, a run or an extruder is wrong.

    Example:
        The extruder breaks down at 06:30, and is repaired by 09:00.

        >>> day = {"extruder": ["E1"], "date": "2027-01-04", "minutes": 480, "start": "06:00"}
        >>> plant = mbptm.Plant(
        ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 100}),
        ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
        ...     pd.DataFrame({"product": ["Bag"], "date": "2027-01-04", "demand": 100}),
        ...     pd.DataFrame(day),
        ...     aim="on-time",
        ... )
        >>> schedule = mbptm.solve_schedule(plant)
        >>> rest = mbptm.advance(schedule, "2027-01-04 06:30", down={"E1": "2027-01-04 09:00"})
        >>> rest.runs[["start", "minutes"]]
                        start  minutes
        0 2027-01-04 09:00:00       20
    """
    time = _checked_time(now, "now")
    stands_until = {
        name: _checked_time(until, name).to_pydatetime() for name, until in (down or {}).items()
    }
    first_day = numbers_of(schedule).scaled.days[0].date()
    passage = passed_to(schedule, time, stands_until)
    facts = Reports(passage.plant, since=first_day).facts(made, scrap, worked=worked)
    schedule = passage.schedule(facts)
    notices = []
    if numbers_of(schedule).scaled.days[0].date() > first_day:
        notices.append(Notice("closed_as_planned", {"day": iso(first_day)}))
    if stands_until:
        notices += [notice for notice in schedule.plant.notices if notice.kind in _OF_THE_FACTS]
        stops = _checked_stops(schedule, time.to_pydatetime(), stands_until, reason)
        schedule = with_stops(schedule, list(stops))
    return replace(schedule, plant=with_notices(schedule.plant, notices))


def passed_to(
    schedule: Schedule, time: pd.Timestamp, down: Mapping[str, datetime] | None = None
) -> Passage:
    """Returns the schedule with all that moving on to this time assumes in the record.

    `down` says until when the stops last that the floor has reported.
    """
    _refuse_if_out_of_reach(schedule, time)
    while time >= end_of_day(numbers_of(schedule).scaled, 0):
        passage = day_over(schedule)
        day_end = ledger_of(memory_of(passage.plant).record).now
        schedule = passage.schedule([Closed(at=day_end, source="assumed")])
    scaled = numbers_of(schedule).scaled
    if extruder := extruder_without_start(scaled):
        raise refusal("needs_starts", extruder=extruder, day=iso(scaled.days[0]))
    return with_floor_output(to_time(with_floor_stops(schedule, time, down), time))


def is_at_work(schedule: Schedule, time: datetime) -> bool:
    """Says whether the schedule's first day has begun at this time, and is not over."""
    scaled = numbers_of(schedule).scaled
    first_day = [shifts for (_, day), shifts in scaled.shifts.items() if day == scaled.days[0]]
    begins = [begin for shifts in first_day for begin, minutes in shifts if minutes]
    return bool(begins) and min(begins) < time < end_of_day(scaled, 0)


def _checked_time(value: Time, name: str) -> pd.Timestamp:
    """Returns the minute that the clock shows. Text must be ISO, which cannot be misread."""
    try:
        time = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
    except ValueError:
        time = None
    if time is None or pd.isna(time):
        raise InputError([Problem("not_a_moment", name, value=str(value))])
    return pd.Timestamp(time.replace(tzinfo=None)).floor("min")


def _refuse_if_out_of_reach(schedule: Schedule, time: pd.Timestamp) -> None:
    scaled = numbers_of(schedule).scaled
    reached = time_reached(ledger_of(memory_of(schedule.plant).record))
    if time < reached:
        raise refusal("time_has_passed", time=time, reached=reached)
    if time > end_of_day(scaled, -1):
        raise refusal("after_the_calendar", time=time, day=iso(scaled.days[-1]))


def _checked_stops(
    schedule: Schedule, now: datetime, stands_until: Mapping[str, datetime], reason: str
) -> Iterator[Stop]:
    ledger = ledger_of(memory_of(schedule.plant).record)
    are_down = stops_at(ledger, now)
    for extruder, until in stands_until.items():
        if extruder not in numbers_of(schedule).scaled.extruders:
            raise InputError([Problem("unknown_extruder", "extruder", value=str(extruder))])
        if until <= now and extruder not in are_down:
            raise refusal("stop_ends_early", extruder=extruder, time=until, reached=now)
        yield Stop(extruder, down_since(ledger, extruder, now), max(until, now), reason, "planner")
