"""One day's runs, to lock and to change."""

from collections.abc import Callable
from datetime import date
from functools import partial

import streamlit as st

from mbptm.base.language import current_language
from mbptm.base.problems import InputError
from mbptm.files.exports.run_sheets import RunCard, film_line, run_cards
from mbptm.files.notation.typed import typed_minutes
from mbptm.schedule.outline import NamedRun, iso
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.revising.edits import Lock, lock_of, locks_in, with_locks, with_run
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems
from mbptm.ui.schedule import current, fillers
from mbptm.ui.schedule.run_form import run_form
from mbptm.words.amounts import day
from mbptm.words.catalogue import _
from mbptm.words.schedules import film_by_day


def day_of_runs(work: Work[Plant], schedule: Schedule) -> None:
    calendar, locks = schedule.plant.tables["calendar"], locks_in(schedule)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        days = sorted({*map(iso, calendar["date"])})
        chosen = st.selectbox(
            _("Day"),
            days,
            format_func=lambda each: day(date.fromisoformat(each)),
            width=200,
            key=f"day-{current_language()}",
            persist_state="session",
        )
        runs = [run for run in outline_of(schedule).runs if run.date == chosen]
        whole_day = {lock_of(run) for run in runs if run.minutes}
        _switch(
            work,
            _("Lock the whole day"),
            chosen,
            bool(whole_day) and whole_day <= locks,
            whole_day,
            whole_day,
        )
        films = film_by_day(schedule)
        st.text(film_line(films[films["date"] == chosen], schedule.plant.unit), width="stretch")
    table = schedule.runs[schedule.runs["date"] == chosen]
    card = run_cards(schedule)
    for number, extruder in enumerate(calendar["extruder"].unique()):
        own = [run for run in runs if run.extruder == extruder]
        with st.container(border=True, key=f"extruder-{number}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(extruder, width="stretch")
                fillers.hours_button(work, extruder, chosen, str(number))
                if st.button(
                    _("Add a run"), f"add-{number}", type="tertiary", icon=":material/add:"
                ):
                    run_form(work, schedule, None, NamedRun(chosen, extruder, "", (), 0), len(own))
            for place, row in enumerate(table.index[table["extruder"] == extruder]):
                _run(work, schedule, own[place:], place, card(row), lock_of(own[place]) in locks)


def _run(
    work: Work[Plant],
    schedule: Schedule,
    onward: list[NamedRun],
    place: int,
    card: RunCard,
    is_locked: bool,
) -> None:
    """`onward` are this run and those after it in its day."""
    run = onward[0]
    name = f"minutes-{hash(run)}"

    def resized(text: str, schedule: Schedule) -> Schedule:
        minutes = typed_minutes("minutes", text)
        return with_run(schedule, run, run._replace(minutes=minutes), place, lock=is_locked)

    locking = {lock_of(run)} if run.minutes else set()

    def keep(text: str) -> None:
        if text != str(run.minutes):
            _try(work, name, partial(resized, text))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(card.line, width="stretch")
        st.text_input(
            _("Minutes of run {number}", number=place + 1),
            str(run.minutes),
            key=work.watch(name, str(run.minutes), keep),
            on_change=work.catch_up,
            label_visibility="collapsed",
            icon=":material/timer:",
            autocomplete="off",
            width=110,
        )
        _switch(work, _("Lock"), run, is_locked, locking, {*map(lock_of, onward)})
        if st.button(_("Change"), f"change-{hash(run)}", type="tertiary", icon=":material/edit:"):
            run_form(work, schedule, run, run, place)
    if (refused := st.session_state.get("refused", {})).get(name):
        show_problems(_("Nothing was changed."), refused.pop(name))
    if card.drawing:
        st.html(card.drawing)


def _switch(
    work: Work[Plant], title: str, of: object, is_on: bool, locking: set[Lock], freeing: set[Lock]
) -> None:
    def switched(schedule: Schedule) -> Schedule:
        locks = locks_in(schedule)
        return with_locks(schedule, locks - freeing if is_on else locks | locking)

    def keep(on: bool) -> None:
        if on != is_on:
            _try(work, name, switched)

    name = f"lock-{hash(of)}-{is_on}"
    key = work.watch(name, is_on, keep)
    st.toggle(title, is_on, key, on_change=work.catch_up, disabled=not locking)


def _try(work: Work[Plant], field: str, step: Callable[[Schedule], Schedule]) -> None:
    try:
        current.revise(work, step)
    except InputError as error:
        st.session_state["refused"] = {field: error.problems}
