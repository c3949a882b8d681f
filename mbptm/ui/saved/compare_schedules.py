"""Two schedules side by side."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from mbptm.files.drafts.draft import Draft
from mbptm.files.drafts.scheduled import schedule_in
from mbptm.schedule.explain.changes import changes
from mbptm.schedule.plant.data import Plant
from mbptm.store.shelf import Saved
from mbptm.ui.frame.saving import reported, saved_draft
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import show_figures
from mbptm.ui.schedule.current import change_tables
from mbptm.words.catalogue import _
from mbptm.words.changes import summary
from mbptm.words.schedules import figures


def side_by_side(work: Work[Plant], saved: list[Saved]) -> None:
    draft, found = work.draft, []
    offered: dict[str, Callable[[], Draft[Plant]]] = {_("The working schedule"): lambda: draft}
    if draft.schedule_before:
        offered[_("Before the last search")] = lambda: replace(
            draft, schedule=draft.schedule_before
        )
    for version in saved:
        title = _("Saved: {name}, version {number}", name=version.name, number=version.number)
        offered[title] = partial(saved_draft, version)
    if work.earlier:
        offered[_("Before the last change")] = lambda: work.earlier[-1]
    for column, letter, start in zip(
        st.columns(2, border=True), "AB", (len(offered) > 1, 0), strict=True
    ):
        with column, st.container(key=f"schedule-{letter}"), reported(_("It cannot be opened.")):
            title = st.selectbox(_("Schedule {letter}", letter=letter), list(offered), int(start))
            if schedule := schedule_in(offered[title]()):
                show_figures(figures(schedule)[:3], width=230)
                found.append(schedule)
            else:
                st.info(_("This plant has no schedule yet."))
    if len(found) == 2:
        with st.container(border=True):
            st.subheader(_("From A to B"), anchor=False)
            st.text(summary(differences := changes(*found)))
            change_tables(differences, found[1].plant.unit)
