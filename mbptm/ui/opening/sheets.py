"""A card for each of a plant's files or sheets: what it is taken for, and what was read."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mbptm.files.notation.local import date_shown, number_shown
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.files.sheets.sheet import Sheet, letter
from mbptm.files.tables.columns.matching import HINTS
from mbptm.files.tables.finding import NOT_USED
from mbptm.files.tables.values.cells import Values
from mbptm.ui.opening.columns import column_fields
from mbptm.ui.opening.switches import select
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.tables import show_table
from mbptm.words.catalogue import _, ngettext
from mbptm.words.labels import heading

_FIRST_ROWS, _FIRST_COLUMNS = 3, 12
_KEYS = ("code", "order")
"""These come first, as they do in an ERP."""


def sheet_cards(upload: Upload, reading: Reading[Any]) -> None:
    """Shows the cards. Those of files that fit no table come first, since they are questions."""
    found = reading.found
    for title in dict.fromkeys([*found.unplaced, *found.sheets]):
        with st.container(border=True, gap="xsmall"):
            _card(upload, reading, title)


def _card(upload: Upload, reading: Reading[Any], title: str) -> None:
    name = reading.found.taken_for.get(title)
    table, values = reading.tables.get(name or ""), reading.values.get(name or "")
    said = [title]
    if rows := values.table if values else table:
        said.append(ngettext("{count} row", "{count:,} rows", len(rows.rows)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown(":material/description:", width="content")
        st.text(" · ".join(said), width="stretch")
        with st.container(width=260):
            _table_field(upload, title, name)
    if values:
        _first_rows_as_read(values)
        if values.notices:
            st.text("\n".join(map(str, values.notices)))
    elif name != NOT_USED:
        _first_rows_as_written(reading.found.sheets[title])
    if table and not table.dated:
        is_asked = any(question.kind not in HINTS for question in table.questions)
        with st.expander(_("Which column is which"), expanded=is_asked):
            column_fields(upload, table)


def _table_field(upload: Upload, title: str, current: str | None) -> None:
    def keep(name: str) -> None:
        options = upload.options
        # What was said of the columns was said of another file, or of another table.
        columns = {
            table: each for table, each in options.columns.items() if table not in (name, current)
        }
        upload.options = replace(options, tables={**options.tables, title: name}, columns=columns)

    tables = {name: heading(name) for name in PLANT.readable} | {NOT_USED: _("Not used")}
    select(_("What this file is"), tables, current, f"table-{title}-{upload.key}", keep)


def _first_rows_as_read(values: Values) -> None:
    form = values.table.layout.form.within(values.columns)
    rows = values.as_text().head(_FIRST_ROWS)
    names = [name for name in form.names if name in values.columns]
    shown = rows[sorted(names, key=lambda name: name not in _KEYS)].copy()
    for column in form.numbers:
        if column.name in shown:
            shown[column.name] = shown[column.name].map(number_shown)
    if "date" in shown:
        shown["date"] = shown["date"].map(date_shown)
    units = heading_units(form, Unit(values.unit.measure, values.unit.period))
    is_known = values.unit.measure is not None
    amounts = {column.name for column in form.columns if column.is_amount}
    show_table(
        shown, {name: unit for name, unit in units.items() if is_known or name not in amounts}
    )


def _first_rows_as_written(sheet: Sheet) -> None:
    filled_rows = np.flatnonzero(sheet.filled.any(axis=1))[: _FIRST_ROWS + 1].tolist()
    cells = pd.DataFrame([sheet.row(row)[:_FIRST_COLUMNS] for row in filled_rows], dtype="str")
    show_table(cells.rename(columns=letter))
