"""Layouts that a plant lists as batches for as long as a lock names them."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from mbptm.base.exact import DECIMALS
from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.plant.data import all_tables
from mbptm.schedule.plant.setups import is_layout_name
from mbptm.schedule.report import Schedule


def as_listed_batches(schedule: Schedule, named: Collection[str]) -> dict[str, Any]:
    """Returns the arguments for `Plant.replace` that list these batches, and no other layout."""
    tables = all_tables(schedule.plant)
    listed = tables["batches"]
    kept = listed[~listed["batch"].isin(_layouts_to_drop(listed, named))]
    lanes = schedule.batches
    is_new = lanes["batch"].isin(list(named)) & ~lanes["batch"].isin(listed["batch"])
    if not is_new.any():
        return {"batches": kept}
    minutes = tables["extruders"].set_index("extruder")[["changeover", "min_run"]]
    new = lanes[is_new].join(minutes, on="extruder")
    batches = pd.concat([kept, new[kept.columns]])
    # A layout's rates are whole grams an hour, which have no end of decimals by the minute.
    periods_an_hour = MINUTES_IN["hour"] // MINUTES_IN[schedule.plant.rate_per]
    hourly = (batches["rate"] * periods_an_hour).round(DECIMALS)
    return {"batches": batches.assign(rate=hourly), "rate_per": "hour"}


def _layouts_to_drop(listed: pd.DataFrame, named: Collection[str]) -> list[str]:
    """Returns the listed batches that are layouts, and are not among the named ones."""
    return [
        str(batch)
        for batch, lanes in listed.groupby("batch")
        if batch not in named
        and is_layout_name(str(batch), lanes["extruder"].iloc[0], lanes["product"])
    ]
