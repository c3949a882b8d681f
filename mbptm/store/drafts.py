"""Unsaved work, kept for each browser."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from mbptm.base.language import current_language, speaking
from mbptm.store.content import Content, packed, unpacked
from mbptm.store.database import Database

KEPT_DAYS = 90
KEPT_DRAFTS = 20


class Slot(NamedTuple):
    """The place of one draft. Each tab writes to a slot of its own."""

    id: str
    browser: str
    kind: str


class Kept(NamedTuple):
    id: str
    title: str
    saved_at: float


class Drafts:
    """One thread does all the work in order: no edit waits for the disk, and no read is stale."""

    def __init__(self, database: Database) -> None:
        self._transaction = database.transaction
        self._thread = ThreadPoolExecutor(1)

    def keep(self, slot: Slot, content: Content) -> Future[None]:
        """Returns at once."""
        return self._thread.submit(speaking(current_language())(self._write), slot, content)

    def listed(self, browser: str, kind: str) -> list[Kept]:
        """Newest first."""
        query = "SELECT id, title, saved_at FROM drafts WHERE browser = ? AND kind = ?"
        return [Kept(*row) for row in self._rows(f"{query} ORDER BY saved_at DESC", browser, kind)]

    def content(self, kept: Kept) -> dict[str, Any] | None:
        rows = self._rows("SELECT content FROM drafts WHERE id = ?", kept.id)
        return unpacked(rows[0][0]) if rows else None

    def _rows(self, query: str, *values: str) -> list[Any]:
        def read() -> list[Any]:
            with self._transaction() as db:
                return db.execute(query, values).fetchall()

        return self._thread.submit(speaking(current_language())(read)).result()

    def _write(self, slot: Slot, content: Content) -> None:
        data, now = packed(content), time.time()
        with self._transaction(write=True) as db:
            db.execute(
                "REPLACE INTO drafts VALUES (?, ?, ?, ?, ?, ?)",
                (*slot, content["title"], now, data),
            )
            db.execute(
                """DELETE FROM drafts WHERE saved_at < ? OR id IN (
                    SELECT id FROM drafts WHERE browser = ? AND kind = ?
                    ORDER BY saved_at DESC LIMIT -1 OFFSET ?)""",
                (now - KEPT_DAYS * 86400, slot.browser, slot.kind, KEPT_DRAFTS),
            )
