"""An uploaded file, and the fields with which the user settles how it is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from mbptm import words
from mbptm.files.encoding import LATIN, OTHER_SCRIPTS
from mbptm.files.sheet import letter
from mbptm.files.source import Book, open_book
from mbptm.files.table import Layout, Table
from mbptm.ui.tables import height_for

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 200
_AUTOMATIC, _ABSENT = "", -1
_DECIMALS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_ENCODINGS = ("utf-8", "utf-16", *LATIN, *OTHER_SCRIPTS)


@dataclass
class Upload:
    """None leaves a choice to the reader."""

    name: str
    data: bytes
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: dict[str, int | None] = field(default_factory=dict)
    key: str = field(default_factory=lambda: uuid4().hex)

    def book(self) -> Book:
        return open_book(self.data, self.encoding)


def reading_fields(upload: Upload, book: Book | None) -> None:
    def switch(name: str, label: str, options: Mapping[str, str]) -> None:
        def keep(value: str) -> None:
            setattr(upload, name, value or None)
            if name == "sheet":
                upload.columns.clear()

        current = getattr(upload, name) or _AUTOMATIC
        _select(label, {_AUTOMATIC: "Automatic", **options}, current, f"{name}-{upload.key}", keep)

    sheets = {sheet.name: sheet.name for sheet in book.sheets if sheet.name} if book else {}
    with st.grid(4, min_column_width=150):
        if len(sheets) > 1:
            switch("sheet", "Sheet", sheets)
        if book:
            switch("decimal", "Decimal mark", _DECIMALS)
        if upload.encoding or (book and not sheets):
            switch("encoding", "Text encoding", {name: name for name in _ENCODINGS})


def column_fields(upload: Upload, table: Table, layout: Layout) -> None:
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
        absent = {} if name in layout.required else {_ABSENT: "Not in this file"}

        def keep(position: int, name: str = name) -> None:
            upload.columns[name] = None if position == _ABSENT else position

        with fields:
            key = f"{name}-{upload.key}-{upload.sheet}"
            _select(words.heading(name), titles | absent, current, key, keep)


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
        placeholder="Choose a column",
        on_change=lambda: keep(st.session_state[key]),
    )
