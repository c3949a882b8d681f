"""The dialog in which the user settles how an upload is read."""

import re
from functools import partial
from typing import Any

import streamlit as st

from mbptm.base.problems import Problem, quoted
from mbptm.files.drafts.draft import Draft
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.opening.columns import column_fields
from mbptm.ui.opening.sheets import sheet_cards
from mbptm.ui.opening.switches import keep_density, switches
from mbptm.ui.opening.upload import Upload, imports_of
from mbptm.ui.parts.tables import show_problems
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label


def ask(work: Work[Any], upload: Upload) -> None:
    imports_of(work).in_review = upload


def show_if_asked(work: Work[Any]) -> None:
    if upload := imports_of(work).in_review:
        in_dialog = dialog(
            N_("Check how it is read"), width="large", on_dismiss=partial(_close, work)
        )
        in_dialog(_review)(work, upload)


def load(work: Work[Any], upload: Upload, draft: Draft[Any]) -> None:
    work.load(draft)
    imports = imports_of(work)
    imports.opened = upload
    # Setting the rates' period takes a later sentence out of the note.
    imports.opened_as = draft.title, re.split(r"\.\s", draft.note)[0]


def last_opened(work: Work[Any]) -> Upload | None:
    """The upload that the draft still comes from."""
    imports = imports_of(work)
    title, note = imports.opened_as
    is_current = title == work.draft.title and work.draft.note.startswith(note)
    return imports.opened if is_current else None


def _close(work: Work[Any]) -> None:
    imports_of(work).in_review = None


def _review(work: Work[Any], upload: Upload) -> None:
    keep_density(upload)
    reading, draft = upload.read(work.draft)
    is_plant = work.draft.kind is PLANT
    with st.container():
        _verdict(reading, draft, is_plant)
    if is_plant:
        sheet_cards(upload, reading)
    else:
        for table in reading.tables.values():
            column_fields(upload, table)
    with st.grid(4, min_column_width=150):
        switches(upload, reading, several=is_plant)
    with st.container(horizontal=True, vertical_alignment="center"):
        awaited = _awaited(reading, draft)
        mend = draft and reading.blocking
        title = _("Open it and mend the cells in the table") if mend else _("Open it")
        if (opened := st.button(title, type="primary", disabled=bool(awaited))) and draft:
            load(work, upload, draft)
        if st.button(_("Cancel")) or opened:
            _close(work)
            st.rerun()
        if awaited:
            st.text(_("Waiting for: {answers}.", answers="; ".join(awaited)), width="stretch")


def _verdict(reading: Reading[Any], draft: Draft[Any] | None, is_plant: bool) -> None:
    problems = reading.blocking
    if len(problems) > 2 and all(each.kind.startswith("column") for each in problems):
        st.warning(_("Say below which column is which. Nothing has been changed yet."))
    elif reading.found.unplaced:
        st.warning(
            _("A file fits none of the tables. Say below what it is, or that it is not used.")
        )
    elif problems:
        show_problems(_("It was not opened, and nothing has been changed."), problems)
    elif reading.film_questions:
        st.warning(_("To weigh the film, answer this below. Only an extruder's speed needs it."))
        st.text("\n".join(map(str, reading.film_questions)))
    else:
        ready = _("It can be opened, in place of what is there now.")
        if not reading.is_new:
            ready = _("It can be opened. The plant's other tables stay as they are.")
        st.success(ready, icon=":material/check_circle:")
        if draft and not is_plant:
            st.text(draft.note)
    if reading.hints and draft:
        st.info(_("These columns are optional. Without an answer, they stay empty."))
        st.text("\n".join(map(str, reading.hints)))


def _awaited(reading: Reading[Any], draft: Draft[Any] | None) -> list[str]:
    """Returns, in a few words each, what keeps the files from being opened."""
    answers = [_("what {file} is", file=quoted(title)) for title in reading.found.unplaced]
    if not draft:
        answers += [_awaited_for(problem) for problem in reading.blocking]
    return list(dict.fromkeys(answers))


def _awaited_for(problem: Problem) -> str:
    if problem.kind.startswith("column") and problem.column:
        names = [problem.column, problem.table] if problem.table else [problem.column]
        return _("the column for {name}", name=" / ".join(map(label, reversed(names))))
    if problem.kind == "date_order_unknown":
        return _("whether dates have the day or the month first")
    if problem.kind in ("table_twice", "no_plant_table"):
        return _("which file is which table")
    return _("a file without the problems above")
