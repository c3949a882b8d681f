"""The dialog in which the user settles how an upload is read."""

import re
from functools import partial
from typing import Any

import streamlit as st

from mbptm.base.problems import Problem, listed, quoted
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.planning.draft import Draft
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import save_new_entries
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.opening.columns import editor_of, reading_fields
from mbptm.ui.opening.sheets import sheet_cards
from mbptm.ui.opening.switches import switches
from mbptm.ui.opening.upload import Upload, imports_of
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import day
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label

_MOST_COLUMN_PROBLEMS = 2
"""With more problems than this, all about columns, the dialog just points to its fields."""


def ask(work: Work[Any], upload: Upload) -> None:
    """Has the dialog shown for this upload, until the user opens it or cancels."""
    imports_of(work).in_review = upload


def show_if_asked(work: Work[Any]) -> None:
    """Shows the dialog if an upload is waiting for the user's answers."""
    if upload := imports_of(work).in_review:
        in_dialog = dialog(
            N_("Check how it is read"), width="large", on_dismiss=partial(_close, work)
        )
        in_dialog(_review)(work, upload)


def open_in_work(work: Work[Any], upload: Upload, draft: Draft[Any]) -> None:
    """Makes an upload's draft the working one, and remembers where it came from."""
    work.load(draft)
    save_new_entries(work, _("Files opened."), keep_note=True)
    upload.mornings, upload.morning = (), None
    imports = imports_of(work)
    imports.opened = upload
    imports.opened_title = work.draft.title
    # Setting the rates' period takes a later sentence out of the note, so only the first counts.
    first_sentence, *_later = re.split(r"\.\s", draft.note)
    imports.opened_note = first_sentence


def last_opened(work: Work[Any]) -> Upload | None:
    """Returns the upload that was opened last, if the draft still comes from it."""
    imports = imports_of(work)
    draft = work.draft
    if draft.title == imports.opened_title and draft.note.startswith(imports.opened_note):
        return imports.opened
    return None


def _close(work: Work[Any]) -> None:
    imports_of(work).in_review = None


def _review(work: Work[Any], upload: Upload) -> None:
    reading, draft = upload.read(work.draft)
    is_plant = work.draft.kind is PLANT
    with st.container():
        for warning in upload.warnings:
            st.warning(str(warning), icon=":material/warning:")
        _show_verdict(reading, draft, is_plant)
    if upload.mornings:
        _morning_field(upload)
    if is_plant:
        sheet_cards(upload, reading)
    else:
        for name, guess in reading.guesses.items():
            reading_fields(editor_of(upload, reading, name), guess.table)
    with st.grid(4, min_column_width=150):
        switches(upload, reading, is_plant=is_plant)
    with st.container(horizontal=True, vertical_alignment="center"):
        _open_or_cancel(work, upload, reading, draft)


def _morning_field(upload: Upload) -> None:
    """Asks whether the files come from before the first day's work, or from after it."""
    first, *_now, second = upload.mornings
    assert first
    options = {
        first: _("Before the work of {day}", day=day(first)),
        None: _("At the time from which the schedule starts"),
        second: _("After the work of {day}. I will close that day afterwards.", day=day(first)),
    }
    key = f"{upload.key}-morning"

    def keep() -> None:
        upload.morning = upload.mornings[st.session_state[key]]

    st.radio(
        _("When were these files exported?"),
        range(len(upload.mornings)),
        index=upload.mornings.index(upload.morning),
        format_func=lambda place: options[upload.mornings[place]],
        key=key,
        on_change=keep,
    )


def _show_verdict(reading: Reading[Any], draft: Draft[Any] | None, is_plant: bool) -> None:
    problems = reading.blocking
    is_about_columns = all(problem.kind.startswith("column") for problem in problems)
    if len(problems) > _MOST_COLUMN_PROBLEMS and is_about_columns:
        st.warning(_("Say below which column is which. Nothing has been changed yet."))
    elif reading.found.unplaced:
        st.warning(
            _("A file fits none of the tables. Say below what it is, or that it is not used.")
        )
    elif problems:
        show_problems(_("It was not opened, and nothing has been changed."), problems)
    elif _questions(reading):
        st.warning(_("Answer the questions below. Nothing has been changed yet."))
    elif reading.film_questions:
        st.warning(
            _(
                "To work out the grammage, answer the question below. Only an extruder with a "
                "speed needs it."
            )
        )
        st.text("\n".join(map(str, reading.film_questions)))
    else:
        if reading.is_new:
            ready = _("It can be opened, in place of what is there now.")
        else:
            ready = _("It can be opened. The plant's other tables stay as they are.")
        st.success(ready, icon=":material/check_circle:")
        if draft and not is_plant:
            st.text(draft.note)
    if reading.hints and draft:
        st.info(_("These columns are optional. Without an answer, they stay empty."))
        st.text("\n".join(map(str, reading.hints)))


def _open_or_cancel(
    work: Work[Any], upload: Upload, reading: Reading[Any], draft: Draft[Any] | None
) -> None:
    awaited = _awaited(reading, draft)
    has_wrong_cells = draft and reading.blocking
    title = _("Open it and mend the cells in the table") if has_wrong_cells else _("Open it")
    # Not the draft: a search that ends behind the dialog changes that, but nothing that is shown.
    question = upload.key, upload.options, upload.morning
    is_opened = pressed(title, question, type="primary", disabled=bool(awaited))
    if is_opened and draft:
        open_in_work(work, upload, draft)
    is_cancelled = st.button(_("Cancel"))
    if is_opened or is_cancelled:
        _close(work)
        st.rerun()
    if awaited:
        st.text(_("Waiting for: {answers}.", answers="; ".join(awaited)), width="stretch")


def _awaited(reading: Reading[Any], draft: Draft[Any] | None) -> list[str]:
    """Returns, in a few words each, what keeps the files from being opened."""
    answers = [_("what {file} is", file=quoted(title)) for title in reading.found.unplaced]
    answers += _questions(reading)
    if not draft:
        answers += [_awaited_for(problem) for problem in reading.blocking]
    return list(dict.fromkeys(answers))


def _questions(reading: Reading[Any]) -> list[str]:
    """Returns, in a few words each, the questions on which the amounts depend."""
    questions = []
    for name, guess in reading.guesses.items():
        titles = [guess.table.title(part.position) for part in guess.parts]
        questions += [
            _("what {file} is", file=title) for title in titles if name in reading.tallies
        ]
        for values in reading.unanswered(name).values():
            questions.append(_("whether {values} counts", values=listed([*map(quoted, values)])))
    return questions


def _awaited_for(problem: Problem) -> str:
    if problem.kind.startswith("column") and problem.column:
        name = label(problem.column)
        if problem.table:
            name = f"{label(problem.table)} / {name}"
        return _("the column for {name}", name=name)
    if problem.kind == "date_order_unknown":
        return _("whether dates have the day or the month first")
    if problem.kind in ("table_twice", "no_plant_table"):
        return _("which file is which table")
    return _("a file without the problems above")
