"""The schedule that the page shows, and the step from it to the next."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from mbptm.base.problems import InputError, Problem
from mbptm.files.drafts.scheduled import schedule_in, with_schedule
from mbptm.schedule.explain.changes import Changes, changes
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_problems, show_table
from mbptm.ui.schedule import morning
from mbptm.words.catalogue import _, ngettext
from mbptm.words.changes import effect, moved_orders, run_changes, summary


def checked(work: Work[Plant]) -> tuple[Plant | None, Schedule | None]:
    """What keeps the draft from having either is shown in their place."""
    try:
        plant, schedule = work.draft.model, schedule_in(work.draft)
    except InputError as error:
        if not morning.asks_first(work):
            show_problems(
                _("It cannot be scheduled until this is mended, under Plant data."), error.problems
            )
        for problem in (each for each in error.problems if "run_of" in each.details):
            st.button(
                _("Unlock that day"),
                icon=":material/lock_open:",
                on_click=_unlock,
                args=[work, problem],
            )
        return None, None
    morning.delivered_orders(work)
    morning.short_calendar(work, plant)
    if plant.notices:
        st.text(" ".join(map(str, plant.notices)))
    return plant, schedule


def _unlock(work: Work[Plant], problem: Problem) -> None:
    draft, (extruder, day) = work.draft, problem.details["run_of"]
    fixed = draft.tables["fixed_runs"]
    stay = (fixed["extruder"].str.strip() != extruder) | (fixed["date"].map(draft.days) != iso(day))
    work.load(replace(draft, tables={**draft.tables, "fixed_runs": fixed[stay]}))


def revise(work: Work[Plant], step: Callable[[Schedule], Schedule]) -> None:
    """Raises `InputError` if the step cannot be made, and then changes nothing."""
    with work.turn:
        if not (before := schedule_in(work.draft)):
            return
        work.go_on(with_schedule(work.draft, after := step(before)))
    note_changes(work, before)
    # The figures may be scrolled out of sight.
    if said := effect(before, after):
        st.toast(said)


def note_changes(work: Work[Plant], before: Schedule | None) -> None:
    after = schedule_in(work.draft)
    st.session_state["changes"] = work.draft, before and after and changes(before, after)


def show_changes(work: Work[Plant], schedule: Schedule) -> None:
    first, kept = (
        iso(schedule.flows["date"].min()),
        {(*run[:2], run.minutes) for run in outline_of(schedule).runs},
    )
    stored = Outline.stored(work.draft.schedule or {}).runs
    if count := sum(run.date >= first and (*run[:2], run.minutes) not in kept for run in stored):
        said = ngettext(
            "{count} run was cut or dropped to fit.",
            "{count:,} runs were cut or dropped to fit.",
            count,
        )
        labelled(badge("orange", _("What changed"), "content_cut"), [said])
        return
    draft, found = st.session_state.get("changes", (None, None))
    found = found if draft is work.draft else None
    if not ((found and (found.runs or len(found.orders))) or work.draft.schedule_before):
        return
    said = summary(found) if found else _("The last search replaced an earlier schedule.")
    with labelled(badge("gray", _("What changed"), "difference"), [said]):
        if (
            found
            and (found.runs or len(found.orders))
            and st.button(_("Show"), type="tertiary", icon=":material/list:")
        ):
            st.dialog(_("What changed"), width="large")(change_tables)(found, work.draft.unit)
        if work.draft.schedule_before:
            st.button(
                _("Go back to the one before"),
                type="tertiary",
                icon=":material/history:",
                on_click=_go_back,
                args=[work],
            )


def change_tables(found: Changes, unit: str) -> None:
    for table in (moved_orders(found.orders, unit), run_changes(found)):
        if len(table):
            show_table(table)


def _go_back(work: Work[Plant]) -> None:
    draft = work.draft
    work.go_on(replace(draft, schedule=draft.schedule_before, schedule_before=None))
