"""The loop that tries moves at one temperature. Python calls it again and again."""

import math
import zlib
from collections.abc import Callable
from pathlib import Path
from random import random, seed

import numba

from mbptm.base.exact import Floats
from mbptm.schedule.search.annealing.moves import move
from mbptm.schedule.search.annealing.state import (
    LATE,
    OVERFULL,
    TOTALS_OVERFULL,
    Facts,
    State,
    compiled,
)
from mbptm.schedule.search.annealing.trial import (
    PRODUCTS,
    copy_run,
    count_trial,
    end_trial,
    settle,
    touch,
)

_A_TICK = 0.5


@compiled
def _begin(facts: Facts, state: State) -> None:
    """Counts a new state, as a move from no runs at all."""
    for extruder in range(state.run_count.shape[0]):
        for day in range(state.run_count.shape[1]):
            touch(state, extruder, day)
    fits = settle(facts, state)
    for entry in range(len(state.days)):
        state.days[entry, 2] = 0
        state.run_count[state.days[entry, 0], state.days[entry, 1]] *= fits
    for product in range(len(state.products)):
        state.products[product], state.product_touched[product] = product, True
    state.touched[PRODUCTS] = len(state.products)
    count_trial(facts, state)
    end_trial(state, len(state.products) > 0)


@compiled
def _weighed(weights: Floats, new: Floats, old: Floats) -> float:
    total = 0.0
    for at in range(len(weights)):
        total += weights[at] * (new[at] - old[at])
    return total


@compiled
def _keep_if_best(state: State, ranks: Floats) -> None:
    sums, best = state.sums, state.best_sums
    if sums[OVERFULL] + sums[TOTALS_OVERFULL] > _A_TICK or sums[LATE] > best[LATE] + _A_TICK:
        return
    if sums[LATE] < best[LATE] - _A_TICK or _weighed(ranks, sums, best) < 0:
        for at in range(len(sums)):
            best[at] = sums[at]
        for extruder in range(state.run_count.shape[0]):
            for day in range(state.run_count.shape[1]):
                state.best_count[extruder, day] = state.run_count[extruder, day]
                for place in range(state.run_count[extruder, day]):
                    copy_run(
                        state.runs[extruder, day, place], state.best_runs[extruder, day, place]
                    )


def _cached(sources: int) -> Callable[..., None]:
    """Numba renews its cache when a closure's values change, but not when another file does."""

    def steps(
        facts: Facts, state: State, prices: Floats, ranks: Floats, count: int, first_seed: int
    ) -> None:
        """`prices` weigh the sums, in units of the temperature; `ranks` order equal lateness."""
        if first_seed >= 0 and sources:
            seed(first_seed)
            _begin(facts, state)
            _keep_if_best(state, ranks)
        for _ in range(count):
            keep = move(facts, state) and settle(facts, state)
            if keep:
                count_trial(facts, state)
                keep = _weighed(prices, state.new_sums, state.sums) <= -math.log(1 - random())
            end_trial(state, keep)
            if keep:
                _keep_if_best(state, ranks)

    return numba.njit(steps, nogil=True, cache=True, error_model="numpy")


_FOLDER = Path(__file__).parent
_SOURCES = b"".join(
    path.read_bytes() for path in (*sorted(_FOLDER.glob("*.py")), _FOLDER.parent / "tuning.py")
)
steps = _cached(zlib.crc32(_SOURCES) + 1)
