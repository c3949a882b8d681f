"""Finds a table's header: in which sheet, which row, and which way round."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mbptm.base.problems import refusal
from mbptm.files.notation import dates
from mbptm.files.notation.headers import candidates, fit, is_irrelevant, is_known
from mbptm.files.notation.units import only_unit
from mbptm.files.notation.vocabulary import words
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.text import number_like
from mbptm.files.tables.table import SAMPLED, Layout, Table

_SEARCHED_ROWS, _SEARCHED_ACROSS = 50, 3
_DAY_WITHOUT_YEAR = re.compile(r"\d{1,2}[-/. ](\d{1,2}|[^\W\d]{3,})\.?")


class _Header(NamedTuple):
    sheet: Sheet
    row: int
    cells: list[str]
    is_subdivided: bool = False


def find_header(sheets: Sequence[Sheet], layout: Layout) -> Table:
    """The header that fits the layout best. Ties go to the first sheet and the first row."""
    if layout.under_dates and (table := _dates_across(sheets[0], layout)):
        return table

    named = [*layout.usual, *layout.stand_ins.values()]

    def merit(header: _Header) -> tuple[int, bool]:
        return len(candidates(header.cells[:SAMPLED], named)), header.is_subdivided

    turned = [each.transposed() for each in sheets]
    possible = (header for each in (*sheets, *turned) for header in _headers(each, layout))
    best = max(possible, key=merit)
    if merit(best)[0] < 2:
        best = _unknown_header(max(sheets, key=lambda each: int(each.filled.sum())))
    sheet, row, headers, _ = best
    if best.is_subdivided:
        # Rare columns have no say in the choice, so a title may have been joined to one.
        own = candidates(cells := sheet.row(row)[:SAMPLED], layout.form.rare).values()
        alone = {at for positions in own for at in positions if not is_known(headers[at])}
        headers = [cells[at] if at in alone else header for at, header in enumerate(headers)]

    rows = np.flatnonzero(sheet.filled.any(axis=1))
    rows = rows[rows > row]
    below = sheet.row(rows[0]) if rows.size else []
    # "Bags" under the names is a heading.
    if _has_units(
        [cell for cell, header in zip(below, headers, strict=False) if not fit(header, layout.key)]
    ):
        headers, rows = _with_units(headers, below), rows[1:]
    above = sheet.row(row - 1) if row > 0 else []
    # "Unit: Recife" is a title.
    if _has_units(above) and not any(cell.endswith(":") for cell in above):
        headers = _with_units(headers, above)
    return Table(layout, sheet, row, headers, rows)


def _has_units(cells: list[str]) -> bool:
    return any(map(only_unit, cells[:SAMPLED])) and not any(map(number_like, cells))


def _with_units(headers: list[str], cells: list[str]) -> list[str]:
    return [
        f"{header} {cell}" if only_unit(cell) and cell not in header.split() else header
        for header, cell in zip(headers, cells, strict=True)
    ]


def _headers(sheet: Sheet, layout: Layout) -> Iterator[_Header]:
    """Each early row as a header, and then joined to a row of group names just above it."""
    searched, width = (_SEARCHED_ACROSS, SAMPLED) if sheet.across else (_SEARCHED_ROWS, None)
    rows = np.flatnonzero(sheet.filled.any(axis=1))[:searched]
    cells = {row: sheet.text.take(sheet.at[row, :width]).to_pylist() for row in rows.tolist()}
    for row, headers in cells.items():
        yield _Header(sheet, row, headers)
    for row, headers in cells.items():
        if row - 1 in cells and any(headers) and not any(map(number_like, headers)):
            # A merged cell has its text in the first of its columns only.
            merged: Iterator[str] = accumulate(cells[row - 1], lambda left, cell: cell or left)
            for groups in (merged, cells[row - 1]):
                pairs = zip(groups, headers, strict=True)
                joined = [" ".join(filter(None, pair)) for pair in pairs]
                # The title "Open orders" above "Order" does not make that the demand.
                first = next(at for at, header in enumerate(headers) if header)
                if candidates([headers[first]], layout.form.rare):
                    joined[first] = headers[first]
                yield _Header(sheet, row, joined, _subdivides(headers))


def _subdivides(cells: list[str]) -> bool:
    """Like "Min" and "Max" under "Stock", or "Order" and "Due" under "Date"."""
    said = [cell for cell in cells[:SAMPLED] if cell and not only_unit(cell)]
    return len(said) > 1 and all(map(is_known, said))


def _unknown_header(sheet: Sheet) -> _Header:
    """The last row of words above the first row of numbers, if there is one."""
    found = _Header(sheet, -1, [""] * sheet.at.shape[1])
    for row in np.flatnonzero(sheet.filled.sum(axis=1) > 1)[:_SEARCHED_ROWS].tolist():
        cells = sheet.row(row)
        if sum(map(number_like, cells)) > 1:
            return found
        if found.row < 0 or not any(map(number_like, cells)):
            found = _Header(sheet, row, cells)
    if found.row < 0:
        raise refusal("no_table")
    return found


def _dates_across(sheet: Sheet, layout: Layout) -> Table | None:
    rows = np.flatnonzero(sheet.filled.any(axis=1))
    for row in rows[:_SEARCHED_ROWS].tolist():
        headers = sheet.row(row)
        fits = candidates(
            headers,
            [
                name
                for name in (*layout.form.names, "unit")
                if name in layout.columns and name != layout.under_dates
            ],
        )
        if "date" in fits and layout.key in fits:
            return None
        dated = [
            at
            for at, header in enumerate(headers)
            if dates.is_date(header) or _DAY_WITHOUT_YEAR.fullmatch(header)
        ]
        corner = len(dated) > 1 and not headers[0]
        if dated and (
            layout.key in fits or (corner and not any(map(number_like, headers[: dated[0]])))
        ):
            columns = {layout.key: 0} | {name: positions[0] for name, positions in fits.items()}
            table = Table(layout, sheet, row, headers, rows[rows > row], columns)
            # Other numbers count too, so that a mistyped date is a problem and no loss.
            spare = set(table.used()) - set(columns.values())
            dated += [at for at in spare if _may_be_dated(table, at)]
            return replace(table, dated=tuple(sorted(set(dated))))
    return None


def _may_be_dated(table: Table, position: int) -> bool:
    header = table.headers[position]
    return not ("total" in words(header) or is_irrelevant(header)) and table.holds_numbers(position)
