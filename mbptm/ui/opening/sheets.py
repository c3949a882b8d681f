"""A card for each of a plant's files or sheets: what it is taken for, and what was read."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mbptm.files.notation.local import date_shown, number_shown
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.files.sheets.sheet import Sheet, letter
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS
from mbptm.files.tables.finding import NOT_USED
from mbptm.files.tables.values.cells import Values
from mbptm.ui.opening.columns import column_fields
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.fields import select
from mbptm.ui.parts.tables import show_table
from mbptm.words.catalogue import _, ngettext
from mbptm.words.labels import heading

_FIRST_ROWS = 3
_FIRST_COLUMNS = 12
_IN_FRONT = ("code", "order")
"""These columns come first, as they do in an ERP."""


def sheet_cards(upload: Upload, reading: Reading[Any]) -> None:
    """Shows the cards. Those of files that fit no table come first, since they are questions."""
    titles = [*reading.found.unplaced, *reading.found.sheets]
    for title in dict.fromkeys(titles):
        with st.container(border=True, gap="xsmall"):
            _card(upload, reading, title)


def _card(upload: Upload, reading: Reading[Any], title: str) -> None:
    taken_for = reading.found.taken_for.get(title)
    table = reading.tables.get(taken_for or "")
    values = reading.values.get(taken_for or "")
    headline = title
    if counted := (values.table if values else table):
        headline += " · " + ngettext("{count} row", "{count:,} rows", len(counted.rows))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown(":material/description:", width="content")
        st.text(headline, width="stretch")
        with st.container(width=260):
            _table_field(upload, title, taken_for)
    if values:
        _first_rows_as_read(values)
        if values.notices:
            st.text("\n".join(map(str, values.notices)))
    elif taken_for != NOT_USED:
        _first_rows_as_written(reading.found.sheets[title])
    if table and not table.dated:
        is_asked = any(question.kind not in OPTIONAL_QUESTIONS for question in table.questions)
        with st.expander(_("Which column is which"), expanded=is_asked):
            column_fields(upload, table)


def _table_field(upload: Upload, title: str, current: str | None) -> None:
    """Shows the choice of which of the plant's tables a sheet is."""

    def keep(chosen: str) -> None:
        # What was said of these tables' columns was said of another file, or of another table.
        columns = {
            table: positions
            for table, positions in upload.options.columns.items()
            if table not in (chosen, current)
        }
        upload.choose(tables={**upload.options.tables, title: chosen}, columns=columns)

    tables = {name: heading(name) for name in PLANT.readable} | {NOT_USED: _("Not used")}
    select(_("What this file is"), tables, current, f"table-{title}-{upload.key}", keep)


def _first_rows_as_read(values: Values) -> None:
    form = values.table.layout.form.within(values.columns)
    names = [name for name in form.names if name in values.columns]
    names.sort(key=lambda name: name not in _IN_FRONT)
    rows = values.as_text().head(_FIRST_ROWS)[names].copy()
    for column in form.numbers:
        if column.name in rows:
            rows[column.name] = rows[column.name].map(number_shown)
    if "date" in rows:
        rows["date"] = rows["date"].map(date_shown)
    units = heading_units(form, Unit(values.unit.measure, values.unit.period))
    if values.unit.measure is None:
        amounts = {column.name for column in form.columns if column.is_amount}
        units = {name: unit for name, unit in units.items() if name not in amounts}
    show_table(rows, units)


def _first_rows_as_written(sheet: Sheet) -> None:
    filled_rows = np.flatnonzero(sheet.filled.any(axis=1))
    header_and_first_rows = filled_rows[: 1 + _FIRST_ROWS].tolist()
    cells = [sheet.row(row)[:_FIRST_COLUMNS] for row in header_and_first_rows]
    show_table(pd.DataFrame(cells, dtype="str").rename(columns=letter))
