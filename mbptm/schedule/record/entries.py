"""The entries of a plant's record.

They are stored as JSON under the names of these classes and fields, so those must stay as they are.
A product goes by the id that `Named` gives it, and amounts are in the plant's unit.
"""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple, Self
from uuid import uuid4

import msgspec

from mbptm.schedule.record.amounts import NOTHING

Source = Literal["planner", "floor", "file", "assumed"]
_DAY_END = 10**6
"""The minute that stands for a day's end. It is later than any shift."""


class Moment(NamedTuple):
    """A point in the plant's own time."""

    day: date
    """The day of the calendar, whose last shift may end on the next date."""
    minute: int
    """The minutes since that date's midnight."""

    @classmethod
    def end_of(cls, day: date) -> Self:
        """Returns the moment between this day and the next, which is also the next morning."""
        return cls(day, _DAY_END)

    @property
    def is_day_end(self) -> bool:
        """Says whether the whole day is over."""
        return self.minute == _DAY_END

    @property
    def is_start(self) -> bool:
        """Says whether it lies before any work that the record knows of."""
        return self.day == date.min

    @property
    def time(self) -> datetime | None:
        """The time on the clock, or None unless it lies within a day."""
        if self.is_start or self.is_day_end:
            return None
        return datetime.combine(self.day, datetime.min.time()) + timedelta(minutes=self.minute)


OPENING = Moment(date.min, 0)
"""The moment of the stock and orders with which the record begins."""
FIRST_MORNING = Moment(date.min, 1)
"""The moment of all that is entered after that, and before any work."""


class LineId(NamedTuple):
    """What an order line is known by."""

    order: str
    """The order's number, which may be empty."""
    product: str
    date: date
    turn: int = 0
    """Tells apart lines that are alike in all else."""


class OrderRow(NamedTuple):
    """An order line as a table or an export has it."""

    order: str
    product: str
    date: date
    amount: Decimal
    customer: str = ""
    priority: float | None = None
    """It is None where the table has no such column."""
    tolerance_base: Decimal | None = None


class Entry(msgspec.Struct, frozen=True, kw_only=True, tag=str.lower, tag_field="entry"):
    """What all entries have."""

    at: Moment
    """When it happened."""
    source: Source
    id: str = msgspec.field(default_factory=lambda: uuid4().hex)
    entered: float = msgspec.field(default_factory=time.time)
    """When it was written down, in seconds since 1970."""

    def reported(self, source: Source = "planner", **changes: object) -> Self:
        """Returns a new entry about the same thing, which replaces this one."""
        new = {"source": source, "id": uuid4().hex, "entered": time.time()}
        return msgspec.structs.replace(self, **new, **changes)


class Named(Entry, frozen=True, kw_only=True):
    """Some products are new, or have another code or name."""

    products: dict[str, tuple[str, str]]
    """The code and the name, by the product's id."""


class Made(Entry, frozen=True, kw_only=True):
    """A run has made film of a product, since time last passed."""

    run: int
    day: date
    """The day of the run's row. It is not that of `at` where extruders' days begin apart."""
    extruder: str
    batch: str
    product: str
    planned: Decimal
    amount: Decimal
    """The good film, before the waste of printing and sealing."""
    scrap: Decimal = NOTHING
    good_share: Decimal
    """The share of the film that becomes goods."""
    ready: date | None
    """The day on which the goods enter the stock, or None if they do so at once."""
    centre: str = ""
    """The centre at which the film waits from the day `ready`, if the product has steps."""
    stated_rate: float = 0
    """The figure in the tables from which its rate followed. It may have changed since."""


class Worked(Entry, frozen=True, kw_only=True):
    """A centre has worked film of a product, since time last passed."""

    day: date
    centre: str
    product: str
    planned: Decimal
    amount: Decimal
    """The film, before waste. If it is only assumed, it is no more than was waiting."""
    scrap: Decimal = NOTHING
    route: tuple[str, ...]
    """All of the product's centres, in their order."""
    next_day: date
    """The day from which the film can be at the next of them."""
    good_share: Decimal
    """The share of the film that becomes goods after the last."""


class Mounted(Entry, frozen=True, kw_only=True):
    """An extruder has a run on it. The fields are the opening columns of the extruders table."""

    extruder: str
    run: int
    """The run's number, or 0 if the record has not seen it start."""
    batch: str
    film: str
    changeover_left: int
    min_run_left: int
    lot_left: int = 0


class Stopped(Entry, frozen=True, kw_only=True):
    """An extruder stands. A later entry with the same beginning says better until when."""

    extruder: str
    since: datetime
    until: datetime
    reason: str
    lost: tuple[tuple[date, str, int], ...]
    """The date, start and minutes of the shifts that it takes, to give back if it ends sooner."""


