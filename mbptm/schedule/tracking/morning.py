"""Which morning some files are of."""

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np

from mbptm.base.problems import refusal
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.closing import day_over
from mbptm.schedule.tracking.files import todays
from mbptm.schedule.tracking.hours import week_of
from mbptm.schedule.tracking.tables import product_ids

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
    last_day_end = ledger_of(memory_of(schedule.plant).record).last_day_end
    if last_day_end and morning <= last_day_end.at.day:
        raise refusal("morning_has_passed", day=iso(last_day_end.at.day))
    if morning > week_of(schedule.plant).days_after(last_day, 1)[0]:
        raise refusal("morning_after_the_calendar", day=iso(last_day))
    while numbers_of(schedule).scaled.days[0].date() < morning:
        schedule = day_over(schedule).schedule()
    return schedule


def are_of_the_next_morning(
    schedule: Schedule, kinds: Collection[str], stock: Mapping[str, float]
) -> bool | None:
    """Says whether files are from after the schedule's first day, or None if that is unclear.

    `kinds` are those of their entries, and `stock` is their report by product. Files of a kind that
    a day has not had yet are that day's, unless its work has begun or the stock denies it.
    """
    ledger = ledger_of(memory_of(schedule.plant).record)
    daily = {"orders", "stock"} & set(kinds)
    are_expected = ledger.now.is_day_end and not any(todays(ledger, kind) for kind in daily)
    before, after, is_exact = _votes(schedule, stock)
    is_convincing = after >= _CONVINCING and after > _CONVINCING * before
    if is_convincing or (is_exact and after):
        return None if are_expected else True
    return False if are_expected or is_exact or not daily else None


def has_the_days_output(schedule: Schedule, stock: Mapping[str, float]) -> bool:
    """Says whether a report is, for most products, nearer to the first day's end than its start."""
    before, after, _is_exact = _votes(schedule, stock)
    return after > before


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
    # Before the day, the shelf may still have any of the goods that were assumed to have left.
    ledger = ledger_of(memory_of(schedule.plant).record)
    ids = product_ids(schedule.plant, ledger)
    assumed = ledger.book.untested_assumptions()
    fullest = opening + [float(assumed.get(ids.get(name, ""), 0)) for name in scaled.products]
    off_before = abs(found - np.clip(found, opening, fullest))[can_tell]
    off_after = np.minimum(abs(found - closing), abs(found - unshipped))[can_tell]
    is_after = off_after < off_before
    is_unanimous = bool(can_tell.any()) and is_after.all() == is_after.any()
    is_exact = is_unanimous and np.minimum(off_before, off_after).max() <= _GRAM
    return int((~is_after).sum()), int(is_after.sum()), bool(is_exact)
