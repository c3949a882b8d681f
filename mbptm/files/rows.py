"""Rows below a header that are no data: repeats of it, footers, totals, and rows out of line."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice, Problem, quoted
from mbptm.files.sheet import flags, letter, matches, number_like, text_array
from mbptm.files.table import Table
from mbptm.files.units import split_unit
from mbptm.files.vocabulary import VOCABULARY

_SUM = r"(grand |gran |sub-? ?)?(totals?|totais|totales|sum|soma|suma|somat[oó]ri[oa]|sumatoria)"
_MEAN = r"(?i)\W*(average|mean|m[eé]dia|promedio)\W*"
_BARE_TOTAL = rf"(?i)\W*({_SUM}( geral| general)?|all( products| items)?|todos( os produtos)?)\W*"
_FOOTER = (
    r"(?i)\W*(page|p[aá]g(ina)?|printed|impress?o|generated|gerado|generado|emitido|end of"
    r"|fim d[oe]|fin del?|\d+ (rows?|records?|items?|products?|linhas?|itens|registros?))\b.*"
)
_CAPTION = r"#\s.*|[^\d:]*:.*"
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
    filled = np.count_nonzero(sheet.filled[:, others], axis=1)[table.rows]
    suspects = flags(pc.is_in(names, heading_names)) | matches(names, f"{_FOOTER}|{_RULE}|")
    last_data = np.flatnonzero(filled).max(initial=-1)
    # A page's title comes again with another page number.
    shapes = list(map(_without_digits, heading))

    repeats, notes = np.zeros((2, len(names)), dtype=bool)
    for index in np.flatnonzero(suspects | (filled == 0)).tolist():
        cells = sheet.row(table.rows[index])
        name = cells[table.columns[key]]
        if _without_digits(cells) in shapes or all(re.fullmatch(_RULE, c) for c in cells if c):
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
    for index, name in enumerate(names[below : below + 20].to_pylist(), start=below):
        notes[index] |= _names_a_figure(name)
    return table.without(repeats | notes), _left_out("notes_left_out", table, notes)


def totals_rows(table: Table, key: str, values: Mapping[str, Floats]) -> tuple[Flags, list[Notice]]:
    """Rows that sum up others. A product is not one just because its name starts with "Total"."""
    names = table.cells(key)
    totals = np.zeros(len(names), dtype=bool)
    pattern = rf"{_BARE_TOTAL}|{_MEAN}|.*\b{_SUM}\b.*|"
    suspects = np.flatnonzero(matches(names, pattern)).tolist()
    if not suspects:
        return totals, []
    numbers = np.nan_to_num(np.column_stack(list(values.values())))
    before = np.cumsum(np.vstack([np.zeros(len(values)), numbers]), axis=0)
    is_rate = np.array([name == "rate" for name in values])
    in_totals, left_out, group_start = np.zeros(len(values)), 0, 0
    for index, following in pairwise([*suspects, len(names)]):
        # The label may stand in another column than the names.
        name = names[index].as_py() or next(filter(None, table.sheet.row(table.rows[index])))
        row, given = numbers[index], numbers[index] > 0
        # A grand total sums all products above it, and a subtotal those since the last total.
        sums = [before[index] - in_totals, before[index] - before[group_start]]
        if index == group_start and following > index + 2:
            sums.append(before[following] - before[index + 1])  # It may stand over its products.
        agrees = np.isclose(sums, row, rtol=1e-3)
        no_rate = not given[is_rate].any()
        # Rates are often averaged where quantities are added.
        summed = given & ~is_rate if (given & ~is_rate).sum() > 1 else given
        adds_up = given.any() and agrees[:, summed].all(axis=1).any()
        if re.fullmatch(_MEAN, name):
            mean = sums[0] / max(index - left_out, 1)
            totals[index] = index > 1 and np.isclose(mean, row, rtol=1e-2)[given].all()
        elif re.fullmatch(_BARE_TOTAL, name):
            stale = index == len(names) - 1 and (row == numbers.max(axis=0))[given].all()
            nearly = index > 1 and (stale or agrees[:, given].any())
            totals[index] = no_rate or adds_up or nearly
        else:
            # A twin of the one product above it is no sum, unless the list has subtotals.
            grouped = left_out or (len(suspects) > 2 and re.match(r"(?i)sub|.* total$", name))
            twin = index == group_start + 1 and not no_rate and not (grouped and agrees[1].all())
            totals[index] = adds_up and not twin
        if totals[index]:
            in_totals, left_out, group_start = in_totals + row, left_out + 1, index + 1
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


def _without_digits(cells: list[str]) -> list[str]:
    return [re.sub(r"\d+", "0", cell) for cell in cells]


def _names_a_figure(name: str) -> bool:
    """Like "Total de itens" or "Time limit (min)"."""
    said = set(split_unit(name)[1]) - VOCABULARY["fillers"]
    return len(said) > 1 and said <= VOCABULARY["figures"] | VOCABULARY["limits"]


def _left_out(kind: str, table: Table, which: Flags) -> list[Notice]:
    rows, places = table.rows[which].tolist(), []
    for row in rows[:6]:
        text = " ".join(filter(None, table.sheet.row(row)))
        places.append(f"{letter(row) if table.sheet.across else row + 1} ({quoted(text)})")
    return [Notice(kind, {"count": len(rows), "rows": listed(places)})] if rows else []
