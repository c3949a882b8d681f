"""A bound on the lateness that holds over all layouts, without listing one.

No layout makes more in a minute than its film's widest web. So a run can be replaced by shorter
runs of one product each at that rate, with the same output. Changeovers and minimums are ignored.
"""

import numpy as np

from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Setup
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.formulation import Menu, formulate
from mbptm.schedule.programs.linear import SLACK
from mbptm.schedule.programs.program import load

_MOST_SETUP_DAYS = 100_000
"""The most setups times days for which the bound is worked out."""


def least_lateness(plant: ScaledPlant, deadline: Deadline) -> float:
    """Returns a lateness that no schedule is below, or 0 if the deadline comes first."""
    one_product_setups = [
        Setup(machine.extruder, (product,), (rate + 1,), NO_FILM, changeover=0, min_run=1)
        for machine in filter(None, plant.machines)
        for product, rate in enumerate(plant.top_rates[machine.extruder].tolist())
        if rate
    ]
    setups = [*plant.listed.values(), *one_product_setups]
    if len(setups) * len(plant.days) > _MOST_SETUP_DAYS:
        return 0
    menu = Menu.of(plant, setups).without_changeovers()
    model = formulate(plant, menu, choosing=False)
    model.linear.upper[model.minutes] = np.inf  # Those limits are rounded down to whole minutes.
    program = load(model, deadline, "lateness")
    if not program.solve():
        return 0
    return max(program.objective - SLACK, 0) * model.scale
