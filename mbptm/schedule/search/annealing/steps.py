"""The loop that tries moves at one temperature. Python calls it again and again."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from mbptm.schedule.search.annealing.compiling import compiled, compiled_entry, sources_checksum
from mbptm.schedule.search.annealing.moves import make_move
from mbptm.schedule.search.annealing.moves.centres import make_way_for
from mbptm.schedule.search.annealing.moves.places import any_product_of
from mbptm.schedule.search.annealing.randomness import chance, random_below, random_share
from mbptm.schedule.search.annealing.rebooking import copy_booking, count_loaded_bookings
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
from mbptm.schedule.search.annealing.setups import output_places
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
"""The free places that the pool has before each step: more than any move takes."""
_FRESH_SETUPS = 1500
"""The places that are freed at a time. Few of them stay in the processor's cache."""
_ANY_PRICE = 1e300


@compiled
def _begin(chain: Chain) -> bool:
    """Counts a chain that was just loaded, and says whether its runs could be laid out.

    It does so as a move from no runs at all to those in `best`.
    """
    data = chain.data
    is_laid_out = True
    for extruder in range(data.extruder_count):
        line = open_line(chain, extruder)
        copy_line(chain.best.lines[extruder], line)
        is_laid_out &= lay_out(chain, line)
        # The earlier runs may lack one that the extruder now owes.
        if not lay_out(chain, chain.earlier[extruder]):
            copy_line(line, chain.earlier[extruder])
        if extruder == 0:
            # Products that no run makes have costs too.
            for product in range(data.product_count):
                touch(chain, product)
        _keep_if_affordable(chain, _ANY_PRICE)
    count_loaded_bookings(chain)
    chain.best.has_other_sequence = True
    _keep_if_best(chain)
    return is_laid_out


@compiled
def _step(chain: Chain) -> None:
    """Tries one move. The more it adds to the price, the less likely it is kept."""
    trial = chain.trial
    can_run = make_move(chain) and trial.line_count <= OPEN_LINES
    evens_out = chance(chain, chain.steering.evened_out)
    if can_run:
        for opened in range(trial.line_count):
            if evens_out:
                even_out(chain, trial.lines[opened])
            can_run = can_run and lay_out(chain, trial.lines[opened])
    if not can_run:
        end_trial(chain)
        return
    if chain.data.has_steps and trial.line_count and chance(chain, chain.steering.others_rebooked):
        _make_way(chain)
    allowed = -math.log(1 - random_share(chain))
    if _keep_if_affordable(chain, allowed):
        _keep_if_best(chain)


@compiled
def _make_way(chain: Chain) -> None:
    """Lets a product of the run that has moved go ahead of others at its centres."""
    line = chain.trial.lines[0]
    run = line.runs[min(line.focus, line.count - 1)]
    if run.setup != GATE:
        product = any_product_of(chain, run)
        if chain.data.products[product].has_steps:
            touch(chain, product)
            make_way_for(chain, product)


@compiled
def _keep_if_affordable(chain: Chain, allowed: float) -> bool:
    is_kept = is_affordable(chain, allowed)
    if is_kept:
        keep_trial(chain)
    end_trial(chain)
    return is_kept


@compiled
def _keep_if_best(chain: Chain) -> None:
    best = chain.best
    current = chain.current
    if best.is_found and not _is_better(chain):
        return
    best.is_found = True
    for cost in range(COSTS):
        best.costs[cost] = current.costs[cost]
    for extruder in range(chain.data.extruder_count):
        if best.is_behind[extruder]:
            copy_line(current.lines[extruder], best.lines[extruder])
            best.is_behind[extruder] = False
    if chain.data.has_steps:
        for product in range(chain.data.product_count):
            if best.has_other_booking[product]:
                copy_booking(chain, product, current.bookings[product], best.bookings[product])
                best.has_other_booking[product] = False
    if best.has_other_sequence:
        last_product = chain.data.products[chain.data.product_count - 1]
        for place in range(last_product.first_order + last_product.order_count):
            best.sequence[place] = current.sequence[place]
        best.has_other_sequence = False


@compiled
def _is_better(chain: Chain) -> bool:
    """Says whether the schedule beats the best on the first goal on which the two differ."""
    for goal in range(GOALS):
        worse_by = 0.0
        for cost in range(COSTS):
            change = chain.current.costs[cost] - chain.best.costs[cost]
            worse_by += chain.steering.ranks[goal, cost] * change
        if abs(worse_by) >= 1 / 2:
            return worse_by < 0
    return False


@compiled
def _renew_hints(chain: Chain) -> None:
    hints = chain.hints
    hints.needy_count = 0
    for product in range(chain.data.product_count):
        costs = chain.current.levels[product].costs
        hints.maker_counts[product] = 0
        need = costs[MISSING] + costs[UNMADE] if chain.data.serves_whole_orders else costs[LATE]
        if need:
            hints.needy[hints.needy_count] = product
            hints.needy_count += 1
    for extruder in range(chain.data.extruder_count):
        line = chain.current.lines[extruder]
        for place in range(line.count):
            if line.runs[place].setup != GATE:
                _note_maker(chain, extruder, line.runs[place].setup)


@compiled
def _note_maker(chain: Chain, extruder: int, setup: int) -> None:
    """Notes that the extruder runs the setup's products. In a full list, it replaces another."""
    hints = chain.hints
    for output_place in output_places(chain.setups.all[setup]):
        product = chain.setups.outputs[output_place].product
        count = hints.maker_counts[product]
        place = count if count < MAKERS else random_below(chain, MAKERS)
        hints.makers[product, place] = extruder
        hints.maker_counts[product] = min(count + 1, MAKERS)


@compiled
def _free_setups(chain: Chain) -> None:
    """Lists some of the places whose setup no run uses any more."""
    setups = chain.setups
    setups.in_use[:] = False
    for extruder in range(chain.data.extruder_count):
        _mark_in_use(chain, chain.current.lines[extruder])
        _mark_in_use(chain, chain.best.lines[extruder])
    setups.free_count = 0
    for place in range(setups.staying_count, SETUPS):
        if setups.free_count == _FRESH_SETUPS:
            return
        if not setups.in_use[place]:
            setups.free[setups.free_count] = place
            setups.free_count += 1
            setups.used_count = max(setups.used_count, place + 1)


@compiled
def _mark_in_use(chain: Chain, line: Line) -> None:
    for place in range(line.count):
        if line.runs[place].setup != GATE:
            chain.setups.in_use[line.runs[place].setup] = True


def _for_these_sources(checksum: int) -> Callable[[Any, int], bool]:
    """Returns `take_steps`, as a closure over the checksum of the compiled sources.

    Numba renews its cache when a closure's values change, but not when another file does.
    """

    @compiled_entry
    def take_steps(chains: Sequence[Chain], count: int) -> bool:
        """Tries `count` moves on the one chain in the array. Says whether it has valid runs."""
        chain = chains[0]
        if checksum < 0:  # It never is, but only a value that is used is part of the closure.
            return False
        if not chain.best.is_found and not _begin(chain):
            return False
        chain.tally.moves += count
        for step in range(count):
            if step % _STEPS_BETWEEN_HINTS == 0:
                _renew_hints(chain)
            if chain.setups.free_count < _SPARE_SETUPS:
                _free_setups(chain)
            _step(chain)
        return True

    return take_steps


take_steps = _for_these_sources(sources_checksum())
