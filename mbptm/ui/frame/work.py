"""What a browser tab is working on."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic
from uuid import uuid4

import streamlit as st

from mbptm.batch.data import Batch
from mbptm.files.kind import Model
from mbptm.planning.draft import Draft, numbered
from mbptm.planning.samples import (
    in_this_language,
    sample,
    sample_plant,
    sample_titles,
    without_sample_title,
)
from mbptm.planning.saving import undone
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

    Attributes:
        draft: The batch or the plant with every edit so far.
        base: The draft as it was when its widgets were last drawn anew.
        earlier: The drafts that Undo goes back to, the latest last.
        watched: The widgets that edit the draft, by their keys.
        autosave: What keeps the draft on disk.
        turn: The lock that lets one run of the page change the draft at a time. A run that is
            overtaken by the next goes on in its thread, and may be amid an edit.
    """

    def __init__(self, draft: Draft[Model], browser: str) -> None:
        self.draft: Draft[Model] = draft
        self.earlier: deque[Draft[Model]] = deque(maxlen=UNDO_STEPS)
        self.autosave = Autosave(browser, draft.kind.name)
        self.turn = threading.RLock()
        self.rebase()

    def rebase(self) -> None:
        """Makes the draft the new base, so that all its widgets are drawn anew."""
        self.draft = _without_gaps(self.draft)
        self.base: Draft[Model] = self.draft
        self._version = uuid4().hex
        self.watched: dict[str, Watched] = {}

    def watch(self, name: str, start: Any, keep: Callable[[Any], None]) -> str:
        """Returns the key for a widget, each new value of which `catch_up` hands to `keep`."""
        key = f"{name}-{self._version}"
        watched = self.watched.setdefault(key, Watched(start, keep))
        watched.keep = keep
        return key

    def catch_up(self) -> None:
        """Brings each widget's new value into the draft, once.

        It is the widgets' callback. Every run calls it too, since Streamlit drops a callback
        that a rerun interrupts.
        """
        with self.turn:
            for key, watched in list(self.watched.items()):
                value = st.session_state.get(key, watched.seen)
                # Keeping one value may rebase the work, which ends the watch on the others.
                if value != watched.seen and key in self.watched:
                    watched.seen = value
                    watched.keep(value)

    def edit(self, **changes: Any) -> None:
        """Changes fields of the draft, as one step that can be undone."""
        self.earlier.append(self.draft)
        if "tables" in changes:
            self.draft = without_sample_title(self.draft)
        self.label(**changes)

    def label(self, **changes: Any) -> None:
        """Changes fields of the draft, such as its title, without adding a step to undo."""
        self.draft = self.draft.labelled(**changes)
        self.autosave.keep(self.draft.content, edited=True)

    def go_on(self, draft: Draft[Model]) -> None:
        """Moves to a draft that was made from the current one, as a step that can be undone.

        The widgets are drawn anew only if its tables are other ones.
        """
        if draft.tables is not self.draft.tables:
            self.load(draft)
            return
        self.earlier.append(self.draft)
        self.draft = draft
        self.autosave.keep(draft.content, edited=True)

    def load(self, draft: Draft[Model]) -> None:
        """Replaces the draft and all its widgets, as a step that can be undone."""
        with self.turn:
            self.earlier.append(self.draft)
            self._switch(draft)

    def amend(self, draft: Draft[Model]) -> None:
        """Moves to a draft that only completes the last step, so Undo takes back both."""
        with self.turn:
            has_other_tables = draft.tables is not self.draft.tables
            self.draft = draft
            if has_other_tables:
                self.rebase()
            self.autosave.keep(self.draft.content, edited=True)

    def undo(self) -> None:
        """Goes back to the draft before the last step, if there is one."""
        with self.turn:
            if self.earlier:
                self._switch(undone(self.draft, self.earlier.pop()))

    def _switch(self, draft: Draft[Model]) -> None:
        self.draft = draft
        self.rebase()
        self.autosave.keep(self.draft.content, edited=False)


def _without_gaps(draft: Draft[Model]) -> Draft[Model]:
    """Returns the draft with its rows numbered 1, 2, 3 and so on, the only way a grid can."""
    tables = {name: numbered(table) for name, table in draft.tables.items()}
    if all(tables[name].index.identical(draft.tables[name].index) for name in tables):
        return draft
    return replace(draft, tables=tables)


def batch_work() -> Work[Batch]:
    """Returns the batch that this tab has open, with all that was typed so far."""
    return _work("batch", lambda: sample(sample_titles()[0]))


def plant_work() -> Work[Plant]:
    """Returns the plant that this tab has open, with all that was typed so far."""
    return _work("plant", sample_plant)


def _work(kind: str, example: Callable[[], Draft[Model]]) -> Work[Model]:
    """Returns the tab's work. A new tab starts from its browser's latest draft, or the example."""
    tab = this_tab()
    if kind not in tab.works:
        work = Work(example(), tab.browser)
        tab.works[kind] = work
        if draft := work.autosave.latest(work.draft.kind):
            work.draft = draft
            work.rebase()
    opened: Work[Model] = tab.works[kind]
    opened.catch_up()
    opened.autosave.report(opened.draft.content)
    return opened


def rebase_all() -> None:
    """Keeps what was typed in this tab, and has all widgets drawn anew.

    A change of page needs this, because Streamlit then forgets every widget.
    """
    for work in this_tab().works.values():
        work.catch_up()
        work.rebase()


def translate_all() -> None:
    """Puts this tab's samples and CSV styles into the language that it has just switched to."""
    for work in this_tab().works.values():
        work.draft = in_this_language(work.draft)
        work.rebase()
        work.label()  # Without changes, this only writes the draft to disk.
