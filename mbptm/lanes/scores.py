"""The one-batch model for many layouts at once. It gives what `solve` gives for each."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import INT64_ROOM, SHOWN_DECIMALS, Ints
from mbptm.base.problems import refusal
from mbptm.batch.scaled import NO_LIMIT, Scaled

_ENDLESS = int(INT64_ROOM)


class Scores(NamedTuple):
    kept: Ints
    """The positions of the layouts that can reach the bar."""
    served: Ints
    time: Ints


def scores(
    batch: Scaled, products: Ints, lane_rates: Ints, bar: int, most: Ints | None = None
) -> Scores:
    """`products` and `lane_rates`, in ticks a minute, have a row a layout and a column a lane.

    A product's lanes lie side by side. Layouts that cannot serve `bar` ticks are left out.
    `most` is a time limit for each layout, in place of the batch's.
    """
    # With a row for each lane, every step works on long, unbroken arrays.
    products, rates = products.T.copy(), joined(products.T, lane_rates.T.copy())
    time = np.full(products.shape[1], _ENDLESS if batch.max_time == NO_LIMIT else batch.max_time)
    time = time if most is None else most
    own_room = _free(batch, batch.outlet_limit, batch.stock_limit)[products]
    running = (rates > 0) & (own_room != NO_LIMIT)
    time = np.minimum(
        time, np.where(running, own_room // np.maximum(rates, 1), _ENDLESS).min(axis=0)
    )
    demand = batch.demand[products] * (rates > 0)
    hoped = np.minimum(rates.astype(float) * time.astype(float), demand.astype(float)).sum(axis=0)
    kept = np.flatnonzero((hoped >= bar * (1 - 1e-9)) | (time == _ENDLESS))
    products, rates, demand, time = products[:, kept], rates[:, kept], demand[:, kept], time[kept]
    shared = [
        (free[products], sum(totals))
        for free, totals in (
            (batch.demand, [batch.outlet_total, batch.stock_total]),
            (_free(batch, batch.stock_limit), [batch.outlet_total]),
            (_free(batch, batch.outlet_limit), [batch.stock_total]),
        )
        if NO_LIMIT not in totals
    ]
    for free, room in shared:
        time = np.minimum(time, _full_at(rates, free, room, (rates > 0) & (free != NO_LIMIT)))
    if (time == _ENDLESS).any():
        raise refusal("unbounded")
    if float(rates.max(initial=0)) * float(time.max(initial=0)) * len(rates) > INT64_ROOM:
        rates = rates.astype(object)
    for free, room in shared:
        time = _longest(rates, free, room, time)
    grain = _grain(batch, products, lane_rates[kept].T)
    return Scores(kept, np.minimum(rates * time // grain * grain, demand).sum(axis=0), time)


def joined(products: Ints, rates: Ints) -> Ints:
    """Each product's whole rate on its last lane, and 0 on its others."""
    for lane in range(1, len(products)):
        moved = rates[lane - 1] * (products[lane] == products[lane - 1])
        rates[lane] += moved
        rates[lane - 1] -= moved
    return rates


def _free(batch: Scaled, *limits: Ints) -> Ints:
    """What each product can make before it needs other room."""
    unlimited = np.any([limit == NO_LIMIT for limit in limits], axis=0)
    return np.where(unlimited, NO_LIMIT, sum(limits, batch.demand))


def _full_at(rates: Ints, free: Ints, room: int, counted: Ints) -> Ints:
    """Counting any lanes as overflowing from the start gives an upper bound on the time."""
    rate = (rates * counted).sum(axis=0)
    return np.where(
        rate > 0, (room + (free * counted).sum(axis=0)) // np.maximum(rate, 1), _ENDLESS
    )


def _longest(rates: Ints, free: Ints, room: int, time: Ints) -> Ints:
    """Newton's method, as for one batch: count only the lanes that overflow by the bound."""
    while True:
        overflowing = (rates * time > free) & (free != NO_LIMIT)
        bound = _full_at(rates, free, room, overflowing)
        if not (bound < time).any():
            return time
        time = np.minimum(time, bound)


def _grain(batch: Scaled, products: Ints, lane_rates: Ints) -> Ints | int:
    """`solve` rounds output down to the last decimal that the layout's own numbers have."""
    spare = batch.per_unit // batch.step // 10**SHOWN_DECIMALS
    if batch.step == 1 or spare == 1:
        return batch.step
    rooms = [batch.demand, batch.outlet_limit, batch.stock_limit]
    numbers = [np.maximum(each[products], 0) // batch.step for each in rooms]
    totals = [max(each, 0) // batch.step for each in (batch.outlet_total, batch.stock_total)]
    grain, tried = np.ones(products.shape[1], dtype=np.int64), 10
    while tried <= spare and not any(total % tried for total in totals):
        divides = np.all(
            [(each % tried == 0).all(axis=0) for each in (*numbers, lane_rates)], axis=0
        )
        grain, tried = np.where(divides, tried, grain), tried * 10
    return grain * batch.step
