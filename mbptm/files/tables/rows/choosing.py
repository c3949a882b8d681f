"""Rows below a header that are no data: repeats of it, footers, notes and totals."""

import re

import numpy as np
import pyarrow.compute as pc

from mbptm.base.problems import Notice, refusal
from mbptm.files.notation.units import split_unit
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.sheets.text import flags, matches, number_like, text_array
from mbptm.files.tables.rows.groups import continued, with_merged_cells, without_headings
from mbptm.files.tables.rows.totals import without_totals
from mbptm.files.tables.rows.void import without_struck
from mbptm.files.tables.table import SUSPECTS, Table

_FOOTER = (
    r"(?i)\W*(page|p[aá]g(ina)?|printed|impress?o|generated|gerado|generado|emitido|end of"
    r"|fim d[oe]|fin del?|\d+ (rows?|records?|items?|products?|linhas?|itens|registros?))\b.*"
)
_CAPTION = r"#\s.*|[^\d:]*:.*"
_RULE = r"[-=_:*`~]{3,}\w*"
_FIGURES_BELOW = 20
_FURNITURE_SHARE = 2
"""How many times its data rows a table may have, with titles and totals."""


def data_rows(table: Table, skip_hidden: bool) -> Table:
    """One row for each row of the form."""
    if len(table.rows) > _FURNITURE_SHARE * table.layout.form.most_rows:
        sizes = {"count": len(table.rows), "what": "rows", "most": table.layout.form.most_rows}
        raise refusal("plant_too_large", **sizes)
    steps = (
        _without_repeats,
        *table.layout.sections,
        with_merged_cells,
        continued,
        _without_notes,
        without_totals,
        without_headings,
        without_struck,
    )
    for step in steps:
        table = step(table)
    hidden = np.isin(table.rows, table.sheet.hidden)
    if skip_hidden:
        table = table.without("hidden_left_out", hidden)
    else:
        table = table.noting(*table.naming("hidden_rows", hidden))
    for reshape in table.layout.reshapes:
        table = reshape(table)
    return table if len(table.rows) else table.noting(Notice("only_header"))


def _without_repeats(table: Table) -> Table:
    """Leave out ruled lines, and the titles and headers that come again on each page."""
    sheet, key = table.sheet, table.layout.key
    if not len(names := table.cells(key)):
        return table
    above = np.flatnonzero(sheet.filled[: table.rows[0]].any(axis=1)).tolist()
    heading = [sheet.row(row) for row in above]
    heading_names = text_array([cells[table.columns[key]] for cells in heading])
    suspects = flags(pc.is_in(names, heading_names)) | matches(names, f"{_FOOTER}|{_RULE}|")
    # A page's title comes again with another page number.
    shapes, repeats = list(map(_without_digits, heading)), np.zeros(len(names), dtype=bool)
    for index in np.flatnonzero(suspects | (table.filled_besides_key() == 0))[:SUSPECTS].tolist():
        cells = sheet.row(table.rows[index])
        ruled = all(re.fullmatch(_RULE, cell) for cell in cells if cell)
        repeats[index] = ruled or _without_digits(cells) in shapes
    return table.taking(~repeats)


def _without_notes(table: Table) -> Table:
    sheet, names, filled = table.sheet, table.cells(table.layout.key), table.filled_besides_key()
    if not len(names):
        return table
    last_data, notes = np.flatnonzero(filled).max(initial=-1), np.zeros(len(names), dtype=bool)
    for index in np.flatnonzero(matches(names, f"{_FOOTER}|") | (filled == 0))[:SUSPECTS].tolist():
        name, row = names[index].as_py(), table.rows[index]
        if filled[index]:
            notes[index] = not any(number_like(sheet.cell(row, at)) for at in table.besides_key)
        else:
            # A lone name is a product that lacks its numbers, unless it stands below the table.
            set_apart = not sheet.filled[row - 1].any() or notes[index - 1]
            footer = re.fullmatch(f"{_FOOTER}|{_CAPTION}|", name) is not None
            notes[index] = footer or (set_apart and index > last_data)
    # Only the rows just below the last full one can be figures about the whole list.
    below = len(names) - int(np.argmax(filled[::-1] > 1))
    for index, name in enumerate(names[below : below + _FIGURES_BELOW].to_pylist(), start=below):
        notes[index] |= _names_a_figure(name)
    return table.without("notes_left_out", notes)


def _without_digits(cells: list[str]) -> list[str]:
    return [re.sub(r"\d+", "0", cell) for cell in cells]


def _names_a_figure(name: str) -> bool:
    """Like "Total de itens" or "Time limit (min)"."""
    said = set(split_unit(name)[1]) - VOCABULARY["fillers"]
    return len(said) > 1 and said <= VOCABULARY["figures"] | VOCABULARY["limits"]
