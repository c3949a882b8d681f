"""Which inputs differ between two batches."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mbptm.batch.data import SETTINGS, Batch


class Difference(NamedTuple):
    """`name` is a setting or a column. For "product", the values say who lists the product."""

    product: str | None
    name: str
    first: Any
    second: Any


def differences(first: Batch, second: Batch) -> Iterator[Difference]:
    for name in SETTINGS:
        if getattr(first, name) != getattr(second, name):
            yield Difference(None, name, getattr(first, name), getattr(second, name))
    one, other = (batch.products.set_index("product") for batch in (first, second))
    shared = one.index.intersection(other.index, sort=False)
    for name in one.columns:
        both = np.array([table[name].reindex(shared) for table in (one, other)])
        for at in np.flatnonzero((both[0] != both[1]) & ~np.isnan(both).all(axis=0)).tolist():
            values = (None if np.isnan(value) else value.item() for value in both[:, at])
            yield Difference(shared[at], name, *values)
    for table, in_first in ((one, True), (other, False)):
        for product in table.index.difference(shared, sort=False):
            yield Difference(product, "product", in_first, not in_first)
