"""Saves the working draft under a name, and turns saved plans back into drafts."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from mbptm.base.language import local_decimal_style
from mbptm.base.problems import InputError
from mbptm.files.drafts.draft import Draft, draft_of, restored
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.schedule.plant.data import Plant
from mbptm.store.content import Content, batch_content, batch_from_content
from mbptm.store.database import StoreError
from mbptm.store.shelf import LONGEST_NAME, Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import moment
from mbptm.words.catalogue import N_, _

_CHOICES = ("split", "decimal", "run", "extruder")
"""The fields of a draft that are saved beside its batch."""


@contextmanager
def reported(headline: str) -> Iterator[None]:
    """Shows refused input or a failure of the store under a headline, and lets the page go on."""
    try:
        yield
    except InputError as error:
        show_problems(headline, error.problems)
    except StoreError as error:
        st.error(headline, icon=":material/error:")
        st.text(str(error))


def save_button(work: Work[Any]) -> None:
    """Shows the button that asks for a name, and saves the draft under it."""
    if st.button(_("Save"), icon=":material/save:"):
        st.session_state["clash"] = None
        _save_dialog(work)


@dialog(N_("Save this plan"))
def _save_dialog(work: Work[Any]) -> None:
    draft = work.draft
    with st.form("save", border=False):
        typed = st.text_input(_("Name"), draft.title, max_chars=LONGEST_NAME, autocomplete="off")
        name = typed.strip()
        note = st.text_input(_("Note"), placeholder=_("Optional"), autocomplete="off")
        st.caption(_("Saving under the same name again keeps the earlier versions."))
        if st.form_submit_button(_("Save plan"), type="primary"):
            _save(work, name, note, seen=tuple(draft.origin))
    if st.session_state["clash"] == name:
        st.write(_("Choose another name, or:"))
        if st.button(_("Add mine as its next version")):
            _save(work, name, note, seen=None)


def _save(work: Work[Any], name: str, note: str, seen: tuple[int, ...] | None) -> None:
    """Saves the draft. Unless `seen` is None, it must be the latest version of that name."""
    with reported(_("It was not saved.")):
        try:
            saved = shelf().save(work.draft.kind.name, name, _content(work.draft), note, seen)
        except InputError as error:
            is_clash = error.problems[0].kind in ("name_taken", "saved_meanwhile")
            st.session_state["clash"] = name if is_clash else None
            raise
        work.label(**_naming(saved))
        st.rerun()


def with_version(draft: Draft[Plant], note: str) -> Draft[Plant]:
    """Saves a plant without asking for a name, and returns the draft as that version.

    It is saved under its own title, or under a new name if the title is another plan's.
    """
    name = (draft.title or _("My plant"))[:LONGEST_NAME]
    namesake = shelf().named(PLANT.name, name)
    if namesake and not continues(draft, namesake):
        name = f"{name[: LONGEST_NAME // 2]}, {moment(time.time())}"
    saved = shelf().save(PLANT.name, name[:LONGEST_NAME], draft.content, note, None)
    return replace(draft, **_naming(saved))


def continues(draft: Draft[Any], plan: Saved) -> bool:
    """Says whether the draft comes from any version of the saved plan."""
    if not draft.origin:
        return False
    plan_id, *_version = draft.origin
    return plan_id == plan.id


def saved_draft(saved: Saved) -> Draft[Any]:
    """Returns a saved version of a batch or a plant as a draft to work on."""
    content = shelf().content(saved)
    content["decimal"] = local_decimal_style(content.get("decimal", "point"))
    if saved.kind == PLANT.name:
        return restored(PLANT, content | _naming(saved))
    choices = {name: content[name] for name in _CHOICES if name in content}
    return draft_of(BATCH, batch_from_content(content), **choices, **_naming(saved))


def _content(draft: Draft[Any]) -> Content:
    """Returns what is saved: a plant as typed, but a batch checked, because programs load it."""
    if draft.kind is PLANT:
        return draft.content
    choices = {name: getattr(draft, name) for name in _CHOICES}
    return {**batch_content(draft.model), **choices}


def _naming(saved: Saved) -> dict[str, Any]:
    """Returns the fields of a draft that say which saved version it comes from."""
    source = _(
        "From version {number}, saved {when}.", number=saved.number, when=moment(saved.saved_at)
    )
    return {
        "title": saved.name,
        "note": f"{source} {saved.note}".strip(),
        "origin": (saved.id, saved.number),
    }
