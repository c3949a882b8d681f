"""Saves the working draft under a name, and turns saved plans back into drafts."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from mbptm.base.language import local_style
from mbptm.base.problems import InputError
from mbptm.files.drafts.draft import Draft, draft_of, restored
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.schedule.plant.data import Plant
from mbptm.store.content import Content, batch_content, content_batch
from mbptm.store.database import StoreError
from mbptm.store.shelf import LONGEST_NAME, Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import moment
from mbptm.words.catalogue import N_, _

_CHOICES = ("split", "decimal", "run", "extruder")


@contextmanager
def reported(headline: str) -> Iterator[None]:
    """Shows what the store refuses, and lets the page go on."""
    try:
        yield
    except InputError as error:
        show_problems(headline, error.problems)
    except StoreError as error:
        st.error(headline, icon=":material/error:")
        st.text(str(error))


def save_button(work: Work[Any]) -> None:
    if st.button(_("Save"), icon=":material/save:"):
        st.session_state["clash"] = None
        _save_dialog(work)


@dialog(N_("Save this plan"))
def _save_dialog(work: Work[Any]) -> None:
    draft = work.draft
    with st.form("save", border=False):
        name = st.text_input(
            _("Name"), draft.title, max_chars=LONGEST_NAME, autocomplete="off"
        ).strip()
        note = st.text_input(_("Note"), placeholder=_("Optional"), autocomplete="off")
        st.caption(_("Saving under the same name again keeps the earlier versions."))
        if st.form_submit_button(_("Save plan"), type="primary"):
            _save(work, name, note, tuple(draft.origin))
    if st.session_state["clash"] == name:
        st.write(_("Choose another name, or:"))
        if st.button(_("Add mine as its next version")):
            _save(work, name, note, None)


def _save(work: Work[Any], name: str, note: str, seen: tuple[int, ...] | None) -> None:
    with reported(_("It was not saved.")):
        try:
            saved = shelf().save(work.draft.kind.name, name, _content(work.draft), note, seen)
        except InputError as error:
            clash = error.problems[0].kind in ("name_taken", "saved_meanwhile")
            st.session_state["clash"] = name if clash else None
            raise
        work.label(**_naming(saved))
        st.rerun()


def with_version(draft: Draft[Plant], note: str) -> Draft[Plant]:
    """Saved unasked: under its own name, or under a new one if that is another plan's."""
    name = draft.title or _("My plant")
    if (named := shelf().named(PLANT.name, name[:LONGEST_NAME])) and named.id not in draft.origin[
        :1
    ]:
        name = f"{name[: LONGEST_NAME // 2]}, {moment(time.time())}"
    return replace(
        draft, **_naming(shelf().save(PLANT.name, name[:LONGEST_NAME], draft.content, note, None))
    )


def _content(draft: Draft[Any]) -> Content:
    """A batch is checked, because programs load it. A plant is saved as typed."""
    if draft.kind is PLANT:
        return draft.content
    return {**batch_content(draft.model), **{name: getattr(draft, name) for name in _CHOICES}}


def saved_draft(saved: Saved) -> Draft[Any]:
    content = shelf().content(saved)
    content["decimal"] = local_style(content.get("decimal", "point"))
    if saved.kind == PLANT.name:
        return restored(PLANT, content | _naming(saved))
    choices = {name: content[name] for name in _CHOICES if name in content}
    return draft_of(BATCH, content_batch(content), **choices, **_naming(saved))


def _naming(saved: Saved) -> dict[str, Any]:
    source = _(
        "From version {number}, saved {when}.", number=saved.number, when=moment(saved.saved_at)
    )
    note = f"{source} {saved.note}".strip()
    return {"title": saved.name, "note": note, "origin": saved[:2]}
