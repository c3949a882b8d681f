"""Exports that are grouped, with each group's name and sums in a row above it."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.files.sheets.text import matches
from mbptm.files.tables.rows.totals import summable
from mbptm.files.tables.table import SUSPECTS, Table

COUNTED = re.compile(r"(.*\S)\s*\((\d{1,6})\)$")
"""A group's name and the count of its rows, like "Bag A (2)"."""
_ROUNDING = 1e-3
"""The share by which a sum may be off because the report rounded it."""


class _Group(NamedTuple):
    """A group of the table's rows, which are numbered from 0."""

    head: int
    members: Ints


def without_subtotals(table: Table) -> Table:
    """Leaves out the row above each group. Its rows get the name in it, where they lack one."""
    if not 1 < len(table.rows) <= SUSPECTS or not (found := summable(table)):
        return table
    amounts = np.nan_to_num(np.column_stack(list(found[0].values())))
    groups = _counted_groups(table, amounts) or _plain_groups(table, amounts)
    for name in ("product", "customer"):
        table = _with_group_names(table, name, groups)
    is_head = np.isin(np.arange(len(table.rows)), [group.head for group in groups])
    return table.without("headings_left_out", is_head)


def _first_filled(table: Table) -> Ints:
    return table.sheet.filled[table.rows].argmax(axis=1)


def _counted_groups(table: Table, amounts: Floats) -> list[_Group]:
    """Returns the groups under rows like "Bag A (2)", at any depth."""
    labels = table.sheet.cells(table.rows, _first_filled(table))
    is_marked = matches(labels, COUNTED.pattern)
    lines, groups = np.flatnonzero(~is_marked), []
    for head in np.flatnonzero(is_marked).tolist():
        label = COUNTED.match(labels[head].as_py())
        count = int(label[2]) if label else 0
        as_counted = lines[lines > head][:count]
        # The count may be of orders, each of which has several lines.
        for members in (as_counted, _up_to_the_next(head, is_marked)):
            has_no_sums = not amounts[head].any() and len(members) == count > 0
            if has_no_sums or _adds_up(amounts, _Group(head, members)):
                groups.append(_Group(head, members))
                break
    return groups


def _plain_groups(table: Table, amounts: Floats) -> list[_Group]:
    """Returns the groups under rows that lack a date or a place, if the whole table is so."""
    filled = table.sheet.filled[table.rows]
    if table.dated:
        return []
    if "date" in table.columns:
        is_head = ~filled[:, table.columns["date"]]
    else:
        is_head = (filled[1] & ~filled).any(axis=1)
    heads = np.flatnonzero(is_head).tolist()
    groups = [_Group(head, _up_to_the_next(head, is_head)) for head in heads]
    # A total under the last group is left to the stage for totals.
    groups = [group for group in groups if len(group.members) or group.head < len(filled) - 1]
    is_no_chance = is_head[0] and len(filled) > 2
    return groups if is_no_chance and all(_adds_up(amounts, each) for each in groups) else []


def _up_to_the_next(head: int, is_head: Flags) -> Ints:
    length = np.append(is_head[head + 1 :], True).argmax()
    return np.arange(head + 1, head + 1 + length)


def _adds_up(amounts: Floats, group: _Group) -> bool:
    stated = amounts[group.head]
    agrees = np.isclose(amounts[group.members].sum(axis=0), stated, rtol=_ROUNDING)
    return bool(stated.any() and agrees[stated != 0].all())


def _with_group_names(table: Table, name: str, groups: list[_Group]) -> Table:
    position = {**table.columns, **table.rare}.get(name)
    if position is None or not groups:
        return table
    sheet, labels_at = table.sheet, _first_filled(table)
    is_empty, names = ~sheet.filled[table.rows, position], dict[int, str]()
    for head, members in groups:
        is_about_it = labels_at[head] == position or (name == "product" and is_empty[members].all())
        label = sheet.cell(table.rows[head], labels_at[head])
        if is_about_it:
            rows = table.rows[members[is_empty[members]]].tolist()
            names |= dict.fromkeys(rows, COUNTED.sub(r"\1", label))
    named_rows = np.array(list(names), dtype=np.int64)
    return replace(table, sheet=sheet.with_cells(named_rows, position, list(names.values())))
