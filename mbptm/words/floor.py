"""The published plan and the floor's reports in words."""

from collections.abc import Sequence
from datetime import date, datetime

import pandas as pd

from mbptm.schedule.plant.codes import CodeAndName
from mbptm.schedule.publication.changes import Change
from mbptm.schedule.publication.data import Item, OrderLine, Publication, Task
from mbptm.schedule.record.entries import Halted, Produced, Report
from mbptm.words.amounts import amount, clock, day, day_and_time, duration, number
from mbptm.words.catalogue import _, ngettext
from mbptm.words.record import reason_text, weight


def published_at(publication: Publication) -> str:
    """Returns a sentence on when the plan was published."""
    return _("Published {time}.", time=day_and_time(publication.time))


def time_from(time: datetime, now: datetime) -> str:
    """Returns a time of day, with its day unless that is today."""
    return clock(time) if time.date() == now.date() else day_and_time(time)


def task_hours(task: Task) -> str:
    """Returns a task's day, and its hours or else its length."""
    if task.begins and task.ends:
        midnight = datetime.combine(task.day, datetime.min.time())
        return f"{day(task.day)}, {clock(task.begins, midnight)}–{clock(task.ends, midnight)}"
    return f"{day(task.day)}, {duration(task.changeover + task.minutes)}"


def task_products(task: Task) -> str:
    """Returns the products of a task, like "2 × Bag + Liner"."""
    names = (f"{item.lanes} × {item.name}" if item.lanes > 1 else item.name for item in task.items)
    return " + ".join(names)


def item_name(item: Item) -> str:
    """Returns a product with its code."""
    return str(CodeAndName(item.code, item.name))


def item_lanes(item: Item) -> str:
    """Returns how many lanes a product has in a run, and how wide they are."""
    lanes = ngettext("{count} lane", "{count:,} lanes", item.lanes)
    if item.width is None:
        return lanes
    return f"{lanes} · " + _("{width} mm", width=number(item.width, decimals=1))


def change_table(changes: Sequence[Change], unit: str) -> pd.DataFrame:
    """Returns a row of text for each change: station, change, products, before and after."""
    rows = [
        (
            change.task.station.name,
            change_word(change),
            task_products(change.task),
            *(_task_figures(task, unit) for task in change),
        )
        for change in changes
    ]
    return pd.DataFrame(rows, columns=["station", "change", "products", "before", "after"])


def change_word(change: Change) -> str:
    """Returns what has become of a task, in a word."""
    if not change.before:
        return _("New")
    return _("Changed") if change.after else _("Dropped")


def change_line(change: Change, unit: str) -> str:
    """Returns a change as the floor reads it."""
    figures = " → ".join(_task_figures(task, unit) for task in change if task)
    return f"{change_word(change)}: {task_products(change.task)}\n{figures}"


def _task_figures(task: Task | None, unit: str) -> str:
    if not task:
        return ""
    return f"{task_hours(task)}, {amount(sum(item.amount for item in task.items), unit)}"


def report_text(report: Report, unit: str) -> str:
    """Returns what a report of output, of a stop or of a restart says."""
    if isinstance(report, Halted):
        return _("Stopped: {reason}", reason=reason_text(report.reason))
    if not isinstance(report, Produced):
        return _("Runs again")
    parts = [report.name]
    if report.amount is not None:
        parts.append(weight(report.amount, unit))
    if report.scrap:
        parts.append(_("scrap: {amount}", amount=weight(report.scrap, unit)))
    if report.day != report.time.date():
        parts.append(_("for {day}", day=day(report.day)))
    return " · ".join(parts)


def report_table(reports: Sequence[Report], unit: str) -> pd.DataFrame:
    """Returns a row of text for each report, the latest first: time, station and entry."""
    rows = [
        (day_and_time(report.time), report.station.name, report_text(report, unit))
        for report in sorted(reports, key=lambda report: report.entered, reverse=True)
    ]
    return pd.DataFrame(rows, columns=["time", "station", "entry"])


def floor_stop_text(halt: Halted, until: datetime | None) -> str:
    """Returns since when an extruder stands by the floor's word, or when it stood, and why."""
    facts = {"extruder": halt.station.name, "since": day_and_time(halt.time)}
    reason = reason_text(halt.reason)
    if not until:
        return _("{extruder} has stood since {since}: {reason}.", reason=reason, **facts)
    return _(
        "{extruder} stood from {since} to {until}: {reason}.",
        until=time_from(until, halt.time),
        reason=reason,
        **facts,
    )


def line_outlook(line: OrderLine, last_day: date) -> str:
    """Returns when an order line will be ready, or when it left."""
    if line.shipped and line.is_assumed:
        return _("Was to leave on {day}. That is not confirmed yet.", day=day(line.shipped))
    if line.shipped:
        return _("Left on {day}.", day=day(line.shipped))
    if line.ready:
        return _("Ready on {day}.", day=day(line.ready))
    if line.due > last_day:
        return _("Not planned yet: the plan ends on {day}.", day=day(last_day))
    return _("Not complete by {day}, when the plan ends.", day=day(last_day))


def line_way(line: OrderLine) -> str:
    """Returns what an open line still has to go through, as far as the plan gets it ready."""
    if not line.ready:
        return ""
    steps = [f"{centre} {day(when)}" for centre, when in line.centres]
    if line.extruded:
        return " → ".join([_("Extrusion {day}", day=day(line.extruded)), *steps])
    return " → ".join([_("Its film is made"), *steps])
