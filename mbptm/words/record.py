"""A plant's record in words: a morning's changes and questions, and a product's history."""

from collections import Counter
from datetime import date
from decimal import Decimal

import pandas as pd

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import (
    Counted,
    Made,
    OrderRow,
    Shipped,
    Stopped,
    Worked,
)
from mbptm.schedule.record.exports import Export
from mbptm.schedule.record.ledger import Ledger
from mbptm.schedule.record.questions import IsItTheSameLine, Question
from mbptm.schedule.record.stock import Movement
from mbptm.schedule.tracking.files import todays
from mbptm.words.amounts import amount, day, day_and_time
from mbptm.words.catalogue import N_, _

_LINE_CHANGES = {
    "new": N_("New"),
    "changed": N_("Changed"),
    "back": N_("Listed again"),
    "gone": N_("Gone"),
    "cancelled": N_("Cancelled"),
}
SOURCES = {
    "planner": N_("Planner"),
    "floor": N_("Floor"),
    "file": N_("File"),
    "assumed": N_("Assumed"),
}
"""The word for each source of an entry."""
STOP_REASONS = (
    N_("Breakdown"),
    N_("Bubble broke"),
    N_("No resin"),
    N_("No operator"),
    N_("Power cut"),
    N_("Maintenance"),
    N_("Other reason"),
)
"""The reasons that the floor chooses from. They are stored in English, so they must stay."""
_NOTICEABLE = Decimal("0.05")
"""A report that differs by less only has fewer decimals than the record."""


def morning_summary(ledger: Ledger, unit: str) -> str:
    """Returns a line on what the files have changed since the day began, if any have come."""
    sentences = []
    if export := _mornings_export(ledger):
        kinds = Counter(change.kind for change in export.changes())
        counts = {kind: kinds[kind] for kind in ("new", "changed", "back")}
        orders = _(
            "Orders: {new:,} new, {changed:,} changed, {back:,} listed again, {gone:,} gone.",
            gone=kinds["gone"] + kinds["cancelled"],
            **counts,
        )
        sentences.append(orders)
    if todays(ledger, "stock"):
        differences = [after - before for before, after in _stock_changes(ledger).values()]
        stock = _(
            "Stock: {more} more and {less} less than expected.",
            more=weight(sum(change for change in differences if change > 0), unit),
            less=weight(sum(-change for change in differences if change < 0), unit),
        )
        sentences.append(stock)
    return " ".join(sentences)


def morning_changes(ledger: Ledger, unit: str) -> pd.DataFrame:
    """Returns a row of text for each order line and each stock that the morning's files changed."""

    def open_part(row: OrderRow) -> str:
        return f"{weight(row.amount, unit)}, {day(row.date)}" if row.amount else ""

    export = _mornings_export(ledger)
    rows = [
        (
            _(_LINE_CHANGES[kind]),
            after.order,
            ledger.name_of(after.product),
            *map(open_part, (before, after)),
        )
        for kind, before, after in (export.changes() if export else [])
    ]
    rows.sort(key=lambda row: row[0])
    for product, levels in _stock_changes(ledger).items():
        rows.append(
            (_("Stock"), "", ledger.name_of(product), *(weight(level, unit) for level in levels))
        )
    return pd.DataFrame(rows, columns=["change", "order", "product", "before", "after"])


def _mornings_export(ledger: Ledger) -> Export | None:
    return ledger.export if todays(ledger, "orders") else None


def _stock_changes(ledger: Ledger) -> dict[str, tuple[Decimal, Decimal]]:
    """Returns the stock before the morning's files and after them, where the two differ."""
    changes = {}
    for product, movements in ledger.stock.movements.items():
        now = [step for step in movements if step.at >= ledger.morning]
        by_files = [step for step in now if step.reason == "back" or _is_report(step)]
        difference = sum((step.change for step in by_files), NOTHING)
        if abs(difference) >= _NOTICEABLE:
            changes[product] = by_files[-1].level - difference, by_files[-1].level
    return changes


def _is_report(movement: Movement) -> bool:
    return movement.reason == "counted" and movement.entry.source == "file"


def weight(value: Decimal | int, unit: str) -> str:
    """Returns an amount of the record with its unit."""
    return amount(float(value), unit)


def line_name(due: date, *names: str) -> str:
    """Returns an order line by any of its number, product and customer, and by its date."""
    return " · ".join(filter(None, [*names, _("due {day}", day=day(due))]))


