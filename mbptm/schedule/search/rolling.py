"""A first schedule for a plant whose whole linear program is too slow: a few days at a time."""

from dataclasses import replace

import numpy as np

from mbptm.schedule.baseline import baseline
from mbptm.schedule.flows import Flows
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.formulation import Formulation
from mbptm.schedule.search.program import Program
from mbptm.schedule.search.rounding import choose_runs, made_exact

KEPT_DAYS, DAYS_AHEAD = 2, 2


def rolling(plant: ScaledPlant, deadline: Deadline) -> Flows:
    """Days for which the time does not reach get the baseline."""
    parts: list[Flows] = []
    for first in range(0, len(plant.days), KEPT_DAYS):
        window = _window(plant, slice(first, first + KEPT_DAYS + DAYS_AHEAD), parts)
        program = Program(Formulation(window, choosing=True), deadline)
        flows = (
            made_exact(program.model, choose_runs(program, KEPT_DAYS)) if program.solve() else None
        )
        if flows is None:
            parts.append(baseline(_window(plant, slice(first, None), parts)))
            break
        parts.append(Flows(*(amounts[:, :KEPT_DAYS] for amounts in flows)))
    return Flows(*map(np.hstack, zip(*parts, strict=True)))


def _window(plant: ScaledPlant, days: slice, before: list[Flows]) -> ScaledPlant:
    """Some of the days, opening with what the days before them left."""
    by_day = {
        name: getattr(plant, name)[:, days].copy() for name in ("available", "demand", "sales")
    }
    if before:
        by_day["demand"][:, 0] += before[-1].backlog[:, -1]
        by_day |= {
            "opening_stock": before[-1].stock[:, -1],
            "opening_outlet": before[-1].outlet[:, -1],
        }
    return replace(plant, days=plant.days[days], **by_day)
