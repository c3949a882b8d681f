"""A bound on the lateness that holds over all layouts, without listing one.

No layout makes more in a minute than its film's widest web. So a run can be replaced by shorter
runs of one product each at that rate, with the same output. Changeovers and minimums are ignored.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.schedule.layouts import in_ticks
from mbptm.schedule.scaled import Machine, ScaledPlant
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.formulation import SLACK, formulate
from mbptm.schedule.search.program import load
from mbptm.schedule.search.tuning import TUNING


def least_lateness(plant: ScaledPlant, deadline: Deadline) -> float:
    """In ticks. 0 if the time does not reach."""
    extruders, rates = [plant.extruder], [plant.rate]
    for number, machine in enumerate(plant.machines):
        if machine:
            alone = np.zeros((len(plant.products), len(machine.products)), dtype=plant.rate.dtype)
            grams = [_most_grams(machine, plant.grammage[product]) for product in machine.products]
            alone[machine.products, np.arange(len(grams))] = (
                in_ticks(plant, np.array(grams, dtype=object)) + 1
            )
            extruders.append(np.full(len(grams), number))
            rates.append(alone)
    extruder = np.concatenate(extruders)
    if len(extruder) * len(plant.days) > TUNING.bounded_columns:
        return 0
    relaxed = replace(
        plant,
        batches=pd.RangeIndex(len(extruder)),
        rate=np.hstack(rates),
        extruder=extruder,
        changeover=0 * extruder,
        min_run=0 * extruder,
    )
    model = formulate(relaxed, choosing=False)
    model.upper[model.minutes] = np.inf  # Those limits are rounded down to whole minutes.
    program = load(model, deadline)
    return max(program.objective - SLACK, 0) * model.scale if program.solve() else 0


def _most_grams(machine: Machine, grammage: float) -> int:
    figures = machine.figures
    lanes = figures.max_width - figures.trim
    melted = (figures.throughput or math.inf) * 1000 * lanes / figures.max_width
    hauled = lanes * grammage * figures.speed * 60 / 1000 if figures.speed else math.inf
    return math.ceil(min(melted, hauled))
