"""The working days after a calendar's last, and the orders for which it is too short."""

import pandas as pd

from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.shifts import overlapping_shifts

_FRIDAY = 4
"""The last weekday, counted from Monday as 0."""
_DAYS_A_WEEK = 7


def days_after(calendar: pd.DataFrame, count: int) -> pd.DatetimeIndex:
    """Returns the next working days: Monday to Friday, and weekend days that are in use."""
    days_in_use = [*range(_FRIDAY + 1), *calendar["date"].dt.day_of_week.unique()]
    last_day = calendar["date"].max()
    later = pd.date_range(last_day, periods=count * _DAYS_A_WEEK + 1, unit="s")[1:]
    return later[later.day_of_week.isin(days_in_use)][:count]


def with_another_day(calendar: pd.DataFrame) -> pd.DataFrame:
    """Returns the calendar with its next working day, which has each extruder's usual hours."""
    [new_day] = days_after(calendar, 1)
    parts = [calendar]
    for _, shifts in _days_like(calendar, new_day).groupby("extruder", sort=False):
        parts.append(_usual_day(shifts).assign(date=new_day))
    longer = pd.concat(parts, ignore_index=True)
    # A long night before the new day takes the place of its first shift.
    overlapped = [row for _, row in overlapping_shifts(longer)]
    longer.loc[overlapped, "minutes"] = 0
    return longer


def _days_like(calendar: pd.DataFrame, day: pd.Timestamp) -> pd.DataFrame:
    """Returns the shifts on days of this day's kind, or all shifts if there are none.

    Monday to Friday are one kind, and Saturday and Sunday are one each.
    """
    kinds = calendar["date"].dt.day_of_week.clip(lower=_FRIDAY)
    alike = calendar[kinds == max(day.weekday(), _FRIDAY)]
    return alike if len(alike) else calendar


def _usual_day(shifts: pd.DataFrame) -> pd.DataFrame:
    """Returns one extruder's shifts on the last day that has its most usual length."""
    lengths = shifts.groupby("date")["minutes"].sum()
    # Between equally usual lengths, the shorter is more likely a breakdown.
    usual_dates = lengths.index[lengths == lengths.mode().max()]
    return shifts[shifts["date"] == usual_dates[-1]]


def orders_needing_film(plant: Plant) -> pd.DataFrame:
    """Returns the orders due after the last day whose film would be extruded by that day."""
    tables = plant.tables
    products = tables["products"]
    orders = tables["orders"]
    calendar = tables["calendar"]
    if "lead_days" not in products:
        return orders[:0]
    lead_days = orders["product"].map(products.set_index("product")["lead_days"])
    coming = days_after(calendar, int(products["lead_days"].max()) + 1)
    working_days_after = coming.searchsorted(orders["date"], side="right")
    is_set_aside = (orders["date"] > calendar["date"].max()) & (orders["demand"] > 0)
    return orders[is_set_aside & (lead_days > 0) & (working_days_after <= lead_days)]


def with_days_until(calendar: pd.DataFrame, until: pd.Timestamp) -> pd.DataFrame:
    """Returns the calendar with working days up to a date, or as many as a plant may have."""
    while calendar["date"].max() < until and calendar["date"].nunique() < MOST_IN_A_PLANT["days"]:
        calendar = with_another_day(calendar)
    return calendar
