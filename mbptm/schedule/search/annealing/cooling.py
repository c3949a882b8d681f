"""Cools a schedule down, several times over, each time more slowly."""

import time
from collections.abc import Iterator
from itertools import islice

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.layouts import every_layout
from mbptm.schedule.runs import Run
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing.state import Facts, facts_of, runs_in, state_of
from mbptm.schedule.search.annealing.steps import steps
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.tuning import TUNING

_REPORT_SECONDS = 1
_FIRST = 10**7
"""Weighs a changeover minute above all running minutes."""
_BY_AIM = {"running-time": (0, -1), "few-changeovers": (1, -1), "orders-only": (1, 1)}
"""Whether changeovers count, and the sign of running minutes."""


def prepare(plant: ScaledPlant) -> None:
    """The first time on a computer, this compiles the steps. Later it loads them."""
    facts = facts_of(plant)
    steps(facts, state_of(plant, facts, []), np.zeros(0), np.zeros(0), 0, -1)


def coolings(
    plant: ScaledPlant, start: list[Run], anchor: Anchor, deadline: Deadline, seed: int
) -> Iterator[tuple[list[Run], bool]]:
    """The best runs so far, now and then, and whether a cooling has just ended with them."""
    facts = facts_of(plant, anchor.runs)
    state, (changing, running) = state_of(plant, facts, start), _BY_AIM[plant.aim]
    kept = -anchor.price * (_FIRST if changing else 1)
    ranks, minute = np.array([0, 0, 0, changing * _FIRST, running, kept]), _minutes_output(plant)
    steps(facts, state, ranks, ranks, 0, seed)
    shortest, told = TUNING.shortest_cooling * plant.available.size, time.monotonic()
    seconds = deadline()
    while seconds > 3 * shortest:
        seconds /= 2
    while (left := deadline()) > 0:
        seconds = left if left < 2 * seconds else seconds
        began = time.monotonic()
        while (share := (time.monotonic() - began) / seconds) < 1 and deadline() > 0:
            steps(
                facts, state, _prices(plant, facts, minute, share), ranks, TUNING.moves_at_once, -1
            )
            if time.monotonic() - told > _REPORT_SECONDS:
                yield runs_in(state.best_runs, state.best_count), False
                told = time.monotonic()
        yield runs_in(state.best_runs, state.best_count), True
        seconds *= 2


def _prices(plant: ScaledPlant, facts: Facts, minute: float, share: float) -> Floats:
    heat = TUNING.temperature_again if facts.earlier_count.any() else TUNING.temperature
    # In the end, no order is worth an overfull store.
    room = np.array(TUNING.overfull_price) * np.maximum(
        [np.median(facts.weights[:, 0]), facts.weights.max()], 1
    )
    pairs = np.array([heat, room, TUNING.changeover_price, TUNING.minute_price, TUNING.kept_price])
    temperature, overfull, changing, running, kept = (
        pairs[:, 0] ** (1 - share) * pairs[:, 1] ** share
    )
    counts, sign = _BY_AIM[plant.aim]
    prices = [
        1 / minute,
        overfull / minute,
        overfull / minute,
        counts * changing,
        sign * running,
        -kept,
    ]
    return np.array(prices) / temperature


def _minutes_output(plant: ScaledPlant) -> float:
    """Of a typical batch, in ticks."""
    rates = [plant.rate.sum(axis=0)]
    for extruder in range(len(plant.extruders)):
        rates += [each.sum(axis=1) for _, each in islice(every_layout(plant, extruder), 4)]
    every = np.concatenate(rates).astype(float)
    return float(np.median(every)) if every.size else 1.0
