"""Leaves out rows that look like data, but that whoever made the file did not mean to count."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.exact import Flags
from mbptm.files.notation.dates import stands_for_no_date
from mbptm.files.notation.headers import fit
from mbptm.files.notation.numbers import read_numbers
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.sheets.text import flags, number_like, text_array
from mbptm.files.tables.columns.statuses import (
    cancelled_texts,
    delivered_texts,
    heads_closed_orders,
    heads_open_orders,
    says_cancelled,
)
from mbptm.files.tables.rows.subtotals import COUNTED
from mbptm.files.tables.table import BY_VALUE, SUSPECTS, Table, filled_rows


def without_struck(table: Table) -> Table:
    """Leaves out the rows whose name, order number or demand is struck through."""
    if not table.sheet.struck:
        return table
    positions = table.positions

    def struck_in(columns: set[int]) -> Flags:
        rows = [row for row, position in table.sheet.struck if position in columns]
        return np.isin(table.rows, rows)

    naming = (table.layout.key, "order", "code", "demand")
    is_void = struck_in({positions[name] for name in naming if name in positions})
    is_doubtful = struck_in({*positions.values(), *table.dated}) & ~is_void
    return table.pointing_out("struck_cells_read", is_doubtful).without("struck_left_out", is_void)


def without_closed_sections(table: Table) -> Table:
    """Leaves out the orders under a heading like CANCELADOS, up to the next heading."""
    headings = _headings(table)
    is_closed = np.zeros(len(table.sheet.at), dtype=bool)
    is_cancelled = np.zeros_like(is_closed)
    has_subheadings = False
    for row, heading in headings.items():
        opens_two_levels = row + 1 in headings
        if heads_closed_orders(heading):
            is_closed[row:] = True
            is_cancelled[row:] = says_cancelled(heading)
            has_subheadings = opens_two_levels
        elif heads_open_orders(heading) or opens_two_levels or not has_subheadings:
            is_closed[row:] = False
    of_a_status = [row for row, heading in headings.items() if _is_status(heading)]
    table = table.taking(~np.isin(table.rows, of_a_status))
    table = table.noting_aside("cancelled", (is_closed & is_cancelled)[table.rows])
    return table.without("closed_section_left_out", is_closed[table.rows])


def _headings(table: Table) -> dict[int, str]:
    """Returns the text of each row that holds one label and at most sums, by the sheet's row."""
    sheet = table.sheet
    of_text = [position for position in table.used() if not table.holds_numbers(position)]
    label_counts = sheet.filled[table.rows][:, of_text].sum(axis=1)
    suspects = table.rows[label_counts <= 1][:SUSPECTS].tolist()
    # The first section's heading may stand above the header.
    last_title = filled_rows(sheet, above=max(table.header_row, 0))[-1:].tolist()
    headings = {}
    for row in [*last_title, *suspects]:
        cells = list(filter(None, sheet.row(row)))
        labels = [cell for cell in cells if not number_like(cell)]
        if len(labels) != 1:
            continue
        [label] = labels
        # With numbers beside it, any other name may be an order's product.
        heads_its_sums = label == cells[0] and (_is_status(label) or COUNTED.match(label))
        if len(cells) == 1 or heads_its_sums:
            headings[row] = label
    return headings


def _is_status(heading: str) -> bool:
    return heads_closed_orders(heading) or heads_open_orders(heading)


def without_filtered(table: Table) -> Table:
    """Leaves out the rows with a value that one of the recipe's filters does not count."""

    def having(key: str, texts: Iterable[str]) -> Flags:
        return flags(pc.is_in(table.cells(key), text_array(list(texts))))

    is_left_out = np.zeros(len(table.rows), dtype=bool)
    for its_filter, (key, position) in zip(
        table.recipe.filters, table.filtering.items(), strict=True
    ):
        values = pc.unique(table.cells(key)).to_pylist()
        left_out = {value for value in values if its_filter.counts(value) is False}
        is_left_out |= having(key, left_out)
        if table.layout.form.name == "orders":
            for kind, texts_in in (("cancelled", cancelled_texts), ("delivered", delivered_texts)):
                texts = left_out.intersection(texts_in(table, position))
                table = table.noting_aside(kind, having(key, texts))
    return table.dropping(BY_VALUE, is_left_out)


def without_undated(table: Table) -> Table:
    """Leaves out the orders that have a database's stand-in for no date."""
    if "date" not in table.columns:
        return table
    cells = table.cells("date")
    stand_ins = text_array(list(filter(stands_for_no_date, pc.unique(cells).to_pylist())))
    return table.without("undated_left_out", flags(pc.is_in(cells, stand_ins)))


def without_over_delivered(table: Table) -> Table:
    """Leaves out the orders whose balance is negative. A negative quantity stays a problem."""
    name = table.layout.open_amount
    if name not in table.columns:
        return table
    says_open = table.header_words(table.columns[name]) & VOCABULARY["still_open"]
    if not (says_open or fit(table.header_of(name), "balance")):
        return table
    balances = read_numbers(table.cells(name))
    return table.without("over_delivered", np.fmax(balances.point, balances.comma) < 0)


def without_second_paste(table: Table) -> Table:
    """Leaves out the copies in an export that was pasted twice, and names other repeated orders."""
    if len(table.rows) <= 1:
        return table
    lines = _line_numbers(table)
    copies = lines.groupby(lines).transform("size")
    earlier_copies = lines.groupby(lines).cumcount()
    pastes = np.gcd.reduce(copies.to_numpy()) if lines.nunique() > 1 else 1
    if pastes > 1:
        copies_in_one_paste = copies // pastes
        return table.without("pasted_twice", (earlier_copies >= copies_in_one_paste).to_numpy())
    if "order" not in table.rare:
        return table
    orders = pd.Series(table.cells("order").to_pylist())
    is_copy = (earlier_copies > 0) & orders.ne("")
    # A second export, of a little later, repeats most of the first one's orders.
    if orders[is_copy].nunique() > max(orders.nunique() / 2, 1):
        table = table.without("pasted_twice", is_copy.to_numpy())
    return table.pointing_out("listed_twice", _repeats_an_order(table))


def _line_numbers(table: Table) -> "pd.Series[int]":
    """Returns a number for each row, which only rows with the very same cells share."""
    codes = {
        position: pc.dictionary_encode(table.column(position)).indices.to_numpy()
        for position in table.used()
    }
    return pd.DataFrame(codes).groupby(list(codes)).ngroup()


def _repeats_an_order(table: Table) -> Flags:
    names = [name for name in ("order", "product", "date") if name in table.positions]
    keys = pd.DataFrame({name: table.cells(name).to_pylist() for name in names})
    return (keys.duplicated() & keys["order"].ne("")).to_numpy()
