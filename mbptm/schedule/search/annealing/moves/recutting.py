"""Moves that take output out of some runs, and make it again in new layouts."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.building import (
    FAILED,
    NO_SETUP,
    add_target,
    leave_excess_out,
    make_targets,
    setup_with,
    target_output_of,
)
from mbptm.schedule.search.annealing.moves.minutes import lack_of_an_order, minutes_for
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_of_film,
    any_product_of,
    any_run,
    day_near,
    extruder_for,
    lengthen,
    needy_or_any_product,
    place_for_film,
    put_in,
    run_of_same_film,
    take_out,
)
from mbptm.schedule.search.annealing.randomness import (
    chance,
    coin,
    random_below,
    random_offset,
    random_size,
)
from mbptm.schedule.search.annealing.records import Chain, Line, Node
from mbptm.schedule.search.annealing.setups import film_of, rate_of
from mbptm.schedule.search.annealing.trial import open_line

_FOR_A_NEEDY_PRODUCT = 3 / 4
"""The chance that `insert` is for a product that is late or lacking, and not for any."""
_ONLY_A_PART = 1 / 3
"""The chance that `recut` takes only a part of a run."""
_PART_FOR_AN_ORDER = 3 / 4
"""The chance that this part is just what an order lacks or has to spare."""


@compiled
def insert(chain: Chain) -> bool:
    """Adds runs that make what a product lacks, on or before the day on which it does."""
    product = needy_or_any_product(chain, _FOR_A_NEEDY_PRODUCT)
    film = chain.data.products[product].film
    lack_day, lack = lack_of_an_order(chain, product, 0)
    days_early = abs(random_offset(chain))
    day = day_near(chain, max(lack_day - days_early, 0))
    line = open_line(chain, extruder_for(chain, product))
    place = place_for_film(chain, line, day, film)
    chain.scratch.target_count = 0
    if lack > 0 and (chain.data.serves_whole_orders or coin(chain)):
        add_target(chain, product, lack)
        _target_a_neighbour(chain, film)
        return make_targets(chain, line, place) > 0
    setup = setup_with(chain, line.extruder, product)
    if setup == NO_SETUP:
        return False
    starts = chain.data.extruders[line.extruder].starts
    minutes = random_size(chain, starts[day + 1] - starts[day])
    return put_in(line, place, setup, minutes)


@compiled
def _target_a_neighbour(chain: Chain, film: int) -> None:
    """Adds what another product of the film lacks to the targets, half of the time."""
    product = any_of_film(chain, film)
    lack_in_all = -chain.current.levels[product].excess
    if lack_in_all > 0 and coin(chain):
        _, lack = lack_of_an_order(chain, product, 0)
        add_target(chain, product, min(lack_in_all, lack))


@compiled
def _take_run(chain: Chain, line: Line, place: int) -> None:
    """Takes a run out of its line, and adds all that it made to the targets."""
    target_output_of(chain, line.runs[place], line.runs[place].minutes)
    take_out(line, place, 1)


@compiled
def _room_for_targets(
    chain: Chain, other_extruder: int, other: int, product: int, film: int, day: int
) -> tuple[int, int]:
    """Returns the extruder and the place at which the targets are to be made.

    That is in place of the `other` run, whose output joins the targets. If there is none, it is
    near the day, on an extruder that can make the product.
    """
    if other != NOWHERE:
        _take_run(chain, open_line(chain, other_extruder), other)
        return other_extruder, other
    line = open_line(chain, extruder_for(chain, product))
    return line.extruder, place_for_film(chain, line, day_near(chain, day), film)


@compiled
def _part_to_recut(chain: Chain, run: Node, product: int) -> tuple[int, int]:
    """Returns the minutes to take off a run, and the day near which to make their output."""
    lack_day, lack = lack_of_an_order(chain, product, 0)
    for_the_order = abs(minutes_for(lack, rate_of(chain, run.setup, product)))
    minutes = (
        for_the_order if chance(chain, _PART_FOR_AN_ORDER) else random_size(chain, run.minutes)
    )
    day = lack_day if lack > 0 else run.day + random_below(chain, chain.data.day_count - run.day)
    return min(minutes, run.minutes), day


@compiled
def recut(chain: Chain) -> bool:
    """Makes a run or a part of it anew, perhaps with another of its film: there or elsewhere."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    product = any_product_of(chain, run)
    film = film_of(chain, run)
    minutes = run.minutes
    day = run.day
    if chance(chain, _ONLY_A_PART):
        minutes, day = _part_to_recut(chain, run, product)
    other_extruder = other = NOWHERE
    if coin(chain):
        other_extruder, other = run_of_same_film(chain, extruder, place)

    is_whole = minutes == run.minutes
    chain.scratch.target_count = 0
    target_output_of(chain, run, minutes)
    lengthen(line, place, -minutes)
    if is_whole and other_extruder == extruder and other > place:
        other -= 1
    if other != NOWHERE or not is_whole or coin(chain):
        extruder, place = _room_for_targets(chain, other_extruder, other, product, film, day)
    leave_excess_out(chain)
    _target_a_neighbour(chain, film)
    return make_targets(chain, open_line(chain, extruder), place) != FAILED


@compiled
def move_lane(chain: Chain) -> bool:
    """Moves what a run makes of one product into another run of its film, or into a new run."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    product = any_product_of(chain, run)
    film = film_of(chain, run)
    day = run.day
    amount = run.minutes * rate_of(chain, run.setup, product)
    other_extruder, other = run_of_same_film(chain, extruder, place)

    # The run's other products are made anew in its place.
    chain.scratch.target_count = 0
    _take_run(chain, line, place)
    add_target(chain, product, -amount)
    leave_excess_out(chain)
    added = make_targets(chain, line, place)
    if added == FAILED:
        return False
    if other_extruder == extruder and other > place:
        other += added - 1

    chain.scratch.target_count = 0
    add_target(chain, product, amount)
    extruder, place = _room_for_targets(chain, other_extruder, other, product, film, day)
    leave_excess_out(chain)
    return make_targets(chain, open_line(chain, extruder), place) != FAILED
