"""The dialog in which the user settles how an upload is read."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.problems import InputError, Problem
from mbptm.files.drafts.draft import Draft
from mbptm.files.notation.typed import Range, typed_number
from mbptm.files.reading import Reading
from mbptm.files.sheets.encoding import LATIN, OTHER_SCRIPTS
from mbptm.files.sheets.sheet import letter
from mbptm.files.sheets.workbooks.opening import is_workbook
from mbptm.files.tables.table import SAMPLED, Table
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.ui.parts.tables import height_for, show_problems
from mbptm.ui.parts.upload import Upload, film_questions, imports_of
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading, label

_PREVIEW_ROWS = 5
_AUTOMATIC, _ABSENT = "", -1
_DENSITIES = Range(0.5, 3, whole=False, may_be_empty=True)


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
    imports.opened_as = draft.title, draft.note.partition(". ")[0]


def last_opened(work: Work[Any]) -> Upload | None:
    """The upload that the draft still comes from."""
    imports = imports_of(work)
    title, note = imports.opened_as
    is_current = title == work.draft.title and work.draft.note.startswith(note)
    return imports.opened if is_current else None


def _close(work: Work[Any]) -> None:
    imports_of(work).in_review = None


def _review(work: Work[Any], upload: Upload) -> None:
    _keep_density(upload)
    reading, draft = upload.read(work.draft)
    if (questions := film_questions(reading)) and not reading.blocking:
        st.warning(_("To weigh the film, answer this below. Only an extruder's speed needs it."))
        st.text("\n".join(map(str, questions)))
    else:
        _verdict(reading.blocking, draft.note if draft else "")
    for name, table in reading.tables.items():
        if table.layout.form.alone:
            _column_fields(upload, table)
        elif not table.dated:
            title = _("Columns of the {table} table", table=label(name))
            with st.expander(title, expanded=bool(table.questions)):
                _column_fields(upload, table)
    with st.grid(4, min_column_width=150):
        _switches(upload, reading, several=len(work.draft.tables) > 1)
    with st.container(horizontal=True):
        mend = draft and reading.blocking
        title = _("Open it and mend the cells in the table") if mend else _("Open it")
        if (opened := st.button(title, type="primary", disabled=draft is None)) and draft:
            load(work, upload, draft)
        if st.button(_("Cancel")) or opened:
            _close(work)
            st.rerun()


def _verdict(problems: Sequence[Problem], summary: str) -> None:
    with st.container():
        if len(problems) > 2 and all(each.kind.startswith("column") for each in problems):
            st.warning(_("Say below which column is which. Nothing has been changed yet."))
        elif problems:
            show_problems(_("It was not opened, and nothing has been changed."), problems)
        else:
            ready = _("It can be opened, in place of what is there now.")
            st.success(ready, icon=":material/check_circle:")
            st.text(summary)


def _switches(upload: Upload, reading: Reading[Any], several: bool) -> None:
    def switch(name: str, title: str, options: Mapping[str, str], unset: str = "") -> None:
        def keep(value: str) -> None:
            changes: dict[str, Any] = {name: value or None}
            if name == "sheet":
                changes["columns"] = {}
            upload.options = replace(upload.options, **changes)

        current = getattr(upload.options, name) or _AUTOMATIC
        _select(
            title,
            {_AUTOMATIC: unset or _("Automatic"), **options},
            current,
            f"{name}-{upload.key}",
            keep,
        )

    sheets = {each.name: each.name for book in reading.books.values() for each in book.sheets}
    if several:
        orders = {
            "day-first": _("Day first: 31/01/2027"),
            "month-first": _("Month first: 01/31/2027"),
        }
        switch("date_order", _("Dates"), orders)
    elif len(sheets) > 1 and "" not in sheets:
        switch("sheet", _("Sheet"), sheets)
    if reading.books:
        switch(
            "decimal",
            _("Decimal mark"),
            {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")},
        )
    if upload.options.encoding or (
        reading.books and not all(map(is_workbook, upload.files.values()))
    ):
        encodings = {name: name for name in ("utf-8", "utf-16", *LATIN, *OTHER_SCRIPTS)}
        switch("encoding", _("Text encoding"), encodings)
    if any("thickness" in table.rare for table in reading.tables.values()):
        switch(
            "walls",
            _("The thickness is of"),
            {"one": _("One wall"), "both": _("Both walls")},
            _("Not said"),
        )
        number_field(
            _("Density, if the resin does not tell (g/cm³)"),
            upload.options.density,
            _DENSITIES,
            key=f"density-{upload.key}",
        )
    if any(table.sheet.hidden for table in reading.tables.values()):
        _select(
            _("Hidden rows"),
            {False: _("Read them"), True: _("Leave them out")},
            upload.options.skip_hidden,
            f"hidden-{upload.key}",
            lambda skip: setattr(upload, "options", replace(upload.options, skip_hidden=skip)),
        )


def _keep_density(upload: Upload) -> None:
    """Takes the density from its field, which stands further down and says what is wrong."""
    typed = st.session_state.get(f"density-{upload.key}")
    if typed is not None:
        upload.options = replace(upload.options, density=None)
        with suppress(InputError):
            upload.options = replace(upload.options, density=typed_number(typed, _DENSITIES))


def _column_fields(upload: Upload, table: Table) -> None:
    """The file's first rows, and under them which of its columns is which of ours."""
    rows, form = table.rows[:_PREVIEW_ROWS].tolist(), table.layout.form.name
    numbers = [letter(row) if table.sheet.across else str(row + 1) for row in rows]
    titles = {position: table.title(position) for position in table.used()[:SAMPLED]}
    cells = {title: table.column(at)[:_PREVIEW_ROWS].to_pylist() for at, title in titles.items()}
    st.dataframe(pd.DataFrame(cells, index=numbers), height=height_for(len(rows)))

    def keep(name: str, position: int) -> None:
        columns = upload.options.columns
        chosen = {**columns.get(form, {}), name: None if position == _ABSENT else position}
        upload.options = replace(upload.options, columns={**columns, form: chosen})

    open_questions = {problem.column for problem in table.questions}
    found, ours = {**table.columns, **table.rare}, table.layout.columns

    def fields(names: list[str]) -> None:
        with st.grid(4, min_column_width=150):
            for name in names:
                current = found.get(name, None if name in open_questions else _ABSENT)
                needed = ours[name].need == "required" and current != _ABSENT
                absent = {} if needed else {_ABSENT: _("Not in this file")}
                key = f"{name}-{form}-{table.sheet.name}-{upload.key}"
                _select(heading(name), titles | absent, current, key, partial(keep, name))

    usual = [name for name in table.layout.form.names if name in table.layout.usual]
    shown = [name for name in ours if name in usual or name in found or name in open_questions]
    fields(shown)
    if len(shown) < len(ours) and st.toggle(_("More columns"), key=f"more-{form}-{upload.key}"):
        fields([name for name in ours if name not in shown])


def _select(
    title: str, options: Mapping[Any, str], current: Any, key: str, keep: Callable[[Any], None]
) -> None:
    # One choice can change what the reader makes of the others, so the key follows the value.
    key = f"{key}-{current}"
    st.selectbox(
        title,
        list(options),
        list(options).index(current) if current in options else None,
        format_func=options.__getitem__,
        key=key,
        placeholder=_("Choose a column"),
        on_change=lambda: keep(st.session_state[key]),
    )
