"""Keeps a tab's draft on disk, under a mark that its browser holds in a cookie."""

from concurrent.futures import Future
from functools import cache
from pathlib import Path
from uuid import uuid4

import streamlit as st

from mbptm.store.content import Content
from mbptm.store.database import Database, StoreError, default_path
from mbptm.store.drafts import Drafts, Kept, Slot
from mbptm.store.shelf import Shelf
from mbptm.words.catalogue import _


@cache
def _stores(path: Path) -> tuple[Shelf, Drafts]:
    database = Database(path, patience=3)
    return Shelf(database), Drafts(database)


def shelf() -> Shelf:
    return _stores(default_path())[0]


class Autosave:
    def __init__(self, browser: str, kind: str) -> None:
        self.drafts = _stores(default_path())[1]
        self._slot = Slot(uuid4().hex, browser, kind)
        self._holds_edits = False
        self._write: Future[None] | None = None
        self._trouble: BaseException | None = None

    def earlier(self) -> list[Kept]:
        """The browser's drafts, other than this tab's current one."""
        return [kept for kept in self.drafts.listed(*self._slot[1:]) if kept.id != self._slot.id]

    def latest(self) -> Content | None:
        content = None
        try:
            content = next(map(self.drafts.content, self.earlier()), None)
            # Being a write, this also shows at once whether drafts can be kept.
            shelf().clear_deleted()
        except StoreError as error:
            self._trouble = error
        return content

    def keep(self, content: Content, *, edited: bool) -> None:
        if self._holds_edits and not edited:
            # What was typed stays among the earlier drafts, for when Undo is gone.
            self._slot = self._slot._replace(id=uuid4().hex)
        elif self._write:
            self._note_outcome()
            self._write.cancel()
        self._holds_edits = edited
        self._write = self.drafts.keep(self._slot, content)

    def report(self, content: Content) -> None:
        """Says so if drafts are not being kept, and tries again."""
        self._note_outcome()
        with st.empty():
            if self._trouble:
                with st.container():
                    st.warning(
                        _("You can plan, but a refresh would lose your changes."),
                        icon=":material/warning:",
                    )
                    st.text(str(self._trouble))
        if self._trouble and self._write and self._write.done():
            self._write = self.drafts.keep(self._slot, content)

    def _note_outcome(self) -> None:
        if self._write and self._write.done():
            self._trouble = self._write.exception()
