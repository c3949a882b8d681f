"""Which morning some files are of, and what there is to say once they are taken."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

import numpy as np

from mbptm.base.checks import int_if_whole
from mbptm.base.problems import Notice, quoted, refusal
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.entries import Counted, Entry, Listed
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.record.questions import IsItTheSameLine, Question
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.closing import day_over
from mbptm.schedule.tracking.hours import week_of

_CONVINCING = 3
"""The number of products that must speak for the next morning, where none does so exactly."""
_GRAM = 0.001


def mornings(schedule: Schedule) -> tuple[date, date]:
    """Returns the schedule's first day, and the working day after it."""
    days = [day.date() for day in numbers_of(schedule).scaled.days]
    days += week_of(schedule.plant).days_after(days[-1], 1)
    return days[0], days[1]


def on_the_morning_of(schedule: Schedule, morning: date) -> Schedule:
    """Returns the schedule with the days before that morning over, though not closed."""
    last_day = numbers_of(schedule).scaled.days[-1].date()
    if morning > week_of(schedule.plant).days_after(last_day, 1)[0]:
        raise refusal("morning_after_the_calendar", day=iso(last_day))
    while numbers_of(schedule).scaled.days[0].date() < morning:
        schedule = day_over(schedule).schedule()
    return schedule


def are_of_the_next_morning(
    schedule: Schedule, parts: Collection[str], stock: Mapping[str, float]
) -> bool | None:
    """Says whether files are from after the schedule's first day, or None if that is unclear.

    `parts` says what they hold, as in `FromFiles`, and `stock` is their report by product. Files
    of a kind that this morning has not had yet are this morning's, unless the stock denies it.
    """
    ledger = ledger_of(memory_of(schedule.plant).record)
    kinds = {"orders", "stock"} & set(parts)
    had = {_kind_of(entry) for entry in ledger.entries if entry.at == ledger.now}
    is_repeat = bool(kinds) and (ledger.now.is_start or bool(kinds & had))
    before, after, is_exact = _votes(schedule, stock)
    if after >= _CONVINCING and after > _CONVINCING * before:
        return True if is_repeat else None
    if not is_repeat:
        return False
    return bool(after) if is_exact else None


def _kind_of(entry: Entry) -> str:
    """Returns "orders" or "stock" for an entry that came from such a file, and else nothing."""
    if entry.source != "file":
        return ""
    if isinstance(entry, Counted):
        return entry.store
    return "orders" if isinstance(entry, Listed) else ""


def _votes(schedule: Schedule, stock: Mapping[str, float]) -> tuple[int, int, bool]:
    """Returns how many products a report shows before the first day, and how many after it.

    Only products that get goods on that day can tell, since an order may simply not have left.
    The last figure says whether all of them agree to the gram.
    """
    scaled, result = numbers_of(schedule)
    opening = scaled.stores.opening_stock / scaled.per_unit
    closing = result.flows.stock[:, 0] / scaled.per_unit
    unshipped = opening + result.flows.to_stock[:, 0] / scaled.per_unit
    found = np.array([stock.get(name, np.nan) for name in scaled.products])
    can_tell = (unshipped > opening) & (abs(closing - opening) > _GRAM) & ~np.isnan(found)
    off_before = abs(found - opening)[can_tell]
    off_after = np.minimum(abs(found - closing), abs(found - unshipped))[can_tell]
    is_exact = bool(can_tell.any()) and min(off_before.max(), off_after.max()) <= _GRAM
    return int((off_before <= off_after).sum()), int((off_after < off_before).sum()), is_exact


def question_notices(plant: Plant) -> list[Notice]:
    """Returns a notice for each open question, which says what is taken meanwhile."""
    ledger = ledger_of(memory_of(plant).record)
    return [_as_notice(question, ledger, plant.unit) for question in ledger.questions]


def _as_notice(question: Question, ledger: Ledger, unit: str) -> Notice:
    line = question.line
    details = {
        "line": quoted(f"{line.order} {ledger.name_of(line.product)}".strip()),
        "order": line.order,
        "day": iso(line.date),
        "amount": int_if_whole(float(question.amount)),
        "unit": unit,
    }
    if isinstance(question, IsItTheSameLine):
        return Notice("taken_as_new_line", details | {"meant": iso(question.new_date)})
    if question.reason == "gone":
        return Notice("taken_as_cancelled", details)
    return Notice("taken_as_left" if question.has_left else "taken_as_not_left", details)


def stale_file_notices(plant: Plant, parts: Collection[str]) -> Iterator[Notice]:
    """Yields a notice if this morning's export or stock report is that of an earlier morning."""
    ledger = ledger_of(memory_of(plant).record)
    for kind in sorted({"orders", "stock"} & set(parts)):
        files = [entry for entry in ledger.entries if _kind_of(entry) == kind]
        earlier = [_content(entry) for entry in files if entry.at < ledger.now]
        if files and files[-1].at == ledger.now and _content(files[-1]) in filter(None, earlier):
            yield Notice("same_as_earlier", {"table": kind})


def _content(entry: Entry) -> object:
    if isinstance(entry, Counted):
        return {product: amount for product, amount in entry.amounts.items() if amount}
    return entry.rows if isinstance(entry, Listed) else None
