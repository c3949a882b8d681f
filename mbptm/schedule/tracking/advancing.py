"""Moves a schedule on to a time of day, and stops extruders."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime

import pandas as pd

from mbptm.base.problems import InputError, Notice, Problem, refusal
from mbptm.base.settings import MINUTES_A_DAY
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import all_tables, memory_of, with_notices
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM
from mbptm.schedule.plant.shifts import later
from mbptm.schedule.record.entries import Closed, Entry, Stopped
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.closing import day_over
from mbptm.schedule.tracking.hours import shifts_between, with_shifts
from mbptm.schedule.tracking.passing import Passage, last_shift_end, standing_still, to_time
from mbptm.schedule.tracking.reports import JobAmounts, Reports, RunAmounts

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
    stands_until = {name: _checked_time(until, name) for name, until in (down or {}).items()}
    first_day = numbers_of(schedule).scaled.days[0].date()
    passage = passed_to(schedule, time)
    facts = Reports(passage.plant, since=first_day).facts(made, scrap, worked=worked)
    schedule = passage.schedule(facts)
    notices = []
    if numbers_of(schedule).scaled.days[0].date() > first_day:
        notices.append(Notice("closed_as_planned", {"day": iso(first_day)}))
    if stands_until:
        notices += [notice for notice in schedule.plant.notices if notice.kind in _OF_THE_FACTS]
        schedule = _with_stops(schedule, time, stands_until, reason)
    return replace(schedule, plant=with_notices(schedule.plant, notices))


def passed_to(schedule: Schedule, time: pd.Timestamp) -> Passage:
    """Returns the schedule with all that moving on to this time assumes in the record."""
    _refuse_if_out_of_reach(schedule, time)
    while time >= _end_of_day(numbers_of(schedule).scaled, 0):
        passage = day_over(schedule)
        day_end = ledger_of(memory_of(passage.plant).record).now
        schedule = passage.schedule([Closed(at=day_end, source="assumed")])
    scaled = numbers_of(schedule).scaled
    for extruder, minutes in zip(scaled.extruders, scaled.available[:, 0], strict=True):
        if minutes and (extruder, scaled.days[0]) not in scaled.shifts:
            raise refusal("needs_starts", extruder=extruder, day=iso(scaled.days[0]))
    return to_time(schedule, time)


def is_at_work(schedule: Schedule, time: datetime) -> bool:
    """Says whether the schedule's first day has begun at this time, and is not over."""
    scaled = numbers_of(schedule).scaled
    first_day = [shifts for (_, day), shifts in scaled.shifts.items() if day == scaled.days[0]]
    begins = [begin for shifts in first_day for begin, minutes in shifts if minutes]
    return bool(begins) and min(begins) < time < _end_of_day(scaled, 0)


def stops_at(ledger: Ledger, time: datetime) -> dict[str, Stopped]:
    """Returns the stop of each extruder that stands at this time."""
    return {stop.extruder: stop for stop in ledger.stops if stop.since <= time < stop.until}


def _checked_time(value: Time, name: str) -> pd.Timestamp:
    """Returns the minute that the clock shows. Text must be ISO, which cannot be misread."""
    try:
        time = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
    except ValueError:
        time = None
    if time is None or pd.isna(time):
        raise InputError([Problem("not_a_moment", name, value=str(value))])
    return pd.Timestamp(time.replace(tzinfo=None)).floor("min")


def _end_of_day(plant: ScaledPlant, day: int) -> datetime:
    """Returns when a day is over: at midnight, or when its last shift ends if that is later."""
    midnight = later(plant.days[day], MINUTES_A_DAY)
    return max(midnight, last_shift_end(plant, day) or midnight)


def _refuse_if_out_of_reach(schedule: Schedule, time: pd.Timestamp) -> None:
    scaled = numbers_of(schedule).scaled
    ledger = ledger_of(memory_of(schedule.plant).record)
    day_end = ledger.last_day_end.last_shift_end if ledger.last_day_end else None
    reached = max(filter(None, [ledger.last_time, day_end]), default=time)
    if time < reached:
        raise refusal("time_has_passed", time=time, reached=reached)
    if time > _end_of_day(scaled, -1):
        raise refusal("after_the_calendar", time=time, day=iso(scaled.days[-1]))


def _with_stops(
    schedule: Schedule, now: pd.Timestamp, stands_until: Mapping[str, pd.Timestamp], reason: str
) -> Schedule:
    passage = standing_still(schedule)
    record, week = memory_of(passage.plant)
    ledger = ledger_of(record)
    scaled = numbers_of(schedule).scaled
    calendar = all_tables(schedule.plant)["calendar"]
    # A long stop reaches days that the calendar does not have yet.
    beyond = week.calendar(week.days_after(scaled.days[-1].date(), MOST_IN_A_PLANT["days"]))
    entries: list[Entry] = []
    for extruder, until in stands_until.items():
        earlier = stops_at(ledger, now).get(extruder)
        if extruder not in scaled.extruders:
            raise InputError([Problem("unknown_extruder", "extruder", value=str(extruder))])
        if earlier:
            calendar = with_shifts(calendar, extruder, earlier.lost)
        elif until > now:
            entries += _released(scaled, ledger, extruder)
        else:
            raise refusal("stop_ends_early", extruder=extruder, time=until, reached=now)
        lost = [shifts_between(days, extruder, now, until) for days in (calendar, beyond)]
        since = earlier.since if earlier else now.to_pydatetime()
        stop = Stopped(
            at=ledger.now,
            source="planner",
            extruder=extruder,
            since=since,
            until=max(until.to_pydatetime(), since),
            reason=reason or (earlier.reason if earlier else ""),
            lost=tuple(shift for shifts in lost for shift in shifts),
        )
        entries.append(stop)
    return passage.schedule(entries, calendar=calendar)


def _released(plant: ScaledPlant, ledger: Ledger, extruder: str) -> Iterator[Entry]:
    """Yields what is on an extruder after a stop: its run owes nothing but its own changeover."""
    setup = plant.openings[plant.extruders.tolist().index(extruder)].setup
    if not setup:
        return
    mounted = ledger.mounted[extruder]
    film = "" if setup.film == NO_FILM else plant.films[setup.film]
    is_changing_film = mounted.changeover_left and mounted.film != film
    goes_on = plant.carry_over and not is_changing_film
    yield mounted.reported(
        at=ledger.now,
        batch=mounted.batch if goes_on else "",
        changeover_left=setup.changeover if goes_on else 0,
        min_run_left=0,
        lot_left=0,
    )
