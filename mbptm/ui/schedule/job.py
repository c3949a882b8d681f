"""A tab's search for a schedule. It runs in a process of its own."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import streamlit as st

from mbptm.base.language import current_language
from mbptm.base.problems import InputError, Problem
from mbptm.planning.draft import Draft
from mbptm.planning.plant.scheduled import schedule_in
from mbptm.planning.samples import sample_plant
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.result import orders_on_time
from mbptm.schedule.search.running import BackgroundSearch, SearchError, stopping_rule
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled_above
from mbptm.ui.parts.fields import choice_field
from mbptm.ui.schedule import current
from mbptm.ui.schedule.tracking.happening import from_now_field, move_on
from mbptm.words.amounts import duration, time_left
from mbptm.words.catalogue import N_, _
from mbptm.words.schedules import AIMS, against_a_simple_rule, proof

_EFFORTS = {"quick": N_("Quick"), "normal": N_("Normal"), "thorough": N_("Thorough")}
_USUAL_EFFORT = "normal"
_SAMPLE_EFFORT = "quick"
_MOST_UNTAKEN = 5


@dataclass
class Job:
    """The search that a tab is waiting for, if any."""

    search: BackgroundSearch | None = None
    is_shared: bool = False
    """Whether the search was started elsewhere, so that this tab only looks on."""
    obstacle: Problem | None = None
    """Why the last search could not run on this computer, if it could not."""

    def drop(self) -> None:
        """Ends the wait, and stops the search too if this tab started it."""
        if self.search and not self.is_shared:
            self.search.stop()
        self.search = None
        self.is_shared = False

    def still_fits(self, draft: Draft[Plant]) -> bool:
        """Says whether the search is of any use to the draft as it is now."""
        assert self.search
        if self.is_shared:
            return _is_search_of(draft, self.search)
        return _has_most_products_of(draft, self.search.plant)


_JOBS: WeakKeyDictionary[Work[Plant], Job] = WeakKeyDictionary()


@st.cache_resource(max_entries=100, show_spinner=False)
def _searches_of(browser: str) -> deque[BackgroundSearch]:
    """Returns the browser's searches whose result no tab has taken, since a tab may be closed."""
    return deque(maxlen=_MOST_UNTAKEN)


@st.cache_resource(show_spinner=False)
def _sample_search(language: str) -> BackgroundSearch:
    """Returns the search of the sample plant, which all who open it in a language share."""
    return BackgroundSearch(sample_plant().model, stopping_rule(effort=_SAMPLE_EFFORT))


def current_job(work: Work[Plant]) -> Job:
    """Returns the tab's job. If its search has ended, it first hands its schedule to the draft."""
    with work.turn:
        draft = work.draft
        untaken = _searches_of(this_tab().browser)
        if work not in _JOBS:
            _JOBS[work] = _first_job(draft, untaken)
        job = _JOBS[work]
        if job.search and not job.still_fits(draft):
            if not job.is_shared:
                _forget(job.search, untaken)
            job.drop()
        if not job.search and not job.obstacle and _is_unscheduled_sample(draft):
            job.search = _sample_search(current_language())
            job.is_shared = True
        search = job.search
        if search and search.outcome.done():
            job.drop()
            _forget(search, untaken)
            try:
                _take_schedule(work, search)
            except SearchError as error:
                job.obstacle = error.problem
        return job


def _first_job(draft: Draft[Plant], untaken: deque[BackgroundSearch]) -> Job:
    """Returns a new tab's job, which looks on if its browser has begun a search of this plant."""
    for search in list(untaken):
        if _is_search_of(draft, search):
            return Job(search, is_shared=True)
    return Job()


def _forget(search: BackgroundSearch, untaken: deque[BackgroundSearch]) -> None:
    with suppress(ValueError):  # Another tab may have been quicker.
        untaken.remove(search)


def _is_search_of(draft: Draft[Plant], search: BackgroundSearch) -> bool:
    return not draft.problems and draft.model == search.plant


def _is_unscheduled_sample(draft: Draft[Plant]) -> bool:
    return not draft.schedule and not draft.problems and draft.model == sample_plant().model


def _has_most_products_of(draft: Draft[Plant], earlier: Plant) -> bool:
    """Says whether the two share more than half of all their products.

    Old figures help while a plant is being changed, but mislead beside another plant.
    """
    before = set(earlier.tables["products"]["product"])
    now = set(draft.tables["products"]["product"])
    return len(before & now) > len(before | now) / 2


