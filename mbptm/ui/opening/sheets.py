"""A card for each of a plant's files or sheets: what it is taken for, and what was read."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mbptm.files.notation.local import date_shown, number_shown
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.files.recipes.recipe import NOT_USED, Recipe
from mbptm.files.sheets.sheet import Sheet, letter
from mbptm.files.tables.values.cells import Values
from mbptm.ui.frame.shown import answer_to, remember
from mbptm.ui.opening import amounts
from mbptm.ui.opening.columns import editor_of, reading_fields
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.fields import select
from mbptm.ui.parts.tables import show_table
from mbptm.words.catalogue import _, ngettext
from mbptm.words.labels import heading

_FIRST_ROWS = 3
_FIRST_COLUMNS = 12
_SHOWN_AS_FIELDS = ("values_left_out", "values_counted", "part_unused", "blocked_unused")
_SETTLED_BY_FIELDS = ("column", "style_unknown", "date_order", "unit_", "no_such")
"""How the kinds of problem begin that the fields under a card can settle."""
_IN_FRONT = ("code", "order")
"""These columns come first, as they do in an ERP."""


def sheet_cards(upload: Upload, reading: Reading[Any]) -> None:
    """Shows the cards: first those with a question, then those with amounts to check."""
    found = reading.found

    def urgency(title: str) -> tuple[bool, bool, bool]:
        name = found.taken_for.get(title, "")
        guess = reading.guesses.get(name)
        is_asked = bool(guess and (guess.parts or reading.unanswered(name)))
        return title not in found.unplaced, not is_asked, name not in reading.tallies

    for title in sorted(found.sheets, key=urgency):
        with st.container(border=True, gap="xsmall"):
            _card(upload, reading, title)


def _card(upload: Upload, reading: Reading[Any], title: str) -> None:
    taken_for = reading.found.taken_for.get(title)
    name = taken_for or ""
    guess = reading.guesses.get(name)
    values = reading.values.get(name)
    tally = reading.tallies.get(name)
    headline = title
    if guess and tally:
        headline += "\n" + amounts.headline(tally, guess)
    elif guess:
        rows = (values.table if values else guess.table).rows
        headline += " · " + ngettext("{count} row", "{count:,} rows", len(rows))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown(":material/description:", width="content")
        st.text(headline, width="stretch")
        with st.container(width=260):
            _table_field(upload, title, taken_for)
    if guess and tally:
        amounts.amount_fields(editor_of(upload, reading, name), guess, tally)
    if values:
        _first_rows_as_read(values)
        if notices := [notice for notice in values.notices if notice.kind not in _SHOWN_AS_FIELDS]:
            st.text("\n".join(map(str, notices)))
    elif taken_for != NOT_USED:
        _first_rows_as_written(reading.found.sheets[title])
    if guess:
        is_asked = any(
            problem.table == name and problem.kind.startswith(_SETTLED_BY_FIELDS)
            for problem in reading.blocking
        )
        # Once open it stays so, or it would close under the hand that answers.
        if is_asked:
            remember(f"columns-{name}", upload.key, True)
        is_open = bool(answer_to(f"columns-{name}", upload.key))
        with st.expander(_("Which column is which"), expanded=is_open):
            reading_fields(editor_of(upload, reading, name), guess.table)


def _table_field(upload: Upload, title: str, current: str | None) -> None:
    """Shows the choice of which of the plant's tables a sheet is."""

    def keep(chosen: str) -> None:
        upload.settle(title, Recipe(chosen, partial=True))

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
        of_amounts = {column.name for column in form.columns if column.is_amount}
        units = {name: unit for name, unit in units.items() if name not in of_amounts}
    show_table(rows, units)


def _first_rows_as_written(sheet: Sheet) -> None:
    filled_rows = np.flatnonzero(sheet.filled.any(axis=1))
    header_and_first_rows = filled_rows[: 1 + _FIRST_ROWS].tolist()
    cells = [sheet.row(row)[:_FIRST_COLUMNS] for row in header_and_first_rows]
    show_table(pd.DataFrame(cells, dtype="str").rename(columns=letter))
