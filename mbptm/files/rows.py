"""Rows below a header that are no data: repeats of it, footers, totals, and rows out of line."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from mbptm.batch.scaled import Flags, Floats
from mbptm.files.sheet import flags, letter, matches, number_like, text_array
from mbptm.files.table import Table
from mbptm.problems import Notice, Problem, quoted

_TOTAL = r"(?i)\W*(grand |gran |sub-? ?)?(totals?|totais|totales|sum|soma|suma)"
_BARE_TOTAL = _TOTAL + r"( geral| general)?\W*"
_FOOTER = re.compile(
    r"(?i)\W*(page|p[aá]g(ina)?|printed|impress?o|generated|gerado|generado|emitido"
    r"|end of|fim d[oe]|fin del?)\b"
)
_RULE = r"[-=_:*`~]{3,}\w*"


def without_furniture(table: Table, key: str) -> tuple[Table, list[Notice]]:
    """Leave out repeated headers and titles, ruled lines, footers and notes."""
    sheet, names = table.sheet, table.cells(key)
    if not len(names):
        return table, []
    above = np.flatnonzero(sheet.filled[: table.rows[0]].any(axis=1)).tolist()
    heading = [sheet.row(row) for row in above]
    heading_names = text_array([cells[table.columns[key]] for cells in heading])
    others = [position for name, position in table.columns.items() if name != key]
    no_data = ~np.asarray(sheet.filled[:, others].any(axis=1))[table.rows]
    suspects = no_data | flags(pc.is_in(names, heading_names)) | matches(names, _RULE)
    last_data = np.flatnonzero(~no_data).max(initial=-1)

    repeats, notes = np.zeros((2, len(names)), dtype=bool)
    for index in np.flatnonzero(suspects).tolist():
        cells = sheet.row(table.rows[index])
        if cells in heading or all(re.fullmatch(_RULE, cell) for cell in cells if cell):
            repeats[index] = True
        elif no_data[index]:
            # A lone name is a product that lacks its numbers, unless it stands below the table.
            set_apart = not sheet.filled[table.rows[index] - 1].any() or notes[index - 1]
            name = cells[table.columns[key]]
            footer = _FOOTER.match(name) is not None
            notes[index] = not name or footer or (set_apart and index > last_data)
    return table.without(repeats | notes), _left_out("notes_left_out", table, notes)


def totals_rows(table: Table, key: str, values: Mapping[str, Floats]) -> tuple[Flags, list[Notice]]:
    """Rows that sum up others. A product is not one just because its name starts with "Total"."""
    names = table.cells(key)
    totals = np.zeros(len(names), dtype=bool)
    suspects = np.flatnonzero(matches(names, rf"{_TOTAL}\b.*|")).tolist()
    if not suspects:
        return totals, []
    numbers = np.nan_to_num(np.column_stack(list(values.values())))
    before = np.cumsum(numbers, axis=0) - numbers
    in_totals, group_start = np.zeros(len(values)), 0
    for index in suspects:
        row, given = numbers[index], numbers[index] > 0
        # A grand total sums all products above it, and a subtotal those since the last total.
        sums = np.array([before[index] - in_totals, before[index] - before[group_start]])
        agrees = np.isclose(sums, row, rtol=1e-3)[:, given]
        no_rate = "rate" not in values or not values["rate"][index] > 0
        if re.fullmatch(_BARE_TOTAL, names[index].as_py()):
            stale = index == len(names) - 1 and (row == numbers.max(axis=0))[given].all()
            totals[index] = no_rate or (index > 1 and (stale or agrees.any()))
        else:
            # A twin of the one product above it is no sum.
            twin = index == group_start + 1 and not no_rate
            totals[index] = given.any() and agrees.all(axis=1).any() and not twin
        if totals[index]:
            in_totals, group_start = in_totals + row, index + 1
    return totals, _left_out("totals_left_out", table, totals)


def misaligned(table: Table) -> list[Problem]:
    """Lines of a text file whose cells may have slid into the wrong columns."""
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
    for index in np.flatnonzero(sheet.filled[table.rows, edge:expected].any(axis=1)).tolist():
        long[index] |= any(map(number_like, sheet.row(table.rows[index])[edge:]))
    # Copying from a spreadsheet drops the tabs at the end of a line, and nothing slides.
    short = (found <= max(table.columns.values())) & (sheet.separator != "\t")
    return [
        Problem(
            "row_too_long" if long[index] else "row_too_short",
            row=index + 1,
            value=sheet.separator.join(sheet.row(table.rows[index])[: found[index]]),
            details={"count": int(found[index]), "expected": edge},
        )
        for index in np.flatnonzero(long | short).tolist()
    ]


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few of the items, for a notice."""
    return ", ".join(map(str, items[:most])) + (", …" if len(items) > most else "")


def _left_out(kind: str, table: Table, which: Flags) -> list[Notice]:
    rows, places = table.rows[which].tolist(), []
    for row in rows[:6]:
        text = " ".join(filter(None, table.sheet.row(row)))
        places.append(f"{letter(row) if table.sheet.across else row + 1} ({quoted(text)})")
    return [Notice(kind, {"count": len(rows), "rows": listed(places)})] if rows else []
