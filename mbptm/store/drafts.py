"""Unsaved work, kept for each browser."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

from mbptm.base.language import current_language, speaking
from mbptm.store.content import Content, packed, unpacked
from mbptm.store.database import SECONDS_A_DAY, Database

KEPT_DAYS = 90
"""The days for which a draft is kept after its last change."""
KEPT_DRAFTS = 20
"""The most drafts of each kind that are kept for one browser."""

_Result = TypeVar("_Result")


class Slot(NamedTuple):
    """The place of one draft. Each tab writes to a slot of its own."""

    id: str
    browser: str
    """The mark from the browser's cookie."""
    kind: str
    """The kind of plan: "batch" or "plant"."""


class KeptDraft(NamedTuple):
    """A draft as a list shows it, without its content."""

    id: str
    title: str
    saved_at: float
    """When it was last changed, in seconds since 1970."""


class Drafts:
    """The drafts in a database.

    One thread does all the work in order, so no edit waits for the disk, and no read is stale.
    """

    def __init__(self, database: Database) -> None:
        self._transaction = database.transaction
        self._thread = ThreadPoolExecutor(max_workers=1)

    def keep(self, slot: Slot, content: Content) -> Future[None]:
        """Starts to write the content to the slot, and returns without waiting for the disk."""
        return self._in_turn(lambda: self._write(slot, content))

    def listed(self, browser: str, kind: str) -> list[KeptDraft]:
        """Returns a browser's drafts of one kind, newest first."""
        query = """SELECT id, title, saved_at FROM drafts WHERE browser = ? AND kind = ?
            ORDER BY saved_at DESC"""
        return [KeptDraft(*row) for row in self._rows(query, browser, kind)]

    def content(self, kept: KeptDraft) -> dict[str, Any] | None:
        """Returns what a draft holds, or None if it has been cleared since it was listed."""
        rows = self._rows("SELECT content FROM drafts WHERE id = ?", kept.id)
        if not rows:
            return None
        [(data,)] = rows
        return unpacked(data)

    def _in_turn(self, work: Callable[[], _Result]) -> Future[_Result]:
        """Queues work for the thread, whose errors are then in the caller's language."""
        in_callers_language = speaking(current_language())
        return self._thread.submit(in_callers_language(work))

    def _rows(self, query: str, *values: str) -> list[Any]:
        def read() -> list[Any]:
            with self._transaction() as db:
                return db.execute(query, values).fetchall()

        return self._in_turn(read).result()

    def _write(self, slot: Slot, content: Content) -> None:
        """Writes a draft, and clears those that are too old or too many."""
        data = packed(content)
        now = time.time()
        with self._transaction(write=True) as db:
            db.execute(
                "REPLACE INTO drafts VALUES (?, ?, ?, ?, ?, ?)",
                (slot.id, slot.browser, slot.kind, content["title"], now, data),
            )
            db.execute(
                """DELETE FROM drafts WHERE saved_at < ? OR id IN (
                    SELECT id FROM drafts WHERE browser = ? AND kind = ?
                    ORDER BY saved_at DESC LIMIT -1 OFFSET ?)""",
                (now - KEPT_DAYS * SECONDS_A_DAY, slot.browser, slot.kind, KEPT_DRAFTS),
            )
