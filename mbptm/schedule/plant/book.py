"""A plant's orders as whole numbers."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Self

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.schedule.rules.goals import delay_weights

COUNTED, TOLERATED = range(2)
"""An order's two parts: what it needs to be complete, and what may be missing."""


@dataclass(frozen=True)
class Book:
    """The orders that fall due, by product and then oldest first. Amounts are in ticks.

    A product's orders of one priority form a tier. Its tolerated parts form a last, of weight 0.
    """

    row: Ints
    """The order's row in its table, from 0."""
    product: Ints
    due: Ints
    """The day, or -1 for an order that is overdue from the start."""
    parts: Ints
    """The amounts by part and order."""
    weight: Ints
    """The priority, in parts of `per_priority`."""
    per_priority: int
    once: Ints
    """The delay for being late at all, in parts of `per_delay`."""
    daily: Ints
    """The delay for each day late."""
    per_delay: int
    tier: Ints
    """By part and order, with 0 for the weightiest."""
    tiers: Ints
    """The demand by tier, product and day."""
    tier_weights: Ints
    """By tier and product."""
    first_of: Ints
    """The position of each product's first order, and last the number of orders."""

    @property
    def day(self) -> Ints:
        """The first day on which each order can be delivered."""
        return np.maximum(self.due, 0)

    def of_product(self, product: int) -> slice:
        """Returns the positions of the product's orders."""
        return slice(self.first_of[product], self.first_of[product + 1])

    @classmethod
    def of(cls, orders: pd.DataFrame, products: int, days: int, dtype: type) -> Self:
        """Returns the book of orders with product, date, due, priority, amount and tolerated."""
        orders = orders.sort_values(["product", "date"], kind="stable")
        product, due = orders["product"].to_numpy(), orders["due"].to_numpy()
        amount = orders["amount"].to_numpy(dtype=dtype)
        tolerated = orders["tolerated"].to_numpy(dtype=dtype)
        parts = np.stack([amount - tolerated, tolerated])
        weight, per_priority = whole_weights(orders["priority"])
        once, daily, per_weight = delay_weights(weight, amount)
        # An order with nothing but a tolerated rest left cannot be late.
        counts = parts[COUNTED] > 0

        rank = orders.groupby("product")["priority"].rank(method="dense", ascending=False)
        own_tier = rank.to_numpy(dtype=np.int64) - 1
        tier_count = int(own_tier.max(initial=0)) + (2 if tolerated.any() else 1)
        tier = np.stack([own_tier, np.full_like(own_tier, tier_count - 1)])
        tiers: Ints = np.zeros((tier_count, products, days), dtype)
        np.add.at(tiers, (tier, product, np.maximum(due, 0)), parts)
        tier_weights: Ints = np.zeros((tier_count, products), dtype)
        tier_weights[own_tier, product] = weight
        return cls(
            row=orders.index.to_numpy(),
            product=product,
            due=due,
            parts=parts,
            weight=weight.astype(dtype),
            per_priority=per_priority,
            once=np.where(counts, once, 0),
            daily=np.where(counts, daily, 0),
            per_delay=per_weight * per_priority,
            tier=tier,
            tiers=tiers,
            tier_weights=tier_weights,
            first_of=np.searchsorted(product, np.arange(products + 1)),
        )


def whole_weights(priorities: "pd.Series[float]") -> tuple[Ints, int]:
    """Returns the priorities as whole numbers, and the number that a priority of 1 becomes."""
    codes, distinct = pd.factorize(priorities)
    exact = [Fraction(f"{priority:.9f}") for priority in distinct]
    per_priority = lcm(*(each.denominator for each in exact))
    return np.array([int(each * per_priority) for each in exact], object)[codes], per_priority
