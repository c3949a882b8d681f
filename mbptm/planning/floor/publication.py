"""Makes what is published of a schedule."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.explain.runs import minutes_before
from mbptm.schedule.explain.sources import sources
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.plant.shifts import stretches
from mbptm.schedule.publication.data import Item, OrderLine, Publication, Task
from mbptm.schedule.record.entries import Made, Record, Report, Station, Worked
from mbptm.schedule.record.floor import Work
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.tracking.passing import end_of_day
from mbptm.schedule.tracking.reconciling import reconciled
from mbptm.schedule.tracking.tables import product_ids
from mbptm.words.centres import days_at_centres, job_list
from mbptm.words.orders import orders_of_runs

_STILL_REPORTED = timedelta(days=4)
"""A task can be reported for this long after its day, which outlasts a weekend."""
_STILL_ASKED_ABOUT = timedelta(days=14)
"""Sales can look up a line for this long after it has left."""
_DECIMALS = 3


def publication_of(
    schedule: Schedule, title: str, now: datetime, before: Publication | None
) -> Publication:
    """Returns the schedule as it is published now, after the same plan's publication `before`."""
    scaled = numbers_of(schedule).scaled
    maker = _Tasks(schedule)
    tasks = (*maker.runs(), *maker.jobs())
    days = tuple(day.date() for day in scaled.days)
    centres = [Station(centre, is_centre=True) for centre in scaled.routes.centres]
    return Publication(
        title=title,
        time=now,
        fingerprint=fingerprint_of(schedule),
        last_report=last_report_in(memory_of(schedule.plant).record),
        unit=schedule.plant.unit,
        days=days,
        day_ends=tuple(end_of_day(scaled, day) for day in range(len(days))),
        starts=maker.ledger.now.time,
        stations=(*map(Station, scaled.extruders), *centres),
        tasks=tasks,
        earlier=tuple(_no_longer_planned(before, tasks, now, days[0])) if before else (),
        orders=(*_open_lines(schedule), *_shipped_lines(maker.ledger, days[0])),
    )


def fingerprint_of(schedule: Schedule) -> str:
    """Returns a text that changes with any run, job or order. It is quick to work out."""
    orders = schedule.plant.tables["orders"].filter(["order", "product", "date", "demand"])
    lanes = schedule.batches[["batch", "product", "rate"]]
    tables = [schedule.runs, lanes, schedule.finishing, orders, schedule.orders[["complete"]]]
    digest = hashlib.sha256()
    for table in tables:
        decimals = dict.fromkeys(table.select_dtypes("float").columns, 1)
        digest.update(table.round(decimals).to_csv(index=False, float_format="%g").encode())
    return digest.hexdigest()


def last_report_in(record: Record) -> str:
    """Returns the id of the record's latest report from the floor, or nothing."""
    return next((entry.id for entry in reversed(record.entries) if isinstance(entry, Report)), "")


