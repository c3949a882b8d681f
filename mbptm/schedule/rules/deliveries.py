"""Which of a product's orders get its goods.

With the aim "on-time", orders are served whole, one after another. With the others, each day's
goods go to tiers of orders of one priority, the weightiest first.
"""

from typing import Any

import numpy as np

from mbptm.schedule.rules.stores import stock_needed


def completion_day(covered: Any, due: int, amount: Any) -> int:
    """Returns the first day, from `due` on, by whose end the goods for orders reach `amount`.

    `covered` holds those goods in ticks, summed up to each day. If they never reach the amount,
    the result is the day after the last.
    """
    day = max(due, 0)
    while day < len(covered) and covered[day] < amount:
        day += 1
    return day


def serve_by_priority(supply: Any, tiers: Any, weights: Any, store: Any, served: Any) -> Any:
    """Returns the lateness, and fills `served.stock` with what each day leaves in stock.

    `supply` is what enters the stock by day, `tiers` the demand by tier and day, both in ticks, and
    `weights` is by tier. A tier leaves the stock that the weightier tiers will need later.
    `served.wanted` (by day), `.needed` (by tier and day) and `.overdue` (by tier) are scratch.
    """
    days = len(supply)
    served.wanted[:days] = 0
    for tier in range(len(weights)):
        served.overdue[tier] = 0
        stock_needed(served.wanted, supply, store, served.needed[tier])
        for day in range(days):
            served.wanted[day] += tiers[tier][day]
    stock = store.opening_stock
    lateness = 0 * stock  # A zero for one product, or an array of zeros for all.
    for day in range(days):
        stock = stock + supply[day]
        for tier in range(len(weights)):
            due = served.overdue[tier] + tiers[tier][day]
            delivered = np.minimum(np.maximum(stock - served.needed[tier][day], 0), due)
            stock = stock - delivered
            served.overdue[tier] = due - delivered
            lateness = lateness + weights[tier] * served.overdue[tier]
        served.stock[day] = stock
    return lateness
