"""The lists of saved plans, deleted plans and earlier drafts."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mbptm.files.drafts.draft import restored
from mbptm.files.notation.vocabulary import plain
from mbptm.store.drafts import KEPT_DAYS, KEPT_DRAFTS
from mbptm.store.shelf import DELETED_DAYS, LONGEST_NAME, Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.navigation import page_path
from mbptm.ui.frame.saving import reported, saved_draft
from mbptm.ui.frame.work import Work, batch_work, plant_work
from mbptm.words.amounts import moment
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

SHOWN = 25
_PAGE_OF = {"batch": "plan", "plant": "schedule"}
_DRAFTS_OF = {
    "batch": N_("Earlier drafts of a batch, from this browser"),
    "plant": N_("Earlier drafts of a plant, from this browser"),
}


def plan_list(plans: list[Saved]) -> None:
    plans = [plan for plan in plans if not plan.deleted_at]
    if not plans:
        st.info(
            _("Nothing is saved yet. Use Save on the Plan or the Schedule page."),
            icon=":material/info:",
        )
        return
    wanted = st.text_input(
        _("Search names and notes"), icon=":material/search:", live=True, width=400
    )
    found = [
        plan
        for plan in plans
        if all(word in plain(f"{plan.name} {plan.note}") for word in plain(wanted).split())
    ]
    for plan in found[:SHOWN]:
        with _row(plan.name, plan):
            opened = st.button(_("Open"), key=f"open-{plan.id}")
            action = st.menu_button(
                _("More"), list(_ACTIONS), format_func=_, key=f"more-{plan.id}", type="tertiary"
            )
        with reported(_("That did not work.")):
            if opened:
                _open(plan)
            if action:
                _ACTIONS[action](plan)
    counts = {"shown": min(len(found), SHOWN), "count": len(plans)}
    st.caption(_("Showing {shown} of {count:,}, newest first.", **counts))


def deleted_list(plans: list[Saved]) -> None:
    """The latest deletion can be undone here; the others are one click further."""
    deleted = sorted(
        (plan for plan in plans if plan.deleted_at), key=lambda plan: -(plan.deleted_at or 0)
    )
    for plan in deleted[:1]:
        if plan.id == st.session_state.get("deleted"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(_("Deleted: {name}", name=plan.name))
                _do(st.button(_("Undo delete"), icon=":material/undo:"), shelf().undelete, plan)
    if deleted:
        with st.expander(_("Deleted in the last {days} days", days=DELETED_DAYS)):
            for plan in deleted:
                with _row(plan.name, plan):
                    clicked = st.button(_("Bring back"), key=f"back-{plan.id}")
                _do(clicked, shelf().undelete, plan)


def draft_list(work: Work[Any]) -> None:
    earlier = work.autosave.earlier()
    if not earlier:
        return
    with st.expander(_(_DRAFTS_OF[work.draft.kind.name])):
        st.caption(
            _("The last {count} are kept, each for {days} days.", count=KEPT_DRAFTS, days=KEPT_DAYS)
        )
        for kept in earlier:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"{moment(kept.saved_at)} · {kept.title}", width="stretch")
                clicked = st.button(_("Open draft"), key=f"draft-{kept.id}")
            if clicked and (content := work.autosave.drafts.content(kept)):
                work.load(restored(work.draft.kind, content))
                st.switch_page(page_path(_PAGE_OF[work.draft.kind.name]))


def _row(title: str, saved: Saved) -> DeltaGenerator:
    row = st.container(border=True, horizontal=True, vertical_alignment="center")
    with row.container(gap=None):
        st.text("\n".join(filter(None, [title, saved.note])))
        version = _("Version {number}", number=saved.number)
        st.caption(f"{heading(saved.kind)} · {version} · {moment(saved.saved_at)}")
    return row


def _do(clicked: bool, action: Callable[..., None], *arguments: object) -> None:
    if clicked:
        with reported(_("That did not work.")):
            action(*arguments)
            st.rerun()


def _work_for(saved: Saved) -> Work[Any]:
    return plant_work() if saved.kind == "plant" else batch_work()


def _restore(earlier: Saved) -> None:
    latest, work = shelf().restore(earlier), _work_for(earlier)
    if tuple(work.draft.origin[:1]) == (latest.id,):
        work.load(saved_draft(latest))


def _open(saved: Saved) -> None:
    _work_for(saved).load(saved_draft(saved))
    st.switch_page(page_path(_PAGE_OF[saved.kind]))


def _delete(plan: Saved) -> None:
    st.session_state["deleted"] = plan.id
    _do(True, shelf().delete, plan)


@dialog(N_("Rename"))
def _rename(plan: Saved) -> None:
    with st.form("rename", border=False):
        name = st.text_input(_("New name"), plan.name, max_chars=LONGEST_NAME, autocomplete="off")
        _do(st.form_submit_button(_("Rename"), type="primary"), shelf().rename, plan, name.strip())


@dialog(N_("Versions"), width="medium")
def _versions(plan: Saved) -> None:
    st.caption(_("Restoring adds a copy as the latest version. No version is lost."))
    with reported(_("That did not work.")):
        for older, saved in enumerate(shelf().versions(plan.id)):
            with _row(saved.name, saved):
                opened = st.button(_("Open"), key=f"version-{saved.number}")
                restored = older and st.button(_("Restore"), key=f"restore-{saved.number}")
            _do(opened, _open, saved)
            _do(bool(restored), _restore, saved)


_ACTIONS: dict[str, Callable[[Saved], None]] = {
    N_("Versions"): _versions,
    N_("Duplicate"): lambda plan: _do(True, shelf().duplicate, plan),
    N_("Rename"): _rename,
    N_("Delete"): _delete,
}
