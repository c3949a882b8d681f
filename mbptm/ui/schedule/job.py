"""A browser's search for a schedule. It runs in a process of its own."""

from dataclasses import dataclass

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.draft import Draft
from mbptm.files.samples import sample_plant
from mbptm.schedule.plant import Plant
from mbptm.schedule.result import Schedule
from mbptm.schedule.search import progress
from mbptm.schedule.search.running import DEFAULT_SECONDS, Running
from mbptm.ui.frame.autosave import browser
from mbptm.ui.parts.tables import show_problems
from mbptm.words import schedules
from mbptm.words.amounts import duration
from mbptm.words.catalogue import N_, _

_STAGES = {
    progress.PREPARING: N_("Preparing the search. The first time, this takes up to a minute."),
    progress.LATENESS: N_("Searching."),
    progress.CHANGEOVERS: N_("Reducing changeovers."),
    progress.MINUTES: N_("Setting the running time."),
    progress.STOCK: N_("Reducing stock."),
}
_MOST_SECONDS, _SAMPLE_SECONDS = 3600, 5


@dataclass
class Job:
    search: Running | None = None

    def start(self, plant: Plant, seconds: float) -> None:
        if self.schedule and self.schedule.status == "optimal" and self.schedule.plant == plant:
            return
        earlier = self.search.progress if self.search and self.search.plant == plant else None
        self.drop()
        self.search = Running(plant, seconds, earlier)

    def drop(self) -> None:
        if self.search:
            self.search.stop()
        self.search = None

    @property
    def schedule(self) -> Schedule | None:
        if not (search := self.search) or not search.outcome.done():
            return None
        if search.outcome.exception():
            # Reported once; the page must not stay locked on it.
            self.search = None
            _sample_search.clear()
        return search.outcome.result()


@st.cache_resource(max_entries=100, show_spinner=False)
def _job_of(browser: str) -> Job:
    """By browser and not by tab, so that a refresh loses neither a search nor its result."""
    return Job()


@st.cache_resource(show_spinner=False)
def _sample_search() -> Running:
    """One for all who open the page."""
    return Running(sample_plant().model, _SAMPLE_SECONDS)


def checked_plant(draft: Draft[Plant]) -> Plant | None:
    try:
        plant = draft.model
    except InputError as error:
        if draft.tables["calendar"].empty:
            st.info(_("One step is left: say when the extruders run."), icon=":material/event:")
        else:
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
        job.drop()
    if job.search is None and plant and plant == sample_plant().model:
        job.search = _sample_search()
    return job


def _continues(draft: Draft[Plant], earlier: Plant) -> bool:
    """Old figures help while a plant is being changed, but mislead beside another plant."""
    before, now = ({*each["products"]["product"]} for each in (earlier.tables, draft.tables))
    return len(before & now) > len(before | now) / 2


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
    if search.plant != plant:
        st.warning(_("This search is for the plant as it was before your change."))
    said = _("Starting.")
    if search.waiting:
        said = _("Waiting for other searches on this computer to end.")
    elif found := search.progress:
        so_far = _(
            "Best lateness so far: {best}, with {time} of changeovers.",
            best=schedules.lateness(
                found.best.goals[0] / found.best.plant.per_unit, search.plant.unit
            ),
            time=duration(int(found.best.flows.changeover.sum())),
        )
        said = f"{_(_STAGES[found.stage])} {so_far}"
    st.progress(min(search.used, 1.0), said)
    st.button(_("Stop and keep the best so far"), icon=":material/stop:", on_click=search.stop)
