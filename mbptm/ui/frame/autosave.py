"""Keeps a tab's draft on disk, under a mark that its browser holds in a cookie."""

from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

import streamlit as st

from mbptm.files.kind import Kind, Model
from mbptm.planning.draft import Draft
from mbptm.planning.saving import own_plan, stored_draft
from mbptm.store.content import Content
from mbptm.store.database import Database, StoreError, default_path
from mbptm.store.drafts import Drafts, KeptDraft, Slot
from mbptm.store.floor import Floor
from mbptm.store.shelf import Saved, Shelf
from mbptm.words.catalogue import _

_SECONDS_TO_WAIT_FOR_THE_FILE = 3


@cache
def _database(path: Path) -> Database:
    return Database(path, patience=_SECONDS_TO_WAIT_FOR_THE_FILE)


@cache
def _drafts(path: Path) -> Drafts:
    return Drafts(_database(path))


def shelf() -> Shelf:
    """Returns the saved plans, which all tabs share."""
    return Shelf(_database(default_path()))


def floor() -> Floor:
    """Returns the publications and the floor's reports, which all tabs share."""
    return Floor(_database(default_path()))


@cache
def _impatient_database(path: Path) -> Database:
    return Database(path, patience=0)


def newer_version(draft: Draft[Any]) -> Saved | None:
    """Returns the latest version of the draft's plan, if the draft has not seen it.

    Every run of a page asks, so it does not wait for the file.
    """
    with suppress(StoreError):
        latest = own_plan(Shelf(_impatient_database(default_path())), draft)
        if latest and latest.as_target.seen != tuple(draft.origin):
            return latest
    return None


class Autosave:
    """Writes one tab's draft of a batch or a plant to disk, without making the page wait."""

    def __init__(self, browser: str, kind: str) -> None:
        self.drafts = _drafts(default_path())
        self._slot = Slot(uuid4().hex, browser, kind)
        self._holds_edits = False
        self._write: Future[None] | None = None
        self._trouble: BaseException | None = None

    def earlier(self) -> list[KeptDraft]:
        """Returns the browser's drafts, newest first, other than this tab's current one."""
        drafts = self.drafts.listed(self._slot.browser, self._slot.kind)
        return [kept for kept in drafts if kept.id != self._slot.id]

    def draft(self, kept: KeptDraft, kind: Kind[Model]) -> Draft[Model] | None:
        """Returns an earlier draft, or None if it has been cleared since it was listed."""
        content = self.drafts.content(kept)
        return stored_draft(shelf(), kind, content) if content else None

    def latest(self, kind: Kind[Model]) -> Draft[Model] | None:
        """Returns the browser's newest earlier draft, if it has one that can be read."""
        draft = None
        try:
            if earlier := self.earlier():
                draft = self.draft(earlier[0], kind)
            # Being a write, this also shows at once whether drafts can be kept.
            shelf().clear_deleted()
        except StoreError as error:
            self._trouble = error
        return draft

    def keep(self, content: Content, *, edited: bool) -> None:
        """Starts to write the draft. `edited` is False for one that was opened or undone to."""
        if self._holds_edits and not edited:
            # What was typed stays among the earlier drafts, for when Undo is gone.
            self._slot = self._slot._replace(id=uuid4().hex)
        elif self._write:
            self._note_outcome()
            self._write.cancel()
        self._holds_edits = edited
        self._write = self.drafts.keep(self._slot, content)

    def report(self, content: Content) -> None:
        """Shows a warning if drafts are not being kept, and then tries to write again."""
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
