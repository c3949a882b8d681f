"""Chooses where the output of given runs goes."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mbptm.base.exact import SHOWN_DECIMALS, Ints
from mbptm.schedule.aims import aim_of
from mbptm.schedule.aims.aim import NO_TARGETS, FlowTargets
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.booking.queues import bookings
from mbptm.schedule.evaluation import evaluate_runs, flows_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.polish import polished
from mbptm.schedule.result import Result, production_of


def with_flows_by_rule(
    plant: ScaledPlant, runs: Sequence[Run], earlier: FlowTargets, sequence: Ints | None = None
) -> Result:
    """Returns the best of the rules' flows and the `earlier` ones. It is valid if any is.

    `sequence` has the orders' positions to start from, in place of the earlier deadlines' order.
    """
    result, _is_valid = audited_flows_by_rule(plant, runs, earlier, sequence)
    return result


def audited_flows_by_rule(
    plant: ScaledPlant, runs: Sequence[Run], earlier: FlowTargets, sequence: Ints | None = None
) -> tuple[Result, bool]:
    """Returns what `with_flows_by_rule` does, and whether that is valid, to save a second audit."""
    aim = aim_of(plant)

    production = production_of(plant, runs)
    results = []
    for worked in bookings(plant, production, earlier.worked):
        usual_flows = partial(flows_of, plant, production, worked, NO_TARGETS)
        for targets in aim.targets_to_try(plant, usual_flows, earlier, sequence):
            results.append(evaluate_runs(plant, runs, targets._replace(worked=worked)))
    ranked = sorted(results, key=aim.rank_of_flows)
    valid = ((result, True) for result in ranked if not broken_rules(plant, result))
    return next(valid, (ranked[0], False))


def with_best_flows(plant: ScaledPlant, valid: Result, deadline: Deadline) -> Result:
    """Returns the runs of a valid schedule, with flows that no linear program betters.

    A large plant gets the best of the rules' flows, since its program would take minutes.
    """
    if aim_of(plant).serves_whole_orders or plant.is_large:
        return _with_the_rules_flows(plant, valid)
    best = valid
    for better in polished(plant, valid, deadline, flows_only=True):
        best = better
    # The grams that closing a day rounds are no reason for other flows.
    grams = plant.demand.size * plant.per_unit // 10**SHOWN_DECIMALS
    is_as_late = valid.scores.lateness == best.scores.lateness
    is_as_short = valid.scores.shortfall <= best.scores.shortfall + grams
    has_as_much_stock = valid.scores.stock <= best.scores.stock + grams
    return valid if is_as_late and is_as_short and has_as_much_stock else best


def _with_the_rules_flows(plant: ScaledPlant, valid: Result) -> Result:
    """Returns the schedule with the rules' flows, if they are valid and at least as good."""
    if not plant.has_stores.any():
        return valid
    stock = valid.flows.stock
    as_they_are = FlowTargets(
        stock, held=stock, deadlines=np.stack([valid.complete, valid.complete]), worked=valid.worked
    )
    by_rule, is_valid = audited_flows_by_rule(plant, valid.runs, as_they_are)
    return by_rule if is_valid and by_rule.goals <= valid.goals else valid
