"""Which inputs differ between two batches."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.batch.data import PRODUCTS
from mbptm.planning.batch.inputs import Inputs, Value


class Difference(NamedTuple):
    """One input that has another value in the second batch than in the first."""

    product: str | None
    """The product's name, or None for a setting of the batch."""
    name: str
    """The setting or the column.

    For "product", the values say whether each batch lists it. For "row", they are its row in each.
    """
    first: Value
    second: Value


def differences(first: Inputs, second: Inputs) -> Iterator[Difference]:
    """Yields the settings that differ, then the cells, the products that one lacks, and the order.

    Products are matched by name. An empty input is given as None.
    """
    for name, first_value in first.settings.items():
        if first_value != second.settings[name]:
            yield Difference(None, name, first_value, second.settings[name])

    first_table = first.products.set_index("product")
    second_table = second.products.set_index("product")
    in_both = first_table.index.intersection(second_table.index, sort=False)
    yield from _differing_cells(first_table.reindex(in_both), second_table.reindex(in_both))

    for product in first_table.index.difference(in_both, sort=False):
        yield Difference(product, "product", True, False)
    for product in second_table.index.difference(in_both, sort=False):
        yield Difference(product, "product", False, True)
    yield from _moved_rows(first_table.index, second_table.index)


def _differing_cells(first: pd.DataFrame, second: pd.DataFrame) -> Iterator[Difference]:
    """Yields the differences between two tables that have the same products as their index."""
    for name in PRODUCTS.names:
        first_cells = _cells(first, name)
        second_cells = _cells(second, name)
        both_empty = first_cells.isna() & second_cells.isna()
        for product in first.index[first_cells.ne(second_cells) & ~both_empty]:
            yield Difference(
                product, name, _value(first_cells[product]), _value(second_cells[product])
            )


def _cells(table: pd.DataFrame, name: str) -> "pd.Series[Any]":
    """Returns a column with NaN in its empty cells. One that the table lacks is all empty."""
    cells = table.get(name, pd.Series(np.nan, table.index))
    return cells.mask(cells.eq(""))


def _value(cell: Any) -> Any:
    if pd.isna(cell):
        return None
    return cell.item() if isinstance(cell, np.generic) else cell


def _moved_rows(first: "pd.Index[str]", second: "pd.Index[str]") -> Iterator[Difference]:
    """Yields the products of both lists that come in another order, which can change the split."""
    in_first_order = first[first.isin(second)]
    in_second_order = second[second.isin(first)]
    moved = in_first_order[in_first_order != in_second_order]
    rows = zip(first.get_indexer(moved).tolist(), second.get_indexer(moved).tolist(), strict=True)
    for product, (first_row, second_row) in zip(moved, rows, strict=True):
        yield Difference(product, "row", first_row + 1, second_row + 1)
