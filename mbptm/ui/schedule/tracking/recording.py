"""Takes a step that adds to the record, and saves the plan with it."""

from collections.abc import Callable
from datetime import date

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.planning.draft import Draft
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.samples import without_sample_title
from mbptm.planning.saving import refuse_if_behind, save_version
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.store.database import StoreError
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.saving import hear_the_floor, offer_the_newer_version
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems
from mbptm.ui.schedule.current import note_changes
from mbptm.words.catalogue import _


def is_behind(work: Work[Plant], day: date) -> bool:
    """Says whether the plan has been saved elsewhere since, and if so shows what to do."""
    try:
        refuse_if_behind(shelf(), work.draft, day)
    except InputError as error:
        show_problems(_("Nothing was changed."), error.problems)
        offer_the_newer_version(work, "dialog")
        return True
    except StoreError:
        pass  # The plant must be able to go on without the file. Saving will say so.
    return False


def with_reports(work: Work[Plant]) -> Schedule:
    """Returns the draft's schedule, once its record has all that the floor has reported."""
    hear_the_floor(work)
    schedule = schedule_in(work.draft)
    assert schedule
    return schedule


def record(
    work: Work[Plant], step: Callable[[Schedule], Schedule], note: str, note_before: str = ""
) -> None:
    """Replaces the draft's schedule by what `step` makes of it, and saves that with a note.

    With a `note_before`, the draft is first saved as it is. Raises `InputError` if the step cannot
    be taken, or the plan has been saved elsewhere since.
    """
    with work.turn:
        if note_before:
            work.amend(_saved(without_sample_title(work.draft), note_before))
        before = schedule_in(work.draft)
        assert before
        after = step(before)
        draft = _saved(with_schedule(without_sample_title(work.draft), after), note)
        released = [str(notice) for notice in after.plant.notices if notice.kind == "lock_released"]
        work.load(draft.labelled(note="\n".join([draft.note, *released])))
    note_changes(work, before)


def _saved(draft: Draft[Plant], note: str) -> Draft[Plant]:
    try:
        return save_version(shelf(), draft, note)
    except StoreError:
        st.toast(_("That is done here, but no version could be saved."), icon=":material/warning:")
        return draft
