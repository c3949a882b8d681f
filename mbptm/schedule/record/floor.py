"""What the floor's reports come to: each task's output, and each extruder's stops."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple, Self

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import (
    Halted,
    Made,
    Produced,
    Report,
    Restarted,
    Station,
    TakenBack,
    Worked,
)


class Work(NamedTuple):
    """One product of a run or a job, on one working day."""

    station: Station
    day: date
    run: int
    product: str

    @classmethod
    def of(cls, entry: Produced | Made | Worked) -> Self:
        """Returns what an entry is about."""
        if isinstance(entry, Made):
            return cls(Station(entry.extruder), entry.day, entry.run, entry.product)
        if isinstance(entry, Worked):
            return cls(Station(entry.centre, is_centre=True), entry.day, 0, entry.product)
        return cls(entry.station, entry.day, entry.run, entry.product)


class FloorStop(NamedTuple):
    """A stop as the floor has reported it."""

    halt: Halted
    until: datetime | None
    """It is None while the extruder stands. A stop that was taken back ends as it begins."""
    ids: tuple[str, ...]
    """The ids of all the reports about it."""


def taken_back(reports: Iterable[Report]) -> dict[str, str]:
    """Returns the id of the report that takes each slip back, by the id of the slip."""
    return {report.report: report.id for report in reports if isinstance(report, TakenBack)}


def standing(reports: Sequence[Report]) -> list[Report]:
    """Returns the reports of output, stops and restarts that have not been taken back."""
    slips = taken_back(reports)
    kept = [report for report in reports if report.id not in slips]
    return [report for report in kept if not isinstance(report, TakenBack)]


def by_work(reports: Iterable[Report]) -> dict[Work, list[Produced]]:
    """Returns the reports of output, by what they are about."""
    output: dict[Work, list[Produced]] = defaultdict(list)
    for report in reports:
        if isinstance(report, Produced):
            output[Work.of(report)].append(report)
    return dict(output)


def film_in(reports: Iterable[Produced]) -> Decimal | None:
    """Returns the good film of all these reports, or None if none of them states any."""
    amounts = [report.amount for report in reports if report.amount is not None]
    return sum(amounts, NOTHING) if amounts else None


def stops_in(reports: Sequence[Report]) -> list[FloorStop]:
    """Returns the stops in the order of time, those that were taken back included."""
    slips = taken_back(reports)
    restarts: dict[str, list[Restarted]] = defaultdict(list)
    for report in reports:
        if isinstance(report, Restarted):
            restarts[report.stop].append(report)
    stops = []
    for halt in (report for report in reports if isinstance(report, Halted)):
        ends = [restart.time for restart in restarts[halt.id] if restart.id not in slips]
        until = halt.time if halt.id in slips else min(ends, default=None)
        ids = [report.id for report in (halt, *restarts[halt.id])]
        ids += [slips[slip] for slip in ids if slip in slips]
        stops.append(FloorStop(halt, until, tuple(ids)))
    return sorted(stops, key=lambda stop: stop.halt.time)


def open_stops(reports: Sequence[Report]) -> list[Halted]:
    """Returns the stops for which no restart has been reported."""
    return [stop.halt for stop in stops_in(reports) if not stop.until]