def question_text(question: Question, ledger: Ledger, unit: str) -> str:
    """Returns the line that a question is about, and under it what is in doubt."""
    line = question.line
    name = line_name(line.date, line.order, ledger.name_of(line.product), question.customer)
    in_doubt = weight(question.amount, unit)
    if isinstance(question, IsItTheSameLine):
        doubt = _(
            "It was taken as shipped. The export now has {amount} for {day}.",
            amount=in_doubt,
            day=day(question.new_date),
        )
    elif question.reason == "gone":
        doubt = _(
            "The export no longer lists {dropped}. Did {amount} leave the stock for it?",
            dropped=weight(question.dropped, unit),
            amount=in_doubt,
        )
    elif question.missing is None:
        doubt = _("The export still lists {amount} that were taken as shipped.", amount=in_doubt)
    else:
        doubt = _(
            "The export still lists {amount} that were taken as shipped, but the stock lacks "
            "{missing}.",
            amount=in_doubt,
            missing=weight(question.missing, unit),
        )
    return f"{name}\n{doubt}"


def stop_text(stop: Stopped) -> str:
    """Returns from when to when an extruder stands, and why."""
    sentence = _(
        "{extruder} is down from {since} until {until}.",
        extruder=stop.extruder,
        since=day_and_time(stop.since),
        until=day_and_time(stop.until),
    )
    return f"{sentence} {reason_text(stop.reason)}".strip()


def reason_text(reason: str) -> str:
    """Returns why an extruder stood: one of the floor's reasons, or the planner's own words."""
    return _(reason) if reason in STOP_REASONS else reason


def history(movements: list[Movement], unit: str) -> pd.DataFrame:
    """Returns a row for each movement of a product's stock, with the stock after it."""
    rows = [
        (
            when(movement),
            movement_text(movement, unit),
            _(SOURCES[movement.entry.source if movement.reason != "back" else "file"]),
            float(movement.change) or None,
            float(movement.level),
        )
        for movement in movements
    ]
    table = pd.DataFrame(rows, columns=["date", "entry", "source", "difference", "stock"])
    return table.astype({"difference": float})


def when(movement: Movement) -> str:
    """Returns the time of a movement, like "Mon 4 Jan, 14:20"."""
    moment, entry = movement.at, movement.entry
    if moment.is_start:
        return _("At the start")
    if moment.time:
        return day_and_time(moment.time)
    is_morning_count = isinstance(entry, Counted) and not entry.at_closing
    if is_morning_count or movement.reason == "back":
        return _("After {day}", day=day(moment.day))
    return day(moment.day)


def movement_text(movement: Movement, unit: str) -> str:
    """Returns what happened, in a few words."""
    entry = movement.entry
    if isinstance(entry, Made):
        return _output_text(entry, unit, has_arrived=movement.reason == "arrived")
    if isinstance(entry, Worked):
        return _job_text(entry, unit)
    if isinstance(entry, Shipped):
        sentence = (
            N_("Back on the shelf: {line}") if movement.reason == "back" else N_("Shipped: {line}")
        )
        text = _(sentence, line=line_name(entry.line.date, entry.line.order))
        # The stock cannot give more than it has, whatever is reported.
        is_beyond_the_stock = entry.source == "planner" and entry.amount > -movement.change
        return f"{text} · {weight(entry.amount, unit)}" if is_beyond_the_stock else text
    if isinstance(entry, Counted):
        return _(_count_sentence(entry), amount=weight(movement.level, unit))
    return _("Sent to the outlets") if movement.reason == "outlets" else _("Arrival")


def _output_text(made: Made, unit: str, *, has_arrived: bool) -> str:
    if has_arrived:
        return _("Bags from the film of {day}", day=day(made.day))
    parts = [
        _(
            "{extruder} made {amount} of film",
            extruder=made.extruder,
            amount=weight(made.amount, unit),
        )
    ]
    if made.amount != made.planned:
        parts.append(_("planned: {amount}", amount=weight(made.planned, unit)))
    if made.scrap:
        parts.append(_("scrap: {amount}", amount=weight(made.scrap, unit)))
    if made.ready and made.centre:
        parts.append(_("at {centre} from {day}", centre=made.centre, day=day(made.ready)))
    elif made.ready:
        parts.append(_("in stock on {day}", day=day(made.ready)))
    return " · ".join(parts)


def _job_text(job: Worked, unit: str) -> str:
    if job.source == "assumed":
        sentence = N_("{centre} was to work {amount} of film")
    else:
        sentence = N_("{centre} worked {amount} of film")
    return _(sentence, centre=job.centre, amount=weight(job.amount, unit))


def _count_sentence(counted: Counted) -> str:
    if counted.corrects:
        return N_("Corrected to {amount}")
    if counted.source == "file":
        return N_("Stock report: {amount}")
    return N_("Counted: {amount}") if counted.at_closing else N_("Entered in the table: {amount}")
