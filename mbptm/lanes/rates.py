"""What a lane makes. The schedule's compiled search calls these functions too."""

from typing import Any

import numpy as np


def lane_grams(width: Any, web: Any, melted: Any, hours: Any, hauled: Any) -> Any:
    """Returns a lane's whole grams an hour: its share of the melt, or what the speed allows.

    The extruder melts `melted` grams in `hours`. At full speed the lane would make `hauled` g/h.
    """
    return np.minimum(width * melted // (web * hours), hauled)


def converted_down(grams: Any, above: Any, below: Any) -> Any:
    """Returns g/h times a fraction, rounded down to a whole number."""
    return grams * above // below
