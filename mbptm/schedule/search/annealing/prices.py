"""What each cost weighs in a chain, as a cooling goes on, and how its schedules rank."""

from functools import partial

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

ROOM_COSTS = [OVERFULL, TOTALS_OVERFULL]
"""The costs that are 0 only if the goods fit the stores."""
_FINE = 10**4
"""Goals that are not whole numbers count as equal within this part of their unit."""


def has_tight_stores(plant: ScaledPlant) -> bool:
    """Says whether much of the output cannot be made long before its orders are due."""
    useful_room = np.minimum(plant.stores.stock_limit, plant.wanted)
    room = min(useful_room.sum(), plant.stores.stock_total)
    return bool(room < TUNING.tight_stores * plant.wanted.sum())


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
        "machine_time": {RUNNING: _FINE, CHANGEOVERS: _FINE, UNORDERED: per_minute},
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


def prices_of(plant: ScaledPlant, progress: float, *, again: bool) -> Floats:
    """Returns each cost's price, in units of the temperature, at this share of a cooling.

    Planning `again` starts cooler, and pays for each earlier run that is kept.
    """
    if plant.aim == ON_TIME:
        return _whole_order_prices(plant, progress, again=again)
    return _amount_prices(plant, progress, again=again)


def _whole_order_prices(plant: ScaledPlant, progress: float, *, again: bool) -> Floats:
    now = partial(_value_at, progress)
    tuning = TUNING.stored_orders if has_tight_stores(plant) else TUNING.whole_orders
    rate = float(plant.mean_top_rate)
    mean_order = plant.book.parts.sum() / max(len(plant.book.weight), 1)
    # The larger orders are, the more minutes it is worth to have one on time.
    order_minutes = max(mean_order / rate, tuning.least_order)
    prices = np.zeros(COSTS)
    prices[LATE] = now(tuning.delay) * order_minutes
    prices[MISSING] = now(tuning.missing) * order_minutes
    prices[UNMADE] = now(tuning.unmade) / rate
    prices[SHORTFALL] = now(tuning.shortfall) / rate
    prices[UNORDERED] = 1 / rate
    prices[RUNNING] = 1 - now(tuning.waiting)
    prices[CHANGEOVERS] = now(tuning.changeover) - now(tuning.waiting)
    prices[FINISH] = now(tuning.waiting)
    prices[ROOM_COSTS] = now(tuning.overfull) / rate
    prices[KEPT] = -now(tuning.kept)
    temperature = now(tuning.heat_again if again else tuning.heat) * order_minutes
    return prices / temperature


def _amount_prices(plant: ScaledPlant, progress: float, *, again: bool) -> Floats:
    now = partial(_value_at, progress)
    tuning = TUNING.amounts
    rate = float(plant.mean_top_rate)
    weights = plant.book.weight.astype(float) / least_weight(plant)
    # In the end, no order is worth an overfull store.
    usual_to_heaviest = (np.median(weights), weights.max()) if weights.size else (1, 1)
    prices = np.zeros(COSTS)
    prices[LATE] = 1 / rate
    prices[SHORTFALL] = now(tuning.shortfall) / rate
    prices[ROOM_COSTS] = now(tuning.overfull) * now(usual_to_heaviest) / rate
    prices[CHANGEOVERS] = now(tuning.changeover) if "changeovers" in plant.goals else 0
    prices[RUNNING] = -now(tuning.running) if "idle" in plant.goals else now(tuning.running)
    prices[KEPT] = -now(tuning.kept)
    temperature = now(tuning.heat_again if again else tuning.heat)
    return prices / temperature


def _value_at(progress: float, span: Span) -> float:
    """Returns a value that goes from the span's start to its end by a steady factor."""
    start, end = span
    return start ** (1 - progress) * end**progress
