"""A first schedule for a plant whose whole linear program is too slow: a few days at a time."""

from dataclasses import replace

import numpy as np

from mbptm.schedule.baseline import baseline
from mbptm.schedule.flows import Flows
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.formulation import formulate
from mbptm.schedule.search.program import load
from mbptm.schedule.search.rounding import choose_runs, made_exact
from mbptm.schedule.search.tuning import TUNING


def rolling(plant: ScaledPlant, deadline: Deadline) -> Flows:
    """Days for which the time does not reach get the baseline."""
    parts, kept = list[Flows](), TUNING.kept_days
    for first in range(0, len(plant.days), kept):
        window = _window(plant, slice(first, first + kept + TUNING.days_ahead), parts)
        program = load(formulate(window, choosing=True), deadline, orders_first=True)
        flows = made_exact(program.model, choose_runs(program, kept)) if program.solve() else None
        if flows is None:
            parts.append(baseline(_window(plant, slice(first, None), parts)).flows)
            break
        parts.append(Flows(*(amounts[..., :kept] for amounts in flows)))
    return Flows(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def _window(plant: ScaledPlant, days: slice, before: list[Flows]) -> ScaledPlant:
    """Some of the days, opening with what the days before them left."""
    by_day = {
        name: getattr(plant, name)[..., days].copy()
        for name in ("available", "demand", "tiers", "sales")
    }
    if before:
        by_day["demand"][:, 0] += before[-1].backlog[:, -1]
        by_day["tiers"][..., 0] += before[-1].overdue[..., -1]
        by_day |= {
            "opening_stock": before[-1].stock[:, -1],
            "opening_outlet": before[-1].outlet[:, -1],
        }
    return replace(plant, days=plant.days[days], **by_day)
