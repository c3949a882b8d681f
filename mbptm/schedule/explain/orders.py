"""Each order in a schedule: when it is served, from which runs, and whether it had a chance."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Ints
from mbptm.base.settings import GRAMS
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, supply_of
from mbptm.schedule.rules.finishing import film_day, good_output

OPENING_STOCK, ARRIVAL = -1, -2
"""In place of the run that makes an order's goods."""


class _Lot(NamedTuple):
    ready: int
    run: int
    amount: int


def order_table(plant: Plant, scaled: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns the orders by their row from 0. A rest within the tolerance is no order any more."""
    own = plant.tables["orders"].loc[scaled.book.row]
    numbers = pd.Series(own.index + 1, index=own.index).astype("str")
    complete = pd.Series(scaled.days).reindex(result.complete).array
    table = own[["product", "date", "demand"]].assign(complete=complete)
    if "order" in own:
        numbers = own["order"].where(own["order"] != "", numbers)
    table.insert(0, "order", numbers)
    table = table.join(own.filter(["customer", "priority"]))
    return table[scaled.book.parts[COUNTED] > 0].sort_index()


def lacking(scaled: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns by row, beyond the tolerance: what is `late` on its `day`, and `open` at the end.

    `is_hopeless` says that no schedule could have the order on time.
    """
    book, rests = scaled.book, result.rests[COUNTED] / scaled.per_unit
    amounts = {"late": rests[np.arange(len(rests)), book.day], "open": rests[:, -1]}
    table = pd.DataFrame(amounts, book.row, dtype=float)
    return table.assign(day=scaled.days[book.day], is_hopeless=hopeless(scaled))


def hopeless(plant: ScaledPlant) -> Flags:
    """Says for each order whether it is overdue, or more than all extruders can make in time."""
    book = plant.book
    supply = supply_of(plant, plant.top_rates.T @ plant.available)
    most = plant.stores.opening_stock[:, None] + np.cumsum(supply, axis=1)
    return (book.due < 0) | (book.parts[COUNTED] > most[book.product, book.day])


def late_by_lead(plant: ScaledPlant) -> Flags:
    """Says for each order whether only its lead days keep a run from serving it in time."""
    book, finishing = plant.book, plant.finishing
    at_once = replace(plant, finishing=finishing._replace(lead_days=0 * finishing.lead_days))
    is_too_soon = film_day(book.due, finishing.of(book.product)) < 0
    return (is_too_soon | hopeless(plant)) & ~hopeless(at_once)


def pieces(
    plant: Plant, products: "pd.Series[str]", amounts: "pd.Series[float]"
) -> "pd.Series[float]":
    """Returns the amounts as numbers of pieces, or NaN where the product has no piece weight."""
    listed = plant.tables["products"].set_index("product").reindex(columns=["piece_weight"])
    grams = products.map(listed["piece_weight"]).astype(float)
    return (amounts * GRAMS.get(plant.unit, np.nan) / grams.where(grams > 0)).round()


def _lots(plant: ScaledPlant, result: Result) -> list[list[_Lot]]:
    """Returns each product's goods in the order in which they enter the stock."""
    lots = [[_Lot(0, OPENING_STOCK, amount)] for amount in plant.stores.opening_stock.tolist()]
    for product, day in np.argwhere(plant.arrivals > 0).tolist():
        lots[product].append(_Lot(day, ARRIVAL, plant.arrivals[product, day]))
    for position, run in enumerate(result.runs):
        for product in dict.fromkeys(run.setup.products if run.minutes else ()):
            made = run.setup.rate_of(product) * run.minutes
            good = good_output(made, plant.finishing.of(product))
            lots[product].append(_Lot(int(plant.ready_days[product, run.day]), position, good))
    return [sorted(own, key=lambda lot: lot.ready) for own in lots]


def sources(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns an order's `row`, a `run` that makes some of it, and the day that is `ready`.

    The run and the day are positions. What entered the stock first leaves it first.
    """
    book, flows = plant.book, result.flows
    lots = _lots(plant, result)
    made = [list(accumulate(lot.amount for lot in own)) for own in lots]
    leaving = flows.delivered + flows.shipped
    gone: Ints = np.cumsum(leaving, axis=1) - leaving
    received = -np.diff(result.rests[COUNTED], prepend=book.parts[COUNTED, :, None])
    deliveries = np.argwhere(received > 0).tolist()
    deliveries.sort(key=lambda each: (result.complete[each[0]], book.tier[COUNTED, each[0]]))
    pairs = set()
    for order, day in deliveries:
        product = book.product[order]
        first = bisect_right(made[product], gone[product, day])
        gone[product, day] += received[order, day]
        last = bisect_left(made[product], gone[product, day])
        pairs |= {(book.row[order], lot.run, lot.ready) for lot in lots[product][first : last + 1]}
    return pd.DataFrame(sorted(pairs), columns=["row", "run", "ready"], dtype=int)
