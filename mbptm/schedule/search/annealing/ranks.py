"""How a chain's costs add up to the aim's goals."""

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.rules.goals import IN_MINUTES
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.annealing.records import (
    CHANGEOVERS,
    COSTS,
    FINISH,
    KEPT,
    LATE,
    OVERFULL,
    RUNNING,
    SCRAP,
    SHORTFALL,
    TOTALS_OVERFULL,
    UNMADE,
    UNORDERED,
)

_FINE = 10**4
"""Goals that are not whole numbers count as equal within this part of their unit."""


def least_weight(plant: ScaledPlant) -> float:
    """Returns the weight of the least priority, in which the chain counts lateness and delay."""
    return float(plant.book.weight.min()) if len(plant.book.weight) else 1.0


def ranks_of(plant: ScaledPlant, anchor: Anchor) -> Floats:
    """Returns the weights that sum a chain's costs up to the aim's goals, by goal and cost.

    The chain does not count stock, which a linear program lowers.
    """
    per_minute = _FINE / float(plant.mean_top_rate)
    sums: dict[str, dict[int, float]] = {
        "overfull": {OVERFULL: 1, TOTALS_OVERFULL: 1},
        "lateness": {LATE: 1},
        "delay": {LATE: _FINE},
        "unmade": {UNMADE: 1},
        "shortfall": {SHORTFALL: 1},
        "changeovers": {CHANGEOVERS: _FINE},
        "running": {RUNNING: _FINE},
        "idle": {RUNNING: -_FINE},
        "machine_time": {
            RUNNING: _FINE,
            CHANGEOVERS: _FINE,
            UNORDERED: per_minute,
            SCRAP: per_minute,
        },
        "finish": {FINISH: 1},
        "stock": {},
    }
    goals = ("overfull", *plant.goals)
    first_in_minutes = next(name for name in goals if name in IN_MINUTES)
    sums[first_in_minutes][KEPT] = -float(anchor.price) * _FINE
    ranks = np.zeros((records.GOALS, COSTS))
    for goal, name in enumerate(goals):
        for cost, weight in sums[name].items():
            ranks[goal, cost] = weight
    return ranks
