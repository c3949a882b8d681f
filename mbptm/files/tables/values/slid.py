"""Finds the lines of a text file whose cells may have slid into the wrong columns."""

import numpy as np

from mbptm.base.checks import first_rows
from mbptm.base.problems import Problem
from mbptm.files.sheets.text import NUMBER_LIKE, matches
from mbptm.files.tables.table import NO_HEADER, Table


def slid_rows(table: Table) -> list[Problem]:
    """Returns a problem for each line with too many cells, or too few to reach all our columns."""
    sheet = table.sheet
    if sheet.separator is None or sheet.across or not len(table.rows):
        return []
    height, width = sheet.at.shape
    line_widths = np.full(height, width) if sheet.widths is None else sheet.widths
    widths = line_widths[table.rows]
    if table.header_row == NO_HEADER:
        usual_width = int(np.bincount(widths).argmax())
        headed = list(range(len(table.headers)))
    else:
        usual_width = int(line_widths[table.header_row])
        headed = [position for position, header in enumerate(table.headers) if header]
    headed_width = min(max(*headed, *table.columns.values()) + 1, usual_width)

    # A separator at the end of every line, the header's apart, is harmless.
    is_long = widths > max(usual_width, widths.min())
    is_long |= sheet.filled[table.rows, usual_width:].any(axis=1)
    for position in table.used():
        if headed_width <= position < usual_width:
            is_long |= matches(table.column(position), NUMBER_LIKE.pattern)
    is_short = widths <= max([*table.columns.values(), *table.dated])
    # Copying from a spreadsheet drops the tabs at the end of a line, and nothing slides.
    has_slid = is_long if sheet.separator == "\t" else is_long | is_short
    return [
        Problem(
            "row_too_long" if is_long[index] else "row_too_short",
            row=index + 1,
            value=sheet.separator.join(sheet.row(table.rows[index])[: widths[index]]),
            details={"count": int(widths[index]), "expected": headed_width},
        )
        for index in first_rows(has_slid).tolist()
    ]
