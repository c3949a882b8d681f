"""Dialogs whose title is in the tab's language."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _


def dialog(title: str, **options: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Returns a decorator like `st.dialog`, which translates the title each time that it opens.

    Streamlit's own would keep the title that it got at import. Closing the dialog reruns the
    page, or its fields would keep their values for the next one.
    """
    options = {"on_dismiss": "rerun", **options}

    def as_dialog(show: Callable[..., None]) -> Callable[..., None]:
        def open_dialog(*arguments: Any) -> None:
            this_tab().has_box_open = True
            show_in_dialog = st.dialog(_(title), **options)(show)
            show_in_dialog(*arguments)

        return open_dialog

    return as_dialog
