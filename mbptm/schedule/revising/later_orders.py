"""The orders after the calendar's last day whose film cannot wait until then."""

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Floats, first_come
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.routes import minutes_of_centres, waits_at_a_centre
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.scaling import positions_among
from mbptm.schedule.plant.week import WEEKDAYS, Week
from mbptm.schedule.rules.centres import SECONDS_A_MINUTE, job_seconds
from mbptm.schedule.tracking.hours import week_of

_DAYS_AHEAD = 1500
"""The working days that are looked at. An order beyond them counts as due on the last."""
_NOISE = 1e-9


def orders_needing_film(plant: Plant) -> pd.DataFrame:
    """Returns the orders due after the last day whose film could not all be extruded after it.

    The later orders take their turn on the extruders, in the hours of the usual week. Each runs
    at its top rate, after one changeover, and must end its lead days before it is due. Each further
    film on an extruder takes its shortest change once. They take their turn at the centres too.
    """
    tables = all_tables(plant)
    orders = tables["orders"]
    last_day = tables["calendar"]["date"].max()
    later = orders[(orders["date"] > last_day) & (orders["demand"] > 0)]
    if later.empty:
        return later
    later = later.sort_values("date", kind="stable")
    scaled = ScaledPlant.of(plant)
    week = week_of(plant)
    coming = pd.DatetimeIndex(week.days_after(last_day.date(), _DAYS_AHEAD))
    products = positions_among(scaled.products, later["product"].tolist())
    working_days = coming.searchsorted(later["date"], side="right")
    film_days = np.maximum(working_days - scaled.finishing.lead_days[products], 0)
    minutes_in_time = _minutes_within(scaled, week, coming)[film_days]
    film = _film_of(plant, scaled, later)
    rates = scaled.top_rates.T[products].astype(float)

    changeovers = np.array(
        [min((setup.changeover for setup in setups), default=0) for setups in scaled.equipment]
    )
    films = scaled.product_film[products]
    busy = np.zeros(len(scaled.extruders))
    has_run = np.zeros((len(scaled.film_change), len(busy)), dtype=bool)
    is_short = np.zeros(len(later), dtype=bool)
    able_extruders = np.count_nonzero(rates, axis=1)
    for order in np.lexsort((able_extruders, film_days)):
        # What no extruder can make, no longer calendar saves.
        if film[order] and able_extruders[order]:
            before = changeovers + _film_changes(scaled, films[order], has_run)
            free = np.maximum(minutes_in_time[order] - busy - before, 0)
            minutes = _minutes_for(film[order], rates[order], free)
            busy += np.where(minutes > 0, minutes + before, 0)
            has_run[films[order]] |= minutes > 0
            is_short[order] = minutes @ rates[order] < film[order] * (1 - _NOISE)
    return later[is_short | _is_too_much_for_the_centres(plant, scaled, later, film, coming)]


def _is_too_much_for_the_centres(
    plant: Plant, scaled: ScaledPlant, later: pd.DataFrame, film: Floats, coming: pd.DatetimeIndex
) -> Flags:
    """Says for each later order whether a centre has no time for it after the older ones."""
    routes = scaled.routes
    is_short = np.zeros(len(later), dtype=bool)
    if not routes:
        return is_short
    minutes = minutes_of_centres(all_tables(plant)["centres"], coming).to_numpy()
    seconds_so_far = np.pad(np.cumsum(minutes, axis=1), ((0, 0), (1, 0))) * SECONDS_A_MINUTE
    products = positions_among(scaled.products, later["product"].tolist())
    working_days = coming.searchsorted(later["date"], side="right")
    busy = np.zeros(len(routes.centres))
    for order in np.flatnonzero(film):
        for position in routes.of_product(products[order]):
            step = routes.steps[position]
            free = seconds_so_far[step.centre, max(working_days[order] - step.to_go, 0)]
            needed = busy[step.centre] + job_seconds(film[order], step)
            is_short[order] |= needed > free
            busy[step.centre] = min(needed, max(free, busy[step.centre]))
    return is_short


def _film_changes(plant: ScaledPlant, film: int, has_run: Flags) -> Floats:
    """Returns each extruder's least minutes between this film and any that it has run.

    `has_run` is by film and extruder. The first film of an extruder may already be on it.
    """
    either_way = np.minimum(plant.film_change[:, film], plant.film_change[film])
    least = np.where(has_run, either_way[:, None], np.inf).min(axis=0)
    return np.where(has_run.any(axis=0), least, 0)


def _minutes_within(plant: ScaledPlant, week: Week, days: pd.DatetimeIndex) -> Floats:
    """Returns the working minutes of the first so many days, by that number and extruder."""
    by_weekday = np.zeros((len(WEEKDAYS), len(plant.extruders)))
    for extruder, name in enumerate(plant.extruders):
        for weekday, shifts in week.hours[name].items():
            by_weekday[weekday, extruder] = sum(shift.minutes for shift in shifts)
    totals: Floats = np.cumsum(by_weekday[days.day_of_week], axis=0)
    return np.vstack([np.zeros(len(plant.extruders)), totals])


def _film_of(plant: Plant, scaled: ScaledPlant, later: pd.DataFrame) -> Floats:
    """Returns the ticks to extrude for each later order to be complete. The oldest come first.

    They get what the calendar's own orders leave of the opening stock and the arrivals.
    """
    products = positions_among(scaled.products, later["product"].tolist())
    arrivals = all_tables(plant)["arrivals"]
    good_shares = (scaled.finishing.good_parts / scaled.finishing.all_parts).astype(float)
    shares = pd.Series(good_shares, scaled.products).reindex(arrivals["product"]).to_numpy()
    goods = arrivals["amount"] * np.where(waits_at_a_centre(arrivals), shares, 1)
    by_product = goods.groupby(arrivals["product"]).sum().reindex(scaled.products, fill_value=0)
    arriving = by_product.to_numpy() * scaled.per_unit
    unordered = (scaled.stores.opening_stock - scaled.total_demand).astype(float)
    spare = np.maximum(unordered + arriving, 0)
    counted = later["demand"] * scaled.per_unit * (1 - plant.tolerance / 100)
    so_far = counted.groupby(products).cumsum().to_numpy()
    lacking = np.clip(np.round(so_far - spare[products]), 0, counted.to_numpy())
    finishing = scaled.finishing.of(products)
    film: Floats = lacking * (finishing.all_parts / finishing.good_parts).astype(float)
    return film


def _minutes_for(film: float, rates: Floats, free: Floats) -> Floats:
    """Returns the minutes in which each extruder makes its part of the film, as far as they last.

    The extruder that could make the most is taken first.
    """
    most = rates * free
    in_turn = np.argsort(-most, kind="stable")
    made = np.zeros(len(rates))
    made[in_turn] = first_come(most[in_turn], film)
    minutes: Floats = np.divide(made, rates, out=np.zeros(len(rates)), where=rates > 0)
    return minutes
