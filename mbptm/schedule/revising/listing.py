"""Layouts that a plant lists as batches for as long as a lock names them."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from mbptm.base.exact import DECIMALS
from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.plant.data import every_table
from mbptm.schedule.plant.setups import is_layout_name
from mbptm.schedule.report import Schedule


def as_listed_batches(schedule: Schedule, named: Collection[str]) -> dict[str, Any]:
    """The plant's arguments with which these batches are listed, and no other layout is."""
    plant, tables = schedule.plant, every_table(schedule.plant)
    listed, machines = tables["batches"], tables["extruders"].set_index("extruder")
    spare = [
        batch
        for batch, lanes in listed.groupby("batch")
        if batch not in named
        and is_layout_name(str(batch), lanes["extruder"].iloc[0], lanes["product"])
    ]
    lanes = schedule.batches
    new = lanes[lanes["batch"].isin(list(named)) & ~lanes["batch"].isin(listed["batch"])]
    listed = listed[~listed["batch"].isin(spare)]
    if new.empty:
        return {"batches": listed}
    new = new.join(machines[["changeover", "min_run"]], on="extruder")
    both = pd.concat([listed, new[listed.columns]])
    # A layout's rates are whole grams an hour, which have no end of decimals by the minute.
    hourly = (both["rate"] * (MINUTES_IN["hour"] // MINUTES_IN[plant.rate_per])).round(DECIMALS)
    return {"batches": both.assign(rate=hourly), "rate_per": "hour"}
