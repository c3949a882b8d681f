"""Lines of a text file whose cells may have slid into the wrong columns."""

import numpy as np

from mbptm.base.checks import first_rows
from mbptm.base.problems import Problem
from mbptm.files.sheets.text import NUMBER_LIKE, matches
from mbptm.files.tables.table import Table


def slid_rows(table: Table) -> list[Problem]:
    sheet = table.sheet
    if sheet.separator is None or sheet.across:
        return []
    widths = np.full(len(sheet.at), sheet.at.shape[1]) if sheet.widths is None else sheet.widths
    found = widths[table.rows]
    if not found.size:
        return []
    headed = table.header_row >= 0
    expected = int(widths[table.header_row]) if headed else int(np.bincount(found).argmax())
    named = [at for at, header in enumerate(table.headers) if header or not headed]
    edge = min(max(*named, *table.columns.values()) + 1, expected)

    # A separator at the end of every line, the header's apart, is harmless.
    long = (found > max(expected, found.min())) | sheet.filled[table.rows, expected:].any(axis=1)
    for position in (at for at in table.used() if edge <= at < expected):
        long |= matches(table.column(position), NUMBER_LIKE.pattern)
    # Copying from a spreadsheet drops the tabs at the end of a line, and nothing slides.
    short = (found <= max([*table.columns.values(), *table.dated])) & (sheet.separator != "\t")
    return [
        Problem(
            "row_too_long" if long[index] else "row_too_short",
            row=index + 1,
            value=sheet.separator.join(sheet.row(table.rows[index])[: found[index]]),
            details={"count": int(found[index]), "expected": edge},
        )
        for index in first_rows(long | short).tolist()
    ]
