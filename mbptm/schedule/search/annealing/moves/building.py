"""Puts new setups together, lane by lane, so that layouts never need to be listed.

The chain's scratch space holds the lanes of one layout, and the *targets*: the amounts of products
that new runs are to make.
"""

import math

from mbptm.lanes.rates import converted_down, lane_grams
from mbptm.schedule.rules.changeovers import minutes_for_lot
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.places import any_of_film, put_in
from mbptm.schedule.search.annealing.randomness import chance, coin, random_below, random_share
from mbptm.schedule.search.annealing.records import (
    LANES,
    OUTPUTS,
    Chain,
    ExtruderData,
    Line,
    Node,
    SetupData,
)
from mbptm.schedule.search.annealing.setups import output_places, rate_of

NO_SETUP = -1
FAILED = -1
"""What `make_targets` returns in place of a number of runs."""
MOST_MINUTES = 1e15
"""A limit that keeps minutes within a whole number of 64 bits."""
_NO_PRODUCT = -1
_LANE_TRIES = 6
_MOST_NEW_RUNS = 3

# The chances that a web which is wide enough gets another lane.
_ONE_MORE_LANE = 0.7
_ONE_MORE_TARGET_LANE = 0.85


@compiled
def load_lanes(chain: Chain, run: Node) -> None:
    """Lays the lanes of a run in the scratch space, in place of those that were there."""
    scratch = chain.scratch
    scratch.lane_count = 0
    for output_place in output_places(chain.setups.all[run.setup]):
        output = chain.setups.outputs[output_place]
        for _ in range(min(output.lanes, LANES - scratch.lane_count)):
            add_lane(chain, output.product)


@compiled
def add_lane(chain: Chain, product: int) -> None:
    """Adds a lane to those in the scratch space."""
    chain.scratch.lanes[chain.scratch.lane_count] = product
    chain.scratch.lane_count += 1


@compiled
def drop_lane(chain: Chain) -> int:
    """Takes a random lane out of the scratch space, and returns its product."""
    scratch = chain.scratch
    lane = random_below(chain, scratch.lane_count)
    product = scratch.lanes[lane]
    scratch.lane_count -= 1
    scratch.lanes[lane] = scratch.lanes[scratch.lane_count]
    return product


@compiled
def _web(chain: Chain, extruder: ExtruderData) -> float:
    """Returns the width of the lanes in the scratch space, with the extruder's trim."""
    web = extruder.trim
    for lane in range(chain.scratch.lane_count):
        web += extruder.widths[chain.scratch.lanes[lane]]
    return web


@compiled
def _can_add(chain: Chain, extruder: ExtruderData, web: float, product: int) -> bool:
    """Says whether a lane of the product fits beside those in the scratch space.

    The last lane that the extruder allows must bring the web into its range.
    """
    lanes = chain.scratch.lane_count + 1
    wider = web + extruder.widths[product]
    if wider == web or wider > extruder.widest or lanes > extruder.most_lanes:
        return False
    return lanes < extruder.most_lanes or wider >= extruder.narrowest


@compiled
def add_any_lanes(chain: Chain, extruder_number: int, film: int, only_if_narrow: bool) -> None:
    """Adds random lanes of the film until the web is wide enough, and perhaps some more."""
    extruder = chain.data.extruders[extruder_number]
    web = _web(chain, extruder)
    for _ in range(_LANE_TRIES + extruder.most_lanes):
        is_enough = chain.scratch.lane_count > 0 and web >= extruder.narrowest
        if is_enough and (only_if_narrow or not chance(chain, _ONE_MORE_LANE)):
            return
        product = any_of_film(chain, film)
        if _can_add(chain, extruder, web, product):
            add_lane(chain, product)
            web += extruder.widths[product]


