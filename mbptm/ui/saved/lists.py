"""The lists of saved plans, deleted plans and earlier drafts."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mbptm.planning.saving import duplicate, restore, saved_draft
from mbptm.store.drafts import KEPT_DAYS, KEPT_DRAFTS
from mbptm.store.shelf import DELETED_DAYS, LONGEST_NAME, Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.pages import page_path
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import pressed, submitted
from mbptm.ui.frame.work import Work, batch_work, plant_work
from mbptm.ui.internals import Container
from mbptm.ui.parts.fields import has_words
from mbptm.words.amounts import moment
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

_PLANS_SHOWN = 25
_PAGE_OF = {"batch": "plan", "plant": "schedule"}
_DRAFTS_OF = {
    "batch": N_("Earlier drafts of a batch, from this browser"),
    "plant": N_("Earlier drafts of a plant, from this browser"),
}


def plan_list(plans: list[Saved]) -> None:
    """Shows a search field, and a card for each plan that matches it and is not deleted."""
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
    matching = [plan for plan in plans if has_words(wanted, f"{plan.name} {plan.note}")]
    shown = matching[:_PLANS_SHOWN]
    for plan in shown:
        _plan_with_actions(plan)
    st.caption(_("Showing {shown} of {count:,}, newest first.", shown=len(shown), count=len(plans)))


def deleted_list(plans: list[Saved]) -> None:
    """Shows the deleted plans in an expander, and above it an Undo for this tab's last one."""
    deleted = [plan for plan in plans if plan.deleted_at]
    if not deleted:
        return
    deleted.sort(key=lambda plan: plan.deleted_at or 0, reverse=True)
    latest = deleted[0]
    if latest.id == st.session_state.get("deleted"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(_("Deleted: {name}", name=latest.name))
            if pressed(_("Undo delete"), latest.id, icon=":material/undo:"):
                _do(shelf().undelete, latest)
    with st.expander(_("Deleted in the last {days} days", days=DELETED_DAYS)):
        for plan in deleted:
            with _card(plan):
                is_wanted = pressed(_("Bring back"), name=f"back-{plan.id}")
            if is_wanted:
                _do(shelf().undelete, plan)


def draft_list(work: Work[Any]) -> None:
    """Shows the browser's earlier drafts of the work's kind, each with a button to open it."""
    earlier = work.autosave.earlier()
    if not earlier:
        return
    kind = work.draft.kind
    with st.expander(_(_DRAFTS_OF[kind.name])):
        st.caption(
            _("The last {count} are kept, each for {days} days.", count=KEPT_DRAFTS, days=KEPT_DAYS)
        )
        for kept in earlier:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"{moment(kept.saved_at)} · {kept.title}", width="stretch")
                is_wanted = st.button(_("Open draft"), key=f"draft-{kept.id}")
            if is_wanted and (draft := work.autosave.draft(kept, kind)):
                work.load(draft)
                st.switch_page(page_path(_PAGE_OF[kind.name]))


def _plan_with_actions(plan: Saved) -> None:
    with _card(plan):
        is_opened = st.button(_("Open"), key=f"open-{plan.id}")
        action = st.menu_button(
            _("More"), list(_ACTIONS), format_func=_, key=f"more-{plan.id}", type="tertiary"
        )
    with reported(_("That did not work.")):
        if is_opened:
            _open(plan)
        if action:
            _ACTIONS[action](plan)


def _card(saved: Saved) -> Container:
    """Shows a version's name, note and date, and returns their row, which has room for buttons."""
    row = st.container(border=True, horizontal=True, vertical_alignment="center")
    with row.container(gap=None):
        st.text("\n".join(filter(None, [saved.name, saved.note])))
        version = _("Version {number}", number=saved.number)
        st.caption(f"{heading(saved.kind)} · {version} · {moment(saved.saved_at)}")
    return row


def _do(action: Callable[..., None], *arguments: object) -> None:
    """Calls the action and draws the page anew, or shows why it failed."""
    with reported(_("That did not work.")):
        action(*arguments)
        st.rerun()


def _work_for(saved: Saved) -> Work[Any]:
    return plant_work() if saved.kind == "plant" else batch_work()


def _open(saved: Saved) -> None:
    _work_for(saved).load(saved_draft(shelf(), saved))
    st.switch_page(page_path(_PAGE_OF[saved.kind]))


def _restore(earlier: Saved, latest: Saved) -> None:
    """Makes an earlier version the latest, and opens it if this tab is working on that plan."""
    draft = restore(shelf(), earlier, latest)
    if _is_open(latest):
        _work_for(latest).load(draft)


def _give_name(plan: Saved, name: str) -> None:
    shelf().rename(plan, name)
    if _is_open(plan):
        _work_for(plan).label(title=name)


def _is_open(plan: Saved) -> bool:
    """Says whether this tab's draft comes from any version of the plan."""
    return plan.id in _work_for(plan).draft.origin[:1]


def _duplicate(plan: Saved) -> None:
    _do(duplicate, shelf(), plan)


def _delete(plan: Saved) -> None:
    st.session_state["deleted"] = plan.id
    _do(shelf().delete, plan)


@dialog(N_("Rename"))
def _rename(plan: Saved) -> None:
    with st.form("rename", border=False):
        name = st.text_input(_("New name"), plan.name, max_chars=LONGEST_NAME, autocomplete="off")
        if submitted(_("Rename")):
            _do(_give_name, plan, name.strip())


@dialog(N_("Versions"), width="medium")
def _versions(plan: Saved) -> None:
    st.caption(_("Restoring adds a copy as the latest version. No version is lost."))
    with reported(_("That did not work.")):
        versions = shelf().versions(plan.id)
        for place, saved in enumerate(versions):
            is_older = place > 0
            with _card(saved):
                is_opened = st.button(_("Open"), key=f"version-{saved.number}")
                is_restored = is_older and pressed(_("Restore"), name=f"restore-{saved.number}")
            if is_opened:
                _do(_open, saved)
            if is_restored:
                _do(_restore, saved, versions[0])


_ACTIONS: dict[str, Callable[[Saved], None]] = {
    N_("Versions"): _versions,
    N_("Duplicate"): _duplicate,
    N_("Rename"): _rename,
    N_("Delete"): _delete,
}
