"""The password, in front of every page."""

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
        # `streamlit run` does not pass the command line's own check.
        if (host := st.get_option("server.address")) and not is_this_machine(host):
            st.error(str(refusal("needs_password", host=host)), icon=":material/lock:")
            st.stop()
        return
    if st.session_state.get("signed_in"):
        return
    with st.container(horizontal_alignment="center"), st.form("sign-in", width=380):
        st.title(_("Sign in"), anchor=False)
        given = st.text_input(_("Password"), type="password", autocomplete="current-password")
        if st.form_submit_button(_("Sign in"), type="primary"):
            address = st.context.ip_address
            if _GATE.admits(address, given):
                st.session_state["signed_in"] = True
                SIGNED_IN.add(this_tab().browser)
                st.rerun()
            wait = math.ceil(_GATE.wait(address))
            slowed = _("Too many wrong tries. Wait {seconds} seconds.", seconds=wait)
            st.error(slowed if wait else _("Wrong password."))
    st.stop()
