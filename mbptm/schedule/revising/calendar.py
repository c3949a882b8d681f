"""The orders for which a calendar is too short, and a longer one."""

import pandas as pd

from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.tracking.hours import week_of, with_another_day


def orders_needing_film(plant: Plant) -> pd.DataFrame:
    """Returns the orders due after the last day whose film would be extruded by that day."""
    tables = plant.tables
    products = tables["products"]
    orders = tables["orders"]
    last_day = tables["calendar"]["date"].max()
    if "lead_days" not in products or orders.empty:
        return orders[:0]
    lead_days = orders["product"].map(products.set_index("product")["lead_days"])
    coming = week_of(plant).days_after(last_day.date(), int(products["lead_days"].max()) + 1)
    working_days_after = pd.DatetimeIndex(coming).searchsorted(orders["date"], side="right")
    is_set_aside = (orders["date"] > last_day) & (orders["demand"] > 0)
    return orders[is_set_aside & (lead_days > 0) & (working_days_after <= lead_days)]


def with_days_until(plant: Plant, until: pd.Timestamp) -> pd.DataFrame:
    """Returns the calendar with working days up to a date, or as many as a plant may have."""
    calendar = plant.tables["calendar"]
    week = week_of(plant)
    while calendar["date"].max() < until and calendar["date"].nunique() < MOST_IN_A_PLANT["days"]:
        calendar = with_another_day(calendar, week)
    return calendar
