"""Saves the working draft under a name, and turns saved plans back into drafts."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from mbptm.base.language import local_decimal_style
from mbptm.base.problems import InputError
from mbptm.batch.data import PRODUCTS
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.planning.draft import Draft, draft_of, restored
from mbptm.schedule.plant.data import Plant
from mbptm.store.content import Content, batch_content, batch_from_content
from mbptm.store.database import StoreError
from mbptm.store.shelf import LONGEST_NAME, Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.shown import answer_to, pressed, remember, submitted
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import moment
from mbptm.words.catalogue import N_, _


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
        remember("clash", None, False)
        _save_dialog(work)


@dialog(N_("Save this plan"))
def _save_dialog(work: Work[Any]) -> None:
    draft = work.draft
    with st.form("save", border=False):
        typed = st.text_input(_("Name"), draft.title, max_chars=LONGEST_NAME, autocomplete="off")
        name = typed.strip()
        note = st.text_input(_("Note"), placeholder=_("Optional"), autocomplete="off")
        st.caption(_("Saving under the same name again keeps the earlier versions."))
        if submitted(_("Save plan")):
            _save(work, name, note, seen=tuple(draft.origin))
    if answer_to("clash", name):
        st.write(_("Choose another name, or:"))
        if pressed(_("Add mine as its next version"), name):
            _save(work, name, note, seen=None)


def _save(work: Work[Any], name: str, note: str, seen: tuple[int, ...] | None) -> None:
    """Saves the draft. Unless `seen` is None, it must be the latest version of that name."""
    with reported(_("It was not saved.")):
        try:
            saved = shelf().save(
                work.draft.kind.name, name, content_to_save(work.draft), note, seen
            )
        except InputError as error:
            is_clash = error.problems[0].kind in ("name_taken", "saved_meanwhile")
            remember("clash", name, is_clash)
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
    # A program, or an earlier mbptm, has saved only the checked batch and some choices.
    has_cells = PRODUCTS.name in content
    as_typed = {} if has_cells else draft_of(BATCH, batch_from_content(content)).content
    return restored(BATCH, as_typed | content | _naming(saved))


def content_to_save(draft: Draft[Any]) -> Content:
    """Returns the whole draft, and beside a batch's the checked batch that programs load."""
    if draft.kind is PLANT:
        return draft.content
    return {**draft.content, **batch_content(draft.model)}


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
