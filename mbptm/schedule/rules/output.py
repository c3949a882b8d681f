"""How much output the plant has a use for."""

from typing import Any

import numpy as np


def wanted_goods(demand: Any, sales: Any, arrivals: Any, store: Any) -> Any:
    """Returns what must be made for a product's orders, outlet sales and minimum stock."""
    for_outlets = np.maximum(sales - store.opening_outlet, 0)
    return np.maximum(demand + for_outlets + store.min_stock - store.opening_stock - arrivals, 0)


def unordered_output(in_time: Any, too_late: Any, wanted: Any) -> Any:
    """Returns the part of a product's output that nothing needs.

    Output is `too_late` if it would enter the stock after the last day.
    """
    return np.maximum(in_time - wanted, 0) + too_late
