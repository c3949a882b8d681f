"""A longer calendar, of the plant's usual week."""

from datetime import timedelta

import pandas as pd

from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.tracking.hours import still_to_come, week_of, with_days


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


def longest_calendar(plant: Plant) -> pd.DataFrame:
    """Returns the calendar with as many working days as a plant may have.

    The added days lack the hours of an extruder that is known to be down then.
    """
    calendar = plant.tables["calendar"]
    usual = with_days_until(plant, pd.Timestamp.max)
    coming = still_to_come(usual, ledger_of(memory_of(plant).record), week_of(plant))
    is_added = coming["date"] > calendar["date"].max()
    return pd.concat([calendar, coming[is_added]], ignore_index=True)
