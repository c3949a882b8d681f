"""Brings the floor's reports to the planner.

They are saved apart from the plan's versions, so no save, undo or closing competes with them.
"""

from typing import NamedTuple

from mbptm.planning.draft import Draft
from mbptm.planning.floor.publication import last_report_in
from mbptm.planning.floor.publishing import with_own_entries
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.record.entries import Halted, Produced, Report
from mbptm.schedule.record.floor import FloorStop, standing, stops_in, taken_back
from mbptm.schedule.record.ledger import ledger_of
from mbptm.store.floor import Floor


class News(NamedTuple):
    """What the floor has reported, and the draft's schedule does not allow for yet."""

    reports: list[Report]
    """The reports that stand, and have not become facts."""
    stops: list[FloorStop]
    """The stops that are new, or have ended since they were entered."""
    still_down: list[Halted]
    """The stops that are entered, and for which no restart has been reported."""
    has_late_reports: bool
    """Whether some are about days that are over."""


def news_of(floor: Floor, draft: Draft[Plant]) -> News:
    """Returns what is new from the floor, whether or not the draft's record has it yet."""
    ledger = ledger_of(draft.memory.record)
    reports = [*ledger.reports, *_unheard(floor, draft)]
    taken_in = ledger.taken_in
    stops = stops_in(reports)
    new_stops = [stop for stop in stops if not taken_in.issuperset(stop.ids)]
    slips = taken_back(reports)
    changed = [report for report in reports if slips.get(report.id, report.id) not in taken_in]
    counting = [report for report in changed if report.id in taken_in or report.id not in slips]
    return News(
        reports=[report for report in standing(reports) if report.id not in taken_in],
        stops=[stop for stop in new_stops if stop.halt.id in taken_in or stop.halt.id not in slips],
        still_down=[stop.halt for stop in stops if not stop.until and stop not in new_stops],
        has_late_reports=any(
            isinstance(report, Produced) and report.day <= ledger.morning.day for report in counting
        ),
    )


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
