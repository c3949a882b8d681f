"""A product's orders in tiers of one weight each, the weightiest first.

What the tolerance allows to be missing of an order is in a tier of weight 0.
"""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints


class Tiers(NamedTuple):
    demand: Ints
    """By tier, product and day."""
    weights: Ints
    """By tier and product."""
    per_priority: int
    """The weight of priority 1."""
    of_order: Ints


def tiers_of(orders: pd.DataFrame, products: int, days: int) -> Tiers:
    """`orders` have product, day, priority, and the ticks of their amount and their tolerance."""
    codes, priorities = pd.factorize(orders["priority"], sort=True)
    exact = [Fraction(f"{priority:.9f}") for priority in priorities]
    per_priority = lcm(*(each.denominator for each in exact))
    product, day, amount, tolerated = (
        orders[name].to_numpy() for name in ("product", "day", "amount", "tolerated")
    )
    tier = pd.Series(-codes).groupby(product).rank(method="dense").to_numpy(dtype=np.int64) - 1
    count = int(tier.max(initial=0)) + 1 + bool(tolerated.any())
    demand, weights = np.zeros((count, products, days), object), np.zeros((count, products), object)
    np.add.at(demand, (tier, product, day), amount - tolerated)
    np.add.at(demand[-1], (product, day), tolerated)
    weights[0] = per_priority
    weights[tier, product] = np.array([int(each * per_priority) for each in exact], object)[codes]
    return Tiers(demand, weights, per_priority, tier)
