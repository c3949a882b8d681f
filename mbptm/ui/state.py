"""What a browser tab is working on."""

from dataclasses import replace
from typing import Any, Generic, TypeVar
from uuid import uuid4

import pandas as pd
import streamlit as st

from mbptm.files.draft import Draft, numbered
from mbptm.files.samples import sample, sample_titles

UNDO_STEPS = 20

D = TypeVar("D", bound=Draft)


class Work(Generic[D]):
    """A draft, and the widgets that edit it.

    A grid loses edits if its input changes under it. So widgets are made from the frozen `base`,
    under keys that change with it, and report to `draft` through `edit`.
    """

    def __init__(self, draft: D) -> None:
        self.draft = draft
        self.earlier: list[D] = []
        self.rebase()

    def rebase(self) -> None:
        self.draft = self.base = renumbered(self.draft)
        self._version = uuid4().hex

    def key(self, name: str) -> str:
        return f"{name}-{self._version}"

    def edit(self, **changes: Any) -> None:
        self.draft = replace(self.draft, **changes)

    def load(self, draft: D) -> None:
        """Replace the whole draft, in a way that can be undone."""
        self.earlier = [*self.earlier, self.draft][-UNDO_STEPS:]
        self.draft = draft
        self.rebase()

    def undo(self) -> None:
        if self.earlier:
            self.draft = self.earlier.pop()
            self.rebase()


def batch_work() -> Work[Draft]:
    if "batch" not in _works():
        _works()["batch"] = Work(sample(sample_titles()[0]))
    return _works()["batch"]


def rebase_all() -> None:
    """For a change of page, on which Streamlit forgets every widget."""
    for work in _works().values():
        work.rebase()


def _works() -> dict[str, Work[Any]]:
    return st.session_state.setdefault("works", {})


def renumbered(draft: D) -> D:
    """A grid can only number its rows without gaps."""
    tables = {
        name: numbered(table)
        for name, table in vars(draft).items()
        if isinstance(table, pd.DataFrame) and not table.index.identical(numbered(table).index)
    }
    return replace(draft, **tables) if tables else draft  # type: ignore[arg-type]
