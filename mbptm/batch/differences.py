"""Which inputs differ between two batches."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.batch.data import SETTINGS, Batch


class Difference(NamedTuple):
    """One input that has another value in the second batch than in the first."""

    product: str | None
    """The product's name, or None for a setting of the batch."""
    name: str
    """The setting or the column. For "product", the values say whether each batch lists it."""
    first: Any
    second: Any


def differences(first: Batch, second: Batch) -> Iterator[Difference]:
    """Yields the settings that differ, then the cells, then the products that one batch lacks.

    Products are matched by name. No limit is given as None.
    """
    for name in SETTINGS:
        first_value = getattr(first, name)
        second_value = getattr(second, name)
        if first_value != second_value:
            yield Difference(None, name, first_value, second_value)

    first_table = first.products.set_index("product")
    second_table = second.products.set_index("product")
    in_both = first_table.index.intersection(second_table.index, sort=False)
    yield from _differing_cells(first_table.reindex(in_both), second_table.reindex(in_both))

    for product in first_table.index.difference(in_both, sort=False):
        yield Difference(product, "product", True, False)
    for product in second_table.index.difference(in_both, sort=False):
        yield Difference(product, "product", False, True)


def _differing_cells(first: pd.DataFrame, second: pd.DataFrame) -> Iterator[Difference]:
    """Yields the differences between two tables that have the same products as their index."""
    for name in first.columns:
        first_values = first[name].to_numpy()
        second_values = second[name].to_numpy()
        both_empty = np.isnan(first_values) & np.isnan(second_values)
        for row in np.flatnonzero((first_values != second_values) & ~both_empty).tolist():
            first_value = _python_value(first_values[row])
            second_value = _python_value(second_values[row])
            yield Difference(first.index[row], name, first_value, second_value)


def _python_value(cell: Any) -> Any:
    return None if np.isnan(cell) else cell.item()
