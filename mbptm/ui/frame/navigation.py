"""The pages, and what each of them does first."""

import gc
from datetime import timedelta
from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.navigation.page import Page

from mbptm.base.cookie import cookie
from mbptm.base.home import HOME
from mbptm.ui.frame.language import language_button, page_script
from mbptm.ui.frame.refresh import prepare_for_a_refresh, take_over_after_a_refresh
from mbptm.ui.frame.sign_in import require_sign_in
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.frame.work import rebase_all, translate_all
from mbptm.words.catalogue import N_, _

_STEADY = Path(__file__).with_name("steady.js").read_text(encoding="utf-8")
PAGES = {
    "plan": (N_("Plan"), ":material/timer:"),
    "what_if": (N_("What if"), ":material/lightbulb:"),
    "schedule": (N_("Schedule"), ":material/calendar_month:"),
    "saved": (N_("Saved"), ":material/bookmarks:"),
    "compare": (N_("Compare"), ":material/compare_arrows:"),
    "method": (N_("Method"), ":material/fact_check:"),
}


def page_path(name: str) -> str:
    return str(HOME / "pages" / f"{name}.py")


def navigation() -> Page:
    # An emoji, because Streamlit would fetch a Material icon from the internet.
    st.set_page_config(_("Batch planner"), "🏭", layout="wide")
    st.session_state["navigated"] = True
    pages = [
        st.Page(
            page_path(name), title=_(title), icon=icon, url_path="home" if name == "plan" else None
        )
        for name, (title, icon) in PAGES.items()
    ]
    # The first page lives at "/", but a cold server offers it at /plan too, so that must work.
    alias = st.Page(
        lambda: st.switch_page(pages[0]), title="plan", url_path="plan", visibility="hidden"
    )
    return st.navigation([*pages, alias], position="top")


def start_page(title: str) -> DeltaGenerator:
    """Every page's first call. Shows the title, and returns the row for the page's buttons."""
    if "navigated" not in st.session_state:
        # A server that has not yet served "/" runs a page without app.py.
        navigation()
        st.rerun()
    _spare_the_libraries_from_collection()
    require_sign_in()
    take_over_after_a_refresh()
    tab = this_tab()
    tab.has_box_open = False
    if st.session_state.get("page") != title:
        st.session_state["page"] = title
        rebase_all()
    top = st.container(horizontal=True, vertical_alignment="bottom")
    row = top.container(horizontal=True, vertical_alignment="bottom")
    with top:
        # What was typed is read in the language in which it was typed.
        language_button(before=rebase_all, after=translate_all)
    row.title(title, anchor=False, width="content")
    row.space("stretch")
    with row.container(horizontal=True, gap=None, width=2, wrap=False):
        # Under `streamlit run`, only a script can set the cookie.
        script = (
            f'<script>document.cookie = "{cookie(tab.browser)}";{page_script()}{_STEADY}</script>'
        )
        st.html(script, width=1, unsafe_allow_javascript=True)
        prepare_for_a_refresh()
        _redraw_after_a_restart()
    return row


@cache
def _spare_the_libraries_from_collection() -> None:
    """Streamlit collects garbage after every run, and would go through all of pandas."""
    gc.freeze()


@st.fragment(run_every=timedelta(days=1))
def _redraw_after_a_restart() -> None:
    """A tab that reconnects reruns only if it has a timer.

    Without one it keeps the old server's widgets, and the first edit in them is lost.
    """
