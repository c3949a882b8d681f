"""How much of its time each extruder and each centre is busy."""

import numpy as np
import pandas as pd

from mbptm.schedule.booking.jobs import busy_seconds, jobs_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, busy_minutes
from mbptm.schedule.rules.centres import SECONDS_A_MINUTE

FULL = 0.9
"""From this share of its time on, a machine counts as full: what is left takes no further job."""


def load_table(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns the `busy` and the `available` minutes by `name` and `date`, extruders first.

    `is_centre` tells a centre from an extruder, which may have the same name.
    """
    at_centres = busy_seconds(plant, jobs_of(plant, result.worked))
    busy = np.vstack([busy_minutes(plant, result.runs), at_centres / SECONDS_A_MINUTE])
    available = np.vstack([plant.available, plant.routes.seconds / SECONDS_A_MINUTE])
    names = [*plant.extruders, *plant.routes.centres]
    return pd.DataFrame(
        {
            "name": np.repeat(names, len(plant.days)),
            "is_centre": np.repeat(np.arange(len(names)) >= len(plant.extruders), len(plant.days)),
            "date": np.tile(plant.days, len(names)),
            "busy": busy.ravel(),
            "available": available.ravel(),
        }
    )


def busiest_first(plant: ScaledPlant, result: Result) -> "pd.Series[float]":
    """Returns the share of all its time in which each is busy, by `is_centre` and `name`."""
    load = load_table(plant, result).groupby(["is_centre", "name"])[["busy", "available"]].sum()
    return (load["busy"] / load["available"]).sort_values(ascending=False, kind="stable")


def full_until(load: pd.DataFrame, centre: str, since: pd.Timestamp) -> pd.Timestamp | None:
    """Returns the end of the last stretch of full days that a centre has begun by a date."""
    days = load[load["is_centre"] & (load["name"] == centre)]
    is_full = days["busy"] >= FULL * days["available"]
    begun = days["date"][is_full & (days["date"] <= since)]
    if begun.empty:
        return None
    free_again = days["date"][~is_full & (days["date"] > begun.max())]
    until: pd.Timestamp = days["date"][
        days["date"] < min(free_again, default=pd.Timestamp.max)
    ].max()
    return until
