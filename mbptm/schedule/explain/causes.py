"""The orders that a schedule serves late, and the cause that its figures show."""

from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Ints
from mbptm.schedule.explain.chances import Chance, Chances, goods_added_by
from mbptm.schedule.explain.orders import late_by_lead
from mbptm.schedule.explain.waits import Hold, Waits
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Result
from mbptm.schedule.rules.finishing import film_day

_COLUMNS = ["product", "date", "demand", "late", "days_late", "complete", "cause", "blocker"]


def late_amounts(plant: ScaledPlant, result: Result) -> Ints:
    """Returns the ticks that are not delivered when they fall due, by product and day.

    Tolerated parts do not count.
    """
    book = plant.book
    late = np.zeros_like(plant.demand)
    on_its_day = result.rests[COUNTED, np.arange(len(book.row)), book.day]
    np.add.at(late, (book.product, book.day), on_its_day)
    return late


def late_orders(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns the table `Schedule.late_orders`: a row for each product and day with a late amount.

    Its `complete` is empty if that amount is never delivered in full.
    """
    late = late_amounts(plant, result)
    chances = Chances(plant, result)
    waits = Waits(plant, result)
    complete = np.zeros(late.shape, np.int64)
    np.maximum.at(complete, (plant.book.product, plant.book.day), result.complete)
    is_by_lead = _is_late_by_lead(plant, result)
    products = plant.products.tolist()
    dates = [*plant.days, pd.NaT]
    rows: list[tuple[Any, ...]] = []
    for day, product in np.argwhere(late.T > 0).tolist():
        complete_day = int(complete[product, day])
        hold = waits.hold_of(product, day)
        cause, blocker = _cause(chances, result, hold, product, day, is_by_lead[product, day])
        rows.append(
            (
                products[product],
                dates[day],
                plant.demand[product, day] / plant.per_unit,
                late[product, day] / plant.per_unit,
                complete_day - day,
                dates[complete_day],
                cause,
                blocker,
            )
        )
    types = {"date": plant.days.dtype, "complete": plant.days.dtype, "blocker": "str"}
    return pd.DataFrame(rows, columns=_COLUMNS).astype(types)


def _is_late_by_lead(plant: ScaledPlant, result: Result) -> Flags:
    """Says, by product and day, whether lead days are the cause of each order that is late then."""
    book = plant.book
    has_other_cause = (result.complete > book.day) & ~late_by_lead(plant)
    is_by_lead = np.ones(plant.demand.shape, dtype=bool)
    is_by_lead[book.product[has_other_cause], book.day[has_other_cause]] = False
    return is_by_lead


def _cause(
    chances: Chances, result: Result, hold: Hold, product: int, day: int, is_by_lead: bool
) -> tuple[str, str | None]:
    """Returns why a product is late on a day, and the neighbour or the centre that blocks it.

    The cause is what would stop one more minute, or one more shortest run, by that day.
    """
    plant = chances.plant
    if not hold.has_film and not chances.can_make(product):
        return "no_batch", None
    if is_by_lead and not hold.has_film:
        return "lead_days", None
    if hold.lacks:
        return "centre_full", plant.routes.centres[max(hold.lacks).centre]
    if hold.has_film:
        has_own_limit = plant.stores.stock_limit[product] < plant.stores.plenty
        return ("own_room" if has_own_limit else "other"), None
    last_film_day = film_day(day, plant.finishing.of(product))
    if last_film_day < 0 and plant.routes.has_steps[product]:
        return "lead_days", None
    chance = _latest_with_time(chances, product, last_film_day)
    if not chance:
        return "extruders_full", None
    full_lanes, are_totals_full = _without_room(result, chances, chance)
    if are_totals_full:
        return "totals_full", None
    if neighbours := [lane for lane in full_lanes if lane != product]:
        return "neighbour_full", plant.products[neighbours[0]]
    return ("own_room" if full_lanes else "other"), None


def _latest_with_time(chances: Chances, product: int, last_day: int) -> Chance | None:
    """Returns the latest chance to make more of the product for which an extruder has time."""
    longer = list(chances.longer_runs(product, last_day))
    could_have_time = chances.could_have_time(product)[:, : max(last_day + 1, 0)]
    for day in np.flatnonzero(could_have_time.any(axis=0))[::-1].tolist():
        for extruder in np.flatnonzero(could_have_time[:, day]).tolist():
            running = [run for run in longer if run.day == day and run.setup.extruder == extruder]
            for chance in running or chances.new_runs(product, day, extruder):
                if chances.free[extruder, day] >= _least_minutes(chances.plant, chance):
                    return chance
    return None


def _least_minutes(plant: ScaledPlant, chance: Chance) -> int:
    """Returns the fewest minutes, changeover included, with which the search would take it."""
    needs = chance.needs
    is_restart = needs.goes_on and not chance.is_scheduled
    if is_restart:
        return needs.changeover + plant.clocks[chance.setup.extruder].least_restart[chance.day]
    return needs.changeover + needs.in_all


def _without_room(result: Result, chances: Chances, chance: Chance) -> tuple[list[int], bool]:
    """Returns the lanes that could not hold the extra output, and whether the totals could not.

    Arrays are by the chance's products, and by the days from the chance's on.
    """
    plant = chances.plant
    flows = result.flows
    stores = plant.stores
    day = chance.day
    lanes, added = goods_added_by(plant, Run(day, chance.setup, chance.needs.in_all))
    extra = added[:, day:]
    lost_sales = np.cumsum(plant.sales[lanes, day:] - flows.sold[lanes, day:], axis=1)
    to_hold = np.maximum(extra - flows.backlog[lanes, day:] - lost_sales, 0)

    stock = flows.stock[:, day:]
    outlet = flows.outlet[:, day:]
    all_stock_room = chances.stock_room[day:]
    all_outlet_room = chances.outlet_room[day:]
    stock_room = np.minimum(stores.stock_limit[lanes, None] - stock[lanes], all_stock_room)
    outlet_room = np.minimum(stores.outlet_limit[lanes, None] - outlet[lanes], all_outlet_room)
    to_hold[plant.routes.has_steps[lanes]] = 0  # Such film can wait.
    is_full = (to_hold > stock_room + outlet_room).any(axis=1)
    are_totals_full = (to_hold.sum(axis=0) > all_stock_room + all_outlet_room).any()
    return lanes[is_full].tolist(), bool(are_totals_full)
