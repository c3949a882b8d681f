"""A schedule, as tables in the planner's units."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mbptm.schedule.flows import Flows
from mbptm.schedule.lateness import late_orders
from mbptm.schedule.plant import Plant
from mbptm.schedule.scaled import ScaledPlant


@dataclass(frozen=True, eq=False)
class Schedule:
    """Which batch runs on which day and for how long, and where the output goes."""

    plant: Plant = field(repr=False)
    status: str
    """"optimal" if it is proven best on all three goals, else "feasible"."""
    lateness: float
    """The backlog, summed over all products and day ends."""
    lateness_bound: float
    """No schedule has less lateness. It equals `lateness` if that is proven least."""
    run_minutes: int
    baseline_lateness: float
    baseline_run_minutes: int
    runs: pd.DataFrame = field(repr=False)
    """date, extruder, batch, changeover and minutes."""
    flows: pd.DataFrame = field(repr=False)
    """date, product, production, delivered, shipped, sold; then closing stock, outlet, backlog."""
    late_orders: pd.DataFrame = field(repr=False)
    """product, date, demand, late, days_late, complete, cause and blocker."""


def schedule_of(
    plant: Plant, scaled: ScaledPlant, flows: Flows, baseline: Flows, bound: float, optimal: bool
) -> Schedule:
    lateness, baseline_lateness = (each.goals[0] / scaled.per_unit for each in (flows, baseline))
    return Schedule(
        plant=plant,
        status="optimal" if optimal else "feasible",
        lateness=lateness,
        lateness_bound=math.floor(bound) / scaled.per_unit,
        run_minutes=int(flows.minutes.sum()),
        baseline_lateness=baseline_lateness,
        baseline_run_minutes=int(baseline.minutes.sum()),
        runs=_runs(scaled, flows),
        flows=_flows(scaled, flows),
        late_orders=late_orders(scaled, flows),
    )


def _runs(plant: ScaledPlant, flows: Flows) -> pd.DataFrame:
    batches, days = np.nonzero(flows.minutes)
    order = np.lexsort((batches, plant.extruder[batches], days))
    batches, days = batches[order], days[order]
    return pd.DataFrame(
        {
            "date": plant.days[days],
            "extruder": plant.extruders[plant.extruder[batches]],
            "batch": plant.batches[batches],
            "changeover": plant.changeover[batches],
            "minutes": flows.minutes[batches, days],
        }
    )


def _flows(plant: ScaledPlant, flows: Flows) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([plant.days, plant.products], names=["date", "product"])
    amounts = {
        name: (getattr(flows, name).T.ravel() / plant.per_unit).astype(float)
        for name in Flows._fields[1:]
    }
    return pd.DataFrame(amounts, index=index).reset_index()