@compiled
def finished_layout(chain: Chain, extruder_number: int) -> int:
    """Returns the setup of the lanes in the scratch space, or `NO_SETUP` if they do not fit."""
    data = chain.data
    scratch = chain.scratch
    setups = chain.setups
    extruder = data.extruders[extruder_number]
    web = _web(chain, extruder)
    width_fits = extruder.narrowest <= web <= extruder.widest
    lanes_fit = 0 < scratch.lane_count <= extruder.most_lanes
    pool_has_room = chain.trial.new_setup_count < setups.free_count
    if not (width_fits and lanes_fit and pool_has_room):
        return NO_SETUP

    place = setups.free[setups.free_count - 1 - chain.trial.new_setup_count]
    setup = setups.all[place]
    setup.key = setup.output_count = 0
    setup.film = data.products[scratch.lanes[0]].film
    setup.changeover = extruder.changeover
    setup.min_run = extruder.min_run
    setup.web = extruder.trim_steps
    for lane in range(scratch.lane_count):
        product = scratch.lanes[lane]
        rate = _lane_rate(chain, extruder, web, product)
        if not rate or not _add_to_outputs(chain, setup, product, rate):
            return NO_SETUP
        setup.key += data.products[product].key
        setup.web += data.products[product].web_steps
    setup.lot_minutes = 0
    for output_place in output_places(setup):
        output = setups.outputs[output_place]
        for_its_lot = minutes_for_lot(data.products[output.product].min_lot, output.rate)
        setup.lot_minutes = max(setup.lot_minutes, for_its_lot)

    # A layout that a lock has listed is that batch.
    for listed in range(extruder.first_listed, extruder.first_listed + extruder.listed_count):
        if setups.all[listed].key == setup.key:
            return listed
    chain.trial.new_setup_count += 1
    return place


@compiled
def _lane_rate(chain: Chain, extruder: ExtruderData, web: float, product: int) -> float:
    """Returns the ticks a minute that one lane of the product makes in this web."""
    data = chain.data
    width = extruder.widths[product]
    grams = lane_grams(width, web, extruder.melted, extruder.hours, extruder.hauled[product])
    return converted_down(grams, data.rate_above, data.rate_below) * data.rate_ticks


@compiled
def _add_to_outputs(chain: Chain, setup: SetupData, product: int, rate: float) -> bool:
    """Adds one lane to what the setup makes. Says whether it had room for that product."""
    outputs = chain.setups.outputs
    place = setup.first_output
    end = setup.first_output + setup.output_count
    while place < end and outputs[place].product != product:
        place += 1
    if place == setup.first_output + OUTPUTS:
        return False
    output = outputs[place]
    if place == end:
        output.product = product
        output.lanes = 0
        output.rate = 0.0
        setup.output_count += 1
    output.lanes += 1
    output.rate += rate
    return True


@compiled
def _listed_batch(chain: Chain, extruder_number: int, product: int) -> int:
    """Returns one of the extruder's listed batches that has the product, or `NO_SETUP`."""
    extruder = chain.data.extruders[extruder_number]
    start = random_below(chain, extruder.listed_count)
    for step in range(extruder.listed_count):
        listed = extruder.first_listed + (start + step) % extruder.listed_count
        if rate_of(chain, listed, product):
            return listed
    return NO_SETUP


@compiled
def setup_with(chain: Chain, extruder_number: int, product: int) -> int:
    """Returns a setup that has the product, and lanes for the targets if it can, or `NO_SETUP`."""
    extruder = chain.data.extruders[extruder_number]
    fits_a_layout = extruder.widths[product] != 0
    if not fits_a_layout or (extruder.listed_count and coin(chain)):
        listed = _listed_batch(chain, extruder_number, product)
        if listed != NO_SETUP or not fits_a_layout:
            return listed
    chain.scratch.lane_count = 0
    add_lane(chain, product)
    _add_target_lanes(chain, extruder)
    film = chain.data.products[product].film
    add_any_lanes(chain, extruder_number, film, only_if_narrow=chain.scratch.target_count > 0)
    return finished_layout(chain, extruder_number)


@compiled
def _add_target_lanes(chain: Chain, extruder: ExtruderData) -> None:
    """Adds lanes of target products until the web is wide enough, and perhaps some more."""
    web = _web(chain, extruder)
    while web < extruder.narrowest or chance(chain, _ONE_MORE_TARGET_LANE):
        product = _slowest_target(chain, extruder, web)
        if product == _NO_PRODUCT:
            return
        add_lane(chain, product)
        web += extruder.widths[product]


