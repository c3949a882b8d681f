"""Moves that take output out of some runs, and make it again in new layouts."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin, offset, some
from mbptm.schedule.search.annealing.moves.bench import (
    NO_SETUP,
    run_wishes,
    setup_with,
    wish_for,
    wish_for_output,
)
from mbptm.schedule.search.annealing.moves.minutes import lack_of_an_order, minutes_for
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_of_film,
    any_product_of,
    any_run,
    day_near,
    extruder_for,
    film_of,
    lengthen,
    needy_product,
    place_for_film,
    put_in,
    rate_of,
    run_of_same_film,
    take_out,
)
from mbptm.schedule.search.annealing.records import Chain, Line
from mbptm.schedule.search.annealing.trial import open_line


@compiled
def insert(chain: Chain) -> bool:
    """New runs make what a product lacks, on or before the day on which it does."""
    product = (
        needy_product(chain) if chance(chain, 3 / 4) else below(chain, chain.plant.product_count)
    )
    film = chain.plant.products[product].film
    day, lack = lack_of_an_order(chain, product, 0)
    day = day_near(chain, max(day - abs(offset(chain)), 0))
    line = open_line(chain, extruder_for(chain, product))
    place = place_for_film(chain, line, day, film)
    chain.bench.wish_count = 0
    if lack > 0 and (chain.plant.serves_whole_orders or coin(chain)):
        wish_for(chain, product, lack)
        _wish_for_a_neighbour(chain, film)
        return run_wishes(chain, line, place) > 0
    setup = setup_with(chain, line.extruder, product)
    starts = chain.plant.extruders[line.extruder].starts
    return setup != NO_SETUP and put_in(
        line, place, setup, some(chain, starts[day + 1] - starts[day])
    )


@compiled
def _wish_for_a_neighbour(chain: Chain, film: int) -> None:
    """Half of the time, what another product of the film lacks is wished for too."""
    product = any_of_film(chain, film)
    lack = -chain.schedule.levels[product].excess
    if lack > 0 and coin(chain):
        wish_for(chain, product, min(lack, lack_of_an_order(chain, product, 0)[1]))


@compiled
def _leave_excess_out(chain: Chain) -> None:
    """What is made beyond all need is not made again, where the aim is to make only that."""
    bench = chain.bench
    if chain.plant.serves_whole_orders or coin(chain):
        for wish in range(bench.wish_count):
            bench.amounts[wish] -= max(chain.schedule.levels[bench.wished[wish]].excess, 0.0)


@compiled
def _take_run(chain: Chain, line: Line, place: int) -> None:
    wish_for_output(chain, line.runs[place], line.runs[place].minutes)
    take_out(line, place, 1)


@compiled
def recut(chain: Chain) -> bool:
    """A run or a part of it, perhaps with another of its film, is made anew: there or elsewhere."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    product, film, day = any_product_of(chain, run), film_of(chain, run), run.day
    minutes = run.minutes
    if chance(chain, 1 / 3):
        lack_day, lack = lack_of_an_order(chain, product, 0)
        part = abs(minutes_for(lack, rate_of(chain, run.setup, product)))
        minutes = min(part if chance(chain, 3 / 4) else some(chain, minutes), minutes)
        day = lack_day if lack > 0 else day + below(chain, chain.plant.day_count - day)
    other_extruder, other = (
        run_of_same_film(chain, extruder, place) if coin(chain) else (0, NOWHERE)
    )
    is_whole = minutes == run.minutes
    chain.bench.wish_count = 0
    wish_for_output(chain, run, minutes)
    lengthen(line, place, -minutes)
    if other != NOWHERE:
        other -= 1 if is_whole and other_extruder == extruder and other > place else 0
        line, place = open_line(chain, other_extruder), other
        _take_run(chain, line, place)
    elif not is_whole or coin(chain):
        line = open_line(chain, extruder_for(chain, product))
        place = place_for_film(chain, line, day_near(chain, day), film)
    _leave_excess_out(chain)
    _wish_for_a_neighbour(chain, film)
    return run_wishes(chain, line, place) >= 0


@compiled
def move_lane(chain: Chain) -> bool:
    """What a run makes of one product goes into another run of its film, or into a new run."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    product, film, day = any_product_of(chain, run), film_of(chain, run), run.day
    other_extruder, other = run_of_same_film(chain, extruder, place)
    amount = run.minutes * rate_of(chain, run.setup, product)
    chain.bench.wish_count = 0
    _take_run(chain, line, place)
    wish_for(chain, product, -amount)
    _leave_excess_out(chain)
    added = run_wishes(chain, line, place)
    if added < 0:
        return False
    chain.bench.wish_count = 0
    wish_for(chain, product, amount)
    if other != NOWHERE:
        other += added - 1 if other_extruder == extruder and other > place else 0
        line, place = open_line(chain, other_extruder), other
        _take_run(chain, line, place)
    else:
        line = open_line(chain, extruder_for(chain, product))
        place = place_for_film(chain, line, day_near(chain, day), film)
    _leave_excess_out(chain)
    return run_wishes(chain, line, place) >= 0
