"""What each run makes, in the measures of the floor: metres, rolls and pieces, shift by shift."""

import numpy as np
import pandas as pd

from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.schedule.explain.orders import pieces
from mbptm.schedule.explain.runs import minutes_before
from mbptm.schedule.plant.shifts import later, shifts_of, stretches
from mbptm.schedule.report import Schedule
from mbptm.words.amounts import as_said, clock, number
from mbptm.words.catalogue import _

_MM_A_METRE = 1000


def tubes(schedule: Schedule) -> pd.DataFrame:
    """Returns each batch's `web` in mm and its line `speed` in m/min, or NaN where not known."""
    plant = schedule.plant
    lanes = schedule.batches
    products = plant.tables["products"].set_index("product").reindex(columns=["grammage"])
    grams_a_metre = lanes["width"] / _MM_A_METRE * lanes["product"].map(products["grammage"])
    grams_a_minute = lanes["rate"] * GRAMS.get(plant.unit, np.nan) / MINUTES_IN[plant.rate_per]
    of_lanes = lanes[["width"]].assign(a_metre=grams_a_metre, a_minute=grams_a_minute)
    sums = of_lanes.astype(float).groupby(lanes["batch"]).sum(skipna=False)
    trims = lanes.groupby("batch")["trim"].first()
    return pd.DataFrame({"web": sums["width"] + trims, "speed": sums["a_minute"] / sums["a_metre"]})


def tube_line(web: float, speed: float) -> str:
    """Returns what the operator sets the extruder to, as far as that is known."""
    parts = []
    if pd.notna(web):
        parts.append(_("Tube: {width} mm", width=number(web, decimals=1)))
    if pd.notna(speed):
        parts.append(_("Line speed: {speed} m/min", speed=number(speed, decimals=1)))
    return " · ".join(parts)


def output_by_shift(schedule: Schedule) -> pd.DataFrame:
    """Returns what each `run` makes of each product in each `shift`.

    `production` and `pieces` are of all its `lanes` together, and `metres` and `rolls` of one lane.
    The shift is the run's hours within it, or empty on a day that has only one.
    """
    plant = schedule.plant
    rates = schedule.batches.groupby(["batch", "product"], sort=False)["rate"]
    products = rates.agg(lanes="size", rate="sum").reset_index()
    made = _shifts_of_runs(schedule).merge(products, on="batch")
    production = made["rate"] * made["minutes"] / MINUTES_IN[plant.rate_per]
    weights = plant.tables["products"].set_index("product").reindex(columns=["roll_weight"])
    roll_weight = made["product"].map(weights["roll_weight"]).astype(float)
    return made.assign(
        production=production,
        metres=made["batch"].map(tubes(schedule)["speed"]).astype(float) * made["minutes"],
        rolls=production / made["lanes"] / roll_weight.where(roll_weight > 0),
        pieces=pieces(plant, made["product"], production).map(as_said),
    )


def _shifts_of_runs(schedule: Schedule) -> pd.DataFrame:
    """Returns the running `minutes` of each `run` in each `shift`, with its batch."""
    runs = schedule.runs
    shifts = shifts_of(schedule.plant.tables["calendar"], joined=False)
    running_from = minutes_before(runs) + runs["changeover"]
    rows = []
    for (row, run), first_minute in zip(runs.to_dict("index").items(), running_from, strict=True):
        of_the_day = shifts.get((run["extruder"], run["date"]), [])
        if len(of_the_day) <= 1:
            rows.append((row, run["batch"], "", run["minutes"]))
            continue
        for start, minutes in stretches(of_the_day, first_minute, run["minutes"]):
            hours = f"{clock(start, run['date'])}–{clock(later(start, minutes), run['date'])}"
            rows.append((row, run["batch"], hours, minutes))
    table = pd.DataFrame(rows, columns=["run", "batch", "shift", "minutes"])
    return table[table["minutes"] > 0].astype({"batch": "str", "minutes": int})
