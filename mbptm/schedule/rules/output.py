"""How much output the plant has a use for."""

from typing import Any

import numpy as np


def wanted_goods(demand: Any, sales: Any, arrivals: Any, store: Any) -> Any:
    """Returns the goods that must be made for a product's orders, outlet sales and minimum stock.

    All amounts are in ticks after waste, summed over the days.
    """
    for_outlets = np.maximum(sales - store.opening_outlet, 0)
    return np.maximum(demand + for_outlets + store.min_stock - store.opening_stock - arrivals, 0)


def unordered_output(in_time: Any, too_late: Any, wanted: Any) -> Any:
    """Returns the part of a product's output that nothing needs.

    All amounts are in ticks before waste, summed over the days. Output is `in_time` if it enters
    the stock by the last day, and otherwise `too_late`.
    """
    return np.maximum(in_time - wanted, 0) + too_late
