"""The working days after a calendar's last, and the orders for which it is too short."""

import pandas as pd

from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST
from mbptm.schedule.plant.shifts import overlapping_shifts

_WEEKDAYS = 5
_WEEK = 7


def days_after(calendar: pd.DataFrame, count: int) -> pd.DatetimeIndex:
    """Returns the next working days: Monday to Friday, and weekend days that are in use."""
    weekdays = [*range(_WEEKDAYS), *calendar["date"].dt.day_of_week.unique()]
    later = pd.date_range(calendar["date"].max(), periods=count * _WEEK + 1, unit="s")[1:]
    return later[later.day_of_week.isin(weekdays)][:count]


def with_another_day(calendar: pd.DataFrame) -> pd.DataFrame:
    """Returns the calendar with its next working day, which has each extruder's usual hours."""
    [new] = days_after(calendar, 1)
    friday = _WEEKDAYS - 1
    alike = calendar[calendar["date"].dt.day_of_week.clip(friday) == max(new.weekday(), friday)]
    parts = [calendar]
    for _, own in (alike if len(alike) else calendar).groupby("extruder", sort=False):
        # Between equally usual lengths, the shorter is more likely a breakdown.
        lengths = own.groupby("date")["minutes"].sum()
        like = lengths.index[lengths == lengths.mode().max()][-1]
        parts.append(own[own["date"] == like].assign(date=new))
    longer = pd.concat(parts, ignore_index=True)
    # A long night before the new day takes the place of its first shift.
    longer.loc[[row for _, row in overlapping_shifts(longer)], "minutes"] = 0
    return longer


def orders_needing_film(plant: Plant) -> pd.DataFrame:
    """Returns the orders due after the last day whose film would be extruded by that day."""
    products, orders, calendar = (plant.tables[name] for name in ("products", "orders", "calendar"))
    if "lead_days" not in products:
        return orders[:0]
    lead_days = orders["product"].map(products.set_index("product")["lead_days"])
    coming = days_after(calendar, int(products["lead_days"].max()) + 1)
    working_days_after = coming.searchsorted(orders["date"], side="right")
    is_set_aside = (orders["date"] > calendar["date"].max()) & (orders["demand"] > 0)
    return orders[is_set_aside & (lead_days > 0) & (working_days_after <= lead_days)]


def lengthened(calendar: pd.DataFrame, until: pd.Timestamp) -> pd.DataFrame:
    """Returns the calendar with working days up to a date, or as many as a plant may have."""
    while calendar["date"].max() < until and calendar["date"].nunique() < MOST["days"]:
        calendar = with_another_day(calendar)
    return calendar
