"""Keeps those warehouses of a stock report that hold goods that can be delivered."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags
from mbptm.base.problems import Notice, listed, quoted
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.text import flags, text_array
from mbptm.files.tables.table import SAMPLED, SUSPECTS, Table


def place_columns(table: Table) -> list[int]:
    """Returns the positions of the columns that say where goods lie."""
    return [
        position
        for position in table.used()[:SAMPLED]
        if position not in table.columns.values()
        and table.header_words(position) & VOCABULARY["places"]
    ]


def without_unsellable_sections(table: Table) -> Table:
    """Leaves out the rows under a heading like "Warehouse: scrap", up to the next warehouse."""
    sheet = table.sheet
    is_heading = sheet.filled.sum(axis=1) == 1
    is_unsellable = np.zeros(len(is_heading), dtype=bool)
    for row in np.flatnonzero(is_heading)[:SUSPECTS].tolist():
        heading = set(words(" ".join(sheet.row(row))))
        if heading & VOCABULARY["places"]:
            is_unsellable[row:] = bool(heading & VOCABULARY["not_for_sale"])
    return table.without("not_for_sale", (is_unsellable & ~is_heading)[table.rows])


def without_unsellable_places(table: Table) -> Table:
    """Leaves out scrap and the like, and sums over all places. It names the places that count."""
    for position in place_columns(table):
        table = table.without("not_for_sale", _rows_saying(table, position, "not_for_sale"))
        is_sum = _rows_saying(table, position, "all_places")
        if not is_sum.all():
            table = table.without("totals_left_out", is_sum)
    return _naming_the_places(replace(table, consulted=tuple(place_columns(table))))


def _naming_the_places(table: Table) -> Table:
    positions = place_columns(table)
    names = table.distinct(positions[0]) if positions else []
    if len(names) <= 1:
        return table
    return table.noting(Notice("places_added", {"names": listed([*map(quoted, names)])}))


def _rows_saying(table: Table, position: int, meaning: str) -> Flags:
    """Says for each row whether its place has a word of the vocabulary's group `meaning`."""
    names = [name for name in table.distinct(position) if set(words(name)) & VOCABULARY[meaning]]
    return flags(pc.is_in(table.column(position), text_array(names)))
