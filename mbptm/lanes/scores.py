"""The one-batch model for many layouts at once. It gives what `solve` gives for each.

Inside this module, arrays have a row a lane and a column a layout, so that every step works on
long, unbroken rows. Amounts are in ticks, and rates in ticks a minute.
"""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import INT64_ROOM, SHOWN_DECIMALS, Flags, Ints
from mbptm.base.problems import refusal
from mbptm.batch.scaled import NO_LIMIT, Scaled

_ENDLESS = int(INT64_ROOM)
"""The minutes that stand for "nothing stops this layout"."""
_FLOAT_MARGIN = 1e-9
"""The share by which an estimate in floats may fall short of the exact number."""


class LayoutScores(NamedTuple):
    """The results of the layouts that can reach the bar, with one entry each."""

    kept: Ints
    """The layout's position among those that were given."""
    served: Ints
    """The ticks of demand that it serves."""
    time: Ints
    """The whole minutes for which it runs."""


class _SharedRoom(NamedTuple):
    """A total, into which the lanes overflow."""

    free: Ints
    """What each lane's product can make before it needs the room, or `NO_LIMIT`."""
    room: int


def scores(
    batch: Scaled, products: Ints, lane_rates: Ints, bar: int, most: Ints | None = None
) -> LayoutScores:
    """Returns how long each layout runs, and how much demand it serves.

    Args:
        batch: The demand and the limits of all products. Its rates are not used.
        products: The batch's row of each lane's product, by layout and lane. A product's lanes
            lie side by side.
        lane_rates: The ticks that each lane makes in a minute, by layout and lane.
        bar: The ticks to serve. Layouts that clearly cannot are left out.
        most: A time limit for each layout, in place of the batch's.

    Raises:
        InputError: Nothing limits one of the layouts.
    """
    products = products.T.copy()
    rates = joined(products, lane_rates.T.copy())
    time = _time_without_totals(batch, products, rates, most)
    demand = _only(batch.demand[products], rates > 0)

    kept = _that_may_reach(bar, rates, demand, time)
    products = products[:, kept]
    rates = rates[:, kept]
    demand = demand[:, kept]
    time = time[kept]

    shared_rooms = _shared_rooms(batch, products)
    for shared in shared_rooms:
        can_overflow = (rates > 0) & (shared.free != NO_LIMIT)
        time = np.minimum(time, _full_at(shared, rates, can_overflow))
    if (time == _ENDLESS).any():
        raise refusal("unbounded")
    largest_output = float(rates.max(initial=0)) * float(time.max(initial=0)) * len(rates)
    if largest_output > INT64_ROOM:
        rates = rates.astype(object)
    for shared in shared_rooms:
        time = _longest(shared, rates, time)

    grain = _grain(batch, products, lane_rates[kept].T)
    output = rates * time // grain * grain
    return LayoutScores(kept, np.minimum(output, demand).sum(axis=0), time)


def joined(products: Ints, rates: Ints) -> Ints:
    """Moves each product's whole rate to its last lane, and leaves 0 on its others.

    Both arrays are by lane and layout. `rates` is changed in place, and returned.
    """
    for lane in range(1, len(products)):
        is_same_product = products[lane] == products[lane - 1]
        moved = _only(rates[lane - 1], is_same_product)
        rates[lane] += moved
        rates[lane - 1] -= moved
    return rates


def _only(values: Ints, flags: Flags) -> Ints:
    """Returns `np.where(flags, values, 0)`, as a product, which needs no branch for each lane."""
    return values * flags


def _time_without_totals(batch: Scaled, products: Ints, rates: Ints, most: Ints | None) -> Ints:
    """Returns the minutes that the time limit and the products' own space allow each layout."""
    if most is None:
        time_limit = _ENDLESS if batch.max_time == NO_LIMIT else batch.max_time
        most = np.full(products.shape[1], time_limit)
    most_output = _free(batch, batch.outlet_limit, batch.stock_limit)[products]
    can_fill = (rates > 0) & (most_output != NO_LIMIT)
    lane_times = np.where(can_fill, most_output // np.maximum(rates, 1), _ENDLESS)
    return np.minimum(most, lane_times.min(axis=0))


def _that_may_reach(bar: int, rates: Ints, demand: Ints, time: Ints) -> Ints:
    """Returns the positions of the layouts that would serve `bar` if they ran for `time`."""
    output = rates.astype(float) * time.astype(float)
    most_served = np.minimum(output, demand.astype(float)).sum(axis=0)
    may_reach = most_served >= bar * (1 - _FLOAT_MARGIN)
    # A layout without a bound stays, so that it is refused if the totals give it none either.
    return np.flatnonzero(may_reach | (time == _ENDLESS))


def _shared_rooms(batch: Scaled, products: Ints) -> list[_SharedRoom]:
    """Returns the conditions on both totals together and on each alone, where those are set."""
    conditions = (
        (batch.demand, [batch.outlet_total, batch.stock_total]),
        (_free(batch, batch.stock_limit), [batch.outlet_total]),
        (_free(batch, batch.outlet_limit), [batch.stock_total]),
    )
    return [
        _SharedRoom(free[products], sum(totals))
        for free, totals in conditions
        if NO_LIMIT not in totals
    ]


def _free(batch: Scaled, *limits: Ints) -> Ints:
    """Returns what each product can make for its demand and `limits`, or `NO_LIMIT`."""
    is_unlimited = np.any([limit == NO_LIMIT for limit in limits], axis=0)
    return np.where(is_unlimited, NO_LIMIT, sum(limits, start=batch.demand))


def _full_at(shared: _SharedRoom, rates: Ints, counted: Flags) -> Ints:
    """Returns each layout's minutes until the room is full, if the counted lanes overflow.

    Counting any lanes as overflowing from the start gives an upper bound on the time.
    """
    rate = _only(rates, counted).sum(axis=0)
    room = shared.room + _only(shared.free, counted).sum(axis=0)
    return np.where(rate > 0, room // np.maximum(rate, 1), _ENDLESS)


def _longest(shared: _SharedRoom, rates: Ints, time: Ints) -> Ints:
    """Returns each layout's most minutes, up to `time`, that do not overfill the room.

    Newton's method, as for one batch: count only the lanes that overflow by the bound.
    """
    while True:
        overflowing = (rates * time > shared.free) & (shared.free != NO_LIMIT)
        bound = _full_at(shared, rates, overflowing)
        if not (bound < time).any():
            return time
        time = np.minimum(time, bound)


def _grain(batch: Scaled, products: Ints, lane_rates: Ints) -> Ints | int:
    """Returns the ticks to a multiple of which `solve` would round each layout's output down.

    That is the last decimal of the layout's own numbers, and `batch` may have more decimals.
    """
    coarsest = batch.steps_per_unit // 10**SHOWN_DECIMALS
    if batch.step == 1 or coarsest == 1:
        return batch.step
    # All of these are in steps. A rate's ticks a minute are its steps an hour.
    rooms = (batch.demand, batch.outlet_limit, batch.stock_limit)
    numbers = [np.maximum(room[products], 0) // batch.step for room in rooms]
    numbers.append(lane_rates)
    totals = [max(total, 0) // batch.step for total in (batch.outlet_total, batch.stock_total)]

    grain = np.ones(products.shape[1], dtype=np.int64)
    power = 10
    while power <= coarsest and all(total % power == 0 for total in totals):
        divides = [(values % power == 0).all(axis=0) for values in numbers]
        grain = np.where(np.all(divides, axis=0), power, grain)
        power *= 10
    return grain * batch.step
