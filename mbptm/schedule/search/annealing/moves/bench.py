"""Puts new setups together, lane by lane, so that layouts never need to be listed."""

import math

from mbptm.lanes.rates import converted_down, lane_grams
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin, share
from mbptm.schedule.search.annealing.moves.places import any_of_film, put_in, rate_of
from mbptm.schedule.search.annealing.records import LANES, OUTPUTS, Chain, Extruder, Line, Run

NO_SETUP = -1
_LANE_TRIES = 6
_ONE_MORE_LANE = 0.7
_ONE_MORE_WISHED_LANE = 0.85
_MOST_NEW_RUNS = 3


@compiled
def load_lanes(chain: Chain, run: Run) -> None:
    """Lays the lanes of a run on the bench."""
    bench, setup = chain.bench, chain.setups.all[run.setup]
    bench.lane_count = 0
    for at in range(setup.first_output, setup.first_output + setup.outputs):
        for _ in range(min(chain.setups.outputs[at].lanes, LANES - bench.lane_count)):
            add_lane(chain, chain.setups.outputs[at].product)


@compiled
def add_lane(chain: Chain, product: int) -> None:
    """Adds a lane to those on the bench."""
    chain.bench.lanes[chain.bench.lane_count] = product
    chain.bench.lane_count += 1


@compiled
def drop_lane(chain: Chain) -> int:
    """Takes a random lane off the bench, and returns its product."""
    bench = chain.bench
    lane = below(chain, bench.lane_count)
    product = bench.lanes[lane]
    bench.lane_count -= 1
    bench.lanes[lane] = bench.lanes[bench.lane_count]
    return product


@compiled
def _web(chain: Chain, extruder: Extruder) -> float:
    web = extruder.trim
    for lane in range(chain.bench.lane_count):
        web += extruder.widths[chain.bench.lanes[lane]]
    return web


@compiled
def _can_add(chain: Chain, extruder: Extruder, web: float, product: int) -> bool:
    """The last lane that the extruder allows must bring the web into its range."""
    lanes = chain.bench.lane_count + 1
    wider = web + extruder.widths[product]
    if wider == web or wider > extruder.widest or lanes > extruder.most_lanes:
        return False
    return lanes < extruder.most_lanes or wider >= extruder.narrowest


@compiled
def add_any_lanes(chain: Chain, number: int, film: int, only_if_narrow: bool) -> None:
    """Adds random lanes of the film until the web is wide enough, and perhaps some more."""
    extruder = chain.plant.extruders[number]
    web = _web(chain, extruder)
    for _ in range(_LANE_TRIES + extruder.most_lanes):
        is_enough = chain.bench.lane_count > 0 and web >= extruder.narrowest
        if is_enough and (only_if_narrow or not chance(chain, _ONE_MORE_LANE)):
            return
        product = any_of_film(chain, film)
        if _can_add(chain, extruder, web, product):
            add_lane(chain, product)
            web += extruder.widths[product]


@compiled
def finished_layout(chain: Chain, number: int) -> int:
    """Returns the setup of the lanes on the bench, or `NO_SETUP` if they do not fit."""
    plant, bench, setups = chain.plant, chain.bench, chain.setups
    extruder = plant.extruders[number]
    web = _web(chain, extruder)
    fits = extruder.narrowest <= web <= extruder.widest
    has_place = chain.trial.new_setups < setups.free_count
    if not (fits and 0 < bench.lane_count <= extruder.most_lanes and has_place):
        return NO_SETUP
    place = setups.free[setups.free_count - 1 - chain.trial.new_setups]
    setup = setups.all[place]
    setup.key = setup.outputs = 0
    setup.film = plant.products[bench.lanes[0]].film
    setup.changeover, setup.min_run = extruder.changeover, extruder.min_run
    for lane in range(bench.lane_count):
        product = bench.lanes[lane]
        width, hauled = extruder.widths[product], extruder.hauled[product]
        grams = lane_grams(width, web, extruder.melted, extruder.hours, hauled)
        rate = converted_down(grams, plant.rate_above, plant.rate_below) * plant.rate_ticks
        at, end = setup.first_output, setup.first_output + setup.outputs
        while at < end and setups.outputs[at].product != product:
            at += 1
        if not rate or at == setup.first_output + OUTPUTS:
            return NO_SETUP
        output = setups.outputs[at]
        if at == end:
            output.product, output.lanes, output.rate = product, 0, 0.0
            setup.outputs += 1
        output.lanes += 1
        output.rate += rate
        setup.key += plant.products[product].key
    # A layout that a lock has listed is that batch.
    for listed in range(extruder.first_listed, extruder.first_listed + extruder.listed):
        if setups.all[listed].key == setup.key:
            return listed
    chain.trial.new_setups += 1
    return place


