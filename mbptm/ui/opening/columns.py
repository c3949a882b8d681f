"""The fields in which the user says which of a file's columns is which of ours."""

from functools import partial

import pandas as pd
import streamlit as st

from mbptm.files.sheets.sheet import letter
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS
from mbptm.files.tables.table import SAMPLED, Table
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.fields import select
from mbptm.ui.parts.tables import height_for
from mbptm.words.catalogue import _
from mbptm.words.labels import heading

_PREVIEW_ROWS = 5
_ABSENT = -1
"""The position that stands for a column that the file does not have."""


def column_fields(upload: Upload, table: Table) -> None:
    """Shows the file's first rows, and under them which of its columns is which of ours."""
    titles = {position: table.title(position) for position in table.used()[:SAMPLED]}
    _show_first_rows(table, titles)

    form = table.layout.form
    ours = table.layout.columns
    positions = {**table.columns, **table.rare}
    in_question = {
        problem.column for problem in table.questions if problem.kind not in OPTIONAL_QUESTIONS
    }

    def fields(names: list[str]) -> None:
        with st.grid(4, min_column_width=150):
            for name in names:
                current = positions.get(name, None if name in in_question else _ABSENT)
                options = dict(titles)
                if ours[name].need != "required" or current == _ABSENT:
                    options[_ABSENT] = _("Not in this file")
                key = f"{name}-{form.name}-{table.sheet.name}-{upload.key}"
                keep = partial(_keep_column, upload, form.name, name)
                select(heading(name), options, current, key, keep)

    usual = [name for name in form.names if name in table.layout.usual]
    shown = [name for name in ours if name in usual or name in positions or name in in_question]
    others = [name for name in ours if name not in shown]
    fields(shown)
    if others and st.toggle(_("More columns"), key=f"more-{form.name}-{upload.key}"):
        fields(others)


def _show_first_rows(table: Table, titles: dict[int, str]) -> None:
    """Shows the cells as written, under the file's own row numbers or column letters."""
    rows = table.rows[:_PREVIEW_ROWS].tolist()
    numbers = [letter(row) if table.sheet.across else str(row + 1) for row in rows]
    cells = {
        title: table.column(position)[:_PREVIEW_ROWS].to_pylist()
        for position, title in titles.items()
    }
    st.dataframe(pd.DataFrame(cells, index=numbers), height=height_for(len(rows)))


def _keep_column(upload: Upload, table: str, column: str, position: int) -> None:
    columns = upload.options.columns
    chosen = {**columns.get(table, {}), column: None if position == _ABSENT else position}
    upload.choose(columns={**columns, table: chosen})
