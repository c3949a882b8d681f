"""Flattens exports that are grouped, with each group's name and sums in a row above it."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.files.sheets.text import matches
from mbptm.files.tables.rows.totals import SUM_ROUNDING, as_matrix, summable
from mbptm.files.tables.table import SUSPECTS, Table

COUNTED = re.compile(r"(?P<name>.*\S)\s*\((?P<count>\d{1,6})\)$")
"""A group's name and the count of its rows, like "Bag A (2)"."""


class _Group(NamedTuple):
    """A row with a group's name and the rows under it, by their indexes in the table."""

    head: int
    members: Ints


def without_subtotals(table: Table) -> Table:
    """Leaves out the row above each group. Its rows get the name in it, where they lack one."""
    if not 1 < len(table.rows) <= SUSPECTS or not (summed := summable(table)):
        return table
    amounts = as_matrix(summed.columns)
    groups = _counted_groups(table, amounts) or _plain_groups(table, amounts)
    for name in ("product", "customer"):
        table = _with_group_names(table, name, groups)
    is_head = np.isin(np.arange(len(table.rows)), [group.head for group in groups])
    return table.without("headings_left_out", is_head)


def _first_filled(table: Table) -> Ints:
    """Returns, for each row, the position of its first cell that holds something."""
    return table.sheet.filled[table.rows].argmax(axis=1)


def _counted_groups(table: Table, amounts: Floats) -> list[_Group]:
    """Returns the groups under rows like "Bag A (2)", at any depth.

    `amounts` are by row and column.
    """
    labels = table.sheet.cells(table.rows, _first_filled(table))
    is_marked = matches(labels, COUNTED.pattern)
    unmarked = np.flatnonzero(~is_marked)
    groups = []
    for head in np.flatnonzero(is_marked).tolist():
        label = COUNTED.match(labels[head].as_py())
        count = int(label["count"]) if label else 0
        as_counted = unmarked[unmarked > head][:count]
        # The count may be of orders, each of which has several lines.
        for members in (as_counted, _up_to_the_next(head, is_marked)):
            has_no_sums = not amounts[head].any() and len(members) == count > 0
            if has_no_sums or _adds_up(amounts, _Group(head, members)):
                groups.append(_Group(head, members))
                break
    return groups


def _plain_groups(table: Table, amounts: Floats) -> list[_Group]:
    """Returns the groups under rows that lack a date or a place, if the whole table is so."""
    if table.dated:
        return []
    filled = table.sheet.filled[table.rows]
    if "date" in table.columns:
        is_head = ~filled[:, table.columns["date"]]
    else:
        # The first row would be a head, so the second shows what a member has.
        is_head = (filled[1] & ~filled).any(axis=1)
    heads = np.flatnonzero(is_head).tolist()
    groups = [_Group(head, _up_to_the_next(head, is_head)) for head in heads]
    # A total under the last group is left to the stage for totals.
    groups = [group for group in groups if len(group.members) or group.head < len(filled) - 1]
    is_no_chance = is_head[0] and len(filled) > 2
    return groups if is_no_chance and all(_adds_up(amounts, group) for group in groups) else []


def _up_to_the_next(head: int, is_head: Flags) -> Ints:
    """Returns the indexes of the rows between a head and the next one, or the table's end."""
    length = np.append(is_head[head + 1 :], True).argmax()
    return np.arange(head + 1, head + 1 + length)


def _adds_up(amounts: Floats, group: _Group) -> bool:
    stated = amounts[group.head]
    agrees = np.isclose(amounts[group.members].sum(axis=0), stated, rtol=SUM_ROUNDING)
    return bool(stated.any() and agrees[stated != 0].all())


def _with_group_names(table: Table, name: str, groups: list[_Group]) -> Table:
    """Returns the table with each group's name in its members' empty cells of one column."""
    position = table.positions.get(name)
    if position is None or not groups:
        return table
    sheet = table.sheet
    label_positions = _first_filled(table)
    is_empty = ~sheet.filled[table.rows, position]
    names_by_row: dict[int, str] = {}
    for head, members in groups:
        lacks_products = name == "product" and is_empty[members].all()
        if label_positions[head] == position or lacks_products:
            label = sheet.cell(table.rows[head], label_positions[head])
            rows = table.rows[members[is_empty[members]]].tolist()
            names_by_row |= dict.fromkeys(rows, COUNTED.sub(r"\g<name>", label))
    named_rows = np.array(list(names_by_row), dtype=np.int64)
    return replace(table, sheet=sheet.with_cells(named_rows, position, list(names_by_row.values())))
