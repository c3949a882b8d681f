"""Rows below a header that are no data: repeats of it, footers, notes and totals."""

import re

import numpy as np
import pyarrow.compute as pc

from mbptm.files.notation.units import split_unit
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.sheets.text import flags, matches, number_like, text_array
from mbptm.files.tables.table import Table
from mbptm.files.tables.totals import without_totals

_FOOTER = (
    r"(?i)\W*(page|p[aá]g(ina)?|printed|impress?o|generated|gerado|generado|emitido|end of"
    r"|fim d[oe]|fin del?|\d+ (rows?|records?|items?|products?|linhas?|itens|registros?))\b.*"
)
_CAPTION = r"#\s.*|[^\d:]*:.*"
_RULE = r"[-=_:*`~]{3,}\w*"
_FIGURES_BELOW = 20


def data_rows(table: Table) -> Table:
    """One row for each row of the form."""
    table = without_totals(_without_furniture(table))
    for reshape in table.layout.reshapes:
        table = reshape(table)
    return table


def _without_furniture(table: Table) -> Table:
    """Leave out repeated headers and titles, ruled lines, footers and notes."""
    sheet, key = table.sheet, table.layout.key
    if not len(names := table.cells(key)):
        return table
    above = np.flatnonzero(sheet.filled[: table.rows[0]].any(axis=1)).tolist()
    heading = [sheet.row(row) for row in above]
    heading_names = text_array([cells[table.columns[key]] for cells in heading])
    others = [position for name, position in table.columns.items() if name != key]
    others += table.dated
    filled = np.count_nonzero(sheet.filled[:, others], axis=1)[table.rows]
    suspects = flags(pc.is_in(names, heading_names)) | matches(names, f"{_FOOTER}|{_RULE}|")
    last_data = np.flatnonzero(filled).max(initial=-1)
    # A page's title comes again with another page number.
    shapes = list(map(_without_digits, heading))

    repeats, notes = np.zeros((2, len(names)), dtype=bool)
    for index in np.flatnonzero(suspects | (filled == 0)).tolist():
        cells = sheet.row(table.rows[index])
        name = cells[table.columns[key]]
        if _without_digits(cells) in shapes or all(
            re.fullmatch(_RULE, cell) for cell in cells if cell
        ):
            repeats[index] = True
        elif filled[index]:
            numbers = any(number_like(cells[at]) for at in others)
            notes[index] = not numbers and bool(re.fullmatch(f"{_FOOTER}|", name))
        else:
            # A lone name is a product that lacks its numbers, unless it stands below the table.
            set_apart = not sheet.filled[table.rows[index] - 1].any() or notes[index - 1]
            footer = re.fullmatch(f"{_FOOTER}|{_CAPTION}|", name) is not None
            notes[index] = footer or (set_apart and index > last_data)
    # Only the rows just below the last full one can be figures about the whole list.
    below = len(names) - int(np.argmax(filled[::-1] > 1))
    for index, name in enumerate(names[below : below + _FIGURES_BELOW].to_pylist(), start=below):
        notes[index] |= _names_a_figure(name)
    return table.taking(~(repeats | notes), *table.naming("notes_left_out", notes))


def _without_digits(cells: list[str]) -> list[str]:
    return [re.sub(r"\d+", "0", cell) for cell in cells]


def _names_a_figure(name: str) -> bool:
    """Like "Total de itens" or "Time limit (min)"."""
    said = set(split_unit(name)[1]) - VOCABULARY["fillers"]
    return len(said) > 1 and said <= VOCABULARY["figures"] | VOCABULARY["limits"]
