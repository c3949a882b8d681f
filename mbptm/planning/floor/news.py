"""Brings the floor's reports to the planner.

They are saved apart from the plan's versions, so no save, undo or closing competes with them.
"""

from datetime import datetime
from typing import NamedTuple

from mbptm.planning.draft import Draft
from mbptm.planning.floor.publication import last_report_in
from mbptm.planning.floor.publishing import with_own_entries
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.publication.board import Board
from mbptm.schedule.record.entries import Produced, Report
from mbptm.schedule.record.floor import FloorStop, standing, stops_in, taken_back
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.tracking.stops import stops_at
from mbptm.store.floor import Floor, Published


class News(NamedTuple):
    """What the floor has reported, and the draft's schedule does not allow for yet."""

    reports: list[Report]
    """The reports that stand, and have not become facts."""
    stops: list[FloorStop]
    """The stops that are new, have ended since they were entered, or outlast what was entered."""
    has_late_reports: bool
    """Whether some are about days that are over."""


def news_of(floor: Floor, draft: Draft[Plant], now: datetime) -> News:
    """Returns what is new from the floor, whether or not the draft's record has it yet."""
    ledger = ledger_of(draft.memory.record)
    reports = [*ledger.reports, *_unheard(floor, draft)]
    taken_in = ledger.taken_in
    slips = taken_back(reports)
    planned_as_down = stops_at(ledger, now)

    def is_news(stop: FloorStop) -> bool:
        if taken_in.issuperset(stop.ids):
            return not stop.until and stop.halt.station.name not in planned_as_down
        return stop.halt.id in taken_in or stop.halt.id not in slips

    changed = [report for report in reports if slips.get(report.id, report.id) not in taken_in]
    counting = [report for report in changed if report.id in taken_in or report.id not in slips]
    return News(
        reports=[report for report in standing(reports) if report.id not in taken_in],
        stops=list(filter(is_news, stops_in(reports))),
        has_late_reports=any(
            isinstance(report, Produced) and report.day <= ledger.morning.day for report in counting
        ),
    )


def stops_not_planned_for(floor: Floor, published: Published, now: datetime) -> list[FloorStop]:
    """Returns the stops that began or ended since a publication, or go on while it has a run."""
    _number, plan, publication = published
    since = {report.id for report in floor.reports_after(plan, publication.last_report)}
    stops = []
    for station in publication.stations:
        reports = floor.reports_at(plan, station)
        board = Board(publication, station, reports, now)
        is_planned_to_run = bool(board.current and board.is_under_way(board.current))
        for stop in stops_in(reports):
            is_new = not since.isdisjoint(stop.ids) and stop.until != stop.halt.time
            if is_new or (is_planned_to_run and not stop.until):
                stops.append(stop)
    return stops


def _unheard(floor: Floor, draft: Draft[Plant]) -> list[Report]:
    """Returns the reports for the draft's plan that its record does not have yet."""
    if not draft.origin:
        return []
    record = draft.memory.record
    reports = floor.reports_after(draft.origin[0], last_report_in(record))
    known = {entry.id for entry in record.entries} if reports else set()
    return [report for report in reports if report.id not in known]


def with_new_reports(floor: Floor, draft: Draft[Plant]) -> Draft[Plant]:
    """Returns the draft with all of its plan's reports, which count as time passes over them."""
    reports = _unheard(floor, draft)
    can_be_entered = reports and not draft.waiting and not draft.problems
    return with_own_entries(draft, [*reports]) if can_be_entered else draft
