"""A change to one number of a batch."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.checks import plain
from mbptm.base.exact import DIGITS, Ints
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.scaled import Scaled

_KEPT_DIGITS = Context(prec=DIGITS, rounding=ROUND_CEILING)


@dataclass(frozen=True)
class Change:
    """`limit` names a column, or, if `product` is None, one of the batch's limits."""

    limit: str
    product: str | None
    old: float
    new: float


def raised_total(batch: Scaled, limit: str, ticks: int) -> Change:
    """The change that adds at least `ticks`."""
    old = getattr(batch, limit)
    [new] = _at_least(batch, np.array([old + int(ticks)], dtype=object))
    return Change(limit, None, batch.quantity(old), new)


def raised(batch: Scaled, column: str, rows: Ints, ticks: Ints) -> list[Change]:
    """The changes that add at least `ticks` to a column, for the products in `rows`."""
    old = getattr(batch, column)[rows]
    values = map(plain, batch.quantities(old).tolist()), _at_least(batch, old + ticks)
    return list(map(partial(Change, column), batch.names.iloc[rows].tolist(), *values))


def _at_least(batch: Scaled, ticks: Ints) -> list[float]:
    """The least quantities that a batch can hold as input and that are not below `ticks`."""
    steps = -(-ticks // batch.step)
    if steps.max(initial=0) < 10**DIGITS:
        return list(map(plain, batch.quantities(steps * batch.step).tolist()))
    per_unit = batch.per_unit // batch.step
    return [plain(float(_KEPT_DIGITS.divide(each, per_unit))) for each in steps.tolist()]


def applied(batch: Batch, changes: Iterable[Change]) -> Batch:
    changes, products = list(changes), batch.catalogue
    limits: dict[str, Any] = {each.limit: each.new for each in changes if each.product is None}
    for column in PRODUCTS.names:
        if new := {each.product: each.new for each in changes if each.limit == column}:
            rows = pd.Index(products["product"]).get_indexer(pd.Index(list(new)))
            products.loc[rows, column] = list(new.values())
    return batch.replace(products=products, **limits)
