"""Shows two schedules side by side, with the runs and orders in which they differ."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from mbptm.planning.draft import Draft
from mbptm.planning.plant.scheduled import schedule_in
from mbptm.planning.saving import saved_draft
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.changes import changes
from mbptm.store.shelf import Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import show_figures
from mbptm.ui.parts.fields import kept_choice
from mbptm.ui.schedule.current import change_tables
from mbptm.ui.schedule.results import warn_if_cut_short
from mbptm.words.catalogue import _
from mbptm.words.changes import summary
from mbptm.words.schedules import figures

_FIGURES_SHOWN = 3
_Choices = dict[str, Callable[[], Draft[Plant]]]


def side_by_side(work: Work[Plant], saved: list[Saved]) -> None:
    """Shows two cards that each choose a schedule, and under them what changes from A to B."""
    offered = _choices(work, saved)
    # B starts on the working schedule, and A on the next one if there is any.
    starts = {"A": 1 if len(offered) > 1 else 0, "B": 0}
    schedules = []
    for column, letter in zip(st.columns(2, border=True), starts, strict=True):
        with column, st.container(key=f"schedule-{letter}"), reported(_("It cannot be opened.")):
            label = _("Schedule {letter}", letter=letter)
            title = kept_choice(label, f"plant-{letter}", list(offered), starts[letter])
            if schedule := schedule_in(offered[title]()):
                show_figures(figures(schedule)[:_FIGURES_SHOWN], width=230)
                warn_if_cut_short(schedule)
                schedules.append(schedule)
            else:
                st.info(_("This plant has no schedule yet."))
    if len(schedules) == len(starts):
        _show_changes(*schedules)


def _choices(work: Work[Plant], saved: list[Saved]) -> _Choices:
    """Returns the function that gives each draft, under its title. The working one is first."""
    draft = work.draft
    offered: _Choices = {_("The working schedule"): lambda: draft}
    if replaced := draft.schedule_before:
        offered[_("Before the last search")] = lambda: replace(draft, schedule=replaced)
    for version in saved:
        title = _("Saved: {name}, version {number}", name=version.name, number=version.number)
        offered[title] = partial(saved_draft, shelf(), version)
    if work.earlier:
        offered[_("Before the last change")] = lambda: work.earlier[-1]
    return offered


def _show_changes(first: Schedule, second: Schedule) -> None:
    with st.container(border=True):
        st.subheader(_("From A to B"), anchor=False)
        changed = changes(first, second)
        st.text(summary(changed))
        change_tables(changed, second.plant.unit)
