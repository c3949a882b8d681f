"""The buttons beside a page's title."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from mbptm.files.drafts.draft import Draft
from mbptm.files.kind import Model
from mbptm.ui.frame.navigation import page_path
from mbptm.ui.frame.work import Work
from mbptm.words.catalogue import _


def samples_button(work: Work[Model], starts: Mapping[str, Callable[[], Draft[Model]]]) -> None:
    st.menu_button(
        _("Samples"),
        list(starts),
        key="sample",
        icon=":material/inventory_2:",
        on_click=lambda: work.load(starts[st.session_state["sample"]]()),
    )


def undo_button(work: Work[Any]) -> None:
    st.button(
        _("Undo"),
        icon=":material/undo:",
        disabled=not work.earlier,
        on_click=work.undo,
        help=_("Takes back your last edit, or the last thing that you opened or applied."),
    )


def link_to_plan() -> None:
    st.page_link(page_path("plan"), label=_("Mend it on the Plan page"), icon=":material/edit:")
