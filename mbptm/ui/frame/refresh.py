"""Lets a tab go on after a refresh with its own work, its search, and what was being typed.

To Streamlit, a refreshed page is a new visitor. So a page that is being left names its tab in a
cookie, and puts the contents of its fields aside for the next page to hand in.
"""

from importlib.resources import files

import streamlit as st

from mbptm.ui.frame.tab import TABS, Tab, this_tab
from mbptm.ui.frame.work import Watched, rebase_all

_COOKIE = "mbptm_left_tab"
_WATCHED_BEFORE = "watched_before"
"""The session's key for the widgets of the page that was left, until their text has come."""
_REFRESH = st.components.v2.component(
    "refresh", js=(files(__package__) / "refresh.js").read_text(encoding="utf-8")
)


def take_over_after_a_refresh() -> None:
    """Gives a new page the work of the page that its browser has just left, if there is one."""
    if _WATCHED_BEFORE in st.session_state:
        return
    tab = this_tab()
    if left := _tab_just_left(tab):
        tab.works = left.works
        left.works = {}
    watched_before: dict[str, Watched] = {}
    for work in tab.works.values():
        watched_before |= work.watched
    st.session_state[_WATCHED_BEFORE] = watched_before


def prepare_for_a_refresh() -> None:
    """Puts the script on the page that does the browser's part."""
    data = {
        "cookie": _COOKIE,
        "mark": this_tab().mark,
        "wantsTyped": bool(st.session_state[_WATCHED_BEFORE]),
    }
    _REFRESH(key="refresh", data=data, on_typed_change=_keep_what_was_typed, width=1)


def _tab_just_left(tab: Tab) -> Tab | None:
    mark = st.context.cookies.get(_COOKIE)
    for other in list(TABS.values()):
        if other.browser == tab.browser and other.mark == mark:
            return other
    return None


def _keep_what_was_typed() -> None:
    typed = st.session_state["refresh"]["typed"]
    watched: dict[str, Watched] = st.session_state[_WATCHED_BEFORE]
    unseen = [key for key in typed if key in watched and typed[key] != watched[key].seen]
    for key in unseen:
        watched[key].keep(typed[key])
    watched.clear()
    if unseen:
        rebase_all()
