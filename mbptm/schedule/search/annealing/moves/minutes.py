"""Moves that change how long runs last, and which order gets their goods first."""

import math

from mbptm.schedule.rules.finishing import film_day, output_for, ready_day
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.building import MOST_MINUTES
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_product_of,
    any_run,
    lengthen,
    needy_or_any_product,
    run_making,
    take_out,
)
from mbptm.schedule.search.annealing.randomness import (
    chance,
    coin,
    random_below,
    random_offset,
    random_share,
    random_size,
)
from mbptm.schedule.search.annealing.records import OPEN_LINES, Chain, Line
from mbptm.schedule.search.annealing.setups import output_places, rate_of
from mbptm.schedule.search.annealing.timing import end_of
from mbptm.schedule.search.annealing.trial import move_order, open_line, touch

_ORDERS_LOOKED_AT = 3
_RESIZED_FOR_THE_ORDER = 1 / 3
"""The chance that `reorder` also fits a run's length to what an order then lacks."""

# A draw from 0 to 1 says where a resized run ends: the first of these that the draw is below.
_AT_AN_ORDER = 2 / 8
_AT_THE_PRODUCTS_NEED = 4 / 8
_AT_A_PAUSE_OR_DAY = 5 / 8


@compiled
def lack_of_an_order(chain: Chain, product_number: int, earliest: int) -> tuple[int, float]:
    """Returns the day to extrude one of the product's orders by, and the output that it lacks.

    It is the neediest of a few orders. If it has output to spare, its lack is below 0. No day is
    before `earliest`.
    """
    product = chain.data.products[product_number]
    levels = chain.current.levels[product_number]
    last_day = chain.data.day_count - 1
    first = random_below(chain, product.order_count)
    end = min(first + 1 + random_below(chain, _ORDERS_LOOKED_AT), product.order_count)
    in_full = coin(chain)
    needed = 0.0
    chosen_day = last_day
    chosen_lack = 0.0
    for step in range(end):
        order = chain.data.orders[chain.current.sequence[product.first_order + step]]
        needed += order.amount if in_full else order.counted
        if step < first:
            continue
        day = min(max(order.due, ready_day(earliest, product)), last_day)
        lack = needed - levels.covered[day]
        if step == first or (chosen_lack <= 0 and lack > chosen_lack):
            chosen_day = day
            chosen_lack = lack
    # The minimum stock is like a last order.
    lacks_only_stock = product.min_stock != 0 and chosen_lack <= 0 and levels.excess < 0
    if not product.order_count or lacks_only_stock:
        return max(film_day(last_day, product), earliest), -levels.excess
    return max(film_day(chosen_day, product), earliest), output_for(chosen_lack, product)


@compiled
def minutes_for(amount: float, rate: float) -> int:
    """Returns the whole minutes that make at least this amount, which may be below 0."""
    return math.ceil(min(max(amount / rate, -MOST_MINUTES), MOST_MINUTES))


@compiled
def resize(chain: Chain) -> bool:
    """Makes a run longer or shorter. Another run of one of its products may make up for that."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    product = any_product_of(chain, line.runs[place])
    rate = rate_of(chain, line.runs[place].setup, product)
    minutes = _change_of_minutes(chain, line, place, product)
    if not minutes:
        return False
    other_extruder = other = NOWHERE
    if coin(chain):
        other_extruder, other = run_making(chain, product, extruder, place)
    count_before = line.count
    lengthen(line, place, minutes)
    if other != NOWHERE:
        if other_extruder == extruder and other > place:
            other -= count_before - line.count
        _make_up_for(chain, other_extruder, other, product, minutes * rate)
    return True


@compiled
def _change_of_minutes(chain: Chain, line: Line, place: int, product: int) -> int:
    """Returns the minutes to add to a run. Below 0, they are to be taken off.

    Most changes end just where an order, the product's need, a day or a pause does.
    """
    run = line.runs[place]
    rate = rate_of(chain, run.setup, product)
    draw = random_share(chain)
    minutes = random_size(chain, run.minutes)
    if not coin(chain):
        minutes = -minutes
    if draw < _AT_AN_ORDER:
        _, lack = lack_of_an_order(chain, product, run.day)
        minutes = minutes_for(lack, rate)
    elif draw < _AT_THE_PRODUCTS_NEED:
        minutes = minutes_for(-chain.current.levels[product].excess, rate)
    elif draw < _AT_A_PAUSE_OR_DAY:
        pause = line.runs[place + 1].start - end_of(run)
        if pause:
            minutes = pause if coin(chain) else random_size(chain, pause)
        else:
            day_start = chain.data.extruders[line.extruder].starts[run.last_day]
            minutes = day_start - end_of(run)
    return max(minutes, -run.minutes)


@compiled
def _make_up_for(chain: Chain, extruder: int, place: int, product: int, gained: float) -> None:
    """Resizes a run so that the product's output is as before, or just what is wanted."""
    line = open_line(chain, extruder)
    excess = chain.current.levels[product].excess
    if excess > 0 and chain.data.serves_whole_orders:
        gained += excess
    rate = rate_of(chain, line.runs[place].setup, product)
    lengthen(line, place, minutes_for(-gained, rate))


@compiled
def remove(chain: Chain) -> bool:
    """Takes a run out. Half of the time, other runs of its products make what it made."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    setup = chain.setups.all[line.runs[place].setup]
    minutes = line.runs[place].minutes
    take_out(line, place, 1)
    if not coin(chain):
        return True
    for output_place in output_places(setup):
        output = chain.setups.outputs[output_place]
        other_extruder, other = run_making(chain, output.product, NOWHERE, NOWHERE)
        if other != NOWHERE and chain.trial.line_count < OPEN_LINES:
            _make_up_for(chain, other_extruder, other, output.product, -minutes * output.rate)
    return True


@compiled
def reorder(chain: Chain) -> bool:
    """Lets one of a product's orders get its goods sooner or later than some others."""
    product = needy_or_any_product(chain, 1 / 2)
    first_order = chain.data.products[product].first_order
    order_count = chain.data.products[product].order_count
    source = random_below(chain, order_count)
    target = random_below(chain, order_count) if coin(chain) else source + random_offset(chain)
    if target == source or not 0 <= target < order_count:
        return False
    trial = chain.trial
    trial.moved_from = first_order + source
    trial.moved_to = first_order + target
    move_order(chain, trial.moved_from, trial.moved_to)
    touch(chain, product)
    trial.rebooks_all = True
    extruder, place = run_making(chain, product, NOWHERE, NOWHERE)
    if place != NOWHERE and chance(chain, _RESIZED_FOR_THE_ORDER):
        line = open_line(chain, extruder)
        run = line.runs[place]
        _, lack = lack_of_an_order(chain, product, run.day)
        lengthen(line, place, minutes_for(lack, rate_of(chain, run.setup, product)))
    return True