class _Tasks:
    """Makes the tasks of one schedule."""

    def __init__(self, schedule: Schedule) -> None:
        plant = reconciled(schedule.plant)
        self.ledger = ledger_of(memory_of(plant).record)
        self._schedule = schedule
        self._ids = product_ids(plant, self.ledger)
        self._so_far: dict[Work, float] = defaultdict(float)
        worked = self.ledger.stock.queues.worked
        for entry in self.ledger.entries:
            if isinstance(entry, Made | Worked) and entry.day >= self.ledger.now.day:
                self._so_far[Work.of(entry)] += float(worked.get(entry.id, entry.amount))

    def runs(self) -> Iterator[Task]:
        schedule = self._schedule
        shifts = numbers_of(schedule).scaled.shifts
        orders = orders_of_runs(schedule)
        lanes_of: dict[str, dict[str, list[Any]]] = {}
        for lane in schedule.batches.fillna({"film": ""}).itertuples():
            lanes_of.setdefault(str(lane.batch), {}).setdefault(str(lane.product), []).append(lane)
        rows = schedule.runs.assign(before=minutes_before(schedule.runs)).to_dict("records")
        for row, (run, named) in enumerate(zip(rows, outline_of(schedule).runs, strict=True)):
            station, day = Station(run["extruder"]), run["date"].date()
            periods = run["minutes"] / MINUTES_IN[schedule.plant.rate_per]
            lanes = lanes_of[run["batch"]]
            items = [
                self._item(
                    Work(station, day, named.number, self._ids[name]),
                    amount=periods * sum(lane.rate for lane in its_lanes),
                    orders=orders.get((row, name), ""),
                    lanes=len(its_lanes),
                    width=None if pd.isna(its_lanes[0].width) else its_lanes[0].width,
                )
                for name, its_lanes in lanes.items()
            ]
            hours = stretches(shifts.get((run["extruder"], run["date"]), []), run["before"], 1)
            yield Task(
                station=station,
                day=day,
                run=named.number,
                batch=run["batch"],
                film=next(iter(lanes.values()))[0].film,
                changeover=run["changeover"],
                minutes=run["minutes"],
                begins=hours[0][0].to_pydatetime() if hours else None,
                ends=run["end"].to_pydatetime() if hours else None,
                items=tuple(items),
            )

    def jobs(self) -> Iterator[Task]:
        if self._schedule.finishing.empty:
            return
        for job in job_list(self._schedule).to_dict("records"):
            work = Work(
                Station(job["centre"], is_centre=True),
                job["date"].date(),
                0,
                self._ids[job["product"]],
            )
            item = self._item(work, amount=job["amount"], orders=job["orders"])
            yield Task(station=work.station, day=work.day, minutes=job["minutes"], items=(item,))

    def _item(self, work: Work, amount: float, **others: Any) -> Item:
        code, name = self.ledger.products[work.product]
        before = self._so_far[work]
        whole_day = round(before + amount, _DECIMALS)
        return Item(
            product=work.product,
            name=name,
            code=code,
            amount=whole_day,
            made_before=before,
            **others,
        )


def _no_longer_planned(
    before: Publication, tasks: tuple[Task, ...], now: datetime, first_day: date
) -> Iterator[Task]:
    """Yields the tasks that the floor may have worked on, and that the new plan does not have."""
    last_day = before.today(now)
    is_closed = first_day > last_day
    known = {task.work(task.items[0], date.max) for task in tasks}
    for task in reversed([*before.earlier, *before.tasks]):
        work = task.work(task.items[0], date.max)
        was_due = task.day < first_day if is_closed else task.day <= last_day
        if was_due and task.day >= first_day - _STILL_REPORTED and work not in known:
            known.add(work)
            yield task


def _open_lines(schedule: Schedule) -> Iterator[OrderLine]:
    scaled, result = numbers_of(schedule)
    supplies = sources(scaled, result)
    run_dates = schedule.runs["date"].reindex(supplies["run"]).set_axis(supplies.index)
    extruded = run_dates.groupby(supplies["row"]).max().dropna()
    ready = pd.Series(scaled.days[supplies["ready"]]).groupby(supplies["row"]).max()
    complete = schedule.orders["complete"].dropna()
    centres: dict[int, list[tuple[str, date]]] = {}
    for step in days_at_centres(schedule).to_dict("records"):
        centres.setdefault(step["row"], []).append((step["centre"], step["date"].date()))
    orders = schedule.plant.tables["orders"]
    ordering = orders[orders["demand"] > 0]
    for row, order in zip(ordering.index, ordering.to_dict("records"), strict=True):
        is_complete = row in complete.index
        yield OrderLine(
            order=order.get("order", ""),
            customer=order.get("customer", ""),
            product=order["product"],
            amount=order["demand"],
            due=order["date"].date(),
            extruded=extruded[row].date() if is_complete and row in extruded.index else None,
            centres=tuple(centres.get(row, ())) if is_complete else (),
            ready=ready.get(row, complete[row]).date() if is_complete else None,
        )


def _shipped_lines(ledger: Ledger, first_day: date) -> Iterator[OrderLine]:
    """Yields what has lately left for each line."""
    book = ledger.book
    for (moment, line), entry in book.shipments.items():
        if book.left[entry.id] and moment.day >= first_day - _STILL_ASKED_ABOUT:
            yield OrderLine(
                order=line.order,
                customer=book.was_open[entry.id].customer,
                product=ledger.name_of(line.product),
                amount=float(book.left[entry.id]),
                due=line.date,
                shipped=moment.day,
                is_assumed=not book.is_confirmed(entry),
            )
