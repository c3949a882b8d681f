"""An upload, and the parts of the dialog in which the user settles how it is read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from mbptm.base.problems import Notice, Problem
from mbptm.files.encoding import LATIN, OTHER_SCRIPTS
from mbptm.files.sheet import letter
from mbptm.files.table import Layout, Table
from mbptm.ui.frame.work import D, Work
from mbptm.ui.parts.tables import height_for, show_problems
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

DECIMALS = {"point": N_("Point: 1,234.5"), "comma": N_("Comma: 1.234,5")}
ENCODINGS = {name: name for name in ("utf-8", "utf-16", *LATIN, *OTHER_SCRIPTS)}

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 200
_AUTOMATIC, _ABSENT = "", -1

Columns = dict[str, int | None]


@dataclass
class Upload:
    """None leaves a choice to the reader."""

    name: str
    decimal: str | None = None
    encoding: str | None = None
    key: str = field(default_factory=lambda: uuid4().hex)


def fresh_key(name: str) -> str:
    """New after each try, which closes the upload box and lets the same file be opened again."""
    return f"{name}-{st.session_state.get('tries', 0)}"


def next_try() -> None:
    st.session_state["tries"] = st.session_state.get("tries", 0) + 1


def ask(work: Work[Any], upload: Upload) -> None:
    st.session_state["in_review"] = {work.kind: upload}


def close() -> None:
    st.session_state["in_review"] = {}


def load(work: Work[D], upload: Upload, draft: D) -> None:
    work.load(draft)
    st.session_state[f"opened-{work.kind}"] = upload, (draft.title, draft.note)


def source_line(work: Work[Any], dialog: Callable[[Any, Any], None]) -> None:
    """Where the draft came from, and what was assumed on the way."""
    source = work.draft.title, work.draft.note
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(" · ".join(filter(None, source)), width="stretch")
        upload, (title, note) = st.session_state.get(f"opened-{work.kind}", (None, ("", "")))
        # Setting the rates' period takes a later sentence out of the note.
        if upload and title == source[0] and source[1].startswith(note.partition(". ")[0]):
            st.button(
                _("Change how it was read"),
                type="tertiary",
                icon=":material/tune:",
                on_click=ask,
                args=(work, upload),
            )
        if upload := st.session_state.get("in_review", {}).get(work.kind):
            dialog(work, upload)


def doubtful(problems: Sequence[Problem]) -> list[Notice]:
    """These cells open with a value, so the grid will not point them out."""
    cells = [each for each in problems if each.kind.startswith(("other_", "not_yes"))]
    return [Notice("check_cells", {"count": len(cells), "first": cells[0]})] if cells else []


def show_verdict(problems: Sequence[Problem], summary: str) -> None:
    with st.container():
        if len(problems) > 2 and all(each.kind.startswith("column") for each in problems):
            st.warning(_("Say below which column is which. Nothing has been changed yet."))
        elif problems:
            show_problems(_("It was not opened, and nothing has been changed."), problems)
        else:
            st.success(
                _("It can be opened, in place of what is there now."),
                icon=":material/check_circle:",
            )
            st.text(summary)


def open_or_cancel(load: Callable[[], None] | None, problems: Sequence[Problem]) -> None:
    with st.container(horizontal=True):
        label = _("Open it and mend the cells in the table") if load and problems else _("Open it")
        opened = st.button(label, type="primary", disabled=load is None)
        if opened and load:
            load()
        if st.button(_("Cancel")) or opened:
            close()
            st.rerun()


def switch(upload: Upload, name: str, label: str, options: Mapping[str, str]) -> None:
    current = getattr(upload, name) or _AUTOMATIC
    options = {_AUTOMATIC: _("Automatic"), **options}
    _select(
        label, options, current, f"{name}-{upload.key}", lambda v: setattr(upload, name, v or None)
    )


def column_fields(chosen: Columns, table: Table, layout: Layout, key: str) -> None:
    """The file's first rows, and under them which of its columns is which of ours."""
    used = table.used()[:_PREVIEW_COLUMNS]
    rows = table.rows[:_PREVIEW_ROWS].tolist()
    numbers = [letter(row) if table.sheet.across else str(row + 1) for row in rows]
    titles = {position: table.title(position) for position in used}
    cells = {titles[at]: table.column(at)[:_PREVIEW_ROWS].to_pylist() for at in used}
    st.dataframe(pd.DataFrame(cells, index=numbers), height=height_for(len(rows)))

    open_questions = {problem.column for problem in table.questions}
    fields = st.grid(4, min_column_width=150)
    for name in layout.names:
        current = table.columns.get(name, None if name in open_questions else _ABSENT)
        absent = {} if name in layout.required else {_ABSENT: _("Not in this file")}

        def keep(position: int, name: str = name) -> None:
            chosen[name] = None if position == _ABSENT else position

        with fields:
            _select(heading(name), titles | absent, current, f"{name}-{key}", keep)


def _select(
    label: str, options: Mapping[Any, str], current: Any, key: str, keep: Callable[[Any], None]
) -> None:
    # One choice can change what the reader makes of the others, so the key follows the value.
    key = f"{key}-{current}"
    st.selectbox(
        label,
        list(options),
        list(options).index(current) if current in options else None,
        format_func=options.__getitem__,
        key=key,
        placeholder=_("Choose a column"),
        on_change=lambda: keep(st.session_state[key]),
    )
