"""Turns the floor's reports into facts, once time has passed over them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

import pandas as pd

from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import (
    Entry,
    Made,
    Moment,
    Produced,
    TakenIn,
    Withdrawn,
    Worked,
)
from mbptm.schedule.record.floor import FloorStop, Work, by_work, film_in, stops_in, taken_back
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.record.sequence import subject_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.centres import JobEntries
from mbptm.schedule.tracking.output import way_to_stock
from mbptm.schedule.tracking.passing import (
    Passage,
    end_of_day,
    extruder_without_start,
    standing_still,
    time_reached,
    to_time,
)
from mbptm.schedule.tracking.projecting import with_entries
from mbptm.schedule.tracking.stops import Stop, same_stops, with_stops
from mbptm.schedule.tracking.tables import product_ids

Stretch = Made | Worked
"""What a run or a job has made of a product, between two times at which time passed."""


def new_stops(ledger: Ledger) -> list[FloorStop]:
    """Returns the floor's stops of which the record does not yet know all."""
    return [stop for stop in stops_in(ledger.reports) if not ledger.taken_in.issuperset(stop.ids)]


def with_floor_stops(
    schedule: Schedule, by: datetime, estimates: Mapping[str, datetime] | None = None
) -> Schedule:
    """Returns the schedule with the floor's stops that begin by a time of its first day.

    One without a restart lasts as the planner estimates, now or earlier, or else for the day.
    """
    day_end = end_of_day(numbers_of(schedule).scaled, 0)
    for stop in new_stops(ledger_of(memory_of(schedule.plant).record)):
        if stop.halt.time <= by:
            estimate = (estimates or {}).get(stop.halt.station.name, day_end)
            schedule = _with_floor_stop(schedule, stop, stop.until or estimate)
    return schedule


def _with_floor_stop(schedule: Schedule, stop: FloorStop, until: datetime) -> Schedule:
    ledger = ledger_of(memory_of(schedule.plant).record)
    scaled = numbers_of(schedule).scaled
    extruder, since = stop.halt.station.name, stop.halt.time
    sources = {known.source for known in same_stops(ledger, extruder, since, until)}
    is_estimated = "planner" in sources and not stop.until
    never_was = until == since and stop.halt.id not in ledger.taken_in
    stops = [Stop(extruder, since, until, stop.halt.reason, "floor")]
    if is_estimated or never_was:
        stops = []
    is_to_come = since > max(time_reached(ledger), scaled.days[0])
    if stops and is_to_come and not extruder_without_start(scaled):
        schedule = to_time(schedule, pd.Timestamp(since)).schedule()
    return with_stops(schedule, stops, [TakenIn(at=ledger.now, source="floor", ids=stop.ids)])


def with_late_reports(schedule: Schedule) -> Passage:
    """Returns the schedule with what the floor has reported of time that has passed already."""
    ledger = ledger_of(memory_of(schedule.plant).record)
    return with_floor_output(standing_still(with_floor_stops(schedule, time_reached(ledger))))


def late_output(ledger: Ledger) -> dict[Work, list[Produced]]:
    """Returns the reports of output in time that has passed, where some are no facts yet."""
    slips = taken_back(ledger.reports)
    now = ledger.now

    def is_past(report: Produced) -> bool:
        is_by_now = not now.time or report.time <= now.time
        return report.day < now.day or (report.day == now.day and is_by_now)

    def is_new(report: Produced) -> bool:
        return slips.get(report.id, report.id) not in ledger.taken_in

    past = by_work(r for r in ledger.reports if isinstance(r, Produced) and is_past(r))
    return {work: reports for work, reports in past.items() if any(map(is_new, reports))}


def with_floor_output(passage: Passage) -> Passage:
    """Returns the passage with the floor's output in place of what it has assumed."""
    ledger = ledger_of(memory_of(passage.plant).record)
    output = late_output(ledger)
    if not output:
        return passage
    facts = _Facts(passage.plant, list(output))
    entries = [entry for work, reports in output.items() for entry in facts.of(work, reports)]
    return passage._replace(plant=with_entries(passage.plant, entries))


