"""Picks the data among the rows below a header, leaving out repeats, footers, notes and totals."""

import re

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags
from mbptm.base.problems import Notice, refusal
from mbptm.files.notation.units import split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, any_of
from mbptm.files.sheets.text import flags, matches, number_like, text_array
from mbptm.files.tables.rows.groups import with_continued_rows, with_merged_cells
from mbptm.files.tables.rows.headings import without_headings
from mbptm.files.tables.rows.totals import without_totals
from mbptm.files.tables.rows.void import without_filtered, without_struck
from mbptm.files.tables.table import SUSPECTS, Table, filled_rows

_FOOTER_WORD = any_of(VOCABULARY["in_cells"]["footer"])
_COUNTED_THINGS = any_of(VOCABULARY["in_cells"]["counted_in_footer"])
_FOOTER = rf"(?i)\W*({_FOOTER_WORD}|\d+ {_COUNTED_THINGS})\b.*"
_CAPTION = r"#\s.*|[^\d:]*:.*"
_RULED_LINE = r"[-=_:*`~]{3,}\w*"
_MOST_FIGURES_BELOW = 20
_FURNITURE_SHARE = 2
"""How many times its data rows a table may have, with titles and totals."""


def data_rows(table: Table) -> Table:
    """Returns the table with one row for each row of its form, and notices of those left out."""
    most_rows = table.layout.form.most_rows
    if len(table.rows) > _FURNITURE_SHARE * most_rows:
        raise refusal("plant_too_large", count=len(table.rows), what="rows", most=most_rows)
    steps = (
        _without_repeats,
        *table.layout.sections,
        with_merged_cells,
        with_continued_rows,
        _without_notes,
        without_totals,
        without_headings,
        without_struck,
        _without_hidden if table.recipe.skip_hidden else _pointing_out_hidden,
        without_filtered,
        *table.layout.reshapes,
    )
    for step in steps:
        table = step(table)
    return table if len(table.rows) else table.noting(Notice("only_header"))


def _without_repeats(table: Table) -> Table:
    """Leaves out ruled lines, and the titles and headers that come again on each page."""
    if not len(table.rows):
        return table
    sheet = table.sheet
    names = table.cells(table.layout.key)
    top_lines = [sheet.row(row) for row in filled_rows(sheet, above=table.rows[0]).tolist()]
    top_names = text_array([cells[table.columns[table.layout.key]] for cells in top_lines])
    is_suspect = (
        flags(pc.is_in(names, top_names))
        | matches(names, f"{_FOOTER}|{_RULED_LINE}|")
        | (table.filled_besides_key() == 0)
    )
    # A page's title comes again with another page number.
    top_shapes = [_without_digits(cells) for cells in top_lines]
    is_repeat = np.zeros(len(names), dtype=bool)
    for index in np.flatnonzero(is_suspect)[:SUSPECTS].tolist():
        cells = sheet.row(table.rows[index])
        is_ruled = all(re.fullmatch(_RULED_LINE, cell) for cell in cells if cell)
        is_repeat[index] = is_ruled or _without_digits(cells) in top_shapes
    return table.taking(~is_repeat)


def _without_digits(cells: list[str]) -> list[str]:
    return [re.sub(r"\d+", "0", cell) for cell in cells]


def _without_notes(table: Table) -> Table:
    """Leaves out footers, captions, remarks below the table, and figures about the whole list."""
    if not len(table.rows):
        return table
    sheet = table.sheet
    names = table.cells(table.layout.key)
    filled = table.filled_besides_key()
    last_data = np.flatnonzero(filled).max(initial=-1)
    is_suspect = (matches(names, f"{_FOOTER}|") | (filled == 0)) & ~_describes_a_product(table)
    is_note = np.zeros(len(names), dtype=bool)
    for index in np.flatnonzero(is_suspect)[:SUSPECTS].tolist():
        row = table.rows[index]
        if filled[index]:
            cells = (sheet.cell(row, position) for position in table.besides_key)
            is_note[index] = not any(map(number_like, cells))
        else:
            # A lone name is a product that lacks its numbers, unless it stands below the table.
            is_set_apart = not sheet.filled[row - 1].any() or is_note[index - 1]
            is_footer = re.fullmatch(f"{_FOOTER}|{_CAPTION}|", names[index].as_py()) is not None
            is_note[index] = is_footer or (is_set_apart and index > last_data)

    # Only the rows just below the last full one can be figures about the whole list.
    rows_after_full = int(np.argmax(filled[::-1] > 1))
    below = len(names) - rows_after_full
    for index, name in enumerate(names[below : below + _MOST_FIGURES_BELOW].to_pylist(), below):
        is_note[index] |= _names_a_figure(name)
    return table.without("notes_left_out", is_note)


def _describes_a_product(table: Table) -> Flags:
    """Says for each row of a products table whether it has its name, code, film and width.

    Such a row is no note, though it has no amounts and is called "Printed bag".
    """
    describing = [table.rare[name] for name in ("code", "film", "width") if name in table.rare]
    if table.layout.form.name != "products" or not describing:
        return np.zeros(len(table.rows), dtype=bool)
    columns = [table.columns["product"], *describing]
    return np.asarray(table.sheet.filled[table.rows][:, columns].all(axis=1))


def _names_a_figure(name: str) -> bool:
    """Says whether a name is like "Total de itens" or "Time limit (min)"."""
    _, name_words = split_unit(name)
    telling = set(name_words) - VOCABULARY["fillers"]
    return len(telling) > 1 and telling <= VOCABULARY["figures"] | VOCABULARY["limits"]


def _without_hidden(table: Table) -> Table:
    return table.without("hidden_left_out", np.isin(table.rows, table.sheet.hidden))


def _pointing_out_hidden(table: Table) -> Table:
    return table.pointing_out("hidden_rows", np.isin(table.rows, table.sheet.hidden))
