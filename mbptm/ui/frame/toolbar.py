"""The buttons beside a page's title."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from mbptm.files.kind import Model
from mbptm.planning.draft import Draft
from mbptm.planning.saving import has_unsaved_withdrawal
from mbptm.ui.frame.pages import page_path
from mbptm.ui.frame.saving import save_new_entries
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.words.catalogue import _


def samples_button(work: Work[Model], starts: Mapping[str, Callable[[], Draft[Model]]]) -> None:
    """Shows the menu of samples. `starts` holds the function that makes each, under its title."""
    if title := st.menu_button(_("Samples"), list(starts), icon=":material/inventory_2:"):
        make_draft = starts[title]
        work.load(make_draft())
        st.rerun()


def undo_button(work: Work[Any]) -> None:
    """Shows the button that goes back to the draft before the last step."""
    hint = _("Takes back your last edit, or the last thing that you opened or applied.")
    if pressed(_("Undo"), icon=":material/undo:", disabled=not work.earlier, help=hint):
        work.undo()
        # The record is the plan's, so others must learn at once that a closing is taken back.
        if has_unsaved_withdrawal(work.draft):
            save_new_entries(work, _("Undone."))
        st.rerun()


def link_to_plan() -> None:
    """Shows a link to the Plan page, for a batch whose problems can only be mended there."""
    st.page_link(page_path("plan"), label=_("Mend it on the Plan page"), icon=":material/edit:")
