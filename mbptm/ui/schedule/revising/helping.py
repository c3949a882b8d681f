"""The dialog that tries more capacity, and shows the orders that it gains."""

from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.base.settings import MINUTES_IN
from mbptm.files.notation.typed import Range
from mbptm.planning.plant.scheduled import with_schedule
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.explain.load import busiest_first
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.revising import capacity
from mbptm.schedule.revising.capacity import Centre
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.search.running import BackgroundSearch, SearchError, stopping_rule
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.ui.parts.tables import show_problems, show_table
from mbptm.ui.schedule.current import note_changes
from mbptm.ui.schedule.job import chosen_effort
from mbptm.ui.schedule.results import warn_if_cut_short
from mbptm.words.amounts import day, time_left
from mbptm.words.catalogue import N_, _
from mbptm.words.changes import gain, moved_orders, summary

_USUAL_SHIFT_HOURS = 8
_HOURS = Range(0.25, 24, whole=False)
_MACHINES = Range(1, 999)
_ASKED = object()
"""Stands for an answer that is wanted, so that a trial which a redraw breaks off begins again."""


class _Change(NamedTuple):
    """What the fields ask for. Without days, it is one more machine."""

    where: str | Centre
    days: tuple[pd.Timestamp, ...] = ()
    minutes: int = 0

    def made_to(self, plant: Plant) -> Plant:
        if self.days:
            return capacity.with_extra_shift(plant, self.where, self.days, self.minutes)
        return capacity.with_another_machine(plant, self.where)


def help_button(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the button that tries an extra shift or another machine."""
    if st.button(_("What would help?"), icon=":material/more_time:"):
        remember("help", None, None)
        _form(work, schedule)


@dialog(N_("What would help?"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    warn_if_cut_short(schedule)
    change = _fields(schedule)
    question = work.draft, change
    if pressed(_("Try it"), type="primary", disabled=not change):
        remember("help", question, _ASKED)
    place = st.empty()
    if change and answer_to("help", question) is _ASKED:
        with place.container(), reported(_("It cannot be tried.")):
            _try(schedule, change.made_to(schedule.plant), question)
    answer = answer_to("help", question)
    if not answer or answer is _ASKED:
        return
    tried, without_it = answer
    with place.container():
        st.text(gain(schedule, tried, without_it))
        changed = changes(schedule, tried)
        st.text(summary(changed))
        if len(changed.orders):
            show_table(moved_orders(changed.orders, schedule.plant.unit))
        st.caption(_("Nothing changes until you take it."))
        if pressed(_("Take it"), (question, tried), icon=":material/check:"):
            work.load(with_schedule(without_sample_title(work.draft), tried))
            note_changes(work, schedule)
            st.rerun()


def _fields(schedule: Schedule) -> _Change | None:
    """Shows the fields, which start at what is busiest. Returns None while one lacks its value."""
    scaled, result = numbers_of(schedule)
    machines = busiest_first(scaled, result).index.tolist()
    kinds = [_("An extra shift"), _("One more machine")]
    is_shift = st.radio(_("What to try"), kinds, horizontal=True) == kinds[0]
    with st.container(horizontal=True):
        is_centre, name = st.selectbox(_("Where"), machines, format_func=lambda machine: machine[1])
        where: str | Centre | None = _centre_field(schedule.plant, name) if is_centre else name
        hours = number_field(_("Hours of the shift"), _USUAL_SHIFT_HOURS, _HOURS) if is_shift else 0
    if not is_shift:
        return _Change(where) if where else None
    days = _days_field(scaled.days.tolist())
    if not (where and hours and days):
        return None
    return _Change(where, days, round(hours * MINUTES_IN["hour"]))


def _centre_field(plant: Plant, name: str) -> Centre | None:
    stated = capacity.machines_of(plant, name)
    allowed = _MACHINES._replace(may_be_empty=True)
    machines = stated or number_field(
        _("Machines that it has"), None, allowed, key=f"machines-{name}", placeholder=_("Needed")
    )
    return Centre(name, int(machines)) if machines else None


def _days_field(working: list[pd.Timestamp]) -> tuple[pd.Timestamp, ...]:
    def in_words(date: pd.Timestamp) -> str:
        return day(date) if date in working else _("{day} (day off)", day=day(date))

    offered = pd.date_range(working[0], working[-1], unit="s").tolist()
    days = st.multiselect(_("On"), offered, format_func=in_words, placeholder=_("Choose the days"))
    if not set(days) <= set(working):
        st.caption(_("A day off becomes a working day, so it counts as a lead day too."))
    return tuple(sorted(days))


def _try(schedule: Schedule, plant: Plant, question: object) -> None:
    """Searches with the change and then without it, which tells its gain from the search's own."""
    bar = st.progress(0.0, _("Trying it in the schedule."))
    effort = chosen_effort()
    outline = outline_of(schedule)

    def show(text: str, search: BackgroundSearch) -> None:
        bar.progress(search.used, f"{text} {time_left(search.seconds_left)}")

    def searched(plant: Plant, text: str) -> Schedule:
        in_use = outline.with_runs(outline.runs)
        search = BackgroundSearch(plant, stopping_rule(effort=effort), in_use)
        return search.followed(partial(show, text))

    try:
        tried = searched(plant, _("Trying it in the schedule."))
        if tried.delay < schedule.delay and not answer_to("without", (schedule, effort)):
            text = _("Checking what planning again would gain without it.")
            remember("without", (schedule, effort), searched(schedule.plant, text))
        remember("help", question, (tried, answer_to("without", (schedule, effort)) or schedule))
    except SearchError as error:
        show_problems(_("The search could not run."), [error.problem])
    finally:
        bar.empty()