def _take_schedule(work: Work[Plant], search: BackgroundSearch) -> None:
    """Gives the draft the schedule's outline alone, since the plant may have been edited since."""
    if search.outcome.exception():
        _sample_search.clear()  # A failure is reported once; the page must not stay locked on it.
    outline = outline_of(search.result())._asdict()
    if search.plant == sample_plant().model and not work.draft.schedule:
        work.label(schedule=outline)
        return
    before = None
    with suppress(InputError):
        before = schedule_in(work.draft)
    work.edit(schedule=outline, schedule_before=work.draft.schedule)
    if before:
        current.note_changes(work, before)


def search_fields(
    work: Work[Plant], job: Job, plant: Plant | None, schedule: Schedule | None
) -> None:
    """Shows the button that starts a search, and beside it the options."""
    title = _("Plan again") if schedule else _("Find the schedule")
    is_clicked = pressed(title, type="primary", icon=":material/play_arrow:", disabled=not plant)
    if not plant:
        st.caption(_("First do what is asked above."), width="content")
        return
    with st.popover(_("Options"), icon=":material/tune:"), st.container(key="options"):
        effort, keep_runs = _option_fields(work, plant)
        if schedule:
            lines = [proof(schedule), against_a_simple_rule(schedule)]
            labelled_above(badge("blue", _("How good"), "verified"), lines)
    now = from_now_field(schedule) if schedule else None
    if not is_clicked:
        return
    if now:
        try:
            move_on(work, now)
        except InputError as error:
            job.obstacle, *_others = error.problems
            st.rerun()
        plant, schedule = work.draft.model, schedule_in(work.draft)
    outline = outline_of(schedule) if schedule else None
    job.obstacle = None
    job.search = BackgroundSearch(plant, stopping_rule(effort=effort), outline, keep=keep_runs)
    _searches_of(this_tab().browser).append(job.search)
    work.rebase()  # What was typed for the old runs must not reach the new ones.
    st.rerun()


def chosen_effort() -> str:
    """Returns the effort that is set under Options."""
    return str(st.session_state.get("effort", _USUAL_EFFORT))


def _option_fields(work: Work[Plant], plant: Plant) -> tuple[str, bool]:
    """Returns the effort to search with, and whether to keep the runs."""
    effort = st.radio(
        _("Effort"),
        list(_EFFORTS),
        index=list(_EFFORTS).index(_USUAL_EFFORT),
        format_func=lambda name: _(_EFFORTS[name]),
        horizontal=True,
        key="effort",
        help=_(
            "Each takes about six times as long as the one before. The same plant and effort "
            "give the same schedule, however busy the computer is."
        ),
        persist_state="session",
    )
    keep_runs = st.toggle(
        _("Keep the runs where it can"),
        value=True,
        key="keep",
        help=_("A run moves only if that helps an order or saves time."),
        persist_state="session",
    )
    st.toggle(
        _("Carry over"),
        value=plant.carry_over,
        key=work.watch("carry_over", plant.carry_over, lambda on: work.edit(carry_over=on)),
        help=_("A batch can go on the next day without a new changeover."),
        on_change=work.catch_up,
    )
    if "steps" not in plant.tables:  # Only one aim plans them.
        choice_field(work, "aim", _("Aim"), AIMS, default=plant.aim, width=380)
    return effort, keep_runs


@st.fragment(run_every=0.5)
def show_progress(job: Job, plant: Plant | None) -> None:
    """Shows how far the search is, twice a second, and draws the page anew once it has ended."""
    search = job.search
    if not search or (search.outcome.done() and not this_tab().has_box_open):
        st.rerun()
    if search.plant != plant:
        st.warning(_("This search is for the plant as it was before your change."))
    st.progress(search.used, _status(search))
    st.button(_("Stop and keep the best so far"), icon=":material/stop:", on_click=search.stop)


def _status(search: BackgroundSearch) -> str:
    if search.outcome.done():
        return _("The search has ended. Its schedule shows when you close the open box.")
    if search.waiting:
        return _("Waiting for other searches on this computer to end.")
    if not search.progress:
        return _("Starting.")
    if search.progress.is_compiling:
        return _("Preparing the search. This happens once, and takes about a minute.")
    best = search.progress.best
    so_far = _(
        "Searching. Orders on time so far: {count:,}, with {time} of changeovers.",
        count=orders_on_time(search.scaled, best),
        time=duration(best.scores.changeovers),
    )
    return f"{so_far} {time_left(search.seconds_left)}".rstrip()
