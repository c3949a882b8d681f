"""The best minutes and flows for runs that are already chosen and in order."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.flows import changeovers
from mbptm.schedule.runs import Candidate
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.exact import without_changeovers
from mbptm.schedule.search.formulation import (
    LATENESS,
    MINUTES,
    SLACK,
    STOCK,
    Formulation,
    formulate,
)
from mbptm.schedule.search.program import Program, load
from mbptm.schedule.search.rounding import whole_minutes


def with_these_runs(start: Candidate) -> tuple[Formulation, Ints]:
    """The model of their minutes and flows, and each run's least minutes."""
    plant, flows = start
    taken, least = changeovers(plant, flows.minutes, flows.place)
    available = plant.available.copy()
    np.subtract.at(available, plant.extruder, taken)
    model = formulate(replace(without_changeovers(plant), available=available), choosing=False)
    model.upper[model.minutes] *= flows.minutes > 0
    days, batches, minutes = plant.fixed.T
    least[batches, days] = model.upper[model.minutes[batches, days]] = minutes
    return model, least


def polished(
    start: Candidate, deadline: Deadline, *, flows_only: bool = False
) -> Iterator[Candidate]:
    """Each valid schedule that is better than the one before.

    The start need not be valid, unless it is for the `flows_only`.
    """
    plant, best, is_valid = start.plant, start, flows_only or start.is_valid
    model, least = with_these_runs(start)
    longest, shortens = model.upper[model.minutes], plant.aim == "orders-only"
    model.goals[MINUTES] *= -1 if shortens else 1
    # Otherwise the solver would spend its tolerance on the cap, which in ticks is more lateness.
    model.goals[STOCK] += model.goals[LATENESS] * 2 * len(plant.days)

    def solved(goal: int, lower: Ints, upper: Ints | Floats) -> Program | None:
        lateness, idle, _ = best.flows.goals
        caps = [lateness / model.scale, -idle if shortens else idle][:goal]
        program = load(model, deadline, caps, orders_first=True)
        program.fix(model.runs, start.flows.minutes > 0)
        program.bound(model.minutes, lower, upper)
        return program if program.solve() else None

    def steps() -> Iterator[Floats]:
        if not flows_only:
            if (best.goals[LATENESS] or not is_valid) and (
                program := solved(LATENESS, least, longest)
            ):
                yield whole_minutes(program)
            # Minutes that only grow can be rounded down, and those that only shrink rounded up.
            now = best.flows.minutes
            if program := solved(MINUTES, *((least, now) if shortens else (now, longest))):
                if shortens:
                    program.values[model.minutes] = np.ceil(program.values[model.minutes] - SLACK)
                yield program.values
        for goal in (LATENESS, STOCK):
            is_open = goal == STOCK or best.goals[LATENESS] or not is_valid
            if is_open and (program := solved(goal, best.flows.minutes, best.flows.minutes)):
                yield program.values

    for values in steps():
        minutes = np.floor(values[model.minutes] + SLACK).astype(np.int64)
        found = Candidate(plant, model.flows(plant, minutes, values, start.flows.place))
        if (not is_valid or found.goals < best.goals) and found.is_valid:
            best, is_valid = found, True
            yield best
