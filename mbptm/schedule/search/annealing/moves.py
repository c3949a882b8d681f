"""Small changes to the runs. Each says whether it found something to change."""

import math
from random import random

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.search.annealing.lanes import complete, drop_lane, make_batch, set_rates
from mbptm.schedule.search.annealing.state import (
    BACKLOG,
    FILM,
    FIRST_LANE,
    KEY,
    LANES,
    LATE,
    MINUTES,
    TAKEN,
    Facts,
    State,
    compiled,
)
from mbptm.schedule.search.annealing.trial import copy_run, pick, touch
from mbptm.schedule.search.tuning import TUNING

_SHARES = np.cumsum(TUNING.move_shares) / sum(TUNING.move_shares)
_TRIES, _RESTORED = TUNING.lane_tries, TUNING.restored


@compiled
def move(facts: Facts, state: State) -> bool:
    extruder, day = pick(state.run_count.shape[0]), pick(state.run_count.shape[1])
    drawn, place = random(), pick(state.run_count[extruder, day])
    if facts.earlier_count[extruder, day] and random() < _RESTORED:
        return _restore(facts, state, extruder, day)
    if drawn < _SHARES[0]:
        return _insert(facts, state)
    if drawn < _SHARES[1]:
        return _go_on(facts, state, extruder, day)
    if not state.run_count[extruder, day]:
        return False
    touch(state, extruder, day)
    if drawn < _SHARES[2]:
        return _resize(facts, state, extruder, day, place)
    if drawn < _SHARES[3]:
        return _remove(state, extruder, day, place)
    if drawn < _SHARES[4]:
        return _replace(facts, state, extruder, day, place)
    if drawn < _SHARES[5]:
        return _relocate(facts, state, extruder, day, place)
    return _swap(facts, state, extruder, day, place)


@compiled
def _coin() -> bool:
    return random() < 1 / 2


@compiled
def _some_minutes(most: float) -> float:
    """Small and large steps alike."""
    return math.floor((most + 1) ** random())


@compiled
def _wanted_product(state: State) -> int:
    """The latest of a few."""
    best = pick(len(state.costs))
    for _ in range(pick(_TRIES)):
        other = pick(len(state.costs))
        best = other if state.costs[other, LATE] > state.costs[best, LATE] else best
    return best


@compiled
def _idle(facts: Facts, state: State, extruder: int, day: int) -> float:
    idle = float(facts.available[extruder, day])
    for place in range(state.run_count[extruder, day]):
        idle -= state.runs[extruder, day, place, MINUTES] + state.runs[extruder, day, place, TAKEN]
    return idle


@compiled
def _put(state: State, extruder: int, day: int, place: int, run: Floats) -> bool:
    """A run of the same batch on that day grows instead."""
    runs, count = state.runs[extruder, day], state.run_count[extruder, day]
    touch(state, extruder, day)
    for other in range(count):
        if runs[other, KEY] == run[KEY]:
            runs[other, MINUTES] += run[MINUTES]
            return True
    if count == len(runs):
        return False
    for later in range(count, place, -1):
        copy_run(runs[later - 1], runs[later])
    copy_run(run, runs[place])
    state.run_count[extruder, day] += 1
    return True


@compiled
def _take_out(state: State, extruder: int, day: int, place: int) -> None:
    """It is left as the first spare run."""
    runs = state.runs[extruder, day]
    copy_run(runs[place], state.spare[0])
    state.run_count[extruder, day] -= 1
    for later in range(place, state.run_count[extruder, day]):
        copy_run(runs[later + 1], runs[later])


@compiled
def _hand_on(state: State, extruder: int, day: int, minutes: float) -> None:
    if state.run_count[extruder, day]:
        state.runs[extruder, day, pick(state.run_count[extruder, day]), MINUTES] += minutes


@compiled
def _insert(facts: Facts, state: State) -> bool:
    """A new run, on or shortly before a day on which a product is late."""
    product, run, day = _wanted_product(state), state.spare[0], pick(state.run_count.shape[1])
    for _ in range(_TRIES if state.costs[product, LATE] else 0):
        day = day if state.levels[product, day, BACKLOG] else pick(state.run_count.shape[1])
    while day and _coin():
        day -= 1
    extruder = pick(state.run_count.shape[0])
    if not make_batch(facts, extruder, product, run):
        return False
    run[MINUTES] = (
        _some_minutes(facts.available[extruder, day])
        if _coin()
        else pick(facts.available[extruder, day])
    )
    return _put(state, extruder, day, pick(state.run_count[extruder, day] + 1), run)


@compiled
def _restore(facts: Facts, state: State, extruder: int, day: int) -> bool:
    """A run of the earlier schedule comes back, or some days are as they were there."""
    if _coin():
        place = pick(facts.earlier_count[extruder, day])
        return _put(
            state,
            extruder,
            day,
            min(place, state.run_count[extruder, day]),
            facts.earlier[extruder, day, place],
        )
    while day < state.run_count.shape[1]:
        touch(state, extruder, day)
        state.run_count[extruder, day] = facts.earlier_count[extruder, day]
        for place in range(state.run_count[extruder, day]):
            copy_run(facts.earlier[extruder, day, place], state.runs[extruder, day, place])
        day += 1 if _coin() else state.run_count.shape[1]
    return True


