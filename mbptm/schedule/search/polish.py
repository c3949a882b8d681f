"""The best minutes and flows for runs that are already chosen and in order."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.flows import changeovers, follow
from mbptm.schedule.runs import Candidate
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.exact import without_changeovers
from mbptm.schedule.search.formulation import LATENESS, MINUTES, STOCK, formulate
from mbptm.schedule.search.program import SLACK, Program, load
from mbptm.schedule.search.rounding import whole_minutes


def polished(start: Candidate, deadline: Deadline) -> Iterator[Candidate]:
    """Each valid schedule that is better than the one before. The start need not be valid."""
    plant, best, is_valid = start.plant, start, start.is_valid
    taken, least = changeovers(plant, start.flows.minutes, start.flows.place)
    available, running = plant.available.copy(), start.flows.minutes > 0
    np.subtract.at(available, plant.extruder, taken)
    model = formulate(replace(without_changeovers(plant), available=available), choosing=False)
    longest, shortens = model.upper[model.minutes] * running, plant.aim == "orders-only"
    model.goals[MINUTES] *= -1 if shortens else 1

    def solved(goal: int, lower: Ints, upper: Ints | Floats) -> Program | None:
        lateness, idle, _ = best.flows.goals
        caps = [lateness / model.scale, -idle if shortens else idle][:goal]
        program = load(model, deadline, caps, orders_first=True)
        program.fix(model.runs, running)
        program.bound(model.minutes, lower, upper)
        return program if program.solve() else None

    def steps() -> Iterator[Floats]:
        if (best.goals[LATENESS] or not is_valid) and (program := solved(LATENESS, least, longest)):
            yield whole_minutes(program)
        # Minutes that only grow can be rounded down, and those that only shrink rounded up.
        now = best.flows.minutes
        if program := solved(MINUTES, *((least, now) if shortens else (now, longest))):
            yield np.ceil(program.values - SLACK) if shortens else program.values
        for goal in (LATENESS, STOCK):
            if program := solved(goal, best.flows.minutes, best.flows.minutes):
                yield program.values

    for values in steps():
        minutes = np.floor(values[model.minutes] + SLACK).astype(np.int64)
        flows = follow(plant, minutes, model.in_ticks(values[model.stock]), start.flows.place)
        found = Candidate(plant, flows)
        if (not is_valid or found.goals < best.goals) and found.is_valid:
            best, is_valid = found, True
            yield best
