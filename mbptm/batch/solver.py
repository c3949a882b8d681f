"""`solve`, and the plan that it returns."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Problem, refusal
from mbptm.batch.conditions import Condition, Conditions
from mbptm.batch.data import Batch, scaled
from mbptm.batch.split import SPLITS, distribute

LARGEST_OUTPUT = 10**15
"""Above this a float no longer holds every whole number of a product's output."""


@dataclass(frozen=True, eq=False)
class Plan:
    """How long a batch runs, why no longer, and where its output goes."""

    batch: Batch = field(repr=False)
    time: int
    """Whole minutes."""
    binding: tuple[Condition, ...]
    """The conditions that one more minute would break, tightest first."""
    distribution: pd.DataFrame = field(repr=False)
    """product, production, to_demand, to_outlet, to_stock and unmet_demand, in input order."""
    totals: dict[str, float]
    """The exact sum of each of the distribution's columns of numbers."""
    _conditions: Conditions = field(repr=False)

    @cached_property
    def conditions(self) -> pd.DataFrame:
        """kind, product and the longest_time that each condition alone allows, tightest first."""
        return self._conditions.table()

    @property
    def demand_met(self) -> float:
        """The share of all demand that is met, from 0 to 1; 1 if there is no demand."""
        demand = self.totals["to_demand"] + self.totals["unmet_demand"]
        return self.totals["to_demand"] / demand if demand else 1.0


def solve(batch: Batch, *, split: str = "in-order") -> Plan:
    """Find the longest time that the batch can run, and distribute its output.

    When the outlets cannot take all that could go there, the `split` "in-order" sends the first
    rows' surplus to stock, and "proportional" shares the outlets' room.
    Raises `InputError` if nothing limits the batch.
    """
    if problems := checks.choice(split, "split", SPLITS):
        raise InputError(problems)
    conditions = Conditions(scaled(batch))
    time = conditions.longest_time()
    if time is None:
        raise refusal("unbounded")
    refuse_huge_output(batch, time)
    return _plan(batch, conditions, time, split)


def shortened(plan: Plan, minutes: int, split: str) -> Plan:
    """The plan of a run that stops early, and so has no binding condition."""
    if minutes > plan.time:
        raise refusal("run_too_long", minutes=minutes, most=plan.time)
    return _plan(plan.batch, plan._conditions, minutes, split)


def _plan(batch: Batch, conditions: Conditions, time: int, split: str) -> Plan:
    exact = scaled(batch)
    columns = distribute(exact, time, split)
    quantities = {name: exact.quantities(ticks) for name, ticks in columns.items()}
    return Plan(
        batch=batch,
        time=time,
        binding=conditions.binding(time),
        distribution=pd.DataFrame({"product": exact.names, **quantities}, copy=False),
        totals={name: exact.quantity(ticks.sum()) for name, ticks in columns.items()},
        _conditions=conditions,
    )


def products_concerned(plan: Plan) -> "pd.Series[str]":
    """For each product, the kind of binding condition that it has a part in, if any."""
    return plan._conditions.concerned(plan.time)


def refuse_huge_output(batch: Batch, minutes: int) -> None:
    """Raise if a product would make too much in `minutes` for the result to be exact."""
    exact = scaled(batch)
    fastest = int(np.argmax(exact.rate))
    if int(exact.rate[fastest]) * minutes > LARGEST_OUTPUT * exact.per_unit:
        name = exact.names.iloc[fastest]
        raise InputError([Problem("output_too_large", value=name, details={"minutes": minutes})])
