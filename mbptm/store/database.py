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
"""The number in an SQLite file's header that marks the file as this program's."""
SECONDS_A_DAY = 24 * 60 * 60
"""The length of a day in the tables' times, which are seconds since 1970."""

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
    # Each plant's record. Contents say how many of its entries they reflect.
    [
        """CREATE TABLE entries (
            plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE, number INTEGER NOT NULL,
            entry TEXT NOT NULL, PRIMARY KEY (plan, number))""",
    ],
    # What is published, what the floor reports, and what its devices remember.
    [
        """CREATE TABLE publications (
            number INTEGER PRIMARY KEY AUTOINCREMENT,
            plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
            first_day TEXT NOT NULL, content BLOB NOT NULL)""",
        """CREATE TABLE reports (
            number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE,
            plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
            station TEXT NOT NULL, entry TEXT NOT NULL)""",
        "CREATE TABLE devices (id TEXT PRIMARY KEY, content TEXT NOT NULL)",
    ],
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
"""The key in `STORE_FAULTS` for each of SQLite's primary result codes that has its own sentence."""
_PRIMARY_CODE_BITS = 0xFF


class StoreError(OSError):
    """The error for a file of saved plans that cannot be used. The file is left as it was.

    The message says why: the file may be locked, read-only, damaged, on a full disk, from a
    newer mbptm, or another program's.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "notes.txt")
        ...     _ = path.write_text("These are no saved plans.")
        ...     try:
        ...         mbptm.Store(path).names()
        ...     except mbptm.StoreError as error:
        ...         print("is damaged" in str(error))
        True
    """


def default_path() -> Path:
    """Returns the dashboard's file: in the folder MBPTM_DATA, or else in the user's data folder."""
    folder = os.environ.get("MBPTM_DATA") or platformdirs.user_data_dir("mbptm", appauthor=False)
    return Path(folder).expanduser() / "plans.sqlite"


def has_table(db: sqlite3.Connection, name: str) -> bool:
    """Says whether the file has a table. One of an earlier format gets it at the next write."""
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [name]).fetchone())


def _only_add_tables(migrations: list[list[str]]) -> bool:
    """Says whether a file that lacks these migrations has all its tables as they are to be."""
    statements = [statement for migration in migrations for statement in migration]
    return all(statement.startswith("CREATE TABLE") for statement in statements)


class Database:
    """The SQLite file at `path`. A use waits up to `patience` seconds for another's lock.

    Each use opens its own connection, so threads and processes can share the file.
    SQLite's default journal is kept: it leaves one file to back up.
    """

    def __init__(self, path: Path, patience: float) -> None:
        self.path = path.absolute()
        self._patience = patience
        self._is_known_intact = False

    def error(self, cause: str, **details: object) -> StoreError:
        """Returns the error that names this file and a cause from `STORE_FAULTS`."""
        return StoreError(_(STORE_FAULTS[cause], path=self.path, **details))

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Yields a connection whose work is committed if the block ends without an error.

        The file is first made or migrated, if need be. SQLite's errors become `StoreError`.
        """
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self.error("unusable", reason=error.strerror) from error
        try:
            db = sqlite3.connect(self.path, timeout=self._patience, isolation_level=None)
            with closing(db):
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                pending = self._pending_migrations(db)
                # A file that may only be read stays readable for as long as its tables suit.
                if pending and (write or not _only_add_tables(pending)):
                    self._migrate(db)
                yield db
                db.execute("COMMIT")
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE_BITS
            raise self.error(_CAUSES.get(code, "unusable"), reason=error) from error

    def _pending_migrations(self, db: sqlite3.Connection) -> list[list[str]]:
        """Returns the migrations that the file lacks. Raises if the file must be left alone."""
        [owner] = db.execute("PRAGMA application_id").fetchone()
        [version] = db.execute("PRAGMA user_version").fetchone()
        if owner != APPLICATION_ID and db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise self.error("foreign")
        if version > len(MIGRATIONS):
            raise self.error("newer")
        self._refuse_damage(db)
        return MIGRATIONS[version:]

    def _refuse_damage(self, db: sqlite3.Connection) -> None:
        """Checks the file once. Writing to a damaged one could destroy what can be rescued."""
        if self._is_known_intact:
            return
        if db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise self.error("damaged")
        self._is_known_intact = True

    def _migrate(self, db: sqlite3.Connection) -> None:
        # Take the write lock and look again: another process may be migrating too.
        db.execute("ROLLBACK")
        db.execute("BEGIN IMMEDIATE")
        for statements in self._pending_migrations(db):
            for statement in statements:
                db.execute(statement)
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
