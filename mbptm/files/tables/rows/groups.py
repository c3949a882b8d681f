"""Rows that belong together: merged cells, rows that go on from the one above, and headings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice
from mbptm.files.sheets.text import as_series, matches
from mbptm.files.tables.rows.totals import SUM, summable
from mbptm.files.tables.table import SUSPECTS, Table

_COUNTED = r".*\((\d{1,6})\)"
_LARGEST_GROUP = 1000


def with_merged_cells(table: Table) -> Table:
    """A merged cell holds for each row and column that it covers, as the eye reads it."""
    sheet, key = table.sheet, table.columns[table.layout.key]
    height, width = sheet.at.shape
    merges = [
        each for each in sheet.merges if table.header_row < each.top < height and each.left < width
    ]
    if not merges:
        return table
    at, banners = sheet.at.copy(), []
    has_own = np.count_nonzero(sheet.filled[:, [key, *table.besides_key]], axis=1)
    for top, bottom, left, right in merges[:SUSPECTS]:
        # Across the names and our numbers, it is a heading.
        if left <= key < right and any(left <= other < right for other in table.besides_key):
            banners += [top] * bool(sheet.filled[top].sum() == 1)
        else:
            rows = top + np.flatnonzero(has_own[top:bottom])
            at[rows, left : left + 1 if left <= key < right else right] = sheet.at[top, left]
    table, headings = replace(table, sheet=replace(sheet, at=at)), np.isin(table.rows, banners)
    return table.without("headings_left_out", headings)


def continued(table: Table) -> Table:
    """Reports write an order's date, or a product's name, on the first of its rows only."""
    names = [name for name in table.layout.continued if name in table.columns]
    if not names or not len(table.rows):
        return table
    filled, rows = table.sheet.filled[table.rows], pd.Series(table.rows)
    own = {name: filled[:, table.columns[name]] for name in names}
    numbers = [
        table.columns[each.name] for each in table.layout.numbers if each.name in table.columns
    ]
    has_numbers = filled[:, [*numbers, *table.dated]].any(axis=1)
    labels = [at for at in table.used() if at not in numbers and not table.holds_numbers(at)]
    sums_up = np.any(
        [~has_numbers, *(matches(table.column(at), rf"(?i).*\b{SUM}\b.*|\*+") for at in labels)],
        axis=0,
    )
    # A row of numbers alone is a total, unless it names a shift.
    named = np.any(list(own.values()), axis=0) | (
        "demand" not in table.columns and filled.sum(axis=1) > 1
    )
    starts = filled[:, table.used()[0]]
    goes_on, heads = ~starts & named & ~sums_up, np.zeros(len(rows), dtype=bool)
    group, taken = np.cumsum(starts), np.zeros(len(rows), dtype=bool)
    for name in (name for name in ("order", "customer") if name in table.rare):
        source = rows.where(filled[:, table.rare[name]]).groupby(group).ffill()
        table = table.from_rows(name, source.where(goes_on).fillna(rows).to_numpy(dtype=int))
    for name in names:
        source = rows.where(own[name] & (starts | goes_on)).groupby(group).ffill()
        lacking = goes_on & ~own[name] & source.notna().to_numpy() & (group > 0)
        table = table.from_rows(name, source.where(lacking, rows).to_numpy(dtype=int))
        taken |= lacking
        heads |= np.isin(table.rows, source[lacking]) & ~has_numbers
    notices = [Notice("rows_continued", {"count": int(taken.sum())})] * bool(taken.any())
    return table.taking(~heads, *notices)


def without_headings(table: Table) -> Table:
    """Leave out the names of groups, which stand alone or with the sums of their rows."""
    lone = table.filled_besides_key() == 0
    # One lone name is a product that lacks its numbers. Headings begin the table, and recur.
    over_rows = lone & ~np.append(lone[1:], True)
    is_grouped = lone[:1].any() and over_rows.sum() > 1 and not lone[-1] and not table.dated
    headings = lone if is_grouped and lone.mean() <= 1 / 2 else _sums_over_rows(table)
    return table.without("headings_left_out", headings)


def _sums_over_rows(table: Table) -> Flags:
    none = np.zeros(len(table.rows), dtype=bool)
    if not 1 < len(table.rows) <= SUSPECTS or not (found := summable(table)):
        return none
    quantities = [values for name, values in found[0].items() if name != "rate"]
    if not quantities:
        return none
    numbers = np.nan_to_num(np.column_stack(quantities))
    counts = as_series(table.cells(table.layout.key)).str.extract(f"^{_COUNTED}$")[0]
    if (counted := _counted_groups(numbers, counts.to_numpy(float))).any():
        return counted
    with_rates = _unmarked_groups(np.nan_to_num(np.column_stack(list(found[0].values()))))
    return with_rates if with_rates.any() else _unmarked_groups(numbers)


def _counted_groups(numbers: Floats, counts: Floats) -> Flags:
    """Like "Liners (3)", over three rows that add up to it."""
    marked, headings = counts > 0, np.zeros(len(counts), dtype=bool)
    members = np.flatnonzero(~marked)
    for index in np.flatnonzero(marked).tolist():
        below = members[np.searchsorted(members, index) :][: int(counts[index])]
        complete = len(below) == counts[index] and numbers[index].any()
        headings[index] = complete and np.allclose(numbers[below].sum(axis=0), numbers[index])
    return headings


def _unmarked_groups(numbers: Floats) -> Flags:
    """Only if the whole table falls into such groups, and in several columns: that is no chance."""
    headings, index, sizes = np.zeros(len(numbers), dtype=bool), 0, []
    while index < len(numbers):
        sums = np.cumsum(numbers[index + 1 : index + _LARGEST_GROUP], axis=0)
        ends = np.flatnonzero(np.isclose(sums, numbers[index]).all(axis=1))
        if not ends.size or np.count_nonzero(numbers[index]) < 2:
            return np.zeros_like(headings)
        headings[index] = True
        sizes.append(ends[-1] + 1)
        index += sizes[-1] + 1
    return headings & (len(sizes) > 1 and max(sizes) > 1)
