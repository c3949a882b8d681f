"""One day's runs, to lock and to change."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mbptm.base.language import current_language
from mbptm.base.problems import InputError
from mbptm.files.exports.run_cards import RunCard, run_cards
from mbptm.files.notation.typed import typed_minutes
from mbptm.schedule.outline import NamedRun
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.revising.edits import Lock, lock_of, locks_in, with_locks, with_run
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems
from mbptm.ui.schedule import current
from mbptm.ui.schedule.plant_data import fillers
from mbptm.ui.schedule.results import schedule_table
from mbptm.ui.schedule.revising.run_form import calendar_days, day_in_words, run_form
from mbptm.words.catalogue import _
from mbptm.words.centres import job_list
from mbptm.words.film import film_by_day, film_line


def day_of_runs(work: Work[Plant], schedule: Schedule) -> None:
    """Shows a choice of day, and a card with that day's work for each extruder and centre."""
    locks = locks_in(schedule)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = st.selectbox(
            _("Day"),
            calendar_days(schedule.plant),
            format_func=day_in_words,
            width=200,
            key=f"day-{current_language()}",
            persist_state="session",
        )
        runs = [run for run in outline_of(schedule).runs if run.date == day]
        _day_lock_switch(work, day, runs, locks)
        films = film_by_day(schedule)
        st.text(film_line(films[films["date"] == day], schedule.plant.unit), width="stretch")
    table = schedule.runs[schedule.runs["date"] == day]
    card_of = run_cards(schedule)
    extruders = schedule.plant.tables["calendar"]["extruder"].unique()
    for number, extruder in enumerate(extruders):
        its_runs = [run for run in runs if run.extruder == extruder]
        its_rows = table.index[table["extruder"] == extruder]
        with st.container(border=True, key=f"extruder-{number}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(extruder, width="stretch")
                fillers.hours_button(work, extruder, day, key=str(number))
                if st.button(
                    _("Add a run"), key=f"add-{number}", type="tertiary", icon=":material/add:"
                ):
                    blank = NamedRun(day, extruder, batch="", lanes=(), minutes=0)
                    run_form(work, schedule, None, blank, len(its_runs))
            for place, row in enumerate(its_rows):
                _run_row(work, schedule, its_runs, place, card_of(row), locks)
    _job_cards(schedule, day)


def _job_cards(schedule: Schedule, day: str) -> None:
    if schedule.finishing.empty:
        return
    jobs = job_list(schedule)
    for centre in schedule.plant.tables["centres"]["centre"].unique():
        its_jobs = jobs[(jobs["date"] == day) & (jobs["centre"] == centre)]
        with st.container(border=True):
            st.text(centre)
            if its_jobs.empty:
                st.caption(_("It has no job on this day."))
            else:
                schedule_table(schedule, its_jobs.drop(columns=["date", "centre"]))


def _run_row(
    work: Work[Plant],
    schedule: Schedule,
    runs: list[NamedRun],
    place: int,
    card: RunCard,
    locks: set[Lock],
) -> None:
    """Shows the run at `place` among the `runs` of one extruder's day, with its fields."""
    run = runs[place]
    is_locked = lock_of(run) in locks
    field = f"minutes-{hash(run)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(card.line, width="stretch")
        _minutes_field(work, field, run, place, is_locked)
        _lock_switch(
            work,
            _("Lock"),
            identity=run,
            is_on=is_locked,
            locks={lock_of(run)} if run.minutes else set(),
            frees={lock_of(onward) for onward in runs[place:]},
        )
        if st.button(
            _("Change"), key=f"change-{hash(run)}", type="tertiary", icon=":material/edit:"
        ):
            run_form(work, schedule, run, run, place)
    refused = st.session_state.get("refused", {})
    if refused.get(field):
        show_problems(_("Nothing was changed."), refused.pop(field))
    if card.drawing:
        st.html(card.drawing)


def _minutes_field(
    work: Work[Plant], field: str, run: NamedRun, place: int, is_locked: bool
) -> None:
    shown = str(run.minutes)

    def resized(text: str, schedule: Schedule) -> Schedule:
        new = run._replace(minutes=typed_minutes("minutes", text))
        return with_run(schedule, run, new, place, lock=is_locked)

    def keep(text: str) -> None:
        if text != shown:
            _revise_or_refuse(work, field, partial(resized, text))

    st.text_input(
        _("Minutes of run {number}", number=place + 1),
        shown,
        key=work.watch(field, shown, keep),
        on_change=work.catch_up,
        label_visibility="collapsed",
        icon=":material/timer:",
        autocomplete="off",
        width=110,
    )


def _day_lock_switch(work: Work[Plant], day: str, runs: list[NamedRun], locks: set[Lock]) -> None:
    whole_day = {lock_of(run) for run in runs if run.minutes}
    is_on = bool(whole_day) and whole_day <= locks
    _lock_switch(
        work, _("Lock the whole day"), identity=day, is_on=is_on, locks=whole_day, frees=whole_day
    )


def _lock_switch(
    work: Work[Plant],
    title: str,
    *,
    identity: object,
    is_on: bool,
    locks: set[Lock],
    frees: set[Lock],
) -> None:
    """Shows a switch that `locks` some runs when it goes on, and `frees` some when it goes off."""
    field = f"lock-{hash(identity)}-{is_on}"

    def switched(schedule: Schedule) -> Schedule:
        before = locks_in(schedule)
        after = before - frees if is_on else before | locks
        return with_locks(schedule, after)

    def keep(on: bool) -> None:
        if on != is_on:
            _revise_or_refuse(work, field, switched)

    key = work.watch(field, is_on, keep)
    st.toggle(title, is_on, key=key, on_change=work.catch_up, disabled=not locks)


def _revise_or_refuse(work: Work[Plant], field: str, step: Callable[[Schedule], Schedule]) -> None:
    """Makes the step, or keeps its problems to be shown under the field that asked for it."""
    try:
        current.revise(work, step)
    except InputError as error:
        st.session_state["refused"] = {field: error.problems}
