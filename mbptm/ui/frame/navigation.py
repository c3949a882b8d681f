"""The menu of pages, and what each of them does first."""

import gc
from datetime import timedelta
from functools import cache
from pathlib import Path

import streamlit as st

from mbptm.base.cookie import cookie
from mbptm.ui import internals
from mbptm.ui.frame.language import language_button, page_script
from mbptm.ui.frame.pages import PAGES, SECTIONS, page_path
from mbptm.ui.frame.refresh import prepare_for_a_refresh, take_over_after_a_refresh
from mbptm.ui.frame.sign_in import require_sign_in, sees_only_the_floor
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.frame.work import rebase_all, translate_all
from mbptm.ui.internals import Container
from mbptm.words.catalogue import _

_SCRIPTS = "".join(
    Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("shown.js", "steady.js")
)


def navigation() -> st.Page:
    """Shows the menu of pages, and returns the page that the address names."""
    # The icon is an emoji, because Streamlit would fetch a Material icon from the internet.
    st.set_page_config(_("Batch planner"), "🏭", layout="wide")
    st.session_state["navigated"] = True
    pages = {}
    for name, (title, icon) in PAGES.items():
        url_path = "home" if name == "plan" else None
        pages[name] = st.Page(page_path(name), title=_(title), icon=icon, url_path=url_path)
    # The first page lives at "/", but a cold server offers it at /plan too, so that must work.
    alias = st.Page(
        lambda: st.switch_page(pages["plan"]), title="plan", url_path="plan", visibility="hidden"
    )
    menu = {_(section): [pages[name] for name in names] for section, names in SECTIONS.items()}
    next(iter(menu.values())).append(alias)
    return st.navigation(menu, position="hidden" if sees_only_the_floor() else "top")


def start_page(title: str, *, is_floor: bool = False) -> Container:
    """Shows the title, and returns the row for the page's buttons. Every page calls it first."""
    if "navigated" not in st.session_state:
        # A server that has not yet served "/" runs a page without app.py.
        navigation()
        st.rerun()
    _spare_the_libraries_from_collection()
    require_sign_in(is_floor=is_floor)
    take_over_after_a_refresh()
    this_tab().has_box_open = False
    if st.session_state.get("page") != title:
        st.session_state["page"] = title
        rebase_all()
    return _title_row(title)


def _title_row(title: str) -> Container:
    top = st.container(horizontal=True, vertical_alignment="bottom")
    row = top.container(horizontal=True, vertical_alignment="bottom")
    with top:
        # What was typed is read in the language in which it was typed.
        language_button(before=rebase_all, after=translate_all)
    row.title(title, anchor=False, width="content")
    row.space("stretch")
    with row.container(horizontal=True, gap=None, width=2, wrap=False):
        _add_invisible_parts()
    return row


def _add_invisible_parts() -> None:
    # Under `streamlit run`, only a script can set the cookie.
    set_cookie = f'document.cookie = "{cookie(this_tab().browser)}";'
    script = f"<script>{set_cookie}{internals.SCRIPT}{page_script()}{_SCRIPTS}</script>"
    st.html(script, width=1, unsafe_allow_javascript=True)
    prepare_for_a_refresh()
    _redraw_after_a_restart()


@cache
def _spare_the_libraries_from_collection() -> None:
    """Hides all that is loaded by the first run from the garbage collector.

    Streamlit collects garbage after every run, and would go through all of pandas.
    """
    gc.freeze()


@st.fragment(run_every=timedelta(days=1))
def _redraw_after_a_restart() -> None:
    """Gives the tab a timer, since a tab that reconnects reruns only if it has one.

    Without one it keeps the old server's widgets, and the first edit in them is lost.
    """
