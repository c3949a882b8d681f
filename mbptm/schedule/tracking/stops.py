"""Takes the hours in which an extruder stands out of a schedule."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.plant.data import all_tables, memory_of
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM
from mbptm.schedule.plant.week import Week
from mbptm.schedule.record.entries import Entry, Source, Stopped
from mbptm.schedule.record.floor import open_stops
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.hours import as_calendar, shifts_between, with_shifts
from mbptm.schedule.tracking.passing import standing_still, time_reached


class Stop(NamedTuple):
    """What someone says of a stop. If the record has it already, this moves its end."""

    extruder: str
    since: datetime
    until: datetime
    reason: str
    source: Source


def stops_at(ledger: Ledger, time: datetime) -> dict[str, Stopped]:
    """Returns the stop of each extruder that stands at this time."""
    return {stop.extruder: stop for stop in ledger.stops if stop.since <= time < stop.until}


def down_since(ledger: Ledger, extruder: str, time: datetime) -> datetime:
    """Returns since when an extruder has stood that stands at this time, as far as is known."""
    halts = [halt.time for halt in open_stops(ledger.reports) if halt.station.name == extruder]
    stops = [stop.since for name, stop in stops_at(ledger, time).items() if name == extruder]
    return min([time, *halts, *stops])


def same_stops(ledger: Ledger, extruder: str, since: datetime, until: datetime) -> list[Stopped]:
    """Returns the record's stops of an extruder that overlap this time, the earliest first."""
    its_own = (stop for stop in ledger.stops if stop.extruder == extruder)
    overlapping = [stop for stop in its_own if stop.since <= until and since < stop.until]
    return sorted(overlapping, key=lambda stop: stop.since)


def with_stops(schedule: Schedule, stops: Sequence[Stop], also: Sequence[Entry] = ()) -> Schedule:
    """Returns the schedule with these stops, each of another extruder, and `also` these entries."""
    passage = standing_still(schedule)
    record, week = memory_of(passage.plant)
    ledger = ledger_of(record)
    scaled = numbers_of(schedule).scaled
    calendar = all_tables(schedule.plant)["calendar"]
    reached = max(time_reached(ledger), scaled.days[0].to_pydatetime())
    # A long stop reaches days that the calendar does not have yet.
    beyond = week.calendar(week.days_after(scaled.days[-1].date(), MOST_IN_A_PLANT["days"]))
    entries = list(also)
    for extruder, since, until, reason, source in stops:
        known = same_stops(ledger, extruder, since, until)
        for replaced in known:
            calendar = with_shifts(calendar, extruder, replaced.lost)
        entries += [repeat.reported(source, until=repeat.since, lost=()) for repeat in known[1:]]
        earlier = known[0] if known else None
        if earlier:
            since = earlier.since
        elif until > reached and extruder in scaled.extruders:
            entries += _released(scaled, ledger, extruder)
        past = _past_hours(week, earlier, since, reached)
        lost = list(shifts_between(past, extruder, since, min(until, reached)))
        for days in (calendar, beyond):
            lost += shifts_between(days, extruder, max(since, reached), until)
        stop = Stopped(
            at=ledger.now,
            source=source,
            extruder=extruder,
            since=since,
            until=max(until, since),
            reason=reason or (earlier.reason if earlier else ""),
            lost=tuple(lost),
        )
        entries.append(stop)
    return passage.schedule(entries, calendar=calendar)


def _past_hours(
    week: Week, earlier: Stopped | None, since: datetime, reached: datetime
) -> pd.DataFrame:
    """Returns the hours that the calendar no longer has: as the stop knew them, or as usual."""
    if earlier and earlier.until >= reached:
        return as_calendar(earlier.extruder, earlier.lost)
    days = pd.date_range(since.date() - timedelta(days=1), reached.date())
    return week.calendar([day.date() for day in days if day.date() not in week.holidays])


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
