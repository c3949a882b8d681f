"""Named plans with their versions. Saving only ever adds."""

import sqlite3
import time
from itertools import count
from typing import Any, NamedTuple

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.store.content import Content, packed, unpacked
from mbptm.store.database import Database

DELETED_DAYS = 30
LONGEST_NAME = 200

_SAVED = """SELECT id, number, kind, name, saved_at, note, deleted_at
    FROM plans JOIN versions ON plan = id"""
_IS_LATEST = "number = (SELECT max(number) FROM versions WHERE plan = id)"


class Saved(NamedTuple):
    """One version of a plan."""

    id: int
    number: int
    kind: str
    name: str
    saved_at: float
    note: str
    deleted_at: float | None


class Shelf:
    def __init__(self, database: Database) -> None:
        self._transaction = database.transaction

    def plans(self) -> list[Saved]:
        """The latest version of each, deleted ones included, newest first."""
        return self._saved(f"WHERE {_IS_LATEST} ORDER BY saved_at DESC")

    def versions(self, plan: int) -> list[Saved]:
        return self._saved("WHERE id = ? ORDER BY number DESC", plan)

    def every_version(self, kind: str) -> list[Saved]:
        """Of the plans that are not deleted, newest first."""
        return self._saved("WHERE kind = ? AND deleted_at IS NULL ORDER BY saved_at DESC", kind)

    def named(self, kind: str, name: str) -> Saved | None:
        with self._transaction() as db:
            return _named(db, kind, name)

    def content(self, saved: Saved) -> dict[str, Any]:
        with self._transaction() as db:
            query = "SELECT content FROM versions WHERE plan = ? AND number = ?"
            row = db.execute(query, saved[:2]).fetchone()
        if row is None:
            raise InputError([Problem("no_such_plan", value=saved.name)])
        return unpacked(row[0])

    def save(
        self, kind: str, name: str, content: Content, note: str, seen: tuple[int, ...] | None
    ) -> Saved:
        """Add a version. `seen` is the id and number that the user started from, () if none.

        Unless it is None, a plan of this name that has moved on since is refused.
        """
        data = packed(content)
        with self._transaction(write=True) as db:
            latest = _named(db, kind, name)
            if latest and seen is not None and latest[:2] != seen:
                cause = "saved_meanwhile" if seen[:1] == (latest.id,) else "name_taken"
                raise InputError([Problem(cause, value=name)])
            plan = latest.id if latest else _new_plan(db, kind, name)
            return _add_version(db, plan, note, data)

    def restore(self, earlier: Saved) -> Saved:
        """Make an earlier version the latest, by adding a copy of it."""
        data = packed(self.content(earlier))
        with self._transaction(write=True) as db:
            return _add_version(db, earlier.id, earlier.note, data)

    def duplicate(self, saved: Saved) -> None:
        data = packed(self.content(saved))
        with self._transaction(write=True) as db:
            _add_version(db, _new_plan(db, saved.kind, _free_name(db, saved)), saved.note, data)

    def rename(self, saved: Saved, name: str) -> None:
        with self._transaction(write=True) as db:
            if (other := _named(db, saved.kind, name)) and other.id != saved.id:
                raise InputError([Problem("name_taken", value=name)])
            db.execute("UPDATE plans SET name = ? WHERE id = ?", (name, saved.id))

    def delete(self, saved: Saved) -> None:
        with self._transaction(write=True) as db:
            db.execute("UPDATE plans SET deleted_at = ? WHERE id = ?", (time.time(), saved.id))

    def undelete(self, saved: Saved) -> None:
        with self._transaction(write=True) as db:
            db.execute(
                "UPDATE plans SET name = ?, deleted_at = NULL WHERE id = ? AND deleted_at",
                (_free_name(db, saved), saved.id),
            )

    def clear_deleted(self) -> None:
        with self._transaction(write=True) as db:
            db.execute(
                "DELETE FROM plans WHERE deleted_at < ?", [time.time() - DELETED_DAYS * 86400]
            )

    def _saved(self, clause: str, *values: object) -> list[Saved]:
        with self._transaction() as db:
            return [Saved(*row) for row in db.execute(f"{_SAVED} {clause}", values)]


def _named(db: sqlite3.Connection, kind: str, name: object) -> Saved | None:
    if not isinstance(name, str) or not name.strip() or len(name) > LONGEST_NAME:
        raise refusal("bad_plan_name", most=LONGEST_NAME)
    query = f"{_SAVED} WHERE kind = ? AND name = ? AND deleted_at IS NULL AND {_IS_LATEST}"
    row = db.execute(query, (kind, name)).fetchone()
    return Saved(*row) if row else None


def _free_name(db: sqlite3.Connection, saved: Saved) -> str:
    stem = saved.name[: LONGEST_NAME - 10]
    names = (f"{stem} ({number})" if number > 1 else saved.name for number in count(1))
    return next(name for name in names if not _named(db, saved.kind, name))


def _new_plan(db: sqlite3.Connection, kind: str, name: str) -> int:
    return db.execute("INSERT INTO plans (kind, name) VALUES (?, ?)", (kind, name)).lastrowid or 0


def _add_version(db: sqlite3.Connection, plan: int, note: str, data: bytes) -> Saved:
    db.execute(
        "INSERT INTO versions SELECT ?, count(*) + 1, ?, ?, ? FROM versions WHERE plan = ?",
        (plan, time.time(), note, data, plan),
    )
    return Saved(*db.execute(f"{_SAVED} WHERE id = ? AND {_IS_LATEST}", [plan]).fetchone())