class Passed(Entry, frozen=True, kw_only=True):
    """Time has moved on to this moment. The assumptions about it are entries of their own."""

    last_shift_end: datetime | None = None
    """When the work of the day ended, if the whole day is over and the calendar has starts."""


class Closed(Entry, frozen=True, kw_only=True):
    """The day has been closed. The next morning's files may have ended it before."""


class Shipped(Entry, frozen=True, kw_only=True):
    """Goods have left for an order line, since the last day ended."""

    line: LineId
    amount: Decimal
    may_lack: Decimal = NOTHING
    """The largest rest that is written off as within the tolerance."""
    is_answer: bool = False
    """Whether it answers a question, and so takes the morning's files into account."""


class Supply(NamedTuple):
    """What a day was planned to do with one product's outlets."""

    sent: Decimal
    kept: Decimal
    """What the factory was to keep. The outlets get less before it does."""
    sales: Decimal


class Supplied(Entry, frozen=True, kw_only=True):
    """The outlets have had their goods, and their sales."""

    products: dict[str, Supply]


class Counted(Entry, frozen=True, kw_only=True):
    """This much is on the shelf."""

    amounts: dict[str, Decimal]
    store: Literal["stock", "outlet"] = "stock"
    at_closing: bool = False
    """Whether it was entered with the closing, and so is older than the next morning's files."""
    corrects: str = ""
    """The id of the count whose place in time it takes."""


class Arriving(Entry, frozen=True, kw_only=True):
    """These goods are on their way to the stock, in place of what was known of their products."""

    products: dict[str, dict[date, Decimal]]
    at_centres: dict[str, dict[str, dict[date, Decimal]]] = msgspec.field(default_factory=dict)
    """The film that waits of these products, by product, centre and the day from which it does."""


class Listed(Entry, frozen=True, kw_only=True):
    """These order lines are open, and no others."""

    rows: tuple[OrderRow, ...]
    cancelled: tuple[OrderRow, ...] = ()
    delivered: tuple[OrderRow, ...] = ()
    """The lines whose status says that they are delivered or invoiced."""


class Edited(Entry, frozen=True, kw_only=True):
    """The planner has added, changed or removed an order line by hand."""

    line: LineId | None
    """The line as it was known, or None for a new one."""
    row: OrderRow
    """The line as it is now, but with the change of its amount in place of the amount."""


class Followed(Entry, frozen=True, kw_only=True):
    """The planner has said whether a line that was taken as shipped has only a new date."""

    line: LineId
    is_same_line: bool


class Withdrawn(Entry, frozen=True, kw_only=True):
    """Some entries were taken back, and count for nothing."""

    ids: tuple[str, ...]


class Station(NamedTuple):
    """An extruder or a centre."""

    name: str
    is_centre: bool = False


class Report(Entry, frozen=True, kw_only=True):
    """What all reports from the floor have. They become facts when time passes over them."""

    station: Station
    time: datetime
    """When it happened, on the plant's clock."""


class Produced(Report, frozen=True, kw_only=True):
    """A run or a job has made this much more of a product, on one working day."""

    day: date
    run: int = 0
    batch: str = ""
    product: str
    name: str
    """The product's name as it was published."""
    amount: Decimal | None
    """The good film, or None if only scrap is reported."""
    scrap: Decimal = NOTHING


class Halted(Report, frozen=True, kw_only=True):
    """An extruder has stopped."""

    reason: str


class Restarted(Report, frozen=True, kw_only=True):
    """An extruder runs again."""

    stop: str
    """The id of the report that it had stopped."""


class TakenBack(Report, frozen=True, kw_only=True):
    """The report with this id was a slip."""

    report: str


class TakenIn(Entry, frozen=True, kw_only=True):
    """These reports from the floor have become facts."""

    ids: tuple[str, ...]


AnyEntry = (
    Named
    | Made
    | Worked
    | Mounted
    | Stopped
    | Passed
    | Closed
    | Shipped
    | Supplied
    | Counted
    | Arriving
    | Listed
    | Edited
    | Followed
    | Withdrawn
    | Produced
    | Halted
    | Restarted
    | TakenBack
    | TakenIn
)
_DECODER = msgspec.json.Decoder(AnyEntry)


def as_json(entry: Entry) -> str:
    """Returns the entry as it is stored."""
    return msgspec.json.encode(entry).decode()


def from_json(text: str) -> Entry:
    """Returns the entry that was stored as this text. Raises `ValueError` if it is damaged."""
    entry: Entry = _DECODER.decode(text)
    return entry


@dataclass(frozen=True, eq=False)
class Record:
    """A plant's entries in the order in which they were written down. It only ever grows."""

    entries: tuple[Entry, ...] = ()

    def __add__(self, entries: Iterable[Entry]) -> "Record":
        added = tuple(entries)
        return Record(self.entries + added) if added else self

    def __bool__(self) -> bool:
        return bool(self.entries)
