"""Named plans with their versions. Saving only ever adds."""

import sqlite3
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.schedule.publication.data import Publication
from mbptm.store.content import Content, packed, unpacked
from mbptm.store.database import SECONDS_A_DAY, Database, has_table
from mbptm.store.floor import add_publication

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

    @property
    def as_target(self) -> "Target":
        """The plan, for a writer who has seen this version."""
        return Target(self.kind, self.name, (self.id, self.number))


class Target(NamedTuple):
    """The plan that is to be written."""

    kind: str
    name: str
    seen: Sequence[int] = ()
    """The id and the number of the latest version that the writer knows, or () for a new plan."""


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

    def latest(self, plan: int) -> Saved | None:
        """Returns the latest version of the plan with this id; None if it is absent or deleted."""
        with self._transaction() as db:
            return _latest(db, plan)

    def entries(self, plan: int) -> list[str]:
        """Returns the record of the plan with this id, oldest entry first."""
        with self._transaction() as db:
            if not has_table(db, "entries"):
                return []
            rows = db.execute("SELECT entry FROM entries WHERE plan = ? ORDER BY number", [plan])
            return [entry for [entry] in rows]

    def write(
        self,
        target: Target,
        content: Content,
        note: str = "",
        entries: Sequence[str] = (),
        publication: Publication | None = None,
    ) -> Saved:
        """Adds a version to a plan, and entries to its record. Returns that version.

        With a `publication`, the floor follows that from now on.

        Nothing else writes a plan. It raises `InputError`, and writes nothing, if there is a
        version that the writer has not seen.
        """
        data = packed(content)
        with self._transaction(write=True) as db:
            plan = _plan_to_write(db, target)
            db.execute(
                "INSERT INTO versions SELECT ?, count(*) + 1, ?, ?, ? FROM versions WHERE plan = ?",
                (plan, time.time(), note, data, plan),
            )
            [count] = db.execute("SELECT count(*) FROM entries WHERE plan = ?", [plan]).fetchone()
            rows = [(plan, number, entry) for number, entry in enumerate(entries, count + 1)]
            db.executemany("INSERT INTO entries VALUES (?, ?, ?)", rows)
            if publication:
                add_publication(db, plan, publication)
            saved = _latest(db, plan)
        assert saved
        return saved

    def free_name(self, kind: str, name: str) -> str:
        """Returns the name if it is free, and else the first free one like "Monday (2)"."""
        with self._transaction() as db:
            return _free_name(db, kind, name)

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
                (_free_name(db, saved.kind, saved.name), saved.id),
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


def _latest(db: sqlite3.Connection, plan: int) -> Saved | None:
    query = f"{_SELECT_SAVED} WHERE id = ? AND deleted_at IS NULL AND {_IS_LATEST}"
    row = db.execute(query, [plan]).fetchone()
    return Saved(*row) if row else None


def _plan_to_write(db: sqlite3.Connection, target: Target) -> int:
    """Returns the id of the target, which is made if it is new. Raises if it is not as seen."""
    if not target.seen:
        if _named(db, target.kind, target.name):
            raise InputError([Problem("name_taken", value=target.name)])
        cursor = db.execute("INSERT INTO plans (kind, name) VALUES (?, ?)", target[:2])
        return cursor.lastrowid or 0
    plan, number = target.seen
    latest = _latest(db, plan)
    if not latest:
        raise InputError([Problem("no_such_plan", value=target.name)])
    if latest.number != number:
        raise InputError([Problem("saved_meanwhile", value=latest.name)])
    return plan


def _free_name(db: sqlite3.Connection, kind: str, wanted: str) -> str:
    stem = wanted[: LONGEST_NAME - _ROOM_FOR_NUMBER]
    name = wanted
    number = 1
    while _named(db, kind, name):
        number += 1
        name = f"{stem} ({number})"
    return name
