"""Moves that carry a run, or a block of runs in a row, to another place or extruder."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin
from mbptm.schedule.search.annealing.moves.bench import (
    NO_SETUP,
    finished_layout,
    load_lanes,
    run_wishes,
    wish_for_output,
)
from mbptm.schedule.search.annealing.moves.minutes import minutes_for
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_product_of,
    any_run,
    day_near,
    extruder_for,
    film_of,
    place_for_film,
    place_on,
    put_in,
    rate_of,
    run_of_same_film,
    take_out,
)
from mbptm.schedule.search.annealing.records import CARRIED_RUNS, Chain, Line, Run
from mbptm.schedule.search.annealing.timing import is_free
from mbptm.schedule.search.annealing.trial import copy_line, open_line

_FIRST, _SECOND = 0, CARRIED_RUNS
"""Where on the bench each of two blocks is carried."""


@compiled
def _block_around(chain: Chain, line: Line, place: int) -> tuple[int, int]:
    """Returns the first place and the length of the run alone, of its film's runs, or of a few."""
    first, end = place, place + 1
    if coin(chain):
        return first, 1
    film = film_of(chain, line.runs[place])
    by_film = chance(chain, 3 / 4)
    while end - first < CARRIED_RUNS and is_free(line.runs[end]):
        if film_of(chain, line.runs[end]) != film if by_film else coin(chain):
            break
        end += 1
    while by_film and end - first < CARRIED_RUNS and first and is_free(line.runs[first - 1]):
        if film_of(chain, line.runs[first - 1]) != film:
            break
        first -= 1
    return first, end - first


@compiled
def _pick_up(chain: Chain, line: Line, first: int, count: int, hand: int) -> None:
    is_reversed = chance(chain, 1 / 8)
    for at in range(count):
        chain.bench.carried[hand + at] = line.runs[first + (count - 1 - at if is_reversed else at)]


@compiled
def _put_down(chain: Chain, line: Line, place: int, count: int, hand: int, source: int) -> bool:
    """On another extruder than their `source`, runs get other rates, or other lanes."""
    for at in range(count - 1, -1, -1):
        run = chain.bench.carried[hand + at]
        if line.extruder == source:
            is_put = put_in(line, place, run.setup, run.minutes)
        else:
            is_put = _put_on_another_extruder(chain, line, place, run)
        if not is_put:
            return False
    return True


@compiled
def _put_on_another_extruder(chain: Chain, line: Line, place: int, run: Run) -> bool:
    load_lanes(chain, run)
    setup = finished_layout(chain, line.extruder) if chance(chain, 4 / 5) else NO_SETUP
    product = any_product_of(chain, run)
    if setup != NO_SETUP and not chain.setups.all[run.setup].is_listed:
        amount = run.minutes * rate_of(chain, run.setup, product)
        return put_in(line, place, setup, minutes_for(amount, rate_of(chain, setup, product)))
    chain.bench.wish_count = 0
    wish_for_output(chain, run, run.minutes)
    return run_wishes(chain, line, place) >= 0


@compiled
def relocate(chain: Chain) -> bool:
    """A block goes to another place, most likely beside its film."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    film, day = film_of(chain, run), day_near(chain, run.day)
    target = extruder if coin(chain) else extruder_for(chain, any_product_of(chain, run))
    first, count = _block_around(chain, line, place)
    _pick_up(chain, line, first, count, _FIRST)
    take_out(line, first, count)
    line = open_line(chain, target)
    return _put_down(chain, line, place_for_film(chain, line, day, film), count, _FIRST, extruder)


@compiled
def swap(chain: Chain) -> bool:
    """Two blocks change places."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    if chance(chain, 1 / 4):
        other_extruder, other = run_of_same_film(chain, extruder, place)
    else:
        other_extruder = (
            extruder if coin(chain) else extruder_for(chain, any_product_of(chain, run))
        )
        other = place_on(chain, open_line(chain, other_extruder), day_near(chain, run.day))
    other_line = open_line(chain, other_extruder)
    if other == NOWHERE or not is_free(other_line.runs[other]):
        return False
    first, count = _block_around(chain, line, place)
    other, other_count = _block_around(chain, other_line, other)
    if other < first:
        line, other_line = other_line, line
        first, count, other, other_count = other, other_count, first, count
    if line.extruder == other_line.extruder and other < first + count:
        return False
    _pick_up(chain, line, first, count, _FIRST)
    _pick_up(chain, other_line, other, other_count, _SECOND)
    # The later place first, so that the earlier keeps its number.
    take_out(other_line, other, other_count)
    if not _put_down(chain, other_line, other, count, _FIRST, line.extruder):
        return False
    take_out(line, first, count)
    return _put_down(chain, line, first, other_count, _SECOND, other_line.extruder)


@compiled
def restore(chain: Chain) -> bool:
    """A run of the earlier schedule comes back, or all the earlier runs of one or two extruders."""
    extruder = below(chain, chain.plant.extruder_count)
    line, earlier = open_line(chain, extruder), chain.earlier[extruder]
    if coin(chain):
        run = earlier.runs[below(chain, earlier.count)]
        return is_free(run) and put_in(line, place_on(chain, line, run.day), run.setup, run.minutes)
    copy_line(earlier, line)
    extruder = below(chain, chain.plant.extruder_count)
    if coin(chain):
        copy_line(chain.earlier[extruder], open_line(chain, extruder))
    return True
