"""A plant's orders as whole numbers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Self

import numpy as np
import pandas as pd

from mbptm.base.exact import INT64_ROOM, Flags, Ints
from mbptm.schedule.rules.goals import delay_weights

COUNTED, TOLERATED = range(2)
"""An order's two parts: what it needs to be complete, and what may be missing."""


@dataclass(frozen=True)
class OrderBook:
    """The orders that fall due, by product and then oldest first. Amounts are in ticks.

    Arrays are by order unless they say otherwise. A product's orders of one priority form a tier,
    and their tolerated parts form a last tier, of weight 0.
    """

    row: Ints
    """The order's row in its table, from 0."""
    product: Ints
    """The position of the order's product."""
    due: Ints
    """The day on which the order is due, or -1 for an order that is overdue from the start."""
    parts: Ints
    """The amounts, by part (`COUNTED` or `TOLERATED`) and order."""
    weight: Ints
    """The priority, multiplied by `per_priority`."""
    per_priority: int
    """The factor that makes every priority a whole number."""
    once: Ints
    """The delay for being late at all, multiplied by `per_delay`."""
    daily: Ints
    """The delay for each day late, multiplied by `per_delay`."""
    per_delay: int
    """The factor that makes every delay a whole number."""
    tier: Ints
    """The tier that each part is in, by part and order. Tier 0 is the weightiest."""
    tiers: Ints
    """The demand by tier, product and day."""
    tier_weights: Ints
    """The weight of a tier's orders, by tier and product."""
    first_of: Ints
    """The position of each product's first order, and last the number of orders."""

    @property
    def day(self) -> Ints:
        """The first day on which each order can be delivered: `due`, but never before day 0.

        It is a new array each time, which the caller may change.
        """
        return np.maximum(self.due, 0)

    @cached_property
    def is_due(self) -> Flags:
        """Says, by order and day, whether the order is due on that day or before it."""
        days = np.arange(self.tiers.shape[-1])
        return self.due[:, None] <= days

    def of_product(self, product: int) -> slice:
        """Returns the positions of the product's orders."""
        return slice(self.first_of[product], self.first_of[product + 1])

    @classmethod
    def of(cls, orders: pd.DataFrame, products: int, days: int, dtype: type) -> Self:
        """Returns the book of a plant with this many products and days.

        `orders` has the columns product, date, due, priority, amount and tolerated.
        """
        orders = orders.sort_values(["product", "date"], kind="stable")
        product = orders["product"].to_numpy()
        due = orders["due"].to_numpy()
        amount = orders["amount"].to_numpy(dtype=dtype)
        tolerated = orders["tolerated"].to_numpy(dtype=dtype)
        parts = np.stack([amount - tolerated, tolerated])
        weight, per_priority = _whole_weights(orders["priority"])
        once, daily, per_weight = delay_weights(weight, amount)
        # An order with nothing but a tolerated rest left cannot be late.
        can_be_late = parts[COUNTED] > 0

        tier, tier_count = _tiers_of_parts(orders, has_tolerated=bool(tolerated.any()))
        tiers: Ints = np.zeros((tier_count, products, days), dtype)
        np.add.at(tiers, (tier, product, np.maximum(due, 0)), parts)
        # Fine or high priorities must not slow all amounts down to Python's own numbers.
        most_lateness = int(amount.sum()) * days * weight.max(initial=1)
        weight_type = dtype if most_lateness < INT64_ROOM else object
        tier_weights: Ints = np.zeros((tier_count, products), weight_type)
        tier_weights[tier[COUNTED], product] = weight
        return cls(
            row=orders.index.to_numpy(),
            product=product,
            due=due,
            parts=parts,
            weight=weight.astype(weight_type),
            per_priority=per_priority,
            once=np.where(can_be_late, once, 0),
            daily=np.where(can_be_late, daily, 0),
            per_delay=per_weight * per_priority,
            tier=tier,
            tiers=tiers,
            tier_weights=tier_weights,
            first_of=np.searchsorted(product, np.arange(products + 1)),
        )


def _tiers_of_parts(orders: pd.DataFrame, *, has_tolerated: bool) -> tuple[Ints, int]:
    """Returns the tier by part and order, and the number of tiers."""
    rank = orders.groupby("product")["priority"].rank(method="dense", ascending=False)
    counted_tier = rank.to_numpy(dtype=np.int64) - 1
    last_tier = int(counted_tier.max(initial=0))
    if has_tolerated:
        last_tier += 1
    tolerated_tier = np.full_like(counted_tier, last_tier)
    return np.stack([counted_tier, tolerated_tier]), last_tier + 1


def _whole_weights(priorities: "pd.Series[float]") -> tuple[Ints, int]:
    """Returns the priorities as whole numbers, and the number that a priority of 1 becomes."""
    positions, distinct = pd.factorize(priorities)
    fractions = [Fraction(f"{priority:.9f}") for priority in distinct]
    per_priority = lcm(*(fraction.denominator for fraction in fractions))
    weights = np.array([int(fraction * per_priority) for fraction in fractions], object)
    return weights[positions], per_priority
