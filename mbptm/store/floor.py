"""What the floor sees and says: publications, reports, and what its devices remember."""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from mbptm.schedule.publication.data import Publication
from mbptm.schedule.record.entries import Report, Station, as_json, from_json
from mbptm.store.content import damaged
from mbptm.store.database import Database, has_table

_REPORTS_AT_A_STATION = 500
"""The latest reports of a station that its page goes by. They reach back for weeks."""


class Published(NamedTuple):
    """A publication in the store."""

    number: int
    plan: int
    """The id of the saved plan whose schedule it is."""
    publication: Publication


class Device(msgspec.Struct, frozen=True):
    """What is remembered for a browser on the floor. It is stored under these names."""

    station: Station | None = None
    is_for_sales: bool = False
    """Whether it shows the orders, and no station."""
    seen: tuple[tuple[Station, int], ...] = ()
    """Each station that it has shown, with the number of the publication that was seen there."""
    key: str = ""
    """What shows that it has given the floor's password."""


class Floor:
    """The publications and the reports in a database. Both are only ever added to."""

    def __init__(self, database: Database) -> None:
        self._transaction = database.transaction

    def published(self, number: int | None = None) -> Published | None:
        """Returns the publication with this number, or the latest, unless its plan is deleted."""
        query = """SELECT number, plan, content FROM publications JOIN plans ON plan = id
            WHERE number = coalesce(?, (SELECT max(number) FROM publications))
            AND deleted_at IS NULL"""
        for its_number, plan, content in self._rows(query, number):
            return Published(its_number, plan, _unpacked(content))
        return None

    def publications(self, plan: int, last_day: date) -> Iterator[Publication]:
        """Yields a plan's publications that begin by a day, newest first, as they are needed."""
        query = """SELECT number FROM publications WHERE plan = ? AND first_day <= ?
            ORDER BY number DESC"""
        for [number] in self._rows(query, plan, last_day.isoformat()):
            if published := self.published(number):
                yield published.publication

    def report(self, plan: int, reports: Sequence[Report]) -> None:
        """Saves all of the reports or none. One that is saved already is not saved again."""
        rows = [(report.id, plan, _key(report.station), as_json(report)) for report in reports]
        with self._transaction(write=True) as db:
            db.executemany(
                """INSERT INTO reports (id, plan, station, entry) VALUES (?, ?, ?, ?)
                ON CONFLICT (id) DO NOTHING""",
                rows,
            )

    def reports_after(self, plan: int, known: str) -> list[Report]:
        """Returns a plan's reports that came after the one with this id, or else all of them."""
        query = """SELECT entry FROM reports WHERE plan = ?1 AND number >
            coalesce((SELECT number FROM reports WHERE id = ?2 AND plan = ?1), 0) ORDER BY number"""
        return _reports(self._rows(query, plan, known))

    def reports_at(self, plan: int, station: Station) -> list[Report]:
        """Returns a station's recent reports, oldest first."""
        query = """SELECT entry FROM reports WHERE plan = ? AND station = ?
            ORDER BY number DESC LIMIT ?"""
        return _reports(self._rows(query, plan, _key(station), _REPORTS_AT_A_STATION))[::-1]

    def news(self) -> tuple[Any, ...]:
        """Returns something that is quick to get, and changes with each publication and report."""
        query = "SELECT (SELECT max(number) FROM publications), (SELECT max(number) FROM reports)"
        return tuple(self._rows(query))

    def device(self, browser: str) -> Device:
        """Returns what is remembered for the browser with this mark."""
        for [content] in self._rows("SELECT content FROM devices WHERE id = ?", _hidden(browser)):
            return msgspec.json.decode(content, type=Device)
        return Device()

    def remember(self, browser: str, **changes: Any) -> None:
        """Changes some of what is remembered for a browser."""
        content = msgspec.json.encode(msgspec.structs.replace(self.device(browser), **changes))
        with self._transaction(write=True) as db:
            db.execute("REPLACE INTO devices VALUES (?, ?)", (_hidden(browser), content.decode()))

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._transaction() as db:
            return db.execute(query, values).fetchall() if has_table(db, "reports") else []


def add_publication(db: sqlite3.Connection, plan: int, publication: Publication) -> None:
    """Adds a publication, within the transaction that saves its plan's version."""
    content = zlib.compress(msgspec.json.encode(publication))
    row = plan, publication.days[0].isoformat(), content
    db.execute("INSERT INTO publications (plan, first_day, content) VALUES (?, ?, ?)", row)


@lru_cache(maxsize=8)
def _unpacked(content: bytes) -> Publication:
    """Returns a publication. All devices share one copy."""
    try:
        return msgspec.json.decode(zlib.decompress(content), type=Publication)
    except (zlib.error, ValueError) as error:
        raise damaged() from error


def _reports(rows: Sequence[tuple[str]]) -> list[Report]:
    try:
        entries = [from_json(text) for [text] in rows]
    except ValueError as error:
        raise damaged() from error
    return [entry for entry in entries if isinstance(entry, Report)]


def _key(station: Station) -> str:
    return msgspec.json.encode(station).decode()


def _hidden(browser: str) -> str:
    """Returns a hash of the mark, so that a backup holds nothing to sign in with."""
    return hashlib.sha256(browser.encode()).hexdigest()
