"""Which runs and jobs make each order's goods. First in is first out, in queues and in stock."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result
from mbptm.schedule.rules.finishing import good_output

OPENING_STOCK = -1
"""Stands for the run that made goods which were in stock at the start."""
ARRIVAL = -2
"""Stands for the run that made goods which were extruded before the start, and arrive later."""


class _Lot(NamedTuple):
    """Goods of one product that enter the stock together."""

    ready: int
    """The day on which they do."""
    run: int
    """The position of the run that makes them, or `OPENING_STOCK` or `ARRIVAL`."""
    amount: int
    finished_before: int | None = None
    """The product's goods that have left its last step before these, if these come from there."""


class _Share(NamedTuple):
    """The part of a lot that goes to one order: from `start` to `end` within the lot."""

    order: int
    lot: _Lot
    start: int
    end: int


def sources(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns which runs make each order's goods.

    The columns are an order's `row`, a `run` that makes some of it, and the day on which that
    run's goods are `ready`. The run and the day are positions.
    """
    rows = {
        (plant.book.row[order], lot.run, lot.ready) for order, lot, *_ in _shares(plant, result)
    }
    return pd.DataFrame(sorted(rows), columns=["row", "run", "ready"], dtype=int)


def jobs_for_orders(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns which jobs work each order's film: the order's `row`, a `step` and a `day`."""
    routes = plant.routes
    # A step's film comes behind all that waited at the later steps from the start.
    passed = np.cumsum(result.worked, axis=1)
    for position, step in enumerate(routes.steps):
        passed[position] += routes.arriving[position + 1 : position + 1 + step.to_go].sum()
        passed[position] = good_output(passed[position], plant.finishing.of(step.product))
    rows = set()
    for order, lot, start, end in _shares(plant, result):
        if lot.finished_before is None:
            continue
        product = plant.book.product[order]
        for position in routes.of_product(product):
            worked = good_output(result.worked[position], plant.finishing.of(product))
            ends = passed[position]
            begins_in_time = ends - worked < lot.finished_before + end
            is_for_it = (worked > 0) & begins_in_time & (ends > lot.finished_before + start)
            rows |= {(plant.book.row[order], position, day) for day in np.flatnonzero(is_for_it)}
    return pd.DataFrame(sorted(rows), columns=["row", "step", "day"], dtype=int)


def _shares(plant: ScaledPlant, result: Result) -> Iterator[_Share]:
    book = plant.book
    lots = _lots(plant, result)
    # Think of a product's goods as one line, on which its lots lie end to end.
    lot_ends = [list(accumulate(lot.amount for lot in its_lots)) for its_lots in lots]
    leaving = result.flows.delivered + result.flows.shipped
    gone: Ints = np.cumsum(leaving, axis=1) - leaving  # Before each day, by product and day.
    received = -np.diff(result.rests[COUNTED], prepend=book.parts[COUNTED, :, None])

    def place_in_queue(delivery: list[int]) -> tuple[int, int]:
        order, _ = delivery
        return result.complete[order], book.tier[COUNTED, order]

    for order, day in sorted(np.argwhere(received > 0).tolist(), key=place_in_queue):
        product = book.product[order]
        start = gone[product, day]
        end = gone[product, day] = start + received[order, day]
        ends = lot_ends[product]
        reached = slice(bisect_right(ends, start), bisect_left(ends, end) + 1)
        for lot, lot_end in zip(lots[product][reached], ends[reached], strict=True):
            lot_start = lot_end - lot.amount
            yield _Share(order, lot, max(start - lot_start, 0), min(end, lot_end) - lot_start)


def _lots(plant: ScaledPlant, result: Result) -> list[list[_Lot]]:
    """Returns each product's goods in the order in which they enter the stock."""
    extruded: list[list[_Lot]] = [[] for _ in plant.products]
    for position, run in enumerate(result.runs):
        if not run.minutes:
            continue
        for product in dict.fromkeys(run.setup.products):
            made = run.setup.rate_of(product) * run.minutes
            good = good_output(made, plant.finishing.of(product))
            ready = int(plant.ready_days[product, run.day])
            extruded[product].append(_Lot(ready, position, good))
    lots = [[_Lot(0, OPENING_STOCK, amount)] for amount in plant.stores.opening_stock.tolist()]
    for product, day in np.argwhere(plant.arrivals > 0).tolist():
        lots[product].append(_Lot(day, ARRIVAL, plant.arrivals[product, day]))
    for product, film in enumerate(extruded):
        has_steps = plant.routes.has_steps[product]
        lots[product] += _finished_lots(plant, result, product, film) if has_steps else film
    return [sorted(its_lots, key=lambda lot: lot.ready) for its_lots in lots]


def _finished_lots(
    plant: ScaledPlant, result: Result, product: int, extruded: list[_Lot]
) -> Iterator[_Lot]:
    """Yields the goods that leave the product's last step, by day and by the run of their film."""
    finishing = plant.finishing.of(product)
    route = plant.routes.of_product(product)
    waiting = good_output(plant.routes.arriving[route].sum(), finishing)
    film = iter([_Lot(0, ARRIVAL, waiting), *extruded])
    run = left_of_run = finished = 0
    for day, goods in enumerate(good_output(result.worked[route[-1]], finishing).tolist()):
        by_tonight = finished + goods
        while finished < by_tonight:
            while not left_of_run:
                _, run, left_of_run, _ = next(film)
            amount = min(left_of_run, by_tonight - finished)
            yield _Lot(day, run, amount, finished)
            finished += amount
            left_of_run -= amount
