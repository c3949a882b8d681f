"""Fills in the cells that rows share: merged ones, and those that go on from the row above."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags
from mbptm.base.problems import Notice
from mbptm.files.sheets.text import matches
from mbptm.files.tables.rows.totals import SUM
from mbptm.files.tables.table import SUSPECTS, Table

_LABEL_OF_A_SUM = rf"(?i).*\b{SUM}\b.*|\*+"


def with_merged_cells(table: Table) -> Table:
    """Returns the table with each merged cell in all that it covers, as the eye reads it."""
    sheet = table.sheet
    height, width = sheet.at.shape
    merges = [
        merge
        for merge in sheet.merges
        if table.header_row < merge.top < height and merge.left < width
    ]
    if not merges:
        return table
    key = table.columns[table.layout.key]
    own_cells = np.count_nonzero(sheet.filled[:, [key, *table.besides_key]], axis=1)
    cell_at = sheet.at.copy()
    heading_rows = []
    for top, bottom, left, right in merges[:SUSPECTS]:
        covers_names = left <= key < right
        # Across the names and our numbers, it is a heading.
        if covers_names and any(left <= other < right for other in table.besides_key):
            if sheet.filled[top].sum() == 1:
                heading_rows.append(top)
            continue
        rows = top + np.flatnonzero(own_cells[top:bottom])
        end = left + 1 if covers_names else right
        cell_at[rows, left:end] = sheet.at[top, left]
    table = replace(table, sheet=replace(sheet, at=cell_at))
    return table.without("headings_left_out", np.isin(table.rows, heading_rows))


def with_continued_rows(table: Table) -> Table:
    """Returns the table with the empty cells that go on from a row above filled from that row.

    Reports write an order's date, or a product's name, on the first of its rows only. If that row
    has no numbers itself, it is left out.
    """
    names = [name for name in table.layout.continued if name in table.columns]
    if not names or not len(table.rows):
        return table
    filled = table.sheet.filled[table.rows]
    numbers = [
        table.columns[column.name]
        for column in table.layout.numbers
        if column.name in table.columns
    ]
    has_numbers = filled[:, [*numbers, *table.dated]].any(axis=1)
    is_named = filled[:, [table.columns[name] for name in names]].any(axis=1)
    # A row of numbers alone is a total, unless it names a shift.
    if "demand" not in table.columns:
        is_named = is_named | (filled.sum(axis=1) > 1)
    starts_group = filled[:, table.used()[0]]
    goes_on = ~starts_group & is_named & has_numbers & ~_is_labelled_as_sum(table, numbers)
    group = np.cumsum(starts_group)
    rows = pd.Series(table.rows)

    def last_row_that(is_source: Flags) -> "pd.Series[Any]":
        """Returns, for each row, the group's last source up to it, or NaN."""
        return rows.where(is_source).groupby(group).ffill()

    # A status that stands beside some of those rows is the line's own, and not the order's.
    of_whole_orders = [key for key, at in table.filtering.items() if not filled[goes_on, at].any()]
    for name in [*(table.rare.keys() & {"order", "customer"}), *of_whole_orders]:
        source = last_row_that(filled[:, table.positions[name]])
        table = table.from_rows(name, source.where(goes_on).fillna(rows).to_numpy(dtype=int))

    is_continued = np.zeros(len(rows), dtype=bool)
    is_heading = np.zeros(len(rows), dtype=bool)
    for name in names:
        has_own = filled[:, table.columns[name]]
        source = last_row_that(has_own & (starts_group | goes_on))
        borrows = goes_on & ~has_own & source.notna().to_numpy() & (group > 0)
        table = table.from_rows(name, source.where(borrows, rows).to_numpy(dtype=int))
        is_continued |= borrows
        is_heading |= np.isin(table.rows, source[borrows]) & ~has_numbers
    if is_continued.any():
        table = table.noting(Notice("rows_continued", {"count": int(is_continued.sum())}))
    return table.taking(~is_heading)


def _is_labelled_as_sum(table: Table, numbers: list[int]) -> Flags:
    """Says for each row whether a column of text, so none of `numbers`, calls it a sum."""
    is_sum = np.zeros(len(table.rows), dtype=bool)
    for position in table.used():
        if position not in numbers and not table.holds_numbers(position):
            is_sum |= matches(table.column(position), _LABEL_OF_A_SUM)
    return is_sum