@compiled
def _go_on(facts: Facts, state: State, extruder: int, day: int) -> bool:
    """The run of the day before goes on into this day, or the next day's begins in it."""
    step = -1 if _coin() else 1
    other = day + step
    while 0 <= other < state.run_count.shape[1] and not state.run_count[extruder, other]:
        other += step
    if not 0 <= other < state.run_count.shape[1]:
        return False
    source, run = (
        state.runs[extruder, other, state.run_count[extruder, other] - 1 if step < 0 else 0],
        state.spare[1],
    )
    copy_run(source, run)
    run[MINUTES] = _some_minutes(facts.available[extruder, day])
    if _coin():
        touch(state, extruder, other)
        run[MINUTES] = min(run[MINUTES], source[MINUTES])
        source[MINUTES] -= run[MINUTES]
        if not source[MINUTES]:
            _take_out(
                state, extruder, other, state.run_count[extruder, other] - 1 if step < 0 else 0
            )
        if _coin():
            _hand_on(state, extruder, other, run[MINUTES])
    return _put(state, extruder, day, 0 if step < 0 else state.run_count[extruder, day], run)


@compiled
def _resize(facts: Facts, state: State, extruder: int, day: int, place: int) -> bool:
    run, idle = state.runs[extruder, day, place], _idle(facts, state, extruder, day)
    if idle and _coin():
        run[MINUTES] += _some_minutes(idle)
        return True
    minutes = _some_minutes(run[MINUTES])
    run[MINUTES] -= minutes
    if _coin():
        _hand_on(state, extruder, day, minutes)
    return True


@compiled
def _remove(state: State, extruder: int, day: int, place: int) -> bool:
    _take_out(state, extruder, day, place)
    if _coin():
        _hand_on(state, extruder, day, state.spare[0, MINUTES] + state.spare[0, TAKEN])
    return True


@compiled
def _replace(facts: Facts, state: State, extruder: int, day: int, place: int) -> bool:
    """Another batch, or other lanes; often for all the days over which the run goes on."""
    run, new = state.runs[extruder, day, place], state.spare[0]
    if run[KEY] < 0 or (_coin() and _coin()):
        found = make_batch(facts, extruder, _wanted_product(state), new)
    else:
        copy_run(run, new)
        for _ in range(min(1 + pick(2), int(run[LANES])) - (pick(_TRIES) == 0)):
            drop_lane(new)
        found = complete(facts, extruder, new)
    if not found or new[KEY] == run[KEY]:
        return False
    _rewrite(state, extruder, day, place, new, _coin() or _coin())
    if _coin() and _coin():
        run[MINUTES] += _some_minutes(run[MINUTES]) * (1 if _coin() else -1)
    return True


@compiled
def _rewrite(
    state: State, extruder: int, day: int, place: int, new: Floats, throughout: bool
) -> None:
    """Runs keep their minutes."""
    key = state.runs[extruder, day, place, KEY]
    for step in (-1, 1):
        other, at = day, place
        while True:
            touch(state, extruder, other)
            new[MINUTES] = state.runs[extruder, other, at, MINUTES]
            copy_run(new, state.runs[extruder, other, at])
            at_the_edge = at == (0 if step < 0 else state.run_count[extruder, other] - 1)
            other += step
            if not (
                throughout
                and at_the_edge
                and 0 <= other < state.run_count.shape[1]
                and state.run_count[extruder, other]
            ):
                break
            at = state.run_count[extruder, other] - 1 if step < 0 else 0
            if state.runs[extruder, other, at, KEY] != key:
                break


@compiled
def _nearby(state: State, extruder: int, day: int) -> tuple[int, int]:
    extruders, days = state.run_count.shape
    shift = 0
    while _coin():
        shift += 1
    day = min(max(day + (shift if _coin() else -shift), 0), days - 1)
    return (extruder if _coin() else pick(extruders)), day


@compiled
def _moves_to(facts: Facts, source: int, extruder: int, run: Floats) -> bool:
    """On another extruder a layout gets other rates, and may need a lane more or fewer."""
    if source == extruder:
        return True
    if run[KEY] < 0:
        return False
    if set_rates(facts, extruder, run):
        return True
    if _coin():
        drop_lane(run)
    return complete(facts, extruder, run)


@compiled
def _relocate(facts: Facts, state: State, extruder: int, day: int, place: int) -> bool:
    other, then = _nearby(state, extruder, day)
    _remove(state, extruder, day, place)
    run = state.spare[0]
    return _moves_to(facts, extruder, other, run) and _put(
        state, other, then, pick(state.run_count[other, then] + 1), run
    )


@compiled
def _swap(facts: Facts, state: State, extruder: int, day: int, place: int) -> bool:
    """Two runs change places, or two of one film a lane each."""
    other, then = _nearby(state, extruder, day)
    if not state.run_count[other, then]:
        return False
    at = pick(state.run_count[other, then])
    here, there = state.runs[extruder, day, place], state.runs[other, then, at]
    going, coming = state.spare[0], state.spare[1]
    copy_run(there, coming)
    copy_run(here, going)
    if here[KEY] == there[KEY]:
        return False
    if here[FILM] == there[FILM] and min(here[KEY], there[KEY]) > 0 and _coin():
        going, coming = coming, going
        one, another = (
            FIRST_LANE + 2 * pick(int(going[LANES])),
            FIRST_LANE + 2 * pick(int(coming[LANES])),
        )
        going[one], coming[another] = coming[another], going[one]
        if not (set_rates(facts, other, going) and set_rates(facts, extruder, coming)):
            return False
    elif not (
        _moves_to(facts, extruder, other, going) and _moves_to(facts, other, extruder, coming)
    ):
        return False
    throughout = _coin()
    _rewrite(state, other, then, at, going, throughout)
    _rewrite(state, extruder, day, place, coming, throughout)
    if not throughout and _coin():
        here[MINUTES], there[MINUTES] = there[MINUTES], here[MINUTES]
    return True
