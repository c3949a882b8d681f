"""A tab's search for a schedule. It runs in a process of its own."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from mbptm.base.language import current_language
from mbptm.base.problems import InputError
from mbptm.files.drafts.draft import Draft
from mbptm.files.drafts.samples import sample_plant
from mbptm.files.drafts.scheduled import schedule_in
from mbptm.files.notation.typed import Range
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.result import orders_on_time
from mbptm.schedule.search.running import DEFAULT_SECONDS, Running
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import choice_field, number_field
from mbptm.ui.schedule import current
from mbptm.words.amounts import duration
from mbptm.words.catalogue import _
from mbptm.words.schedules import AIMS

_MOST_SECONDS, _SAMPLE_SECONDS = 3600, 6
_MOST_UNTAKEN = 5


@dataclass
class Job:
    """The search that a tab is waiting for, if any."""

    search: Running | None = None
    is_shared: bool = False
    """Whether the search was started elsewhere, so that this tab only looks on."""

    def drop(self) -> None:
        if self.search and not self.is_shared:
            self.search.stop()
        self.search, self.is_shared = None, False

    def still_fits(self, draft: Draft[Plant]) -> bool:
        """Says whether the search is of any use to the draft as it is now."""
        assert self.search
        if self.is_shared:
            return _is_search_of(draft, self.search)
        return _continues(draft, self.search.plant)


_JOBS: WeakKeyDictionary[Work[Plant], Job] = WeakKeyDictionary()


@st.cache_resource(max_entries=100, show_spinner=False)
def _searches_of(browser: str) -> deque[Running]:
    """Returns the browser's searches whose result no tab has taken, since a tab may be closed."""
    return deque(maxlen=_MOST_UNTAKEN)


@st.cache_resource(show_spinner=False)
def _sample_search(language: str) -> Running:
    """One for all who open the page in a language."""
    return Running(sample_plant().model, _SAMPLE_SECONDS)


def current_job(work: Work[Plant]) -> Job:
    """A search that has ended hands its schedule to the draft."""
    with work.turn:
        return _brought_up_to_date(work)


def _brought_up_to_date(work: Work[Plant]) -> Job:
    draft = work.draft
    untaken = _searches_of(this_tab().browser)
    if work not in _JOBS:
        begun = next((search for search in list(untaken) if _is_search_of(draft, search)), None)
        _JOBS[work] = Job(begun, is_shared=bool(begun))
    job = _JOBS[work]
    if job.search and not job.still_fits(draft):
        if not job.is_shared:
            _forget(job.search, untaken)
        job.drop()
    if not (job.search or draft.schedule or draft.problems) and draft.model == sample_plant().model:
        job.search, job.is_shared = _sample_search(current_language()), True
    if (search := job.search) and search.outcome.done():
        job.drop()
        _forget(search, untaken)
        if search.outcome.exception():
            _sample_search.clear()  # Reported once; the page must not stay locked on it.
        _take(work, search)
    return job


def _forget(search: Running, untaken: deque[Running]) -> None:
    with suppress(ValueError):  # Another tab may have been quicker.
        untaken.remove(search)


def _is_search_of(draft: Draft[Plant], search: Running) -> bool:
    return not draft.problems and draft.model == search.plant


def _take(work: Work[Plant], search: Running) -> None:
    """Its outline alone, since the plant may have been edited meanwhile."""
    found, before = {"schedule": outline_of(search.result())._asdict()}, None
    if search.plant == sample_plant().model and not work.draft.schedule:
        work.label(**found)
        return
    with suppress(InputError):
        before = schedule_in(work.draft)
    work.edit(**found, schedule_before=work.draft.schedule)
    if before:
        current.note_changes(work, before)


def _continues(draft: Draft[Plant], earlier: Plant) -> bool:
    """Old figures help while a plant is being changed, but mislead beside another plant."""
    before, now = ({*each["products"]["product"]} for each in (earlier.tables, draft.tables))
    return len(before & now) > len(before | now) / 2


def search_fields(
    work: Work[Plant], job: Job, plant: Plant | None, schedule: Schedule | None
) -> None:
    title = _("Plan again") if schedule else _("Find the schedule")
    clicked = st.button(title, type="primary", icon=":material/play_arrow:", disabled=not plant)
    if not plant:
        st.caption(_("Waiting for the step above."), width="content")
        return
    choice_field(work, "aim", _("Aim"), AIMS, default=plant.aim, width=370)
    with st.popover(_("Options"), icon=":material/tune:"):
        remembered: dict[str, Any] = {"persist_state": "session"}
        seconds = number_field(
            _("Search for at most (s)"),
            DEFAULT_SECONDS,
            Range(1, _MOST_SECONDS),
            key="seconds",
            **remembered,
        )
        keep = st.toggle(
            _("Keep the runs where it can"),
            True,
            "keep",
            _("After a change, a run moves only if orders or the aim gain by it."),
            **remembered,
        )
        st.toggle(
            _("Carry over"),
            plant.carry_over,
            key=work.watch("carry_over", plant.carry_over, lambda on: work.edit(carry_over=on)),
            help=_("A batch can go on the next day without a new changeover."),
            on_change=work.catch_up,
        )
    if clicked and not seconds:
        st.toast(_("Check the search time under Options."), icon=":material/error:")
    elif clicked and seconds:
        job.search = Running(plant, seconds, outline_of(schedule) if schedule else None, keep=keep)
        _searches_of(this_tab().browser).append(job.search)
        work.rebase()  # What was typed for the old runs must not reach the new ones.
        st.rerun()


@st.fragment(run_every=0.5)
def show_progress(job: Job, plant: Plant | None) -> None:
    search = job.search
    if not search or (search.outcome.done() and not this_tab().has_box_open):
        st.rerun()
    if search.plant != plant:
        st.warning(_("This search is for the plant as it was before your change."))
    said = _("Starting.")
    if search.outcome.done():
        said = _("The search has ended. Its schedule shows when you close the open box.")
    elif search.waiting:
        said = _("Waiting for other searches on this computer to end.")
    elif search.progress and search.progress.is_compiling:
        said = _("Preparing the search. This happens once, and takes about a minute.")
    elif search.progress:
        best = search.progress.best
        said = _(
            "Searching. Orders on time so far: {count:,}, with {time} of changeovers.",
            count=orders_on_time(search.scaled, best),
            time=duration(best.scores.changeovers),
        )
    st.progress(min(search.used, 1.0), said)
    st.button(_("Stop and keep the best so far"), icon=":material/stop:", on_click=search.stop)