@compiled
def listed_batch(chain: Chain, number: int, product: int) -> int:
    """Returns one of the extruder's listed batches that has the product, or `NO_SETUP`."""
    extruder = chain.plant.extruders[number]
    start = below(chain, extruder.listed)
    for turn in range(extruder.listed):
        listed = extruder.first_listed + (start + turn) % extruder.listed
        if rate_of(chain, listed, product):
            return listed
    return NO_SETUP


@compiled
def setup_with(chain: Chain, number: int, product: int) -> int:
    """Returns a setup that has the product, and lanes for the wishes if it can, or `NO_SETUP`."""
    extruder = chain.plant.extruders[number]
    if not extruder.widths[product] or (extruder.listed and coin(chain)):
        listed = listed_batch(chain, number, product)
        if listed != NO_SETUP or not extruder.widths[product]:
            return listed
    chain.bench.lane_count = 0
    add_lane(chain, product)
    _add_wished_lanes(chain, extruder)
    film = chain.plant.products[product].film
    add_any_lanes(chain, number, film, chain.bench.wish_count > 0)
    return finished_layout(chain, number)


@compiled
def _add_wished_lanes(chain: Chain, extruder: Extruder) -> None:
    """Each lane goes to about the wish that would take longest, so that all end about together."""
    bench = chain.bench
    film = chain.plant.products[bench.lanes[0]].film
    web = _web(chain, extruder)
    while web < extruder.narrowest or chance(chain, _ONE_MORE_WISHED_LANE):
        chosen, longest = 0, 0.0
        for wish in range(bench.wish_count):
            product = bench.wished[wish]
            if chain.plant.products[product].film == film and _can_add(
                chain, extruder, web, product
            ):
                lanes = 1 / 2
                for lane in range(bench.lane_count):
                    lanes += 1 if bench.lanes[lane] == product else 0
                lasts = bench.amounts[wish] / (lanes * extruder.widths[product])
                lasts *= 1 / 2 + share(chain)
                if lasts > longest:
                    chosen, longest = product, lasts
        if not longest:
            return
        add_lane(chain, chosen)
        web += extruder.widths[chosen]


@compiled
def wish_for(chain: Chain, product: int, amount: float) -> None:
    """Adds to what the new runs are to make of a product."""
    bench = chain.bench
    for wish in range(bench.wish_count):
        if bench.wished[wish] == product:
            bench.amounts[wish] += amount
            return
    if bench.wish_count < LANES:
        bench.wished[bench.wish_count], bench.amounts[bench.wish_count] = product, amount
        bench.wish_count += 1


@compiled
def wish_for_output(chain: Chain, run: Run, minutes: int) -> None:
    """Adds what these minutes of a run make to the wishes."""
    setup = chain.setups.all[run.setup]
    for at in range(setup.first_output, setup.first_output + setup.outputs):
        output = chain.setups.outputs[at]
        wish_for(chain, output.product, output.rate * minutes)


@compiled
def run_wishes(chain: Chain, line: Line, place: int) -> int:
    """Inserts a few runs that make the wishes. Returns how many, or -1 if it cannot."""
    bench = chain.bench
    for count in range(_MOST_NEW_RUNS):
        product = _open_wish(chain)
        if product < 0:
            return count
        setup = setup_with(chain, line.extruder, product)
        if setup == NO_SETUP:
            return -1
        minutes = _minutes_for_wishes(chain, setup, count + 1 == _MOST_NEW_RUNS)
        for wish in range(bench.wish_count):
            bench.amounts[wish] -= minutes * rate_of(chain, setup, bench.wished[wish])
        if not put_in(line, place + (count if coin(chain) else 0), setup, minutes):
            return -1
    return _MOST_NEW_RUNS


@compiled
def _open_wish(chain: Chain) -> int:
    """Returns a product of which some is still wished for, or -1."""
    bench = chain.bench
    start = below(chain, bench.wish_count)
    for turn in range(bench.wish_count):
        wish = (start + turn) % bench.wish_count
        if bench.amounts[wish] > 0:
            return bench.wished[wish]
    return -1


@compiled
def _minutes_for_wishes(chain: Chain, number: int, is_last: bool) -> int:
    """A run ends when its first wish is done, unless the rest is not worth another run."""
    bench, setup = chain.bench, chain.setups.all[number]
    first, last = math.inf, 0.0
    for wish in range(bench.wish_count):
        rate = rate_of(chain, number, bench.wished[wish])
        if rate and bench.amounts[wish] > 0:
            first = min(first, bench.amounts[wish] / rate)
            last = max(last, bench.amounts[wish] / rate)
    worth_a_run = (setup.changeover + setup.min_run) * 2 * share(chain)
    minutes = last if is_last or last - first < worth_a_run else first
    return max(math.ceil(min(minutes, 1e15)), 1)
