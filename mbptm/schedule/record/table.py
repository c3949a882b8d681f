"""A record as a table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from mbptm.schedule.record.entries import (
    Arriving,
    Closed,
    Counted,
    Edited,
    Entry,
    Halted,
    LineId,
    Listed,
    Made,
    Named,
    OrderRow,
    Produced,
    Record,
    Restarted,
    Shipped,
    Stopped,
    Worked,
)
from mbptm.schedule.record.floor import taken_back
from mbptm.schedule.record.ledger import Ledger, ledger_of

_TYPES = {
    "date": "datetime64[s]",
    "time": "datetime64[s]",
    "entry": "str",
    "source": "str",
    "product": "str",
    "order": "str",
    "due": "datetime64[s]",
    "extruder": "str",
    "run": "Int64",
    "amount": "float",
    "planned": "float",
    "scrap": "float",
    "until": "datetime64[s]",
    "note": "str",
    "stands": "bool",
}


def record_table(record: Record) -> pd.DataFrame:
    """Returns the table that `Schedule.record` describes."""
    ledger = ledger_of(record)
    standing = {entry.id for entry in ledger.entries} - taken_back(ledger.reports).keys()
    labels = [entry.products for entry in record.entries if isinstance(entry, Named)]
    # A withdrawn entry may be the only one that names a product.
    names = {key: name for named in (*labels, ledger.products) for key, (_, name) in named.items()}
    rows = [
        {
            "date": None if entry.at.is_start else entry.at.day,
            "time": entry.at.time,
            "entry": type(entry).__name__.lower(),
            "source": entry.source,
            "stands": entry.id in standing,
            **cells,
        }
        for entry in record.entries
        for cells in _rows_of(entry, ledger)
    ]
    table = pd.DataFrame(rows, columns=list(_TYPES))
    return table.assign(product=table["product"].map(names)).astype(_TYPES)


def _rows_of(entry: Entry, ledger: Ledger) -> Iterator[dict[str, Any]]:
    """Yields the cells that are an entry's own, for each row that it has in the table."""
    match entry:
        case Made():
            names = ("product", "extruder", "run", "amount", "planned", "scrap")
            yield {name: getattr(entry, name) for name in names} | {"note": entry.batch}
        case Worked():
            amount = ledger.stock.queues.worked.get(entry.id, entry.amount)
            job = {"product": entry.product, "planned": entry.planned, "note": entry.centre}
            yield job | {"amount": amount, "scrap": entry.scrap or None}
        case Shipped():
            yield from _shipment(entry, ledger)
        case Counted():
            for product, amount in entry.amounts.items():
                yield {"product": product, "amount": amount, "note": entry.store}
        case Arriving():
            for product, by_day in entry.products.items():
                for ready, amount in by_day.items():
                    yield {"product": product, "due": ready, "amount": amount}
                for centre, film in entry.at_centres.get(product, {}).items():
                    for since, amount in film.items():
                        yield {"product": product, "due": since, "amount": amount, "note": centre}
        case Listed():
            yield from (_line(row) | {"amount": row.amount} for row in entry.rows)
            yield from (_line(row) | {"note": "cancelled"} for row in entry.cancelled)
        case Edited():
            yield _line(entry.row) | {"amount": entry.row.amount}
        case Stopped():
            stop = {"extruder": entry.extruder, "until": entry.until, "note": entry.reason}
            yield stop | {"entry": "stop", "time": entry.since}
        case Closed():
            yield {}
        case Produced():
            where = "note" if entry.station.is_centre else "extruder"
            output = {"product": entry.product, "amount": entry.amount, "scrap": entry.scrap}
            yield output | {where: entry.station.name, "run": entry.run or None}
        case Halted():
            yield {"extruder": entry.station.name, "note": entry.reason}
        case Restarted():
            yield {"extruder": entry.station.name}


def _shipment(shipped: Shipped, ledger: Ledger) -> Iterator[dict[str, Any]]:
    """Yields what has left, or else what was said to have left, which no longer stands."""
    left = ledger.book.left.get(shipped.id)
    cells = _line(shipped.line)
    if shipped.source != "assumed":
        yield cells | {"amount": shipped.amount}
    elif left:
        yield cells | {"amount": left, "planned": shipped.amount}
    elif shipped.amount:
        yield cells | {"amount": shipped.amount, "planned": shipped.amount, "stands": False}


def _line(line: LineId | OrderRow) -> dict[str, Any]:
    return {"product": line.product, "order": line.order, "due": line.date}
