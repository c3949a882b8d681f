"""Fits runs into the plant: first into their days, and then into the stores."""

from bisect import bisect_left
from collections.abc import Collection, Sequence

import numpy as np

from mbptm.base.problems import InputError
from mbptm.schedule.aims.aim import NO_TARGETS, FlowTargets
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.fitting.cutting import cut_by_rule
from mbptm.schedule.fitting.days import within_days
from mbptm.schedule.fitting.firm import Firm
from mbptm.schedule.fitting.flows import audited_flows_by_rule, with_best_flows, with_flows_by_rule
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.formulation import orders_come_before_outlets
from mbptm.schedule.programs.polish import TheseRuns
from mbptm.schedule.programs.program import load
from mbptm.schedule.result import Result

_WORK_FOR_A_PROGRAM = 20
_CUT_PRICE = 0.01
"""The price of a minute that is cut, against the lateness of a minute's output."""
_ROUNDS_OF_CUTS = 10


def fitted(
    plant: ScaledPlant,
    runs: Sequence[Run],
    targets: FlowTargets = NO_TARGETS,
    firm_runs: Collection[Run] = (),
) -> Result:
    """Returns a valid schedule with the plant's fixed runs, and as much of these runs as fits.

    The `firm_runs` among them keep exactly their minutes. `targets` are the flows that the runs had
    before. Raises `InputError` for a fixed or a firm run that cannot hold.
    """
    firm = Firm(plant, {(run.day, run.setup): run.minutes for run in (*firm_runs, *plant.fixed)})
    runs = within_days(plant, [*plant.fixed, *runs], firm)
    # The linear program knows no centres.
    if plant.is_large or plant.routes:
        return _within_stores_by_rule(plant, runs, targets, firm)
    valid = _within_stores(plant, runs, targets, firm)
    return with_best_flows(plant, valid, Deadline.after(_WORK_FOR_A_PROGRAM))


def _within_stores(
    plant: ScaledPlant, runs: Sequence[Run], targets: FlowTargets, firm: Firm
) -> Result:
    """Returns a valid schedule of runs that fit their days, cut until they fit the stores too."""
    tried: set[tuple[Run, ...]] = set()
    while True:
        uncut, is_valid = audited_flows_by_rule(plant, runs, targets)
        if is_valid:
            return uncut
        cut = None if uncut.runs in tried else _cut_to_the_stores(plant, uncut.runs, firm)
        tried.add(uncut.runs)
        if not cut:
            return _without_free_runs(plant, uncut.runs, firm)
        if not broken_rules(plant, cut):
            return cut
        runs = within_days(plant, _long_enough(plant, uncut.runs, cut.runs, firm), firm)


def _cut_to_the_stores(plant: ScaledPlant, runs: Sequence[Run], firm: Firm) -> Result | None:
    """Returns the runs cut to fit the stores, even below their minimum, or None if no cut does."""
    these = TheseRuns.of(plant, runs)
    deadline = Deadline.after(_WORK_FOR_A_PROGRAM)
    model = these.model
    minutes = these.minutes_of(runs)
    lower = np.zeros_like(minutes)
    for run, setup, day in zip(runs, *these.slots, strict=True):
        slot = (run.day, run.setup)
        if slot in firm:
            lower[setup, day] = firm.minutes.get(slot, these.least[setup, day])
    # The later a run, the easier it is to do something else about it.
    cut_prices = _CUT_PRICE * np.linspace(2, 1, len(plant.days))
    goal = [*model.linear.goals["lateness"].terms, (model.minutes, -cut_prices)]
    program = load(model, deadline, goal, orders_first=True)
    program.bound(model.minutes, lower, minutes)
    if not program.solve():
        is_overdue = orders_come_before_outlets(model)
        program = load(model, deadline, goal)
        program.bound(model.minutes, lower, minutes)
        program.make_whole(is_overdue)
        if not program.solve():
            return None
    return evaluate_runs(plant, these.runs_in(program.values), model.targets(program.values))


def _within_stores_by_rule(
    plant: ScaledPlant, runs: Sequence[Run], targets: FlowTargets, firm: Firm
) -> Result:
    """Returns what `_within_stores` does, without a linear program."""
    for _ in range(_ROUNDS_OF_CUTS):
        result, is_valid = audited_flows_by_rule(plant, runs, targets)
        if is_valid:
            return result
        cut = within_days(plant, cut_by_rule(plant, result, firm), firm)
        if cut == runs:
            break
        runs = cut
    return _without_free_runs(plant, result.runs, firm)


def _long_enough(
    plant: ScaledPlant, before: Sequence[Run], cut: Sequence[Run], firm: Firm
) -> list[Run]:
    """Returns the runs without the first that was cut below its minimum, or else as cut."""
    these = TheseRuns.of(plant, before)
    least = these.least[these.slots].tolist()
    free = [position for position, run in enumerate(cut) if (run.day, run.setup) not in firm]
    for position in free:
        if cut[position].minutes < least[position]:
            return [*before[:position], *before[position + 1 :]]
    # A solver may overfill a store within its tolerance.
    return [
        run._replace(minutes=run.minutes - 1) if position in free else run
        for position, run in enumerate(cut)
    ]


def _without_free_runs(plant: ScaledPlant, runs: Sequence[Run], firm: Firm) -> Result:
    """Returns a valid schedule for which runs that are not firm have gone, the latest first.

    It is the last resort, where no program finds cuts.
    """

    def up_to(count: int) -> Result:
        kept = [
            run
            for position, run in enumerate(runs)
            if position < count or (run.day, run.setup) in firm
        ]
        return with_flows_by_rule(plant, within_days(plant, kept, firm), NO_TARGETS)

    def are_too_many(count: int) -> bool:
        return bool(broken_rules(plant, up_to(count)))

    if are_too_many(0):
        raise _overfilling(plant, up_to(0).runs, firm)
    too_many = bisect_left(range(len(runs) + 1), True, key=are_too_many)
    return up_to(too_many - 1)


def _overfilling(plant: ScaledPlant, runs: Sequence[Run], firm: Firm) -> InputError:
    """Returns the error of the first firm run with which the stores overflow."""
    stores = plant.stores
    staying = [run for run in runs if (run.day, run.setup) in firm]
    for count, run in enumerate(staying, 1):
        flows = evaluate_runs(plant, staying[:count]).flows
        is_stock_over = flows.stock > stores.stock_limit[:, None]
        is_outlet_over = flows.outlet > stores.outlet_limit[:, None]
        overfull = np.flatnonzero((is_stock_over | is_outlet_over).any(axis=1))
        if overfull.size:
            product = plant.products[overfull[0]]
            return firm.refusal("overfills", (run.day, run.setup), product=product)
        most_stock = flows.stock.sum(axis=0).max()
        most_in_outlets = flows.outlet.sum(axis=0).max()
        if most_stock > stores.stock_total or most_in_outlets > stores.outlet_total:
            break
    return firm.refusal("overfills_totals", (run.day, run.setup))
