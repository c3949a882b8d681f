"""Each order in a schedule: when it is served, from which runs, and whether it had a chance."""

from bisect import bisect_left, bisect_right

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Ints
from mbptm.base.settings import GRAMS
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result

OPENING_STOCK = -1
"""In place of the run that makes an order's goods."""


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
    most = plant.stores.opening_stock[:, None] + plant.top_rates.T @ np.cumsum(
        plant.available, axis=1
    )
    return (book.due < 0) | (book.parts[COUNTED] > most[book.product, book.day])


def pieces(
    plant: Plant, products: "pd.Series[str]", amounts: "pd.Series[float]"
) -> "pd.Series[float]":
    """Returns the amounts as numbers of pieces, or NaN where the product has no piece weight."""
    listed = plant.tables["products"].set_index("product").reindex(columns=["piece_weight"])
    grams = products.map(listed["piece_weight"]).astype(float)
    return (amounts * GRAMS.get(plant.unit, np.nan) / grams.where(grams > 0)).round()


def sources(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns pairs of an order's `row` and the position of a `run` that makes some of it.

    What was made first leaves the stock first.
    """
    book, flows = plant.book, result.flows
    makers: list[list[int]] = [[OPENING_STOCK] for _ in plant.products]
    made: list[list[int]] = [[opening] for opening in plant.stores.opening_stock.tolist()]
    for position, run in enumerate(result.runs):
        for product in dict.fromkeys(run.setup.products if run.minutes else ()):
            makers[product].append(position)
            made[product].append(made[product][-1] + run.setup.rate_of(product) * run.minutes)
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
        pairs |= {(book.row[order], run) for run in makers[product][first : last + 1]}
    return pd.DataFrame(sorted(pairs), columns=["row", "run"], dtype=int)
