"""Saves the working draft: under a name that the planner gives, or by itself after a step."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.planning.draft import Draft
from mbptm.planning.floor.news import with_new_reports
from mbptm.planning.saving import own_plan, save, save_over, save_version, saved_draft
from mbptm.store.database import StoreError
from mbptm.store.shelf import LONGEST_NAME
from mbptm.ui.frame.autosave import floor, newer_version, shelf
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.shown import answer_to, pressed, remember, submitted
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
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
    with st.form("save", border=False):
        typed = st.text_input(
            _("Name"), _name_of(work.draft), max_chars=LONGEST_NAME, autocomplete="off"
        )
        name = typed.strip()
        note = st.text_input(_("Note"), placeholder=_("Optional"), autocomplete="off")
        st.caption(_("Saving under the same name again keeps the earlier versions."))
        if submitted(_("Save plan")):
            _save(work, name, lambda: save(shelf(), work.draft, name, note))
    if theirs := answer_to("clash", name):
        st.write(_("Choose another name, or:"))
        if pressed(_("Add mine as its next version"), theirs):
            _save(work, name, lambda: save_over(shelf(), work.draft, theirs, note))


def _name_of(draft: Draft[Any]) -> str:
    """Returns the present name of the draft's plan, which may have been renamed, or its title."""
    with suppress(StoreError):
        if own := own_plan(shelf(), draft):
            return own.name
    return draft.title


def _save(work: Work[Any], name: str, write: Callable[[], Draft[Any]]) -> None:
    """Saves the draft. If another version is in the way, it remembers which one that is."""
    with reported(_("It was not saved.")), work.turn:
        try:
            work.amend(write())
        except InputError as error:
            is_clash = error.problems[0].kind in ("name_taken", "saved_meanwhile")
            remember("clash", name, is_clash and shelf().named(work.draft.kind.name, name))
            raise
        st.rerun()


def save_new_entries(work: Work[Any], note: str, *, keep_note: bool = False) -> None:
    """Saves a version if the draft's plan is saved and lacks some of its record.

    With `keep_note`, the draft's own note stays, and does not give way to the version's.
    """
    with work.turn:
        draft = work.draft
        if not draft.origin or len(draft.memory.record.entries) == draft.entries_saved:
            return
        try:
            saved = save_version(shelf(), draft, note)
            work.amend(saved.labelled(note=draft.note) if keep_note else saved)
        except (InputError, StoreError):
            st.toast(
                _("That is done here, but no version could be saved."), icon=":material/warning:"
            )


def hear_the_floor(work: Work[Any]) -> None:
    """Brings the floor's new reports into a plant's record, before a step in which time passes."""
    with work.turn:
        try:
            heard = with_new_reports(floor(), work.draft)
        except StoreError:
            st.toast(_("The floor's reports cannot be read."), icon=":material/warning:")
            return
        if heard is not work.draft:
            work.amend(heard)


def offer_the_newer_version(work: Work[Any], place: str) -> None:
    """Says so if the draft's plan has been saved since, and offers to open that version."""
    latest = newer_version(work.draft)
    if not latest:
        return
    sentence = _(
        "This plan has a newer version, saved {when}. {note}",
        when=moment(latest.saved_at),
        note=latest.note,
    )
    with labelled(badge("red", _("Out of date"), "sync_problem"), [sentence.strip()]):
        is_wanted = pressed(_("Open the latest version"), latest, name=f"latest-{place}")
    if is_wanted:
        with reported(_("It cannot be opened.")):
            work.load(saved_draft(shelf(), latest))
            st.rerun()
