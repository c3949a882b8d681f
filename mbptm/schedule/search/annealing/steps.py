"""The loop that tries moves at one temperature. Python calls it again and again."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from mbptm.schedule.search.annealing.compiling import compiled, compiled_entry, sources_checksum
from mbptm.schedule.search.annealing.dice import below, chance, share
from mbptm.schedule.search.annealing.moves import make_move
from mbptm.schedule.search.annealing.records import (
    COSTS,
    GATE,
    GOALS,
    LATE,
    MAKERS,
    MISSING,
    OPEN_LINES,
    SETUPS,
    UNMADE,
    Chain,
    Line,
)
from mbptm.schedule.search.annealing.timing import even_out, lay_out
from mbptm.schedule.search.annealing.trial import (
    copy_line,
    end_trial,
    is_affordable,
    keep_trial,
    open_line,
    touch,
)

_STEPS_BETWEEN_HINTS = 1024
_SPARE_SETUPS = 64
"""More than any move makes."""
_FRESH_SETUPS = 1500
"""The places that are freed at a time. Few of them stay in the processor's cache."""
_ANY_PRICE = 1e300


@compiled
def _begin(chain: Chain) -> bool:
    """Counts a chain that was just loaded, as a move from no runs at all to those in `best`."""
    plant = chain.plant
    is_laid_out = True
    for extruder in range(plant.extruder_count):
        line = open_line(chain, extruder)
        copy_line(chain.best.lines[extruder], line)
        is_laid_out &= lay_out(chain, line) and lay_out(chain, chain.earlier[extruder])
        for product in range(plant.product_count if extruder == 0 else 0):
            touch(chain, product)
        _keep_if_affordable(chain, _ANY_PRICE)
    chain.best.has_other_sequence = True
    _keep_if_best(chain)
    return is_laid_out


@compiled
def _step(chain: Chain) -> None:
    trial = chain.trial
    is_made = make_move(chain) and trial.line_count <= OPEN_LINES
    evens_out = chance(chain, chain.steering.evened_out)
    for at in range(trial.line_count if is_made else 0):
        if evens_out:
            even_out(chain, trial.lines[at])
        is_made = is_made and lay_out(chain, trial.lines[at])
    if not is_made:
        end_trial(chain)
    elif _keep_if_affordable(chain, -math.log(1 - share(chain))):
        _keep_if_best(chain)


@compiled
def _keep_if_affordable(chain: Chain, allowed: float) -> bool:
    is_kept = is_affordable(chain, allowed)
    if is_kept:
        keep_trial(chain)
    end_trial(chain)
    return is_kept


@compiled
def _keep_if_best(chain: Chain) -> None:
    best, schedule = chain.best, chain.schedule
    if best.is_found and not _is_better(chain):
        return
    best.is_found = True
    for cost in range(COSTS):
        best.costs[cost] = schedule.costs[cost]
    for extruder in range(chain.plant.extruder_count):
        if best.is_behind[extruder]:
            copy_line(schedule.lines[extruder], best.lines[extruder])
            best.is_behind[extruder] = False
    if best.has_other_sequence:
        last = chain.plant.products[chain.plant.product_count - 1]
        for turn in range(last.first_order + last.orders):
            best.sequence[turn] = schedule.sequence[turn]
        best.has_other_sequence = False


@compiled
def _is_better(chain: Chain) -> bool:
    for goal in range(GOALS):
        worse_by = 0.0
        for cost in range(COSTS):
            change = chain.schedule.costs[cost] - chain.best.costs[cost]
            worse_by += chain.steering.ranks[goal, cost] * change
        if abs(worse_by) >= 1 / 2:
            return worse_by < 0
    return False


@compiled
def _renew_hints(chain: Chain) -> None:
    hints = chain.hints
    hints.needy_count = 0
    for product in range(chain.plant.product_count):
        costs = chain.schedule.levels[product].costs
        hints.maker_counts[product] = 0
        if costs[MISSING] + costs[UNMADE] if chain.plant.serves_whole_orders else costs[LATE]:
            hints.needy[hints.needy_count] = product
            hints.needy_count += 1
    for extruder in range(chain.plant.extruder_count):
        line = chain.schedule.lines[extruder]
        for place in range(line.count):
            if line.runs[place].setup != GATE:
                _note_maker(chain, extruder, line.runs[place].setup)


@compiled
def _note_maker(chain: Chain, extruder: int, number: int) -> None:
    hints, setup = chain.hints, chain.setups.all[number]
    for at in range(setup.first_output, setup.first_output + setup.outputs):
        product = chain.setups.outputs[at].product
        count = hints.maker_counts[product]
        hints.makers[product, count if count < MAKERS else below(chain, MAKERS)] = extruder
        hints.maker_counts[product] = min(count + 1, MAKERS)


@compiled
def _free_setups(chain: Chain) -> None:
    """Lists some of the places whose setup no run uses any more."""
    setups = chain.setups
    setups.in_use[:] = False
    for extruder in range(chain.plant.extruder_count):
        _mark_in_use(chain, chain.schedule.lines[extruder])
        _mark_in_use(chain, chain.best.lines[extruder])
    setups.free_count = 0
    for number in range(setups.staying, SETUPS):
        if not setups.in_use[number] and setups.free_count < _FRESH_SETUPS:
            setups.free[setups.free_count] = number
            setups.free_count += 1


@compiled
def _mark_in_use(chain: Chain, line: Line) -> None:
    for place in range(line.count):
        if line.runs[place].setup != GATE:
            chain.setups.in_use[line.runs[place].setup] = True


def _for_these_sources(checksum: int) -> Callable[[Any, int], bool]:
    """Numba renews its cache when a closure's values change, but not when another file does."""

    @compiled_entry
    def take_steps(chains: Sequence[Chain], count: int) -> bool:
        """Tries `count` moves on the one chain in the array. Says whether it has valid runs."""
        chain = chains[0]
        if checksum < 0 or not (chain.best.is_found or _begin(chain)):
            return False
        for step in range(count):
            if step % _STEPS_BETWEEN_HINTS == 0:
                _renew_hints(chain)
            if chain.setups.free_count < _SPARE_SETUPS:
                _free_setups(chain)
            _step(chain)
        return True

    return take_steps


take_steps = _for_these_sources(sources_checksum())
