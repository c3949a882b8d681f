"""A file's first rows as they are written, and the fields that say how to read it."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.files.notation.typed import Range
from mbptm.files.reading import Reading
from mbptm.files.recipes.recipe import Recipe, Reference, reference_to
from mbptm.files.sheets.sheet import letter
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS, position_of
from mbptm.files.tables.table import SAMPLED, Table
from mbptm.ui.opening import recipe
from mbptm.ui.opening.recipe import Editor
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.tables import height_for
from mbptm.words.catalogue import _

_PREVIEW_ROWS = 5


def editor_of(upload: Upload, reading: Reading[Any], name: str) -> Editor:
    """Returns the recipe of one of the upload's tables, ready to be shown and changed."""
    guess = reading.guesses[name]
    table = guess.table
    title = reading.found.title_of(name)
    titles = {reference_to(at, table.headers): table.title(at) for at in table.used()[:SAMPLED]}
    # What was said by letter or position is restated in the way in which the fields name columns.
    columns = {
        ours: guess.recipe.columns.get(ours) for ours in guess.said.columns if ours != "status"
    }
    said = guess.said.changed(sheet=table.sheet.name, columns=columns)
    key = f"{name}-{table.sheet.name}-{upload.key}"
    return Editor(guess.recipe, said, table.layout, titles, partial(upload.settle, title), key)


def reading_fields(editor: Editor, table: Table) -> None:
    """Shows the file's first rows, and under them all that the user can set."""

    def values_in(column: Reference) -> list[str]:
        return ["", *table.distinct(position_of(table, "status", column))]

    def start_again(row: int) -> None:
        editor.keep(
            Recipe(editor.recipe.table, table.sheet.name, header_row=int(row), partial=True)
        )

    _show_first_rows(table)
    asked = {each.column for each in table.questions if each.kind not in OPTIONAL_QUESTIONS}
    recipe.column_fields(editor, asked)
    if table.layout.amount:
        recipe.filter_field(editor, values_in)
    with st.grid(4, min_column_width=150):
        if not table.sheet.across:
            rows = Range(0, len(table.sheet.at))
            title = _("Row of the header (0 for none)")
            recipe.number_choice(title, editor.recipe.header_row, rows, editor.key, start_again)
        recipe.notation_fields(editor, has_hidden_rows=bool(table.sheet.hidden))


def _show_first_rows(table: Table) -> None:
    """Shows the cells as written, under the file's own row numbers or column letters."""
    rows = table.rows[:_PREVIEW_ROWS].tolist()
    numbers = [letter(row) if table.sheet.across else str(row + 1) for row in rows]
    cells = {
        table.title(position): table.column(position)[:_PREVIEW_ROWS].to_pylist()
        for position in table.used()[:SAMPLED]
    }
    st.dataframe(pd.DataFrame(cells, index=numbers), height=height_for(len(rows)))
