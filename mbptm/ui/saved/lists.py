"""The lists of saved plans, deleted plans and earlier drafts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mbptm.files.vocabulary import plain
from mbptm.store.drafts import KEPT_DAYS, KEPT_DRAFTS
from mbptm.store.shelf import DELETED_DAYS, LONGEST_NAME, Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.navigation import page_path
from mbptm.ui.frame.saving import reported, saved_batch, saved_plant, when
from mbptm.ui.frame.work import Work, batch_work, plant_work

SHOWN = 25
_PAGE_OF = {"batch": "plan", "plant": "schedule"}


def plan_list(plans: list[Saved]) -> None:
    plans = [plan for plan in plans if not plan.deleted_at]
    if not plans:
        st.info(
            "Nothing is saved yet. Use Save on the Plan or the Schedule page.",
            icon=":material/info:",
        )
        return
    wanted = st.text_input("Search names and notes", icon=":material/search:", live=True, width=400)
    found = [
        plan
        for plan in plans
        if all(word in plain(f"{plan.name} {plan.note}") for word in plain(wanted).split())
    ]
    for plan in found[:SHOWN]:
        with _row(plan.name, plan):
            opened = st.button("Open", key=f"open-{plan.id}")
            action = st.menu_button("More", list(_ACTIONS), key=f"more-{plan.id}", type="tertiary")
        with reported("That did not work."):
            if opened:
                _open(plan)
            if action:
                _ACTIONS[action](plan)
    st.caption(f"Showing {min(len(found), SHOWN)} of {len(plans):,}, newest first.")


def deleted_list(plans: list[Saved]) -> None:
    """The latest deletion can be undone here; the others are one click further."""
    deleted = sorted(
        (plan for plan in plans if plan.deleted_at), key=lambda plan: -(plan.deleted_at or 0)
    )
    for plan in deleted[:1]:
        if plan.id == st.session_state.get("deleted"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"Deleted: {plan.name}")
                _do(st.button("Undo delete", icon=":material/undo:"), shelf().undelete, plan)
    if deleted:
        with st.expander(f"Deleted in the last {DELETED_DAYS} days"):
            for plan in deleted:
                with _row(plan.name, plan):
                    clicked = st.button("Bring back", key=f"back-{plan.id}")
                _do(clicked, shelf().undelete, plan)


def draft_list(work: Work[Any]) -> None:
    earlier = work.autosave.earlier()
    if not earlier:
        return
    with st.expander(f"Earlier drafts of a {work.kind}, from this browser"):
        st.caption(f"The last {KEPT_DRAFTS} are kept, each for {KEPT_DAYS} days.")
        for kept in earlier:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"{when(kept.saved_at)} · {kept.title}", width="stretch")
                clicked = st.button("Open draft", key=f"draft-{kept.id}")
            if clicked and (content := work.autosave.drafts.content(kept)):
                work.load(replace(work.draft, **content))
                st.switch_page(page_path(_PAGE_OF[work.kind]))


def _row(title: str, saved: Saved) -> DeltaGenerator:
    row = st.container(border=True, horizontal=True, vertical_alignment="center")
    with row.container(gap=None):
        st.text("\n".join(filter(None, [title, saved.note])))
        st.caption(f"{saved.kind.capitalize()} · Version {saved.number} · {when(saved.saved_at)}")
    return row


def _do(clicked: bool, action: Callable[..., None], *arguments: object) -> None:
    if clicked:
        with reported("That did not work."):
            action(*arguments)
            st.rerun()


def _open(saved: Saved) -> None:
    if saved.kind == "plant":
        plant_work().load(saved_plant(saved))
    else:
        batch_work().load(saved_batch(saved))
    st.switch_page(page_path(_PAGE_OF[saved.kind]))


def _delete(plan: Saved) -> None:
    st.session_state["deleted"] = plan.id
    _do(True, shelf().delete, plan)


@st.dialog("Rename")
def _rename(plan: Saved) -> None:
    with st.form("rename", border=False):
        name = st.text_input("New name", plan.name, max_chars=LONGEST_NAME, autocomplete="off")
        _do(st.form_submit_button("Rename", type="primary"), shelf().rename, plan, name.strip())


@st.dialog("Versions", width="medium")
def _versions(plan: Saved) -> None:
    st.caption("Restoring adds a copy as the latest version. No version is lost.")
    with reported("That did not work."):
        for older, saved in enumerate(shelf().versions(plan.id)):
            with _row(saved.name, saved):
                opened = st.button("Open", key=f"version-{saved.number}")
                restored = older and st.button("Restore", key=f"restore-{saved.number}")
            _do(opened, _open, saved)
            _do(bool(restored), shelf().restore, saved)


_ACTIONS: dict[str, Callable[[Saved], None]] = {
    "Versions": _versions,
    "Duplicate": lambda plan: _do(True, shelf().duplicate, plan),
    "Rename": _rename,
    "Delete": _delete,
}
