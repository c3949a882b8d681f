"""A change to one number of a batch."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.checks import int_if_whole
from mbptm.base.exact import DIGITS, Ints, divided_up
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.scaled import Scaled

_KEPT_DIGITS = Context(prec=DIGITS, rounding=ROUND_CEILING)


@dataclass(frozen=True)
class Change:
    """A new value for one number of a batch.

    Attributes:
        limit: The name of a product's column, such as "stock_limit", or of one of the batch's
            limits, such as "stock_total".
        product: The product's name, or None for a limit of the batch.
        old: The value as it is, in the batch's unit, or in minutes for "max_time".
        new: The value to set, in the same unit.

    Example:
        >>> products = mbptm.read_products("sample_data/paper-2.csv")
        >>> batch = products.batch(outlet_total=1000, stock_total=3000, max_time=100)
        >>> [change] = mbptm.advise(batch, 60).changes
        >>> change.limit, change.new - change.old
        ('stock_total', 500)
    """

    limit: str
    product: str | None
    old: float
    new: float


def raised_total(batch: Scaled, limit: str, ticks: int) -> Change:
    """Returns the change that adds at least `ticks` to the total that `limit` names."""
    old = getattr(batch, limit)
    [new] = _at_least(batch, np.array([old + int(ticks)], dtype=object))
    return Change(limit, None, batch.quantity(old), new)


def raised(batch: Scaled, column: str, rows: Ints, ticks: Ints) -> list[Change]:
    """Returns the changes that add at least `ticks` to a column, one for each of `rows`."""
    old_ticks = getattr(batch, column)[rows]
    products = batch.names.iloc[rows].tolist()
    old_values = map(int_if_whole, batch.quantities(old_ticks).tolist())
    new_values = _at_least(batch, old_ticks + ticks)
    return list(map(partial(Change, column), products, old_values, new_values))


def _at_least(batch: Scaled, ticks: Ints) -> list[float]:
    """Returns the least quantities that a batch can hold as input and that cover `ticks`."""
    steps = divided_up(ticks, batch.step)
    if steps.max(initial=0) < 10**DIGITS:
        return list(map(int_if_whole, batch.quantities(steps * batch.step).tolist()))
    rounded_up = [_KEPT_DIGITS.divide(count, batch.steps_per_unit) for count in steps.tolist()]
    return [int_if_whole(float(quantity)) for quantity in rounded_up]


def applied(batch: Batch, changes: Iterable[Change]) -> Batch:
    """Returns a new batch in which each change's value is set."""
    changes = list(changes)
    limits: dict[str, Any] = {
        change.limit: change.new for change in changes if change.product is None
    }
    products = batch.catalogue
    for column in PRODUCTS.names:
        new_values = {change.product: change.new for change in changes if change.limit == column}
        if new_values:
            rows = pd.Index(products["product"]).get_indexer(pd.Index(list(new_values)))
            products.loc[rows, column] = list(new_values.values())
    return batch.replace(products=products, **limits)
