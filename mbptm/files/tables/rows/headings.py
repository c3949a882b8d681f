"""Leaves out the names of groups of products, which stand above the groups' rows."""

import numpy as np

from mbptm.base.exact import Flags, Floats
from mbptm.files.sheets.text import as_series
from mbptm.files.tables.rows.totals import as_matrix, summable
from mbptm.files.tables.table import SUSPECTS, Table

_ENDS_IN_A_COUNT = r"^.*\((\d{1,6})\)$"
_LARGEST_GROUP = 1000


def without_headings(table: Table) -> Table:
    """Leaves out the names of groups, which stand alone or with the sums of their rows."""
    is_lone = table.filled_besides_key() == 0
    is_heading = is_lone if _are_headings(is_lone) and not table.dated else _sums_over_rows(table)
    return table.without("headings_left_out", is_heading)


def _are_headings(is_lone: Flags) -> bool:
    """Says whether the lone names are headings, which begin the table, and recur.

    One lone name is a product that lacks its numbers.
    """
    stands_over_rows = is_lone[:-1] & ~is_lone[1:]
    if stands_over_rows.sum() <= 1:
        return False
    return bool(is_lone[0] and not is_lone[-1] and is_lone.mean() <= 1 / 2)


def _sums_over_rows(table: Table) -> Flags:
    """Says for each row whether it holds the sums of the rows just below it."""
    none = np.zeros(len(table.rows), dtype=bool)
    if not 1 < len(table.rows) <= SUSPECTS or not (summed := summable(table)):
        return none
    without_rates = {name: values for name, values in summed.columns.items() if name != "rate"}
    if not without_rates:
        return none
    quantities = as_matrix(without_rates)
    names = as_series(table.cells(table.layout.key))
    counts = names.str.extract(_ENDS_IN_A_COUNT, expand=False).to_numpy(float)
    if (is_heading := _counted_groups(quantities, counts)).any():
        return is_heading
    if (is_heading := _unmarked_groups(as_matrix(summed.columns))).any():
        return is_heading
    return _unmarked_groups(quantities)


def _counted_groups(numbers: Floats, counts: Floats) -> Flags:
    """Says for each row whether it is like "Liners (3)", over three rows that add up to it.

    `numbers` are by row and column. `counts` are by row, with NaN where a name has none.
    """
    is_marked = counts > 0
    unmarked = np.flatnonzero(~is_marked)
    is_heading = np.zeros(len(counts), dtype=bool)
    for index in np.flatnonzero(is_marked).tolist():
        count = int(counts[index])
        first = np.searchsorted(unmarked, index)
        members = unmarked[first : first + count]
        if len(members) == count and numbers[index].any():
            is_heading[index] = np.allclose(numbers[members].sum(axis=0), numbers[index])
    return is_heading


def _unmarked_groups(numbers: Floats) -> Flags:
    """Says for each row of `numbers`, by row and column, whether the next rows add up to it.

    That counts only if the whole table falls into such groups, and in several columns, which is no
    chance.
    """
    none = np.zeros(len(numbers), dtype=bool)
    is_heading = none.copy()
    sizes = []
    index = 0
    while index < len(numbers):
        sums = np.cumsum(numbers[index + 1 : index + _LARGEST_GROUP], axis=0)
        ends = np.flatnonzero(np.isclose(sums, numbers[index]).all(axis=1))
        if not ends.size or np.count_nonzero(numbers[index]) <= 1:
            return none
        size = ends[-1] + 1
        is_heading[index] = True
        sizes.append(size)
        index += 1 + size
    return is_heading if len(sizes) > 1 and max(sizes) > 1 else none
