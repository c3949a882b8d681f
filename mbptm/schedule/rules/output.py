"""How much output the plant has a use for."""

from typing import Any

import numpy as np


def wanted_output(demand: Any, sales: Any, store: Any) -> Any:
    """Returns what must be made for all of a product's orders and outlet sales."""
    for_outlets = np.maximum(sales - store.opening_outlet, 0)
    return np.maximum(demand + for_outlets - store.opening_stock, 0)


def unordered_output(made: Any, wanted: Any) -> Any:
    """Returns the part of a product's output that nothing needs."""
    return np.maximum(made - wanted, 0)