@compiled
def _slowest_target(chain: Chain, extruder: ExtruderData, web: float) -> int:
    """Returns the product that fits and would take about the longest, or `_NO_PRODUCT`.

    If each lane goes to that one, all targets are done at about the same time.
    """
    scratch = chain.scratch
    film = chain.data.products[scratch.lanes[0]].film
    slowest = _NO_PRODUCT
    longest = 0.0
    for target in range(scratch.target_count):
        product = scratch.targets[target]
        is_of_film = chain.data.products[product].film == film
        if not is_of_film or not _can_add(chain, extruder, web, product):
            continue
        lanes = 1 / 2  # So a product without a lane takes long, but not for ever.
        for lane in range(scratch.lane_count):
            lanes += 1 if scratch.lanes[lane] == product else 0
        duration = scratch.amounts[target] / (lanes * extruder.widths[product])
        duration *= 1 / 2 + random_share(chain)
        if duration > longest:
            slowest = product
            longest = duration
    return slowest


@compiled
def add_target(chain: Chain, product: int, amount: float) -> None:
    """Adds to what the new runs are to make of a product."""
    scratch = chain.scratch
    for target in range(scratch.target_count):
        if scratch.targets[target] == product:
            scratch.amounts[target] += amount
            return
    if scratch.target_count < LANES:
        scratch.targets[scratch.target_count] = product
        scratch.amounts[scratch.target_count] = amount
        scratch.target_count += 1


@compiled
def target_output_of(chain: Chain, run: Node, minutes: int) -> None:
    """Adds what these minutes of a run make to the targets."""
    for output_place in output_places(chain.setups.all[run.setup]):
        output = chain.setups.outputs[output_place]
        add_target(chain, output.product, output.rate * minutes)


@compiled
def leave_excess_out(chain: Chain) -> None:
    """Takes what is made beyond all need off the targets: always for "on-time", else at random."""
    scratch = chain.scratch
    if chain.data.serves_whole_orders or coin(chain):
        for target in range(scratch.target_count):
            excess = chain.current.levels[scratch.targets[target]].excess
            scratch.amounts[target] -= max(excess, 0.0)


@compiled
def make_targets(chain: Chain, line: Line, place: int) -> int:
    """Inserts a few runs that make the targets at this place. Returns how many, or `FAILED`."""
    scratch = chain.scratch
    for count in range(_MOST_NEW_RUNS):
        product = _open_target(chain)
        if product == _NO_PRODUCT:
            return count
        setup = setup_with(chain, line.extruder, product)
        if setup == NO_SETUP:
            return FAILED
        is_last = count + 1 == _MOST_NEW_RUNS
        minutes = _minutes_for_targets(chain, setup, is_last)
        for target in range(scratch.target_count):
            scratch.amounts[target] -= minutes * rate_of(chain, setup, scratch.targets[target])
        # It goes after the other new runs, or before them.
        new_place = place + count if coin(chain) else place
        if not put_in(line, new_place, setup, minutes):
            return FAILED
    return _MOST_NEW_RUNS


@compiled
def _open_target(chain: Chain) -> int:
    """Returns a product of which some is still to be made, or `_NO_PRODUCT`."""
    scratch = chain.scratch
    start = random_below(chain, scratch.target_count)
    for step in range(scratch.target_count):
        target = (start + step) % scratch.target_count
        if scratch.amounts[target] > 0:
            return scratch.targets[target]
    return _NO_PRODUCT


@compiled
def _minutes_for_targets(chain: Chain, setup_number: int, is_last: bool) -> int:
    """Returns the minutes of a new run of this setup.

    It ends when its first target is done, unless the rest is not worth another run.
    """
    scratch = chain.scratch
    first_done = math.inf
    all_done = 0.0
    for target in range(scratch.target_count):
        rate = rate_of(chain, setup_number, scratch.targets[target])
        if rate and scratch.amounts[target] > 0:
            done = scratch.amounts[target] / rate
            first_done = min(first_done, done)
            all_done = max(all_done, done)
    setup = chain.setups.all[setup_number]
    worth_a_run = (
        (setup.changeover + max(setup.min_run, setup.lot_minutes)) * 2 * random_share(chain)
    )
    makes_all = is_last or all_done - first_done < worth_a_run
    minutes = all_done if makes_all else first_done
    return max(math.ceil(min(minutes, MOST_MINUTES)), 1)
