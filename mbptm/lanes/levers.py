"""What taking one product out gains on an extruder, where that changes the tube and the rates."""

from dataclasses import replace

from mbptm.base.problems import InputError
from mbptm.batch.changes import Change
from mbptm.batch.data import settings
from mbptm.batch.levers import Lever
from mbptm.batch.solver import Plan, solve
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.fit import fit_on, ticked_lanes

_MOST_TRIED = 30
"""Each product costs a solve, and no real tube is slit into more."""


def removals_on(extruder: Extruder, plan: Plan) -> list[Lever]:
    """Returns a lever for each product without which the rest fit the extruder and run longer."""
    if not 1 < len(plan.distribution) <= _MOST_TRIED:
        return []
    catalogue, _problems = Catalogue.readable(plan.batch.catalogue, settings(plan.batch))
    ticked = catalogue.products.query("in_batch").reset_index(drop=True)
    levers = []
    for product in ticked["product"]:
        others = ticked.assign(in_batch=ticked["product"] != product)
        after = _plan_if_it_fits(extruder, replace(catalogue, products=others))
        if after and after.time > plan.time:
            levers.append(
                Lever(
                    change=Change("in_batch", product, True, False),
                    time=after.time,
                    gain=after.time - plan.time,
                    to_demand=after.totals["to_demand"],
                    demand_met=after.demand_met,
                )
            )
    # Between equal gains, the one that loses the fewest orders comes first.
    return sorted(levers, key=lambda lever: (-lever.gain, -lever.to_demand))


def _plan_if_it_fits(extruder: Extruder, catalogue: Catalogue) -> Plan | None:
    fit = fit_on(extruder, catalogue)
    if fit.faults or fit.doubts:
        return None
    try:
        return solve(catalogue.batch(extruder, ticked_lanes(catalogue)))
    except InputError:
        return None  # Nothing limits the others.
