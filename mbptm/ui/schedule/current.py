"""The schedule that the page shows, and the step from it to the next."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from mbptm.base.problems import InputError, Problem
from mbptm.planning.plant.morning import taken_in
from mbptm.planning.plant.scheduled import is_slow_to_fit, schedule_in, with_schedule
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.revising.changes import Changes, changes
from mbptm.ui.frame.saving import save_new_entries
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_problems, show_table
from mbptm.ui.schedule.plant_data import asking
from mbptm.ui.schedule.tracking.morning import show_morning
from mbptm.words.catalogue import _, ngettext
from mbptm.words.changes import book_changes, effect, moved_orders, run_changes, summary
from mbptm.words.schedules import orders_and_hours


def take_in_waiting_files(work: Work[Plant]) -> None:
    """Enters files in the record whose problems the planner has just mended."""
    with work.turn:
        draft = taken_in(work.draft)
        if draft is not work.draft:
            work.amend(draft)
            save_new_entries(work, _("Files opened."), keep_note=True)


def fitting_can_wait(work: Work[Plant]) -> bool:
    """Says whether the last step only edited a large plant, whose runs take seconds to fit."""
    has_same_runs = bool(work.earlier) and work.earlier[-1].schedule is work.draft.schedule
    return has_same_runs and not answer_to("fit-now", work.draft) and is_slow_to_fit(work.draft)


def offer_fitting(work: Work[Plant]) -> None:
    """Shows what an edited plant asks for and has, and the button that fits its runs to it."""
    sentences = [
        orders_and_hours(work.draft.model),
        _("This plant is large, so its runs are fitted to your edits when you leave Plant data."),
    ]
    with labelled(badge("gray", _("Edited"), "edit"), sentences):
        if pressed(_("Fit the runs now"), type="primary"):
            remember("fit-now", work.draft, True)
            st.rerun()


def plant_and_schedule(work: Work[Plant]) -> tuple[Plant | None, Schedule | None]:
    """Returns the draft's plant and its schedule, and shows what there is to say about the plant.

    If the draft has problems, it shows them and both are None. Before a search, the schedule is.
    """
    try:
        plant = work.draft.model
        schedule = schedule_in(work.draft)
    except InputError as error:
        _show_what_to_mend(work, error)
        return None, None
    show_morning(work, plant)
    asking.new_products(work)
    asking.past_hours(work, plant)
    asking.short_calendar(work, plant)
    return plant, schedule


def _show_what_to_mend(work: Work[Plant], error: InputError) -> None:
    if not asking.asks_first(work):
        show_problems(
            _("It cannot be scheduled until this is mended, under Plant data."), error.problems
        )
    for number, problem in enumerate(error.problems):
        if "run_of" in problem.details and pressed(
            _("Unlock that day"), work.draft, name=f"unlock-{number}", icon=":material/lock_open:"
        ):
            _unlock(work, problem)
            st.rerun()


def _unlock(work: Work[Plant], problem: Problem) -> None:
    """Frees the locked runs of the extruder and the day that the problem is about."""
    draft = work.draft
    extruder, day = problem.details["run_of"]
    locked = draft.tables["fixed_runs"]
    is_other_extruder = locked["extruder"].str.strip() != extruder
    is_other_day = locked["date"].map(draft.days) != iso(day)
    still_locked = locked[is_other_extruder | is_other_day]
    work.load(replace(draft, tables={**draft.tables, "fixed_runs": still_locked}))


def revise(work: Work[Plant], step: Callable[[Schedule], Schedule]) -> None:
    """Replaces the draft's schedule by what `step` makes of it, and says what that changed.

    Raises:
        InputError: If the step cannot be made. Nothing has been changed then.
    """
    with work.turn:
        before = schedule_in(work.draft)
        if not before:
            return
        after = step(before)
        work.go_on(with_schedule(work.draft, after))
    note_changes(work, before)
    # The figures may be scrolled out of sight.
    if sentence := effect(before, after):
        st.toast(sentence)


def note_changes(work: Work[Plant], before: Schedule | None) -> None:
    """Remembers how the draft's schedule differs from `before`, for `show_changes`."""
    after = schedule_in(work.draft)
    changed = changes(before, after) if before and after else None
    remember("changes", work.draft, changed)


def show_changes(work: Work[Plant], schedule: Schedule) -> None:
    """Shows what the last step did to the schedule, and the way back from the last search."""
    if count := _count_runs_cut(work, schedule):
        sentence = ngettext(
            "{count} run was cut or dropped to fit.",
            "{count:,} runs were cut or dropped to fit.",
            count,
        )
        labelled(badge("orange", _("What changed"), "content_cut"), [sentence])
        return
    changed: Changes | None = answer_to("changes", work.draft)
    has_details = changed and not changed.is_empty
    can_go_back = work.draft.schedule_before
    if not (has_details or can_go_back):
        return
    sentence = (
        summary(changed)
        if changed
        else _("The schedule from before the last search is still kept.")
    )
    with labelled(badge("gray", _("What changed"), "difference"), [sentence]):
        if changed and has_details:
            _details_button(changed, work.draft.unit)
        if can_go_back:
            _go_back_button(work)


def _count_runs_cut(work: Work[Plant], schedule: Schedule) -> int:
    """Returns how many of the stored runs no longer fit the plant as it has been edited."""
    first_day = iso(schedule.flows["date"].min())
    shown = {(run.date, run.extruder, run.minutes) for run in outline_of(schedule).runs}
    stored = Outline.stored(work.draft.schedule or {}).runs
    to_come = [(run.date, run.extruder, run.minutes) for run in stored if run.date >= first_day]
    return sum(run not in shown for run in to_come)


def _details_button(changed: Changes, unit: str) -> None:
    if st.button(_("Show"), type="tertiary", icon=":material/list:"):
        show_in_dialog = st.dialog(_("What changed"), width="large")(change_tables)
        show_in_dialog(changed, unit)


def change_tables(changed: Changes, unit: str) -> None:
    """Shows tables of the orders that changed, those that moved, and the runs that changed."""
    for table in (
        book_changes(changed, unit),
        moved_orders(changed.orders, unit),
        run_changes(changed),
    ):
        if len(table):
            show_table(table)


def _go_back_button(work: Work[Plant]) -> None:
    draft = work.draft
    title = _("Go back to the previous schedule")
    if pressed(title, draft, type="tertiary", icon=":material/history:"):
        work.go_on(replace(draft, schedule=draft.schedule_before, schedule_before=None))
        st.rerun()
