"""What is published of a schedule.

It is stored as JSON under the names of these fields, so those must stay as they are. It holds no
sentences, since each device has its own language.
"""

from datetime import date, datetime

import msgspec

from mbptm.schedule.record.entries import Station
from mbptm.schedule.record.floor import Work


class Item(msgspec.Struct, frozen=True, kw_only=True):
    """One product of a task."""

    product: str
    """The product's id in the record."""
    name: str
    code: str
    lanes: int = 1
    width: float | None = None
    """The width of one lane, in mm."""
    amount: float
    """The film that it is to have made by the end of the task."""
    made_before: float = 0
    """The part of that which the record had already, from earlier in its day."""
    orders: str


class Task(msgspec.Struct, frozen=True, kw_only=True):
    """What a run or a job does on one working day."""

    station: Station
    day: date
    run: int = 0
    batch: str = ""
    film: str = ""
    changeover: int = 0
    minutes: int
    begins: datetime | None = None
    """When its changeover begins, if the calendar has starts."""
    ends: datetime | None = None
    items: tuple[Item, ...]

    def work(self, item: Item, today: date) -> Work:
        """Returns what a report is about. Work that is done ahead of its day counts for today."""
        return Work(self.station, min(self.day, today), self.run, item.product)


class OrderLine(msgspec.Struct, frozen=True, kw_only=True):
    """Where an order line stands."""

    order: str
    customer: str
    product: str
    amount: float
    due: date
    extruded: date | None = None
    """The day of the last run that makes film for it."""
    centres: tuple[tuple[str, date], ...] = ()
    """The day on which its film is through each centre that it still has to pass."""
    ready: date | None = None
    """The day on which all of it is in stock, if the schedule gets that far."""
    shipped: date | None = None
    """The day on which this amount left, if it is no longer open."""
    is_assumed: bool = False
    """Whether it is only taken to have left."""


class Publication(msgspec.Struct, frozen=True, kw_only=True):
    """A schedule as the plant's plan."""

    title: str
    time: datetime
    """When it was published."""
    fingerprint: str
    """What tells whether another schedule is the same."""
    last_report: str
    """The id of the latest report from the floor that the planner had."""
    unit: str
    days: tuple[date, ...]
    day_ends: tuple[datetime, ...]
    starts: datetime | None
    """The time within its first day from which it is planned, if it does not plan all of that."""
    stations: tuple[Station, ...]
    tasks: tuple[Task, ...]
    """The tasks, in working order for each station."""
    earlier: tuple[Task, ...]
    """Recent tasks of earlier publications, for which reports may still come."""
    orders: tuple[OrderLine, ...]

    def today(self, now: datetime) -> date:
        """Returns the working day that is under way or next. After the plan, that is its last."""
        to_come = (day for day, end in zip(self.days, self.day_ends, strict=True) if end > now)
        return next(to_come, self.days[-1])

    def near_days(self, now: datetime) -> list[date]:
        """Returns today and the working day after it."""
        return [day for day in self.days if day >= self.today(now)][:2]
