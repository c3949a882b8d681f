"""The SQLite file: its format, its migrations, and what can go wrong with it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from mbptm.words.catalogue import _
from mbptm.words.sentences import STORE_FAULTS

APPLICATION_ID = int.from_bytes(b"MBPT")

MIGRATIONS = [
    [
        """CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, name TEXT NOT NULL,
            deleted_at REAL)""",
        "CREATE UNIQUE INDEX names ON plans (kind, name) WHERE deleted_at IS NULL",
        """CREATE TABLE versions (
            plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE, number INTEGER NOT NULL,
            saved_at REAL NOT NULL, note TEXT NOT NULL, content BLOB NOT NULL,
            PRIMARY KEY (plan, number))""",
        """CREATE TABLE drafts (
            id TEXT PRIMARY KEY, browser TEXT NOT NULL, kind TEXT NOT NULL, title TEXT NOT NULL,
            saved_at REAL NOT NULL, content BLOB NOT NULL)""",
        "CREATE INDEX latest ON drafts (browser, kind, saved_at)",
    ],
    # Contents may now hold what an earlier mbptm cannot open, such as a schedule.
    [],
    # Likewise the aim "on-time", and runs that cross midnight.
    [],
    # Likewise codes, and what a plant remembers of its exports and its deliveries.
    [],
    # Likewise arrivals, and the products' lead days, waste and minimum stock.
    [],
]
"""Entry n takes a file from format version n to n + 1. Released entries never change."""

_CAUSES = {
    sqlite3.SQLITE_BUSY: "locked",
    sqlite3.SQLITE_LOCKED: "locked",
    sqlite3.SQLITE_READONLY: "read_only",
    sqlite3.SQLITE_FULL: "full",
    sqlite3.SQLITE_CORRUPT: "damaged",
    sqlite3.SQLITE_NOTADB: "damaged",
}


class StoreError(OSError):
    """The file of saved plans cannot be used. It is left as it was."""


def default_path() -> Path:
    folder = os.environ.get("MBPTM_DATA") or platformdirs.user_data_dir("mbptm", appauthor=False)
    return Path(folder).expanduser() / "plans.sqlite"


class Database:
    """Each use opens its own connection, so threads and processes can share the file.

    SQLite's default journal is kept: it leaves one file to back up.
    """

    def __init__(self, path: Path, patience: float) -> None:
        self.path, self._patience, self._checked = path.absolute(), patience, False

    def error(self, cause: str, **details: object) -> StoreError:
        return StoreError(_(STORE_FAULTS[cause], path=self.path, **details))

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self.error("unusable", reason=error.strerror) from error
        try:
            with closing(
                sqlite3.connect(self.path, timeout=self._patience, isolation_level=None)
            ) as db:
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                # A file that may only be read stays readable for as long as its tables suit.
                if (pending := MIGRATIONS[self._version(db) :]) and (write or any(pending)):
                    self._migrate(db)
                yield db
                db.execute("COMMIT")
        except sqlite3.Error as error:
            cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF, "unusable")
            raise self.error(cause, reason=error) from error

    def _version(self, db: sqlite3.Connection) -> int:
        [owner], [version] = (
            db.execute(f"PRAGMA {name}").fetchone() for name in ("application_id", "user_version")
        )
        if owner != APPLICATION_ID and db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise self.error("foreign")
        if version > len(MIGRATIONS):
            raise self.error("newer")
        # Writing to a damaged file could destroy what can still be rescued.
        if not self._checked and db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise self.error("damaged")
        self._checked = True
        return int(version)

    def _migrate(self, db: sqlite3.Connection) -> None:
        # Take the write lock and look again: another process may be migrating too.
        db.execute("ROLLBACK")
        db.execute("BEGIN IMMEDIATE")
        for statements in MIGRATIONS[self._version(db) :]:
            for statement in statements:
                db.execute(statement)
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
