"""Asks for the password in front of every page."""

import math

import streamlit as st

from mbptm.base.access import Gate, is_this_machine, password
from mbptm.base.cookie import SIGNED_IN
from mbptm.base.problems import refusal
from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _

_GATE = Gate()


def require_sign_in() -> None:
    """Ends the page here unless this tab may see it."""
    if not password():
        _refuse_to_serve_other_machines()
    elif not st.session_state.get("signed_in"):
        _sign_in_form()
        st.stop()


def _refuse_to_serve_other_machines() -> None:
    # `streamlit run` does not pass the command line's own check.
    host = st.get_option("server.address")
    if host and not is_this_machine(host):
        st.error(str(refusal("needs_password", host=host)), icon=":material/lock:")
        st.stop()


def _sign_in_form() -> None:
    with st.container(horizontal_alignment="center"), st.form("sign-in", width=380):
        st.title(_("Sign in"), anchor=False)
        typed = st.text_input(_("Password"), type="password", autocomplete="current-password")
        if st.form_submit_button(_("Sign in"), type="primary"):
            _try_password(typed)


def _try_password(typed: str) -> None:
    address = st.context.ip_address
    if _GATE.admits(address, typed):
        st.session_state["signed_in"] = True
        SIGNED_IN.add(this_tab().browser)
        st.rerun()
    if seconds := math.ceil(_GATE.wait(address)):
        st.error(_("Too many wrong tries. Wait {seconds} seconds.", seconds=seconds))
    else:
        st.error(_("Wrong password."))
