"""Moves that change how long runs last, and which order gets their goods first."""

import math

from mbptm.schedule.rules.finishing import film_day, output_for, ready_day
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin, offset, some
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_product_of,
    any_run,
    lengthen,
    needy_product,
    rate_of,
    run_making,
    take_out,
)
from mbptm.schedule.search.annealing.records import Chain, Line
from mbptm.schedule.search.annealing.timing import end_of
from mbptm.schedule.search.annealing.trial import move_order, open_line, touch

_ORDERS_LOOKED_AT = 3
_MOST_MINUTES = 1e15


@compiled
def lack_of_an_order(chain: Chain, product: int, earliest: int) -> tuple[int, float]:
    """Returns the day to extrude one of the product's orders by, and the output that it lacks.

    It is the neediest of a few, and may have output to spare. No day is before `earliest`.
    """
    facts, levels = chain.plant.products[product], chain.schedule.levels[product]
    last_day = chain.plant.day_count - 1
    first = below(chain, facts.orders)
    end = min(first + 1 + below(chain, _ORDERS_LOOKED_AT), facts.orders)
    in_full, needed = coin(chain), 0.0
    found_day, found = last_day, 0.0
    for turn in range(end):
        order = chain.plant.orders[chain.schedule.sequence[facts.first_order + turn]]
        needed += order.amount if in_full else order.counted
        day = min(max(order.due, ready_day(earliest, facts)), last_day)
        if turn == first or (turn > first and found <= 0 and needed - levels.covered[day] > found):
            found_day, found = day, needed - levels.covered[day]
    # The minimum stock is like a last order.
    if not facts.orders or (facts.min_stock and found <= 0 and levels.excess < 0):
        return max(film_day(last_day, facts), earliest), -levels.excess
    return max(film_day(found_day, facts), earliest), output_for(found, facts)


@compiled
def minutes_for(amount: float, rate: float) -> int:
    """Returns the whole minutes that make at least this amount, which may be below 0."""
    return math.ceil(min(max(amount / rate, -_MOST_MINUTES), _MOST_MINUTES))


@compiled
def resize(chain: Chain) -> bool:
    """A run gets longer or shorter, and another run of one of its products may make up for that."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    product = any_product_of(chain, line.runs[place])
    rate = rate_of(chain, line.runs[place].setup, product)
    minutes = _change_of_minutes(chain, line, place, product)
    if not minutes:
        return False
    other_extruder, other = run_making(chain, product, extruder, place) if coin(chain) else (0, -1)
    count = line.count
    lengthen(line, place, minutes)
    if other != NOWHERE:
        other -= count - line.count if other_extruder == extruder and other > place else 0
        _make_up_for(chain, other_extruder, other, product, minutes * rate)
    return True


@compiled
def _change_of_minutes(chain: Chain, line: Line, place: int, product: int) -> int:
    """Most changes end just where an order, the product's need, a day or a pause does."""
    run = line.runs[place]
    rate = rate_of(chain, run.setup, product)
    kind = below(chain, 8)
    minutes = some(chain, run.minutes) * (1 if coin(chain) else -1)
    if kind < 2:
        minutes = minutes_for(lack_of_an_order(chain, product, run.day)[1], rate)
    elif kind < 4:
        minutes = minutes_for(-chain.schedule.levels[product].excess, rate)
    elif kind == 4:
        pause = line.runs[place + 1].start - end_of(run)
        day_start = chain.plant.extruders[line.extruder].starts[run.last_day]
        minutes = (
            (pause if coin(chain) else some(chain, pause)) if pause else day_start - end_of(run)
        )
    return max(minutes, -run.minutes)


@compiled
def _make_up_for(chain: Chain, extruder: int, place: int, product: int, gained: float) -> None:
    """Resizes a run so that the product's output is as before, or just what is wanted."""
    line = open_line(chain, extruder)
    excess = chain.schedule.levels[product].excess
    gained += excess if excess > 0 and chain.plant.serves_whole_orders else 0
    lengthen(line, place, minutes_for(-gained, rate_of(chain, line.runs[place].setup, product)))


@compiled
def remove(chain: Chain) -> bool:
    """A run goes, and other runs of its products may make what it made."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    setup, minutes = chain.setups.all[line.runs[place].setup], line.runs[place].minutes
    take_out(line, place, 1)
    for at in range(setup.first_output, setup.first_output + setup.outputs if coin(chain) else 0):
        output = chain.setups.outputs[at]
        other_extruder, other = run_making(chain, output.product, NOWHERE, NOWHERE)
        if other != NOWHERE and chain.trial.line_count < len(chain.trial.lines):
            _make_up_for(chain, other_extruder, other, output.product, -minutes * output.rate)
    return True


@compiled
def reorder(chain: Chain) -> bool:
    """One of a product's orders gets its goods sooner or later than some others."""
    product = needy_product(chain) if coin(chain) else below(chain, chain.plant.product_count)
    facts, trial = chain.plant.products[product], chain.trial
    source = below(chain, facts.orders)
    target = below(chain, facts.orders) if coin(chain) else source + offset(chain)
    if target == source or not 0 <= target < facts.orders:
        return False
    trial.moved_from, trial.moved_to = facts.first_order + source, facts.first_order + target
    move_order(chain, trial.moved_from, trial.moved_to)
    touch(chain, product)
    extruder, place = run_making(chain, product, NOWHERE, NOWHERE)
    if place != NOWHERE and chance(chain, 1 / 3):
        line = open_line(chain, extruder)
        lack = lack_of_an_order(chain, product, line.runs[place].day)[1]
        lengthen(line, place, minutes_for(lack, rate_of(chain, line.runs[place].setup, product)))
    return True
