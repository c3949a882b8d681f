"""`Store`, with which a program saves and loads batches."""

import os
from contextlib import suppress
from pathlib import Path

from mbptm.base.problems import InputError, Problem
from mbptm.batch.data import Batch
from mbptm.store.content import batch_content, batch_from_content
from mbptm.store.database import Database, default_path
from mbptm.store.shelf import Shelf, Target

_PATIENCE = 20
"""The seconds to wait while another program has locked the file."""


class Store:
    """Saved batches in an SQLite file, which is made on first use.

    Args:
        path: The file. By default it is the one that the dashboard uses.

    Example:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     store = mbptm.Store(f"{folder}/plans.sqlite")
        ...     store.save("Monday", mbptm.random_batch(20))
        ...     print(store.names(), store.load("Monday").max_time)
        ['Monday'] 100
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        file = default_path() if path is None else Path(path)
        self._shelf = Shelf(Database(file, _PATIENCE))

    def save(self, name: str, batch: Batch, *, note: str = "") -> None:
        """Saves the batch as the latest version of a name. Once this returns, it is on disk.

        Args:
            name: The plan's name. Its earlier versions are kept.
            batch: The batch to save.
            note: A remark that the dashboard shows beside this version.

        Raises:
            InputError: The name is blank, or longer than 200 characters.
            StoreError: The file cannot be used.

        Example:
            >>> import tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     store = mbptm.Store(f"{folder}/plans.sqlite")
            ...     store.save("Monday", mbptm.random_batch(20), note="First try")
        """
        content = batch_content(batch)
        while True:
            latest = self._shelf.named("batch", name)
            # A program means to follow whatever is there, so after another's write it tries again.
            with suppress(InputError):
                self._shelf.write(
                    latest.as_target if latest else Target("batch", name), content, note
                )
                return

    def load(self, name: str) -> Batch:
        """Reads a saved batch.

        Args:
            name: The name that it was saved under.

        Returns:
            The latest version of the batch.

        Raises:
            InputError: No batch has this name.
            StoreError: The file cannot be used, or this entry is damaged.

        Example:
            >>> import tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     store = mbptm.Store(f"{folder}/plans.sqlite")
            ...     store.save("Monday", mbptm.random_batch(20))
            ...     store.load("Monday") == mbptm.random_batch(20)
            True
        """
        saved = self._shelf.named("batch", name)
        if saved is None:
            raise InputError([Problem("no_such_plan", value=name)])
        return batch_from_content(self._shelf.content(saved))

    def names(self) -> list[str]:
        """Lists the saved batches.

        Returns:
            Their names, sorted. Plants and deleted batches are left out.

        Raises:
            StoreError: The file cannot be used.

        Example:
            >>> import tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     mbptm.Store(f"{folder}/plans.sqlite").names()
            []
        """
        plans = self._shelf.plans()
        return sorted(plan.name for plan in plans if plan.kind == "batch" and not plan.deleted_at)