class _Facts:
    """Works out the entries that make a record agree with the floor."""

    def __init__(self, plant: Plant, works: Sequence[Work]) -> None:
        self._plant = plant
        self._record, self._week = memory_of(plant)
        self._ledger = ledger_of(self._record)
        self._slips = taken_back(self._ledger.reports)
        self._reported = by_work(self._ledger.reports).keys()
        self._ids = product_ids(plant, self._ledger)
        days = {work.day for work in works}
        stretches = (entry for entry in self._ledger.entries if isinstance(entry, Stretch))
        self._stretches: dict[Work, list[Stretch]] = {}
        for stretch in (stretch for stretch in stretches if stretch.day in days):
            self._stretches.setdefault(Work.of(stretch), []).append(stretch)

    def of(self, work: Work, reports: Sequence[Produced]) -> Iterator[Entry]:
        """Yields the facts for all of one day's reports about one product of a run or a job.

        New reports add to what is known. After a slip that had become a fact, all count afresh.
        """
        taken_in = self._ledger.taken_in
        ids = [report.id for report in reports]
        ids += [self._slips[slip] for slip in ids if slip in self._slips]
        yield TakenIn(at=self._ledger.now, source="floor", ids=tuple(ids))
        right = [report for report in reports if report.id not in self._slips]
        slips = [report.id for report in reports if report.id in self._slips]
        is_afresh = any(slip in taken_in and self._slips[slip] not in taken_in for slip in slips)
        new = right if is_afresh else [report for report in right if report.id not in taken_in]
        stretches = self._stretches_of(work)
        if is_afresh and not right:
            yield self._withdrawal(stretches)
        if not new:
            return
        stretches = stretches or list(self._unplanned(work, new[-1]))
        known = [] if is_afresh else [part for part in stretches if part.source != "assumed"]
        film = film_in(new)
        scrap = sum((part.scrap for part in (*new, *([] if is_afresh else stretches))), NOTHING)
        if film is not None:
            yield from _spread(stretches, film + sum(part.amount for part in known), scrap)
        elif stretches:
            last = stretches[-1]
            earlier_scrap = sum(part.scrap for part in stretches[:-1])
            yield last.reported(last.source, scrap=max(scrap - earlier_scrap, NOTHING))

    def _stretches_of(self, work: Work) -> list[Stretch]:
        """Returns the run's own stretches, or else those of an unreported run in its place."""
        if work in self._stretches:
            return self._stretches[work]
        for other in self._stretches:
            if other._replace(run=work.run) == work and other not in self._reported:
                return self._stretches.pop(other)
        return []

    def _withdrawal(self, stretches: Sequence[Stretch]) -> Withdrawn:
        """Returns the entry that lets the assumptions stand again."""
        subjects = set(map(subject_of, stretches))
        facts = (entry for entry in self._record.entries if entry.source == "floor")
        ids = tuple(fact.id for fact in facts if subject_of(fact) in subjects)
        return Withdrawn(at=self._ledger.now, source="floor", ids=ids)

    def _unplanned(self, work: Work, report: Produced) -> Iterator[Stretch]:
        """Yields an empty stretch for work that the schedule does not have, if the plant can."""
        now = self._ledger.now
        at = now if work.day == now.day else Moment.end_of(work.day)
        names = {product: name for name, product in self._ids.items()}
        name = names.get(work.product, report.name)
        if name not in self._ids:
            return
        product = self._ids[name]
        if work.station.is_centre:
            jobs = JobEntries(self._plant, at, work.day)
            if work.station.name in jobs.routes.get(product, ()):
                yield jobs.assumed(work.station.name, product, NOTHING)
            return
        scaled = ScaledPlant.of(self._plant, [name])
        yield Made(
            at=at,
            source="assumed",
            run=work.run,
            day=work.day,
            extruder=work.station.name,
            batch=report.batch,
            product=product,
            planned=NOTHING,
            amount=NOTHING,
            **way_to_stock(scaled, self._week, scaled.products.tolist().index(name), work.day),
        )


def _spread(stretches: Sequence[Stretch], film: Decimal, scrap: Decimal) -> Iterator[Stretch]:
    """Yields the stretches with a day's film. Each keeps its amount, and the last has the rest."""
    for stretch in stretches:
        is_last = stretch is stretches[-1]
        share = film if is_last else min(film, stretch.amount)
        film -= share
        yield stretch.reported("floor", amount=share, scrap=scrap if is_last else NOTHING)
