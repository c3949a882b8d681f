"""The search for a schedule, in a thread, so that the page stays alive for everyone."""

import threading
from concurrent.futures import Future

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.draft import Draft
from mbptm.files.samples import sample_plant
from mbptm.schedule.plant import Plant
from mbptm.schedule.result import Schedule
from mbptm.schedule.search.goals import DEFAULT_SECONDS, Search
from mbptm.ui.frame.autosave import browser
from mbptm.ui.parts.tables import show_problems
from mbptm.words import schedules
from mbptm.words.catalogue import N_, _

_STAGES = (N_("Reducing lateness."), N_("Filling idle time."), N_("Reducing stock."))
_MOST_SECONDS = 3600


class Job:
    def __init__(self) -> None:
        self.search: Search | None = None

    def start(self, plant: Plant, seconds: float) -> None:
        if self.schedule and self.schedule.status == "optimal" and self.schedule.plant == plant:
            return
        search = Search.of(plant, seconds)
        if self.search:
            self.search.budget.stop()
            if self.search.plant == plant:
                search.go_on_from(self.search)
        self._outcome = Future[Schedule]()
        self.search = search
        # Not an executor, which would keep a server that is told to quit until the search ends.
        threading.Thread(target=_run, args=(search, self._outcome)).start()

    @property
    def schedule(self) -> Schedule | None:
        if not self.search or not self._outcome.done():
            return None
        if self._outcome.exception():
            # Reported once; the page must not stay locked on it.
            self.search = None
        return self._outcome.result()


def _run(search: Search, outcome: Future[Schedule]) -> None:
    try:
        outcome.set_result(search.run())
    except Exception as error:
        outcome.set_exception(error)


@st.cache_resource(max_entries=100, show_spinner=False)
def _job_of(browser: str) -> Job:
    """By browser and not by tab, so that a refresh loses neither a search nor its result."""
    return Job()


def checked_plant(draft: Draft[Plant]) -> Plant | None:
    try:
        plant = draft.model
    except InputError as error:
        show_problems(
            _("It cannot be scheduled until this is mended, under Plant data."), error.problems
        )
        return None
    if plant.notices:
        st.text(" ".join(map(str, plant.notices)))
    return plant


def current_job(draft: Draft[Plant], plant: Plant | None) -> Job:
    job = _job_of(browser())
    if job.search and not _continues(draft, job.search.plant):
        job.search.budget.stop()
        job.search = None
    if job.search is None and plant and plant == sample_plant().model:
        job.start(plant, DEFAULT_SECONDS)
    return job


def _continues(draft: Draft[Plant], earlier: Plant) -> bool:
    """Old figures help while a plant is being changed, but mislead beside another plant."""
    return (
        earlier.tables["products"]["product"].isin(draft.tables["products"]["product"]).mean()
        > 1 / 2
    )


def solve_button(job: Job, plant: Plant | None) -> None:
    clicked = st.button(
        _("Find the schedule"), type="primary", icon=":material/play_arrow:", disabled=not plant
    )
    seconds = st.number_input(
        _("Search for at most (s)"),
        1,
        _MOST_SECONDS,
        DEFAULT_SECONDS,
        step=10,
        width=170,
        key="seconds",
        persist_state="session",
    )
    if clicked and plant:
        job.start(plant, seconds)
        st.rerun()


@st.fragment(run_every=0.5)
def show_progress(job: Job, plant: Plant | None) -> None:
    if job.schedule or not (search := job.search):
        st.rerun()
    best, bound = (
        schedules.lateness(ticks / search.scaled.per_unit, search.plant.unit)
        for ticks in search.lateness()
    )
    so_far = _("Best lateness so far: {best}. None can be below {bound}.", best=best, bound=bound)
    if search.plant != plant:
        st.warning(_("This search is for the plant as it was before your change."))
    st.progress(min(search.budget.used(), 1.0), f"{_(_STAGES[search.goal])} {so_far}")
    st.button(
        _("Stop and keep the best so far"), icon=":material/stop:", on_click=search.budget.stop
    )
