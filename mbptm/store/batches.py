"""The public face of the store."""

import os
from pathlib import Path

from mbptm.base.problems import InputError, Problem
from mbptm.batch.data import Batch
from mbptm.store.content import batch_content, content_batch
from mbptm.store.database import Database, default_path
from mbptm.store.shelf import Shelf


class Store:
    """Saved batches in the SQLite file at `path`; by default, the dashboard's own.

    The file is made on first use. If it cannot be used, the methods raise `StoreError`.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._shelf = Shelf(Database(default_path() if path is None else Path(path), patience=20))

    def save(self, name: str, batch: Batch, *, note: str = "") -> None:
        """Once this returns, the batch is on disk. Earlier versions of the name are kept."""
        self._shelf.save("batch", name, batch_content(batch), note, seen=None)

    def load(self, name: str) -> Batch:
        """The latest version. Raises `InputError` if there is none."""
        if saved := self._shelf.named("batch", name):
            return content_batch(self._shelf.content(saved))
        raise InputError([Problem("no_such_plan", value=name)])

    def names(self) -> list[str]:
        plans = self._shelf.plans()
        return sorted(plan.name for plan in plans if plan.kind == "batch" and not plan.deleted_at)
