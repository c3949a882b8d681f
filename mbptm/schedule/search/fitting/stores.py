"""Fits runs into the plant: first into their days, and then into the stores."""

from bisect import bisect_left
from collections.abc import Collection, Sequence

import numpy as np

from mbptm.base.problems import InputError
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import NO_WISHES, Wishes, evaluate_runs
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Result
from mbptm.schedule.search.budget import Budget
from mbptm.schedule.search.fitting.days import Firm, within_days
from mbptm.schedule.search.flows import with_best_flows, with_flows_by_rule
from mbptm.schedule.search.programs.formulation import orders_come_before_outlets
from mbptm.schedule.search.programs.polish import TheseRuns
from mbptm.schedule.search.programs.program import load

_SECONDS = 20
_CUT_PRICE = 0.01
"""Of a minute that is cut, against the lateness of a minute's output."""


def fitted(
    plant: ScaledPlant,
    runs: Sequence[Run],
    wishes: Wishes = NO_WISHES,
    firm_runs: Collection[Run] = (),
) -> Result:
    """Returns a valid schedule with the plant's fixed runs, and as much of these runs as fits.

    The `firm_runs` among them keep exactly their minutes. `wishes` are the flows that the runs had
    before. Raises `InputError` for a fixed or a firm run that cannot hold.
    """
    firm = Firm(plant, {(run.day, run.setup): run.minutes for run in (*firm_runs, *plant.fixed)})
    runs = within_days(plant, [*plant.fixed, *runs], firm)
    tried = set[tuple[Run, ...]]()
    while broken_rules(plant, found := with_flows_by_rule(plant, runs, wishes)):
        cut = None if found.runs in tried else _cut_to_the_stores(plant, found.runs, firm)
        tried.add(found.runs)
        if not cut:
            found = _without_free_runs(plant, found.runs, firm)
            break
        if not broken_rules(plant, cut):
            found = cut
            break
        runs = within_days(plant, _long_enough(plant, found.runs, cut.runs, firm), firm)
    return with_best_flows(plant, found, Budget(_SECONDS).until(1))


def _cut_to_the_stores(plant: ScaledPlant, runs: Sequence[Run], firm: Firm) -> Result | None:
    """Runs may be cut below their minimum. Returns None if no cuts are enough."""
    these, deadline = TheseRuns.of(plant, runs), Budget(_SECONDS).until(1)
    model, now = these.model, these.minutes_of(runs)
    lower = np.zeros_like(now)
    lower[these.slots] = [
        firm.minutes.get((run.day, run.setup), least if (run.day, run.setup) in firm else 0)
        for run, least in zip(runs, these.least[these.slots].tolist(), strict=True)
    ]
    # The later a run, the easier it is to do something else about it.
    kept_minutes = model.minutes, -_CUT_PRICE * np.linspace(2, 1, len(plant.days))
    goal = [*model.linear.goals["lateness"].terms, kept_minutes]
    program = load(model, deadline, goal, orders_first=True)
    program.bound(model.minutes, lower, now)
    if not program.solve():
        is_overdue = orders_come_before_outlets(model)
        program = load(model, deadline, goal)
        program.bound(model.minutes, lower, now)
        program.make_whole(is_overdue)
        if not program.solve():
            return None
    return evaluate_runs(plant, these.runs_in(program.values), model.wishes(program.values))


def _long_enough(
    plant: ScaledPlant, before: Sequence[Run], cut: Sequence[Run], firm: Firm
) -> list[Run]:
    """Returns the runs without the first that was cut below its minimum, or else as cut."""
    these = TheseRuns.of(plant, before)
    least = these.least[these.slots].tolist()
    free = [at for at, run in enumerate(cut) if (run.day, run.setup) not in firm]
    for at in free:
        if cut[at].minutes < least[at]:
            return [*before[:at], *before[at + 1 :]]
    # A solver may overfill a store within its tolerance.
    return [
        run._replace(minutes=run.minutes - 1) if at in free else run for at, run in enumerate(cut)
    ]


def _without_free_runs(plant: ScaledPlant, runs: Sequence[Run], firm: Firm) -> Result:
    """The last resort, where no program finds cuts: runs that are not firm go, the latest first."""

    def up_to(count: int) -> Result:
        kept = [run for at, run in enumerate(runs) if at < count or (run.day, run.setup) in firm]
        return with_flows_by_rule(plant, within_days(plant, kept, firm), NO_WISHES)

    if broken_rules(plant, up_to(0)):
        raise _overfilling(plant, up_to(0).runs, firm)
    too_many = bisect_left(
        range(len(runs) + 1), True, key=lambda at: bool(broken_rules(plant, up_to(at)))
    )
    return up_to(too_many - 1)


def _overfilling(plant: ScaledPlant, runs: Sequence[Run], firm: Firm) -> InputError:
    """Returns the error of the first firm run with which the stores overflow."""
    stores = plant.stores
    staying = [run for run in runs if (run.day, run.setup) in firm]
    for count, run in enumerate(staying, 1):
        flows = evaluate_runs(plant, staying[:count]).flows
        is_over = (flows.stock > stores.stock_limit[:, None]) | (
            flows.outlet > stores.outlet_limit[:, None]
        )
        if is_over.any():
            product = plant.products[np.argwhere(is_over)[0, 0]]
            return firm.refusal("overfills", (run.day, run.setup), product=product)
        stock, outlet = flows.stock.sum(axis=0).max(), flows.outlet.sum(axis=0).max()
        if stock > stores.stock_total or outlet > stores.outlet_total:
            break
    return firm.refusal("overfills_totals", (run.day, run.setup))
