"""Each order in a schedule: when it is served, and whether it had a chance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Ints
from mbptm.base.settings import GRAMS
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, earliest_supply
from mbptm.schedule.rules.finishing import film_day


def order_table(plant: Plant, scaled: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns the table `Schedule.orders`, which has the orders by their row from 0.

    A rest within the tolerance is no order any more. An order without a number gets its row's.
    """
    orders = plant.tables["orders"].loc[scaled.book.row]
    numbers = pd.Series(orders.index + 1, index=orders.index).astype("str")
    if "order" in orders:
        numbers = orders["order"].where(orders["order"] != "", numbers)
    complete = pd.Series(scaled.days).reindex(result.complete).array
    table = orders[["product", "date", "demand"]].assign(complete=complete)
    table.insert(0, "order", numbers)
    table = table.join(orders.filter(["customer", "priority"]))
    return table[scaled.book.parts[COUNTED] > 0].sort_index()


def lacking(scaled: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns what each order lacks beyond the tolerance, by its row and in the plant's unit.

    `late` is what it lacks on its `day`, and `open` what it lacks at the end. `is_hopeless` says
    that no schedule could have the order on time.
    """
    book = scaled.book
    rests = result.rests[COUNTED] / scaled.per_unit
    on_its_day = rests[np.arange(len(rests)), book.day]
    table = pd.DataFrame({"late": on_its_day, "open": rests[:, -1]}, book.row, dtype=float)
    return table.assign(day=scaled.days[book.day], is_hopeless=_is_hopeless(scaled))


def most_goods(plant: ScaledPlant) -> Ints:
    """Returns the ticks that no schedule exceeds for orders up to a day, by product and day.

    They are the stock, the arrivals, and what all extruders make of nothing else at their best.
    """
    top_production = plant.top_rates.T @ plant.available
    supply = earliest_supply(plant, top_production)
    return plant.stores.opening_stock[:, None] + np.cumsum(supply, axis=1)


def _is_hopeless(plant: ScaledPlant) -> Flags:
    """Says for each order whether it is overdue, or more than all extruders can make in time."""
    book = plant.book
    is_too_large = book.parts[COUNTED] > most_goods(plant)[book.product, book.day]
    return (book.due < 0) | is_too_large


def late_by_lead(plant: ScaledPlant) -> Flags:
    """Says for each order whether only its lead days keep a run from serving it in time."""
    book = plant.book
    finishing = plant.finishing
    at_once = finishing._replace(lead_days=np.zeros_like(finishing.lead_days))
    without_lead = replace(plant, finishing=at_once)
    is_too_soon = film_day(book.due, finishing.of(book.product)) < 0
    return (is_too_soon | _is_hopeless(plant)) & ~_is_hopeless(without_lead)


def pieces(
    plant: Plant, products: "pd.Series[str]", amounts: "pd.Series[float]"
) -> "pd.Series[float]":
    """Returns the amounts as numbers of pieces, or NaN where the product has no piece weight."""
    table = plant.tables["products"].set_index("product").reindex(columns=["piece_weight"])
    grams_a_piece = products.map(table["piece_weight"]).astype(float)
    grams = amounts * GRAMS.get(plant.unit, np.nan)
    return (grams / grams_a_piece.where(grams_a_piece > 0)).round()
