"""The fields in which the user says which of a file's columns is which of ours."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from mbptm.files.sheets.sheet import letter
from mbptm.files.tables.columns.matching import HINTS
from mbptm.files.tables.table import SAMPLED, Table
from mbptm.ui.opening.switches import select
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.tables import height_for
from mbptm.words.catalogue import _
from mbptm.words.labels import heading

_PREVIEW_ROWS = 5
_ABSENT = -1


def column_fields(upload: Upload, table: Table) -> None:
    """Shows the file's first rows, and under them which of its columns is which of ours."""
    rows, form = table.rows[:_PREVIEW_ROWS].tolist(), table.layout.form.name
    numbers = [letter(row) if table.sheet.across else str(row + 1) for row in rows]
    titles = {position: table.title(position) for position in table.used()[:SAMPLED]}
    cells = {title: table.column(at)[:_PREVIEW_ROWS].to_pylist() for at, title in titles.items()}
    st.dataframe(pd.DataFrame(cells, index=numbers), height=height_for(len(rows)))

    def keep(name: str, position: int) -> None:
        columns = upload.options.columns
        chosen = {**columns.get(form, {}), name: None if position == _ABSENT else position}
        upload.options = replace(upload.options, columns={**columns, form: chosen})

    open_questions = {problem.column for problem in table.questions if problem.kind not in HINTS}
    found, ours = {**table.columns, **table.rare}, table.layout.columns

    def fields(names: list[str]) -> None:
        with st.grid(4, min_column_width=150):
            for name in names:
                current = found.get(name, None if name in open_questions else _ABSENT)
                needed = ours[name].need == "required" and current != _ABSENT
                absent = {} if needed else {_ABSENT: _("Not in this file")}
                key = f"{name}-{form}-{table.sheet.name}-{upload.key}"
                select(heading(name), titles | absent, current, key, partial(keep, name))

    usual = [name for name in table.layout.form.names if name in table.layout.usual]
    shown = [name for name in ours if name in usual or name in found or name in open_questions]
    fields(shown)
    if len(shown) < len(ours) and st.toggle(_("More columns"), key=f"more-{form}-{upload.key}"):
        fields([name for name in ours if name not in shown])
