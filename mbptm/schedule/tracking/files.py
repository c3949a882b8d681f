"""What has come from files, and whether it has come before."""

from collections.abc import Collection
from typing import NamedTuple

from mbptm.schedule.record.entries import OPENING, Arriving, Counted, Entry, Listed
from mbptm.schedule.record.ledger import Ledger

ClosedLines = Collection[tuple[str, str, str]]
"""The number, product and ISO date of each of some lines."""


class FromFiles(NamedTuple):
    """What of a plant's tables has just come from files. It is stored under these names."""

    parts: Collection[str] = ()
    """Any of "orders", "stock", "arrivals", "opening_stock" and "opening_outlet"."""
    cancelled: ClosedLines = ()
    delivered: ClosedLines = ()
    are_of_the_morning: bool = False
    """Whether they were exported before the day's work, though the plant has moved on since."""


def kind_of(entry: Entry) -> str:
    """Returns "orders", "stock", "outlet" or "arrivals" if a file could say this, or nothing."""
    if isinstance(entry, Counted):
        return entry.store
    return {Listed: "orders", Arriving: "arrivals"}.get(type(entry), "")


def todays(ledger: Ledger, kind: str) -> Entry | None:
    """Returns the last file of a kind that has come since the present day began."""
    files = [entry for entry in ledger.entries if entry.source == "file" and kind_of(entry) == kind]
    return files[-1] if files and files[-1].at >= ledger.morning else None


def repeats_todays(entry: Entry, ledger: Ledger) -> bool:
    """Says whether a file's entry says the same as the last of its kind, which came today."""
    last = todays(ledger, kind_of(entry))
    return last is not None and _content(last) == _content(entry)


def repeats_an_earlier_day(entry: Entry, ledger: Ledger) -> bool:
    """Says whether a file's entry says the same as one of an earlier day, or as the opening."""
    if ledger.now.is_start:
        return False
    of_its_kind = [other for other in ledger.entries if kind_of(other) == kind_of(entry)]
    opening = [_content(other) for other in of_its_kind if other.at == OPENING] or [{}]
    files = [other for other in of_its_kind if other.source == "file" and other.at < ledger.morning]
    return _content(entry) in [*opening, *map(_content, files)]


def _content(entry: Entry) -> object:
    if isinstance(entry, Listed):
        return entry.rows, entry.cancelled, entry.delivered
    assert isinstance(entry, Counted | Arriving)
    amounts = entry.amounts if isinstance(entry, Counted) else entry.products
    content: dict[object, object] = {key: amount for key, amount in amounts.items() if amount}
    if isinstance(entry, Arriving):
        content |= {(product, "at centres"): film for product, film in entry.at_centres.items()}
    return content
