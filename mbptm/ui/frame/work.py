"""What a browser tab is working on."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, TypeVar
from uuid import uuid4

import pandas as pd
import streamlit as st

from mbptm.files.draft import Draft, numbered
from mbptm.files.plant_draft import PlantDraft
from mbptm.files.samples import sample, sample_plant, sample_titles
from mbptm.ui.frame.autosave import Autosave

UNDO_STEPS = 100

D = TypeVar("D", Draft, PlantDraft)


class Work(Generic[D]):
    """A draft, and the widgets that edit it.

    A grid loses edits if its input changes under it. So widgets are made from the frozen `base`,
    under keys that change with it, and report to `draft` through `edit`.
    """

    def __init__(self, kind: str, draft: D) -> None:
        self.kind = kind
        self.draft: D = draft
        self.earlier: deque[D] = deque(maxlen=UNDO_STEPS)
        self.autosave = Autosave(kind)
        self.rebase()

    def rebase(self) -> None:
        self.draft = renumbered(self.draft)
        self.base: D = self.draft
        self._version = uuid4().hex

    def key(self, name: str) -> str:
        return f"{name}-{self._version}"

    def edit(self, **changes: Any) -> None:
        self.earlier.append(self.draft)
        self.label(**changes)

    def label(self, **changes: Any) -> None:
        """A change that is no step to undo."""
        self.draft = replace(self.draft, **changes)
        self.autosave.keep(self.draft, edited=True)

    def load(self, draft: D) -> None:
        self.earlier.append(self.draft)
        self._switch(draft)

    def undo(self) -> None:
        if self.earlier:
            self._switch(self.earlier.pop())

    def _switch(self, draft: D) -> None:
        self.draft = draft
        self.rebase()
        self.autosave.keep(self.draft, edited=False)


def batch_work() -> Work[Draft]:
    return _work("batch", lambda: sample(sample_titles()[0]))


def plant_work() -> Work[PlantDraft]:
    return _work("plant", sample_plant)


def _work(kind: str, example: Callable[[], D]) -> Work[D]:
    """A new tab goes on with its browser's latest draft."""
    if kind not in _works():
        work = _works()[kind] = Work(kind, example())
        if content := work.autosave.latest():
            work.draft = replace(work.draft, **content)
            work.rebase()
    work = _works()[kind]
    work.autosave.report(work.draft)
    return work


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
