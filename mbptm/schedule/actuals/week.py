"""A week's orders, output, scrap and stops. Only the days that are over count."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.publication.data import Publication
from mbptm.schedule.record.amounts import NOTHING, exact
from mbptm.schedule.record.entries import LineId, Made, Passed, Shipped, Stopped, Worked
from mbptm.schedule.record.floor import Work
from mbptm.schedule.record.ledger import Ledger, ledger_of

WEEK = timedelta(days=7)
_GRAM = Decimal("0.001")


class Actuals(NamedTuple):
    """What the record has of one week. Amounts are in the plant's unit."""

    days: list[date]
    """The working days that are over."""
    orders: pd.DataFrame
    """The lines that fell due: date, order, customer, product, amount, shipped, is_on_time and
    is_assumed. `shipped` is what had left by their date."""
    output: pd.DataFrame
    """The good film by date and extruder: reported, assumed, and published if the day was."""
    scrap: pd.DataFrame
    """Each report of scrap: date, station, product and amount."""
    stops: pd.DataFrame
    """Each stop: date, extruder, reason, and the working minutes that it took of this week."""


def monday(day: date) -> date:
    """Returns the first day of a day's week."""
    return day - timedelta(days=day.weekday())


def weeks_in(ledger: Ledger) -> list[date]:
    """Returns the Monday of each week of which the record has anything to show, latest first."""
    days = [*_days_over(ledger), *(stop.since.date() for stop in ledger.stops)]
    return sorted(set(map(monday, days)), reverse=True)


def actuals(plant: Plant, first: date, publications: Iterable[Publication]) -> Actuals:
    """Returns the week from this Monday. `publications` begin by its end, and are newest first."""
    ledger = ledger_of(memory_of(plant).record)
    days = [day for day in _days_over(ledger) if monday(day) == first]
    work = [e for e in ledger.entries if isinstance(e, Made | Worked) and e.day in days]
    scrap = [
        (entry.day, Work.of(entry).station.name, ledger.name_of(entry.product), float(entry.scrap))
        for entry in work
        if entry.scrap
    ]
    stops = [row for stop in ledger.stops for row in _stop_in_week(stop, first)]
    order_columns = ["date", "order", "customer", "product", "amount", "shipped"]
    orders = _table(
        _lines_due(ledger, first, exact(plant.tolerance) / 100),
        [*order_columns, "is_on_time", "is_assumed"],
    )
    return Actuals(
        days=days,
        orders=orders.astype({"is_on_time": bool, "is_assumed": bool}),
        output=_output([e for e in work if isinstance(e, Made)], _published(days, publications)),
        scrap=_table(scrap, ["date", "station", "product", "amount"]),
        stops=_table(stops, ["date", "extruder", "reason", "minutes"]),
    )


def _days_over(ledger: Ledger) -> list[date]:
    return [e.at.day for e in ledger.entries if isinstance(e, Passed) and e.at.is_day_end]


def _table(rows: Iterable[tuple[Any, ...]], columns: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows), columns=columns).astype({"date": "datetime64[s]"})
    return table.sort_values("date", kind="stable", ignore_index=True)


def _lines_due(ledger: Ledger, first: date, tolerance: Decimal) -> Iterator[tuple[Any, ...]]:
    """Yields each line that was open on its date, or had left by then but for the tolerance."""
    book = ledger.book
    last_over = ledger.morning.day
    in_time: dict[LineId, list[Shipped]] = defaultdict(list)
    for (moment, line), entry in book.shipments.items():
        if moment.day <= line.date:
            in_time[line].append(entry)
    for line in dict.fromkeys([*book.fell_due, *in_time]):
        if monday(line.date) != first or line.date > last_over:
            continue
        shipments = in_time[line]
        last = shipments[-1] if shipments else None
        row = book.was_open[last.id] if last else book.fell_due[line]
        left = [book.left[entry.id] for entry in shipments]
        ordered = row.amount + sum(left[:-1], NOTHING)
        may_lack = max(tolerance * (row.tolerance_base or ordered), _GRAM)
        is_on_time = any(left) and sum(left) >= ordered - may_lack
        if is_on_time or line in book.fell_due:
            is_assumed = bool(last and is_on_time and not book.is_confirmed(last))
            names = line.order, row.customer, ledger.name_of(line.product)
            yield line.date, *names, float(ordered), float(sum(left)), is_on_time, is_assumed


def _published(days: list[date], publications: Iterable[Publication]) -> dict[date, Publication]:
    """Returns the publication that each day is held against.

    That is the last one that planned all of the day before it was over, or else the first.
    """
    chosen: dict[date, Publication] = {}
    unsettled = set(days)
    for publication in publications if days else ():
        for day, end in zip(publication.days, publication.day_ends, strict=True):
            if day in unsettled:
                chosen[day] = publication
                is_whole = day > publication.days[0] or not publication.starts
                if is_whole and publication.time < end:
                    unsettled.remove(day)
        if not unsettled or publication.days[-1] < days[0]:
            break
    return chosen


def _output(made: list[Made], published: dict[date, Publication]) -> pd.DataFrame:
    film: dict[tuple[date, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for entry in made:
        source = "assumed" if entry.source == "assumed" else "reported"
        film[entry.day, entry.extruder][source] += float(entry.amount)
    for day, publication in published.items():
        for task in publication.tasks:
            if task.day == day and not task.station.is_centre:
                film[day, task.station.name]["published"] += sum(item.amount for item in task.items)
    rows = [
        (
            day,
            extruder,
            of["reported"],
            of["assumed"],
            of["published"] if day in published else None,
        )
        for (day, extruder), of in sorted(film.items())
    ]
    table = _table(rows, ["date", "extruder", "reported", "assumed", "published"])
    return table.astype(dict.fromkeys(["reported", "assumed", "published"], float))


def _stop_in_week(stop: Stopped, first: date) -> Iterator[tuple[Any, ...]]:
    """Yields a stop's part in the week. Where no shifts are known, it goes by the clock."""
    begin = datetime.combine(first, datetime.min.time())
    since, until = max(stop.since, begin), min(stop.until, begin + WEEK)
    lost = [minutes for day, _start, minutes in stop.lost if monday(day) == first]
    if lost or (since < until and not stop.lost):
        minutes = sum(lost) or (until - since) // timedelta(minutes=1)
        yield (
            min(since, begin + WEEK - timedelta(days=1)).date(),
            stop.extruder,
            stop.reason,
            minutes,
        )
