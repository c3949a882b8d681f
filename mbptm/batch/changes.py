"""A change to one number of a batch."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from typing import Any

import pandas as pd

from mbptm.batch.checks import plain
from mbptm.batch.data import COLUMNS, Batch
from mbptm.batch.scaled import DIGITS, Scaled

_KEPT_DIGITS = Context(prec=DIGITS, rounding=ROUND_CEILING)


@dataclass(frozen=True)
class Change:
    """`limit` names a column, or, if `product` is None, one of the batch's limits."""

    limit: str
    product: str | None
    old: float
    new: float


def raised(batch: Scaled, limit: str, row: int | None, ticks: int) -> Change:
    """The change that adds at least `ticks` to a total, or to a column of the product in `row`."""
    old = int(getattr(batch, limit) if row is None else getattr(batch, limit)[row])
    product = None if row is None else batch.names.array[row]
    return Change(limit, product, batch.quantity(old), at_least(batch, old + int(ticks)))


def at_least(batch: Scaled, ticks: int) -> float:
    """The least quantity that a batch can hold as input and that is not below `ticks`."""
    whole_steps = -(-ticks // batch.step) * batch.step
    return plain(float(_KEPT_DIGITS.divide(whole_steps, batch.per_unit)))


def applied(batch: Batch, changes: Iterable[Change]) -> Batch:
    changes, products = list(changes), batch.products
    limits: dict[str, Any] = {c.limit: c.new for c in changes if c.product is None}
    for column in COLUMNS:
        if new := {c.product: c.new for c in changes if c.limit == column}:
            rows = pd.Index(products["product"]).get_indexer(pd.Index(list(new)))
            products.loc[rows, column] = list(new.values())
    return batch.replace(products=products, **limits)
