"""What each cost weighs in a chain, as a cooling goes on, and how its schedules rank."""

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.rules.goals import IN_MINUTES, ON_TIME
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.annealing.loading import least_weight
from mbptm.schedule.search.annealing.records import (
    CHANGEOVERS,
    COSTS,
    FINISH,
    KEPT,
    LATE,
    MISSING,
    OVERFULL,
    RUNNING,
    SHORTFALL,
    TOTALS_OVERFULL,
    UNMADE,
    UNORDERED,
)
from mbptm.schedule.search.tuning import TUNING, Span

_FINE = 10**4
"""Goals that are not whole numbers count as equal within this part of their unit."""


def has_tight_stores(plant: ScaledPlant) -> bool:
    """Says whether much of the output cannot be made long before its orders are due."""
    room = min(np.minimum(plant.stores.stock_limit, plant.wanted).sum(), plant.stores.stock_total)
    return bool(room < TUNING.tight_stores * plant.wanted.sum())


def ranks_of(plant: ScaledPlant, anchor: Anchor) -> Floats:
    """Returns `Steering.ranks`. The chain does not count stock, which a linear program lowers."""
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
        "machine_time": {RUNNING: _FINE, CHANGEOVERS: _FINE, UNORDERED: per_minute},
        "finish": {FINISH: 1},
        "stock": {},
    }
    goals = ("overfull", *plant.goals)
    sums[next(name for name in goals if name in IN_MINUTES)][KEPT] = -float(anchor.price) * _FINE
    ranks = np.zeros((records.GOALS, COSTS))
    for goal, name in enumerate(goals):
        ranks[goal, list(sums[name])] = list(sums[name].values())
    return ranks


def prices_of(plant: ScaledPlant, progress: float, *, again: bool) -> Floats:
    """Returns `Steering.prices` when this share of a cooling has passed.

    Planning `again` starts cooler, and pays for each earlier run that is kept.
    """

    def now(span: Span) -> float:
        return span[0] ** (1 - progress) * span[1] ** progress

    prices = np.zeros(COSTS)
    minute = float(plant.mean_top_rate)
    weights = plant.book.weight.astype(float) / least_weight(plant)
    usual, heaviest = (np.median(weights), weights.max()) if weights.size else (1, 1)
    if plant.aim == ON_TIME:
        tuning = TUNING.stored_orders if has_tight_stores(plant) else TUNING.whole_orders
        # The larger orders are, the more minutes it is worth to have one on time.
        order = max(plant.book.parts.sum() / max(len(weights), 1) / minute, tuning.least_order)
        prices[LATE] = now(tuning.delay) * order
        prices[MISSING] = now(tuning.missing) * order
        prices[UNMADE] = now(tuning.unmade) / minute
        prices[SHORTFALL] = now(tuning.shortfall) / minute
        prices[UNORDERED] = 1 / minute
        prices[RUNNING] = 1 - now(tuning.waiting)
        prices[CHANGEOVERS] = now(tuning.changeover) - now(tuning.waiting)
        prices[FINISH] = now(tuning.waiting)
        prices[[OVERFULL, TOTALS_OVERFULL]] = now(tuning.overfull) / minute
        prices[KEPT] = -now(tuning.kept)
        return prices / (now(tuning.heat_again if again else tuning.heat) * order)
    amounts = TUNING.amounts
    prices[LATE] = 1 / minute
    prices[SHORTFALL] = now(amounts.shortfall) / minute
    # In the end, no order is worth an overfull store.
    prices[[OVERFULL, TOTALS_OVERFULL]] = now(amounts.overfull) * now((usual, heaviest)) / minute
    prices[CHANGEOVERS] = now(amounts.changeover) if "changeovers" in plant.goals else 0
    prices[RUNNING] = now(amounts.running) * (-1 if "idle" in plant.goals else 1)
    prices[KEPT] = -now(amounts.kept)
    return prices / now(amounts.heat_again if again else amounts.heat)
