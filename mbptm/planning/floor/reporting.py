"""Makes the reports that are tapped in beside a machine."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from mbptm.base.problems import refusal
from mbptm.files.notation.times import typed_time
from mbptm.schedule.publication.board import Board
from mbptm.schedule.publication.data import Item, Task
from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import Halted, Moment, Produced, Report, Restarted, TakenBack
from mbptm.schedule.tracking.notices import is_far_more
from mbptm.words.catalogue import _

_LONGEST_AGO = timedelta(hours=16)
"""A time of day that would lie further back is more likely a slip for one that is still to come."""


class Output(NamedTuple):
    """What is typed for one product. None stands for an empty field."""

    film: Decimal | None
    scrap: Decimal | None = None


def output_reports(
    board: Board, task: Task, outputs: Mapping[Item, Output], form: str
) -> Iterator[Report]:
    """Yields a report for each product with a figure. One `form` always gives the same ids."""
    # What is reported during a stop was made before it.
    time = board.stop.time if board.stop else board.now
    for place, (item, (film, scrap)) in enumerate(outputs.items()):
        if film is not None or scrap:
            yield Produced(
                **_common(board, time, f"{form}-{place}"),
                day=task.work(item, board.today).day,
                run=task.run,
                batch=task.batch,
                product=item.product,
                name=item.name,
                amount=film,
                scrap=scrap or NOTHING,
            )


def doubtful(board: Board, task: Task, outputs: Mapping[Item, Output]) -> Iterator[Item]:
    """Yields the products of which far more would be reported than was planned by now."""
    for item, (film, scrap) in outputs.items():
        total = sum(filter(None, [board.film(task, item), film, scrap]), NOTHING)
        if (film or scrap) and is_far_more(total, board.planned_by_now(task, item)):
            yield item


def stop_report(board: Board, typed: str, reason: str, form: str) -> Halted:
    """Returns the report that the extruder has stood since a time of day."""
    restarts = [report.time for report in board.reports if isinstance(report, Restarted)]
    since = _time_meant(typed, board.now, not_before=max(restarts, default=datetime.min))
    return Halted(**_common(board, since, form), reason=reason)


def restart_report(board: Board, stop: Halted, typed: str, form: str) -> Restarted:
    """Returns the report that a stop ended at a time of day."""
    time = _time_meant(typed, board.now, not_before=stop.time)
    return Restarted(**_common(board, time, form), stop=stop.id)


def taking_back(board: Board, slip: Report) -> TakenBack:
    """Returns the report that another was a slip."""
    return TakenBack(**_common(board, board.now, f"{slip.id}-back"), report=slip.id)


def _time_meant(typed: str, now: datetime, not_before: datetime) -> datetime:
    """Returns the last time at which the clock showed this. Raises `InputError` if it cannot be."""
    time = typed_time(_("Time"), typed, now.date())
    if time > now:
        time -= timedelta(days=1)
    if now - time > _LONGEST_AGO:
        raise refusal("time_to_come", value=typed.strip())
    if time < not_before:
        raise refusal("before_last_report", time=not_before)
    return time


def _common(board: Board, time: datetime, report_id: str) -> dict[str, Any]:
    time = time.replace(second=0, microsecond=0)
    midnight = datetime.combine(time, datetime.min.time())
    at = Moment(time.date(), (time - midnight) // timedelta(minutes=1))
    return {"id": report_id, "at": at, "source": "floor", "station": board.station, "time": time}
