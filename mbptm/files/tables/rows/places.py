"""Keeps those warehouses of a stock report that hold goods that can be delivered."""

import numpy as np

from mbptm.base.problems import Notice, listed, quoted
from mbptm.files.notation.vocabulary import VOCABULARY, words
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


def naming_the_places(table: Table) -> Table:
    """Returns the table with a notice of the places whose stock is added up, if several."""
    positions = place_columns(table)
    names = table.distinct(positions[0]) if positions else []
    if len(names) <= 1:
        return table
    return table.noting(Notice("places_added", {"names": listed([*map(quoted, names)])}))
