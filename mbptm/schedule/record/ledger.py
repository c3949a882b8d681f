"""Goes through a record in the order of time, to find how the plant stands at its end."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from weakref import WeakKeyDictionary

from mbptm.schedule.record.book import Book
from mbptm.schedule.record.entries import (
    FIRST_MORNING,
    Arriving,
    Closed,
    Counted,
    Edited,
    Entry,
    Followed,
    LineId,
    Listed,
    Made,
    Moment,
    Mounted,
    Named,
    Passed,
    Record,
    Report,
    Shipped,
    Stopped,
    Supplied,
    TakenIn,
    Worked,
)
from mbptm.schedule.record.exports import Export
from mbptm.schedule.record.questions import Question
from mbptm.schedule.record.sequence import in_effect
from mbptm.schedule.record.stock import Stock


class Ledger:
    """All that follows from some entries. Nothing changes it once it is made.

    Attributes:
        entries: The entries that stand, in the order in which they took effect.
        products: The code and the name of each product, by its id.
        now: The moment up to which time has passed.
        last_day_end: The end of the latest day that is over, if any is.
        last_time: The latest time within a day to which the plant was moved on, if any.
        closings: The entry with which each day was closed.
        mounted: What is on each extruder, by its name.
        stops: The stops of all extruders.
        reports: All that the floor has reported.
        taken_in: The ids of those reports that have become facts.
        export: The latest export of orders, unless a day has ended since.
        questions: What that export leaves in doubt. The ledger has taken the proposals.
        last_run_number: The highest number of any run that has begun.
    """

    def __init__(self, entries: Iterable[Entry]) -> None:
        """Takes in entries that are in the order of `in_effect`."""
        self.entries = list(entries)
        self.products: dict[str, tuple[str, str]] = {}
        self.stock = Stock()
        self.book = Book(self.stock)
        self.now = FIRST_MORNING
        self.last_day_end: Passed | None = None
        self.last_time: datetime | None = None
        self.closings: dict[date, Closed] = {}
        self.mounted: dict[str, Mounted] = {}
        self.stops: list[Stopped] = []
        self.reports: list[Report] = []
        self.taken_in: set[str] = set()
        self.export: Export | None = None
        self.last_run_number = 0
        self._has_made_film: dict[tuple[Moment, int], bool] = {}
        self._followed: dict[Moment, dict[LineId, bool]] = defaultdict(dict)
        for entry in self.entries:
            if isinstance(entry, Made):
                self._note_film(entry)
        for entry in self.entries:
            self._take(entry)
        self.questions: list[Question] = self.export.settle() if self.export else []

    @property
    def unclosed_day(self) -> date | None:
        """The day that the next morning's files have ended, and that nobody has closed yet."""
        is_unclosed = self.now.is_day_end and self.now.day not in self.closings
        return self.now.day if is_unclosed else None

    @property
    def morning(self) -> Moment:
        """The moment at which the present day began."""
        return self.last_day_end.at if self.last_day_end else FIRST_MORNING

    def name_of(self, product: str) -> str:
        """Returns the present name of the product with this id."""
        _code, name = self.products[product]
        return name

    def _note_film(self, made: Made) -> None:
        stretch = made.at, made.run
        self._has_made_film[stretch] = self._has_made_film.get(stretch) or made.amount > 0

    def _take(self, entry: Entry) -> None:
        match entry:
            case Named():
                self.products |= entry.products
            case Made():
                self.stock.make(entry)
            case Worked():
                self.stock.work(entry)
            case Mounted():
                self._mount(entry)
            case Stopped() if entry.until > entry.since:
                self.stops.append(entry)
            case Report():
                self.reports.append(entry)
            case TakenIn():
                self.taken_in.update(entry.ids)
            case Passed():
                self._pass(entry)
            case Closed():
                self.closings[entry.at.day] = entry
            case Shipped():
                self.book.ship(entry)
            case Supplied():
                self.stock.supply(entry)
                self.stock.surplus.clear()
            case Counted():
                self.stock.count(entry)
            case Arriving():
                self.stock.expect(entry)
            case Listed():
                self._settle_export()
                self.export = Export(entry, self.book, self.stock, self._followed[entry.at])
            case Edited():
                self.book.edit(entry)
            case Followed():
                self._followed[entry.at][entry.line] = entry.is_same_line

    def _mount(self, mounted: Mounted) -> None:
        """Puts a run on its extruder, unless it was only planned, and made nothing after all."""
        self.last_run_number = max(self.last_run_number, mounted.run)
        has_run = self._has_made_film.get((mounted.at, mounted.run), True)
        if has_run or mounted.source != "assumed":
            self.mounted[mounted.extruder] = mounted

    def _pass(self, passed: Passed) -> None:
        moment = self.now = passed.at
        if not moment.is_day_end:
            self.last_time = moment.time
            self.stock.surplus.clear()  # The rest of the day is planned with it.
            return
        day_before = self.morning
        self.last_day_end = passed
        self._settle_export()
        since = moment.day if day_before.is_start else day_before.day + timedelta(days=1)
        self.book.note_due(since, moment.day)
        self.stock.forget_missing(but_of=self.book.untested_assumptions())
        self.stock.receive(moment)

    def _settle_export(self) -> None:
        if self.export:
            self.export.settle()
            self.export = None


_LEDGERS: WeakKeyDictionary[Record, Ledger] = WeakKeyDictionary()


def ledger_of(record: Record) -> Ledger:
    """Returns what follows from the record. It is worked out once for as long as that is in use."""
    if record not in _LEDGERS:
        _LEDGERS[record] = Ledger(in_effect(record))
    return _LEDGERS[record]
