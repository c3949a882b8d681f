"""Leaves out rows that sum up others. A name that starts with "Total" is not enough for that."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Floats
from mbptm.files.notation.decimal_mark import Style, decide_style
from mbptm.files.notation.vocabulary import VOCABULARY, any_of
from mbptm.files.sheets.text import matches
from mbptm.files.tables.table import SUSPECTS, Table
from mbptm.files.tables.values.cells import number_readings

_ANY = {group: any_of(spellings) for group, spellings in VOCABULARY["in_cells"].items()}
"""A pattern for each group of the words that are looked for in cells."""
SUM = rf"({_ANY['before_sum']} |sub-? ?)?{_ANY['sum']}"
"""A pattern for the words that call a row a sum, like "grand total" or "subtotal"."""
SUM_ROUNDING = 1e-3
"""The share by which a sum may be off because the report rounded it."""
_MEAN_ROUNDING = 1e-2
_MEAN = rf"(?i)\W*{_ANY['mean']}\W*"
_BARE_TOTAL = rf"(?i)\W*({SUM}( {_ANY['after_sum']})?|{_ANY['all_rows']}|\*)\W*"
_SUBTOTAL = r"(?i)sub|\*|.* total$"
_SUSPECT = rf"{_BARE_TOTAL}|{_MEAN}|.*\b{SUM}\b.*|\*.*|"
"""Any name that a total may have, the empty one too."""


class Summable(NamedTuple):
    """The columns of a table that a report would add up."""

    columns: dict[str, Floats]
    """The numbers of each column by row, with NaN where a cell has none."""
    style: Style
    """The way of writing numbers by which they were read."""


def without_totals(table: Table) -> Table:
    """Leaves out the totals and means: rows that are called so, and whose numbers bear it out."""
    # Among film changes a star is any film, and nothing is added up.
    if table.layout.key == "from_film":
        return table
    is_suspect = matches(table.cells(table.layout.key), _SUSPECT)
    if not is_suspect.any() or not (summed := summable(table)):
        return table
    is_total = _totals(table, np.flatnonzero(is_suspect)[:SUSPECTS].tolist(), summed.columns)
    # The totals may hold the only cell that shows the style.
    if is_total.any() and summed.style.settled and not summed.style.notices:
        table = replace(table, decimal=summed.style.decimal)
    return table.without("totals_left_out", is_total)


def summable(table: Table) -> Summable | None:
    """Returns the table's amounts or, without any, its other numbers. None if it has no numbers."""
    readings = number_readings(table)
    if not readings:
        return None
    style = decide_style(readings, table.sheet.separator, table.decimal)
    counts = {name for name, column in table.layout.columns.items() if not column.is_amount}
    names = [name for name in readings if name not in counts] or list(readings)
    return Summable({name: style.values(readings[name]) for name in names}, style)


def as_matrix(columns: Mapping[str, Floats]) -> Floats:
    """Returns the numbers by row and column, with 0 where a cell has none."""
    return np.nan_to_num(np.column_stack(list(columns.values())))


def _totals(table: Table, suspects: list[int], columns: Mapping[str, Floats]) -> Flags:
    """Says for each row whether it is a total. Only the rows at the indexes `suspects` can be."""
    names = table.cells(table.layout.key)
    tally = _Tally(columns, len(suspects))
    is_total = np.zeros(len(names), dtype=bool)
    for index, next_suspect in pairwise([*suspects, len(names)]):
        # The label may stand in another column than the names.
        label = names[index].as_py() or next(filter(None, table.sheet.row(table.rows[index])))
        if tally.is_total(index, next_suspect, label):
            is_total[index] = True
            tally.leave_out(index)
    return is_total


class _Tally:
    """The sums that a total could state, on a walk down a table from one suspect to the next.

    Attributes:
        numbers: The table's numbers, by row and column.
        above: The sums of all rows above each row, by row and column, with one row past the last.
        largest: The largest number of each column.
        is_rate: Whether each column holds rates.
        suspect_count: How many rows are named like totals.
        in_totals: What the totals so far have added to `above`, by column.
        total_count: How many totals there were so far.
        group_start: The index of the first row after the last total.
    """

    def __init__(self, columns: Mapping[str, Floats], suspect_count: int) -> None:
        self.numbers = as_matrix(columns)
        self.above = np.cumsum(np.vstack([np.zeros(len(columns)), self.numbers]), axis=0)
        self.largest = self.numbers.max(axis=0)
        self.is_rate = np.array([name == "rate" for name in columns])
        self.suspect_count = suspect_count
        self.in_totals = np.zeros(len(columns))
        self.total_count = 0
        self.group_start = 0

    def leave_out(self, index: int) -> None:
        """Takes a row for a total, so that later totals do not count it."""
        self.in_totals = self.in_totals + self.numbers[index]
        self.total_count += 1
        self.group_start = index + 1

    def is_total(self, index: int, next_suspect: int, label: str) -> bool:
        """Says whether a row is a total or a mean. The plainer its label, the less must agree."""
        row = self.numbers[index]
        is_stated = row > 0
        # A grand total sums all products above it, and a subtotal those since the last total.
        grand_total = self.above[index] - self.in_totals
        subtotal = self.above[index] - self.above[self.group_start]
        if re.fullmatch(_MEAN, label):
            mean = grand_total / max(index - self.total_count, 1)
            return index > 1 and bool(np.isclose(mean, row, rtol=_MEAN_ROUNDING)[is_stated].all())

        sums = [grand_total, subtotal]
        rows_below = next_suspect - index - 1
        if index == self.group_start and rows_below > 1:
            # It may stand over its products.
            sums.append(self.above[next_suspect] - self.above[index + 1])
        agrees = np.isclose(sums, row, rtol=SUM_ROUNDING)  # By sum and column.
        # Rates are often averaged where quantities are added.
        is_quantity = is_stated & ~self.is_rate
        must_agree = is_quantity if is_quantity.sum() > 1 else is_stated
        adds_up = is_stated.any() and agrees[:, must_agree].all(axis=1).any()
        has_rate = is_stated[self.is_rate].any()

        if re.fullmatch(_BARE_TOTAL, label):
            is_stale = index == len(self.numbers) - 1 and (row == self.largest)[is_stated].all()
            nearly_adds_up = index > 1 and (is_stale or agrees[:, is_stated].any())
            return bool(not has_rate or adds_up or nearly_adds_up)
        # A twin of the one product above it is no sum, unless the list has subtotals.
        if adds_up and has_rate and index == self.group_start + 1:
            return self._has_subtotals(label) and np.allclose(subtotal, row, rtol=SUM_ROUNDING)
        return bool(adds_up)

    def _has_subtotals(self, label: str) -> bool:
        is_one_of_many = self.suspect_count > 2 and re.match(_SUBTOTAL, label) is not None
        return self.total_count > 0 or is_one_of_many
