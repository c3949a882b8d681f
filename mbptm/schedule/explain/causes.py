"""The orders that a schedule serves late, and the cause that its figures show."""

from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.schedule.explain.chances import Chance, Chances
from mbptm.schedule.explain.orders import late_by_lead
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Result, production_of, supply_of
from mbptm.schedule.rules.finishing import film_day

COLUMNS = ["product", "date", "demand", "late", "days_late", "complete", "cause", "blocker"]


def late_amounts(plant: ScaledPlant, result: Result) -> Ints:
    """Returns by product and day what falls due and is not delivered, beyond the tolerance."""
    book, late = plant.book, np.zeros_like(plant.demand)
    on_its_day = result.rests[COUNTED, np.arange(len(book.row)), book.day]
    np.add.at(late, (book.product, book.day), on_its_day)
    return late


def late_orders(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns a row for each product and day with a late amount. It may never be `complete`."""
    late, chances = late_amounts(plant, result), Chances(plant, result)
    complete = np.zeros(late.shape, np.int64)
    np.maximum.at(complete, (plant.book.product, plant.book.day), result.complete)
    # The lead is the cause for a product and day only if it is for each order that is late then.
    is_by_lead = np.ones(late.shape, dtype=bool)
    has_other_cause = (result.complete > plant.book.day) & ~late_by_lead(plant)
    is_by_lead[plant.book.product[has_other_cause], plant.book.day[has_other_cause]] = False
    rows: list[tuple[Any, ...]] = []
    for day, product in np.argwhere(late.T > 0).tolist():
        done = int(complete[product, day])
        rows.append(
            (
                plant.products[product],
                plant.days[day],
                plant.demand[product, day] / plant.per_unit,
                late[product, day] / plant.per_unit,
                done - day,
                plant.days[done] if done < len(plant.days) else pd.NaT,
                *_cause(plant, result, chances, product, day, is_by_lead[product, day]),
            )
        )
    types = {"date": plant.days.dtype, "complete": plant.days.dtype, "blocker": "str"}
    return pd.DataFrame(rows, columns=COLUMNS).astype(types)


def _cause(
    plant: ScaledPlant, result: Result, chances: Chances, product: int, day: int, is_by_lead: bool
) -> tuple[str, str | None]:
    """Asks what would stop one more minute, or one more shortest run, by the order's day."""
    if not chances.can_make(product):
        return "no_batch", None
    if is_by_lead:
        return "lead_days", None
    chance = _latest_with_time(chances, product, film_day(day, plant.finishing.of(product)))
    if not chance:
        return "extruders_full", None
    full_lanes, are_totals_full = _without_room(plant, result, chance)
    if are_totals_full:
        return "totals_full", None
    if neighbours := [lane for lane in full_lanes if lane != product]:
        return "neighbour_full", plant.products[neighbours[0]]
    return ("own_room" if full_lanes else "other"), None


def _latest_with_time(chances: Chances, product: int, last_day: int) -> Chance | None:
    plant = chances.plant
    longer = list(chances.longer_runs(product, last_day))
    for day in range(last_day, -1, -1):
        has_time = (chances.free[:, day] > 0) & (plant.top_rates[:, product] > 0)
        for extruder in np.flatnonzero(has_time).tolist():
            there = [each for each in longer if (each.day, each.setup.extruder) == (day, extruder)]
            for chance in there or chances.new_runs(product, day, extruder):
                needs = chance.needs
                is_restart = needs.goes_on and not chance.is_there
                least = plant.clocks[extruder].least_restart[day] if is_restart else needs.least
                if chances.free[extruder, day] >= needs.changeover + least:
                    return chance
    return None


def _without_room(plant: ScaledPlant, result: Result, chance: Chance) -> tuple[list[int], bool]:
    """Returns the lanes that could not hold the extra output, and whether the totals could not."""
    flows, stores, day = result.flows, plant.stores, chance.day
    lanes = np.unique(chance.setup.products)
    more = production_of(plant, [Run(day, chance.setup, chance.needs.least)])
    extra = np.cumsum(supply_of(plant, more) - plant.arrivals, axis=1)[lanes, day:]
    stock, outlet = flows.stock[:, day:], flows.outlet[:, day:]
    unsold = np.cumsum((plant.sales[lanes] - flows.sold[lanes])[:, day:], axis=1)
    to_hold = np.maximum(extra - flows.backlog[lanes, day:] - unsold, 0)
    stock_room = stores.stock_total - stock.sum(axis=0)
    outlet_room = stores.outlet_total - outlet.sum(axis=0)
    in_stock = np.minimum(stores.stock_limit[lanes, None] - stock[lanes], stock_room)
    in_outlets = np.minimum(stores.outlet_limit[lanes, None] - outlet[lanes], outlet_room)
    is_full = (to_hold > in_stock + in_outlets).any(axis=1)
    return lanes[is_full].tolist(), bool((to_hold.sum(axis=0) > stock_room + outlet_room).any())
