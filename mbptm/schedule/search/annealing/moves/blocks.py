"""Moves that carry a run, or a block of runs in a row, to another place or extruder."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.building import (
    FAILED,
    NO_SETUP,
    finished_layout,
    leave_excess_out,
    load_lanes,
    make_targets,
    target_output_of,
)
from mbptm.schedule.search.annealing.moves.minutes import minutes_for
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_product_of,
    any_run,
    day_near,
    extruder_for,
    place_for_film,
    place_on,
    put_in,
    run_of_same_film,
    take_out,
)
from mbptm.schedule.search.annealing.randomness import chance, coin, random_below
from mbptm.schedule.search.annealing.records import CARRIED_RUNS, Chain, Line, Node
from mbptm.schedule.search.annealing.setups import film_of, rate_of
from mbptm.schedule.search.annealing.timing import is_free
from mbptm.schedule.search.annealing.trial import copy_line, open_line

# The places in `Scratch.carried` at which each of two blocks begins.
_FIRST_BLOCK = 0
_SECOND_BLOCK = CARRIED_RUNS

_BLOCK_OF_ONE_FILM = 3 / 4
"""The chance that a block is the runs of one film, and not a few of any films."""
_REVERSED = 1 / 8
"""The chance that a block is put down back to front."""
_SAME_LANES = 4 / 5
"""The chance that a run tries to keep its lanes on another extruder."""
_SWAP_WITHIN_FILM = 1 / 4
"""The chance that `swap` looks for a run of the same film, and not for one near the same day."""


@compiled
def _block_around(chain: Chain, line: Line, place: int) -> tuple[int, int]:
    """Returns the first place and the length of the run alone, of its film's runs, or of a few."""
    if coin(chain):
        return place, 1
    film = film_of(chain, line.runs[place])
    by_film = chance(chain, _BLOCK_OF_ONE_FILM)
    first = place
    end = place + 1
    while end - first < CARRIED_RUNS and is_free(line.runs[end]):
        ends_here = (film_of(chain, line.runs[end]) != film) if by_film else coin(chain)
        if ends_here:
            break
        end += 1
    if by_film:
        while end - first < CARRIED_RUNS and first and is_free(line.runs[first - 1]):
            if film_of(chain, line.runs[first - 1]) != film:
                break
            first -= 1
    return first, end - first


@compiled
def _pick_up(chain: Chain, line: Line, first: int, count: int, offset: int) -> None:
    """Copies a block of runs to the scratch space, now and then back to front."""
    is_reversed = chance(chain, _REVERSED)
    last = first + count - 1
    for position in range(count):
        place = last - position if is_reversed else first + position
        chain.scratch.carried[offset + position] = line.runs[place]


@compiled
def _put_down(chain: Chain, line: Line, place: int, count: int, offset: int, source: int) -> bool:
    """Inserts a carried block at this place, and says whether it could.

    On another extruder than their `source`, runs get other rates, or other lanes.
    """
    for position in range(count - 1, -1, -1):
        run = chain.scratch.carried[offset + position]
        if line.extruder == source:
            is_put = put_in(line, place, run.setup, run.minutes)
        else:
            is_put = _put_on_another_extruder(chain, line, place, run)
        if not is_put:
            return False
    return True


@compiled
def _put_on_another_extruder(chain: Chain, line: Line, place: int, run: Node) -> bool:
    load_lanes(chain, run)
    setup = finished_layout(chain, line.extruder) if chance(chain, _SAME_LANES) else NO_SETUP
    product = any_product_of(chain, run)
    if setup != NO_SETUP and not chain.setups.all[run.setup].is_listed:
        amount = run.minutes * rate_of(chain, run.setup, product)
        minutes = minutes_for(amount, rate_of(chain, setup, product))
        return put_in(line, place, setup, minutes)
    chain.scratch.target_count = 0
    target_output_of(chain, run, run.minutes)
    leave_excess_out(chain)
    return make_targets(chain, line, place) != FAILED


@compiled
def _same_or_other_extruder(chain: Chain, extruder: int, run: Node) -> int:
    """Returns the run's extruder, or half of the time any that can make one of its products."""
    if coin(chain):
        return extruder
    return extruder_for(chain, any_product_of(chain, run))


@compiled
def relocate(chain: Chain) -> bool:
    """Moves a block to another place, most likely beside its film."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    film = film_of(chain, run)
    day = day_near(chain, run.day)
    target = _same_or_other_extruder(chain, extruder, run)
    first, count = _block_around(chain, line, place)
    _pick_up(chain, line, first, count, _FIRST_BLOCK)
    take_out(line, first, count)
    target_line = open_line(chain, target)
    target_place = place_for_film(chain, target_line, day, film)
    return _put_down(chain, target_line, target_place, count, _FIRST_BLOCK, extruder)


@compiled
def swap(chain: Chain) -> bool:
    """Lets two blocks change places."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    if chance(chain, _SWAP_WITHIN_FILM):
        other_extruder, other = run_of_same_film(chain, extruder, place)
    else:
        other_extruder = _same_or_other_extruder(chain, extruder, run)
        other = place_on(chain, open_line(chain, other_extruder), day_near(chain, run.day))
    other_line = open_line(chain, other_extruder)
    if other == NOWHERE or not is_free(other_line.runs[other]):
        return False
    first, count = _block_around(chain, line, place)
    other, other_count = _block_around(chain, other_line, other)
    if other < first:
        line, other_line = other_line, line
        first, other = other, first
        count, other_count = other_count, count
    blocks_overlap = line.extruder == other_line.extruder and other < first + count
    if blocks_overlap:
        return False
    _pick_up(chain, line, first, count, _FIRST_BLOCK)
    _pick_up(chain, other_line, other, other_count, _SECOND_BLOCK)
    # The later place first, so that the earlier keeps its number.
    take_out(other_line, other, other_count)
    if not _put_down(chain, other_line, other, count, _FIRST_BLOCK, line.extruder):
        return False
    take_out(line, first, count)
    return _put_down(chain, line, first, other_count, _SECOND_BLOCK, other_line.extruder)


@compiled
def restore(chain: Chain) -> bool:
    """Brings back one earlier run, or all the earlier runs of one or two extruders."""
    extruder = random_below(chain, chain.data.extruder_count)
    line = open_line(chain, extruder)
    earlier = chain.earlier[extruder]
    if coin(chain):
        run = earlier.runs[random_below(chain, earlier.count)]
        if not is_free(run):
            return False
        return put_in(line, place_on(chain, line, run.day), run.setup, run.minutes)
    copy_line(earlier, line)
    second_extruder = random_below(chain, chain.data.extruder_count)
    if coin(chain):
        copy_line(chain.earlier[second_extruder], open_line(chain, second_extruder))
    return True
