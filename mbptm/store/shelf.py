"""Named plans with their versions. Saving only ever adds."""

import sqlite3
import time
from typing import Any, NamedTuple

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.store.content import Content, packed, unpacked
from mbptm.store.database import SECONDS_A_DAY, Database

DELETED_DAYS = 30
"""The days for which a deleted plan can be brought back."""
LONGEST_NAME = 200
"""The most characters in a plan's name."""
_ROOM_FOR_NUMBER = 10
"""The characters that a copy's name keeps free for an ending like " (2)"."""

_SELECT_SAVED = """SELECT id, number, kind, name, saved_at, note, deleted_at
    FROM plans JOIN versions ON plan = id"""
_IS_LATEST = "number = (SELECT max(number) FROM versions WHERE plan = id)"


class Saved(NamedTuple):
    """One version of a plan, without its content. Times are in seconds since 1970."""

    id: int
    """The plan's id, which all of its versions share."""
    number: int
    """The version's number, counted from 1."""
    kind: str
    """The kind of plan: "batch" or "plant"."""
    name: str
    saved_at: float
    note: str
    deleted_at: float | None
    """When the plan was deleted, or None if it is not."""


class Shelf:
    """The saved plans in a database. Those of one kind that are not deleted differ in name."""

    def __init__(self, database: Database) -> None:
        self._transaction = database.transaction

    def plans(self) -> list[Saved]:
        """Returns the latest version of each plan, deleted ones included, newest first."""
        return self._select(f"WHERE {_IS_LATEST} ORDER BY saved_at DESC")

    def versions(self, plan: int) -> list[Saved]:
        """Returns all versions of the plan with this id, newest first."""
        return self._select("WHERE id = ? ORDER BY number DESC", plan)

    def every_version(self, kind: str) -> list[Saved]:
        """Returns all versions of the plans of one kind that are not deleted, newest first."""
        return self._select("WHERE kind = ? AND deleted_at IS NULL ORDER BY saved_at DESC", kind)

    def named(self, kind: str, name: str) -> Saved | None:
        """Returns the latest version of the plan of this name; None if it is absent or deleted."""
        with self._transaction() as db:
            return _named(db, kind, name)

    def content(self, saved: Saved) -> dict[str, Any]:
        """Returns what a version holds. Raises `InputError` if its plan has been cleared."""
        with self._transaction() as db:
            query = "SELECT content FROM versions WHERE plan = ? AND number = ?"
            row = db.execute(query, (saved.id, saved.number)).fetchone()
        if row is None:
            raise InputError([Problem("no_such_plan", value=saved.name)])
        [data] = row
        return unpacked(data)

    def save(
        self, kind: str, name: str, content: Content, note: str, seen: tuple[int, ...] | None
    ) -> Saved:
        """Adds a version to the plan of this name, which may be new, and returns that version.

        `seen` is the id and number of the version that the user started from, or () if none.
        If the name's latest version is another, `InputError` is raised. None skips this check.
        """
        data = packed(content)
        with self._transaction(write=True) as db:
            latest = _named(db, kind, name)
            if latest and seen is not None:
                _refuse_if_unseen(latest, seen)
            plan = latest.id if latest else _new_plan(db, kind, name)
            return _add_version(db, plan, note, data)

    def restore(self, earlier: Saved) -> Saved:
        """Makes an earlier version the latest by adding a copy of it, and returns the copy."""
        data = packed(self.content(earlier))
        with self._transaction(write=True) as db:
            return _add_version(db, earlier.id, earlier.note, data)

    def duplicate(self, saved: Saved) -> None:
        """Saves a copy of a version as a new plan, under a name like "Monday (2)"."""
        data = packed(self.content(saved))
        with self._transaction(write=True) as db:
            plan = _new_plan(db, saved.kind, _free_name(db, saved))
            _add_version(db, plan, saved.note, data)

    def rename(self, saved: Saved, name: str) -> None:
        """Gives a plan another name. Raises `InputError` if that is taken or not allowed."""
        with self._transaction(write=True) as db:
            namesake = _named(db, saved.kind, name)
            if namesake and namesake.id != saved.id:
                raise InputError([Problem("name_taken", value=name)])
            db.execute("UPDATE plans SET name = ? WHERE id = ?", (name, saved.id))

    def delete(self, saved: Saved) -> None:
        """Marks a plan as deleted, which frees its name but keeps its versions."""
        with self._transaction(write=True) as db:
            db.execute("UPDATE plans SET deleted_at = ? WHERE id = ?", (time.time(), saved.id))

    def undelete(self, saved: Saved) -> None:
        """Brings a deleted plan back, with a number after its name if that has been taken."""
        with self._transaction(write=True) as db:
            db.execute(
                "UPDATE plans SET name = ?, deleted_at = NULL WHERE id = ? AND deleted_at",
                (_free_name(db, saved), saved.id),
            )

    def clear_deleted(self) -> None:
        """Removes for good the plans that were deleted more than `DELETED_DAYS` ago."""
        with self._transaction(write=True) as db:
            oldest_kept = time.time() - DELETED_DAYS * SECONDS_A_DAY
            db.execute("DELETE FROM plans WHERE deleted_at < ?", [oldest_kept])

    def _select(self, clause: str, *values: object) -> list[Saved]:
        with self._transaction() as db:
            return [Saved(*row) for row in db.execute(f"{_SELECT_SAVED} {clause}", values)]


def _named(db: sqlite3.Connection, kind: str, name: object) -> Saved | None:
    """Returns the latest version of a name, if any. Raises if no plan may have such a name."""
    if not isinstance(name, str) or not name.strip() or len(name) > LONGEST_NAME:
        raise refusal("bad_plan_name", most=LONGEST_NAME)
    query = f"{_SELECT_SAVED} WHERE kind = ? AND name = ? AND deleted_at IS NULL AND {_IS_LATEST}"
    row = db.execute(query, (kind, name)).fetchone()
    return Saved(*row) if row else None


def _refuse_if_unseen(latest: Saved, seen: tuple[int, ...]) -> None:
    if seen == (latest.id, latest.number):
        return
    is_same_plan = seen[:1] == (latest.id,)
    cause = "saved_meanwhile" if is_same_plan else "name_taken"
    raise InputError([Problem(cause, value=latest.name)])


def _free_name(db: sqlite3.Connection, saved: Saved) -> str:
    """Returns the plan's name if it is free, and else the first free one like "Monday (2)"."""
    stem = saved.name[: LONGEST_NAME - _ROOM_FOR_NUMBER]
    name = saved.name
    number = 1
    while _named(db, saved.kind, name):
        number += 1
        name = f"{stem} ({number})"
    return name


def _new_plan(db: sqlite3.Connection, kind: str, name: str) -> int:
    """Adds a plan that has no version yet, and returns its id."""
    cursor = db.execute("INSERT INTO plans (kind, name) VALUES (?, ?)", (kind, name))
    return cursor.lastrowid or 0


def _add_version(db: sqlite3.Connection, plan: int, note: str, data: bytes) -> Saved:
    db.execute(
        "INSERT INTO versions SELECT ?, count(*) + 1, ?, ?, ? FROM versions WHERE plan = ?",
        (plan, time.time(), note, data, plan),
    )
    row = db.execute(f"{_SELECT_SAVED} WHERE id = ? AND {_IS_LATEST}", [plan]).fetchone()
    return Saved(*row)
