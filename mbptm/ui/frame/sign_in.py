"""Asks for the password in front of every page."""

import math
from contextlib import suppress

import streamlit as st

from mbptm.base.access import Gate, device_key, floor_password, is_this_machine, password
from mbptm.base.cookie import SIGNED_IN
from mbptm.base.problems import refusal
from mbptm.store.database import StoreError
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.pages import page_path
from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _

_GATE = Gate()


def require_sign_in(*, is_floor: bool) -> None:
    """Ends the page here unless this tab may see it. The floor may see only its own page."""
    if not password():
        _refuse_to_serve_other_machines()
    is_locked = password() or (is_floor and floor_password())
    is_admitted = st.session_state.get("signed_in") or (is_floor and _has_floor_key())
    if is_locked and not is_admitted:
        _sign_in_form()
        st.stop()


def sees_only_the_floor() -> bool:
    """Says whether this tab has given the floor's password, and the other pages need another."""
    return bool(password()) and not st.session_state.get("signed_in") and _has_floor_key()


def _has_floor_key() -> bool:
    """Says whether this browser has ever given the floor's present password."""
    if floor_password() and not st.session_state.get("has_floor_key"):
        browser = this_tab().browser
        with suppress(StoreError):
            key = floor().device(browser).key
            st.session_state["has_floor_key"] = bool(key) and key == device_key(browser)
    return bool(st.session_state.get("has_floor_key"))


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
    role = _GATE.admits(address, typed)
    if role == "floor":
        st.session_state["has_floor_key"] = True
        with suppress(StoreError):  # It will only be asked again after a refresh.
            floor().remember(this_tab().browser, key=device_key(this_tab().browser))
        st.switch_page(page_path("floor"))
    if role == "planner":
        st.session_state["signed_in"] = True
        SIGNED_IN.add(this_tab().browser)
        st.rerun()
    if seconds := math.ceil(_GATE.wait(address)):
        st.error(_("Too many wrong tries. Wait {seconds} seconds.", seconds=seconds))
    else:
        st.error(_("Wrong password."))
