"""Finds a table's header: in which sheet, which row, and which way round."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mbptm.base.problems import refusal
from mbptm.files.notation import dates
from mbptm.files.notation.headers import candidates, fit, is_irrelevant, is_known
from mbptm.files.notation.units import only_unit
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.recipes.recipe import Recipe
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.text import number_like
from mbptm.files.tables.table import NO_HEADER, SAMPLED, SEARCHED_ROWS, Layout, Table, filled_rows

_SEARCHED_ACROSS = 3
"""The columns at the left of a sheet in which the headers of products side by side may stand."""
_FEWEST_KNOWN_HEADERS = 2
_DAY_WITHOUT_YEAR = re.compile(r"\d{1,2}[-/. ](\d{1,2}|[^\W\d]{3,})\.?")


class _Header(NamedTuple):
    """A row that could be the header."""

    sheet: Sheet
    row: int
    cells: list[str]
    is_subdivided: bool = False
    """Whether the row divides the headers above it, which are joined to its `cells`."""


def find_header(sheets: Sequence[Sheet], layout: Layout, said: Recipe | None = None) -> Table:
    """Returns the table under the header that fits the layout best, its columns not yet matched.

    Ties go to the first sheet and the first row, unless a recipe has `said` which row it is.
    Raises `InputError` if there is no table at all.
    """
    row = None if not said or said.header_row is None else said.header_row - 1
    has_date_column = said and said.columns.get("date") is not None
    if (
        layout.under_dates
        and not has_date_column
        and (table := _under_dates(sheets[0], layout, row))
    ):
        return table
    if said and row is not None:
        header = _header_in(sheets[0].transposed() if said.across else sheets[0], layout, row)
    else:
        header = _best_header(sheets, layout)
    headers = _without_joined_titles(header, layout) if header.is_subdivided else header.cells
    rows = filled_rows(header.sheet)
    table = Table(layout, header.sheet, header.row, headers, rows[rows > header.row])
    return _with_units_above(_with_units_below(table))


def _header_in(sheet: Sheet, layout: Layout, row: int) -> _Header:
    if row >= len(sheet.at):
        raise refusal("no_such_row", count=len(sheet.at))
    cells = [""] * sheet.at.shape[1] if row == NO_HEADER else sheet.row(row)
    possible = [header for header in _possible_headers(sheet, layout) if header.row == row]
    return max([_Header(sheet, row, cells), *possible], key=partial(_rank, layout))


def _rank(layout: Layout, header: _Header) -> tuple[int, bool]:
    """Returns how many of our columns a header has, and then whether it is of two rows."""
    names = [*layout.usual, *layout.stand_ins.values()]
    return len(candidates(header.cells[:SAMPLED], names)), header.is_subdivided


def _best_header(sheets: Sequence[Sheet], layout: Layout) -> _Header:
    both_ways = [*sheets, *(sheet.transposed() for sheet in sheets)]
    possible = (header for sheet in both_ways for header in _possible_headers(sheet, layout))
    best = max(possible, key=partial(_rank, layout))
    known_headers, _is_subdivided = _rank(layout, best)
    if known_headers >= _FEWEST_KNOWN_HEADERS:
        return best
    fullest = max(sheets, key=lambda sheet: int(sheet.filled.sum()))
    return _unknown_header(fullest)


def _possible_headers(sheet: Sheet, layout: Layout) -> Iterator[_Header]:
    """Yields each early row as a header, and then joined to a row of group names just above it."""
    searched = _SEARCHED_ACROSS if sheet.across else SEARCHED_ROWS
    width = SAMPLED if sheet.across else None
    rows = filled_rows(sheet)[:searched].tolist()
    cells_by_row = {row: sheet.text.take(sheet.at[row, :width]).to_pylist() for row in rows}
    for row, cells in cells_by_row.items():
        yield _Header(sheet, row, cells)
    for row, cells in cells_by_row.items():
        if row - 1 in cells_by_row and any(cells) and not any(map(number_like, cells)):
            above = cells_by_row[row - 1]
            # A merged cell has its text in the first of its columns only.
            as_if_merged: list[str] = list(accumulate(above, lambda left, cell: cell or left))
            for groups in (as_if_merged, above):
                yield _Header(sheet, row, _joined(groups, cells, layout), _subdivides(cells))


def _joined(groups: list[str], cells: list[str], layout: Layout) -> list[str]:
    headers = [" ".join(filter(None, pair)) for pair in zip(groups, cells, strict=True)]
    # The title "Open orders" above "Order" does not make that the demand.
    first = next(position for position, cell in enumerate(cells) if cell)
    if candidates([cells[first]], layout.form.rare):
        headers[first] = cells[first]
    return headers


def _subdivides(cells: list[str]) -> bool:
    """Says whether a row is like "Min" and "Max" under "Stock", or "Due" under "Date"."""
    headers = [cell for cell in cells[:SAMPLED] if cell and not only_unit(cell)]
    return len(headers) > 1 and all(map(is_known, headers))


def _without_joined_titles(header: _Header, layout: Layout) -> list[str]:
    """Returns a header of two rows, with only the lower cell where that alone is a rare column.

    Rare columns have no say in the choice of the header, so a title may have been joined to one.
    """
    lower = header.sheet.row(header.row)[:SAMPLED]
    headers = list(header.cells)
    for positions in candidates(lower, layout.form.rare).values():
        for position in positions:
            if not is_known(header.cells[position]):
                headers[position] = lower[position]
    return headers


def _unknown_header(sheet: Sheet) -> _Header:
    """Returns the last row of words above the first row of numbers, or else an empty header."""
    header = _Header(sheet, NO_HEADER, [""] * sheet.at.shape[1])
    for row in np.flatnonzero(sheet.filled.sum(axis=1) > 1)[:SEARCHED_ROWS].tolist():
        cells = sheet.row(row)
        number_count = sum(map(number_like, cells))
        if number_count > 1:
            return header
        if header.row == NO_HEADER or not number_count:
            header = _Header(sheet, row, cells)
    if header.row == NO_HEADER:
        raise refusal("no_table")
    return header


def _with_units_below(table: Table) -> Table:
    """Returns the table with its first row joined to the header, if that row gives units."""
    if not table.rows.size:
        return table
    cells = table.sheet.row(table.rows[0])
    # "Bags" under the names is a heading.
    pairs = zip(cells, table.headers, strict=False)
    if not _has_units([cell for cell, header in pairs if not fit(header, table.layout.key)]):
        return table
    return replace(table, headers=_with_units(table.headers, cells), rows=table.rows[1:])


def _with_units_above(table: Table) -> Table:
    """Returns the table with the row above its header joined to it, if that row gives units."""
    cells = table.sheet.row(table.header_row - 1) if table.header_row > 0 else []
    # "Unit: Recife" is a title.
    if not _has_units(cells) or any(cell.endswith(":") for cell in cells):
        return table
    return replace(table, headers=_with_units(table.headers, cells))


def _has_units(cells: list[str]) -> bool:
    return any(map(only_unit, cells[:SAMPLED])) and not any(map(number_like, cells))


def _with_units(headers: list[str], cells: list[str]) -> list[str]:
    return [
        f"{header} {cell}" if only_unit(cell) and cell not in header.split() else header
        for header, cell in zip(headers, cells, strict=True)
    ]


def _under_dates(sheet: Sheet, layout: Layout, only_row: int | None) -> Table | None:
    """Returns the table, with its columns matched, if the sheet has a column for each date."""
    names = [
        name
        for name in (*layout.form.names, "unit")
        if name in layout.columns and name != layout.under_dates
    ]
    rows = filled_rows(sheet)
    searched = rows[:SEARCHED_ROWS] if only_row is None else rows[rows == only_row]
    for row in searched.tolist():
        headers = sheet.row(row)
        fits = candidates(headers, names)
        if "date" in fits and layout.key in fits:
            return None
        dated = [position for position, header in enumerate(headers) if _is_day(header)]
        if dated and (layout.key in fits or _has_empty_corner(headers, dated)):
            columns = {layout.key: 0} | {name: positions[0] for name, positions in fits.items()}
            table = Table(layout, sheet, row, headers, rows[rows > row], columns)
            # Other numbers count too, so that a mistyped date is a problem and no loss.
            spare = set(table.used()) - set(columns.values())
            dated += [position for position in spare if _may_be_dated(table, position)]
            return replace(table, dated=tuple(sorted(set(dated))))
    return None


def _is_day(header: str) -> bool:
    return bool(dates.is_date(header) or _DAY_WITHOUT_YEAR.fullmatch(header))


def _has_empty_corner(headers: list[str], dated: list[int]) -> bool:
    """Says whether a row has an empty cell over the names, and then several dates."""
    before_dates = headers[: dated[0]]
    return len(dated) > 1 and not headers[0] and not any(map(number_like, before_dates))


def _may_be_dated(table: Table, position: int) -> bool:
    is_total = table.header_words(position) & VOCABULARY["header_words"]["total"]
    if is_total or is_irrelevant(table.headers[position]):
        return False
    return table.holds_numbers(position)
