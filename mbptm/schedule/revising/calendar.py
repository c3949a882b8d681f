"""A longer calendar, of the plant's usual week."""

from datetime import timedelta

import pandas as pd

from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.tracking.hours import week_of, with_days


def with_days_until(plant: Plant, until: pd.Timestamp) -> pd.DataFrame:
    """Returns the calendar with working days up to a date, or as many as a plant may have."""
    calendar = plant.tables["calendar"]
    week = week_of(plant)
    last_day = calendar["date"].max()
    room = MOST_IN_A_PLANT["days"] - calendar["date"].nunique()
    if last_day >= until or not room:
        return calendar
    days = week.days_reaching(last_day.date() + timedelta(days=1), until.date(), room)
    return with_days(calendar, week, days)
