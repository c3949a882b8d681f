"""Rows that sum up others. A product is not one just because its name starts with "Total"."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mbptm.base.exact import Flags, Floats
from mbptm.files.notation.decimal_mark import Style, decide_style
from mbptm.files.sheets.text import matches
from mbptm.files.tables.table import SUSPECTS, Table
from mbptm.files.tables.values.cells import number_readings

SUM = (
    r"(grand |gran |overall |sub-? ?)?"
    r"(totals?|totais|totales|sum|soma|suma|somat[oó]ri[oa]|sumatoria|result|resultado)"
)
_MEAN = r"(?i)\W*(average|mean|m[eé]dia|promedio)\W*"
_BARE_TOTAL = (
    rf"(?i)\W*({SUM}( geral| general| global)?|all( products| items)?|todos( os produtos)?|\*)\W*"
)
# The share by which a total, and a mean, may be off because the report rounded it.
_SUM_ROUNDING, _MEAN_ROUNDING = 1e-3, 1e-2


def without_totals(table: Table) -> Table:
    named_so = matches(table.cells(table.layout.key), rf"{_BARE_TOTAL}|{_MEAN}|.*\b{SUM}\b.*|\*.*|")
    # Among film changes a star is any film, and nothing is added up.
    if table.layout.key == "from_film" or not named_so.any() or not (found := summable(table)):
        return table
    values, style = found
    totals = _totals(table, np.flatnonzero(named_so)[:SUSPECTS].tolist(), values)
    # The totals may hold the only cell that shows the style.
    if totals.any() and style.settled and not style.notices:
        table = replace(table, decimal=style.decimal)
    return table.without("totals_left_out", totals)


def summable(table: Table) -> tuple[dict[str, Floats], Style] | None:
    """The columns that a report would add up, if there are any."""
    if not (readings := number_readings(table)):
        return None
    style = decide_style(readings, table.sheet.separator, table.decimal)
    counts = {name for name, column in table.layout.columns.items() if not column.is_amount}
    summed = [name for name in readings if name not in counts] or list(readings)
    return {name: style.values(readings[name]) for name in summed}, style


def _totals(table: Table, suspects: list[int], values: Mapping[str, Floats]) -> Flags:
    names, totals = table.cells(table.layout.key), np.zeros(len(table.rows), dtype=bool)
    numbers = np.nan_to_num(np.column_stack(list(values.values())))
    before = np.cumsum(np.vstack([np.zeros(len(values)), numbers]), axis=0)
    is_rate = np.array([name == "rate" for name in values])
    largest = numbers.max(axis=0)
    in_totals, left_out, group_start = np.zeros(len(values)), 0, 0
    for index, following in pairwise([*suspects, len(names)]):
        # The label may stand in another column than the names.
        name = names[index].as_py() or next(filter(None, table.sheet.row(table.rows[index])))
        row, given = numbers[index], numbers[index] > 0
        # A grand total sums all products above it, and a subtotal those since the last total.
        sums = [before[index] - in_totals, before[index] - before[group_start]]
        if index == group_start and following > index + 2:
            sums.append(before[following] - before[index + 1])  # It may stand over its products.
        agrees = np.isclose(sums, row, rtol=_SUM_ROUNDING)
        no_rate = not given[is_rate].any()
        # Rates are often averaged where quantities are added.
        summed = given & ~is_rate if (given & ~is_rate).sum() > 1 else given
        adds_up = given.any() and agrees[:, summed].all(axis=1).any()
        if re.fullmatch(_MEAN, name):
            mean = sums[0] / max(index - left_out, 1)
            totals[index] = index > 1 and np.isclose(mean, row, rtol=_MEAN_ROUNDING)[given].all()
        elif re.fullmatch(_BARE_TOTAL, name):
            stale = index == len(names) - 1 and (row == largest)[given].all()
            nearly = index > 1 and (stale or agrees[:, given].any())
            totals[index] = no_rate or adds_up or nearly
        else:
            # A twin of the one product above it is no sum, unless the list has subtotals.
            grouped = left_out or (len(suspects) > 2 and re.match(r"(?i)sub|\*|.* total$", name))
            twin = index == group_start + 1 and not no_rate and not (grouped and agrees[1].all())
            totals[index] = adds_up and not twin
        if totals[index]:
            in_totals, left_out, group_start = in_totals + row, left_out + 1, index + 1
    return totals
