"""What a lane makes. The schedule's compiled search calls these functions too.

Numba compiles them, so they hold plain arithmetic only. They take numbers or arrays alike.
"""

from typing import Any

import numpy as np


def lane_grams(width: Any, web: Any, melted: Any, hours: Any, hauled: Any) -> Any:
    """Returns a lane's whole grams an hour: its share of the melt, or what the speed allows.

    `width` and `web` are in any one unit.
    The extruder melts `melted` grams in `hours`. At full speed the lane would make `hauled` g/h.
    """
    share_of_melt = width * melted // (web * hours)
    return np.minimum(share_of_melt, hauled)


def converted_down(grams: Any, above: Any, below: Any) -> Any:
    """Returns g/h times the fraction `above` / `below`, rounded down to a whole number."""
    return grams * above // below
