"""What a browser tab is working on."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic
from uuid import uuid4

import streamlit as st

from mbptm.batch.data import Batch
from mbptm.files.drafts.draft import Draft, numbered, restored
from mbptm.files.drafts.samples import (
    in_this_language,
    made_own,
    sample,
    sample_plant,
    sample_titles,
)
from mbptm.files.kind import Model
from mbptm.schedule.plant.data import Plant
from mbptm.ui.frame.autosave import Autosave
from mbptm.ui.frame.tab import this_tab

UNDO_STEPS = 100


@dataclass
class Watched:
    """A widget's last value that reached the draft, and the function that puts a new one there."""

    seen: Any
    keep: Callable[[Any], None]


class Work(Generic[Model]):
    """A draft, and the widgets that edit it.

    Nothing may be redrawn under the cursor. So widgets are made from the frozen `base`, under
    keys that change with it, and report to `draft` through `edit`.
    """

    def __init__(self, draft: Draft[Model], browser: str) -> None:
        self.draft: Draft[Model] = draft
        self.earlier: deque[Draft[Model]] = deque(maxlen=UNDO_STEPS)
        self.autosave = Autosave(browser, draft.kind.name)
        # A run that is overtaken by the next goes on in its thread, and may be amid an edit.
        self.turn = threading.RLock()
        self.rebase()

    def rebase(self) -> None:
        # A grid can only number its rows without gaps.
        tables = {name: numbered(table) for name, table in self.draft.tables.items()}
        if not all(
            table.index.identical(self.draft.tables[name].index) for name, table in tables.items()
        ):
            self.draft = replace(self.draft, tables=tables)
        self.base: Draft[Model] = self.draft
        self._version = uuid4().hex
        self.watched: dict[str, Watched] = {}

    def watch(self, name: str, start: Any, keep: Callable[[Any], None]) -> str:
        """The key for a widget, each new value of which `catch_up` hands to `keep`."""
        key = f"{name}-{self._version}"
        self.watched.setdefault(key, Watched(start, keep)).keep = keep
        return key

    def catch_up(self) -> None:
        """Every run calls it too, since Streamlit drops a callback that a rerun interrupts."""
        with self.turn:
            for key, watched in list(self.watched.items()):
                value = st.session_state.get(key, watched.seen)
                if value != watched.seen and key in self.watched:
                    watched.seen = value
                    watched.keep(value)

    def edit(self, **changes: Any) -> None:
        self.earlier.append(self.draft)
        if "tables" in changes:
            self.draft = made_own(self.draft)
        self.label(**changes)

    def label(self, **changes: Any) -> None:
        """A change that is no step to undo."""
        self.draft = self.draft.labelled(**changes)
        self.autosave.keep(self.draft.content, edited=True)

    def go_on(self, draft: Draft[Model]) -> None:
        """To a draft that was made from the current one. Grids are redrawn only if they must be."""
        if draft.tables is not self.draft.tables:
            self.load(draft)
            return
        self.earlier.append(self.draft)
        self.draft = draft
        self.autosave.keep(draft.content, edited=True)

    def load(self, draft: Draft[Model]) -> None:
        self.catch_up()
        self.earlier.append(self.draft)
        self._switch(draft)

    def undo(self) -> None:
        self.catch_up()
        if self.earlier:
            self._switch(self.earlier.pop())

    def _switch(self, draft: Draft[Model]) -> None:
        self.draft = draft
        self.rebase()
        self.autosave.keep(self.draft.content, edited=False)


def batch_work() -> Work[Batch]:
    return _work("batch", lambda: sample(sample_titles()[0]))


def plant_work() -> Work[Plant]:
    return _work("plant", sample_plant)


def _work(kind: str, example: Callable[[], Draft[Model]]) -> Work[Model]:
    """A new tab goes on with its browser's latest draft."""
    tab = this_tab()
    if kind not in tab.works:
        work = tab.works[kind] = Work(example(), tab.browser)
        if content := work.autosave.latest():
            work.draft = restored(work.draft.kind, content)
            work.rebase()
    work = tab.works[kind]
    work.catch_up()
    work.autosave.report(work.draft.content)
    return work


def rebase_all() -> None:
    """For a change of page, on which Streamlit forgets every widget."""
    for work in this_tab().works.values():
        work.catch_up()
        work.rebase()


def translate_all() -> None:
    for work in this_tab().works.values():
        work.draft = in_this_language(work.draft)
        work.rebase()
        work.label()
