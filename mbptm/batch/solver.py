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
    """How long a batch runs, why no longer, and where its output goes. `solve` returns it.

    Attributes:
        batch: The batch that was solved. Quantities are in its unit.
        time: The whole minutes for which it runs.
        binding: Each `Condition` that one more minute would break, the tightest first.
        distribution: A row for each product that runs, in input order, with the columns product,
            production, to_demand, to_outlet, to_stock and unmet_demand.
        totals: The exact sum of each of the distribution's columns of numbers, by name.

    Example:
        >>> products = mbptm.read_products("sample_data/paper-2.csv")
        >>> batch = products.batch(outlet_total=1000, stock_total=3000, max_time=100)
        >>> plan = mbptm.solve(batch)
        >>> plan.time, plan.totals["to_stock"], plan.demand_met
        (55, 3000, 1.0)
        >>> print(plan.conditions[["kind", "longest_time"]].head(2).to_string(index=False))
                  kind  longest_time
        combined_total            55
           stock_total            57
    """

    batch: Batch = field(repr=False)
    time: int
    binding: tuple[Condition, ...]
    distribution: pd.DataFrame = field(repr=False)
    totals: dict[str, float]
    _conditions: Conditions = field(repr=False)

    @cached_property
    def conditions(self) -> pd.DataFrame:
        """Returns a table of the minutes that each condition alone allows, the tightest first.

        Its columns are kind, product and longest_time, as in a `Condition`.
        """
        return self._conditions.table()

    @property
    def demand_met(self) -> float:
        """Returns the share of all demand that is met, from 0 to 1; 1 if there is no demand."""
        demand = self.totals["to_demand"] + self.totals["unmet_demand"]
        return self.totals["to_demand"] / demand if demand else 1.0


def solve(batch: Batch, *, split: str = "in-order") -> Plan:
    """Finds the longest time that the batch can run, and distributes its output.

    Output goes to demand first, then to the outlets, and then to stock.

    Args:
        batch: The products and their limits.
        split: What happens when the outlets cannot take all that could go there. "in-order"
            sends the first rows' surplus to stock, and "proportional" shares the outlets' room.

    Returns:
        The plan: its time, the conditions that bind, and the distribution.

    Raises:
        InputError: Nothing limits the batch, its output is too large to plan exactly, or the
            split is unknown.

    Example:
        >>> products = mbptm.read_products("sample_data/paper-2.csv")
        >>> batch = products.batch(outlet_total=1000, stock_total=3000, max_time=100)
        >>> plan = mbptm.solve(batch)
        >>> plan.time
        55
        >>> print(plan.distribution.to_string(index=False))
        product  production  to_demand  to_outlet  to_stock  unmet_demand
             P1        3300       1000        400      1900             0
             P2        2200        500        600      1100             0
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
    """Returns the plan of a run that stops early, and so has no binding condition.

    Raises `InputError` if `minutes` is more than the plan's time.
    """
    if minutes > plan.time:
        raise refusal("run_too_long", minutes=minutes, most=plan.time)
    return _plan(plan.batch, plan._conditions, minutes, split)


def _plan(batch: Batch, conditions: Conditions, time: int, split: str) -> Plan:
    in_ticks = scaled(batch)
    columns = distribute(in_ticks, time, split)
    quantities = {name: in_ticks.quantities(ticks) for name, ticks in columns.items()}
    return Plan(
        batch=batch,
        time=time,
        binding=conditions.binding(time),
        distribution=pd.DataFrame({"product": in_ticks.names, **quantities}, copy=False),
        totals={name: in_ticks.quantity(ticks.sum()) for name, ticks in columns.items()},
        _conditions=conditions,
    )


def products_concerned(plan: Plan) -> "pd.Series[str]":
    """Returns for each product the kind of binding condition that it has a part in, if any."""
    return plan._conditions.concerned(plan.time)


def refuse_huge_output(batch: Batch, minutes: int) -> None:
    """Raises `InputError` if a product would make too much in `minutes` to plan exactly."""
    in_ticks = scaled(batch)
    fastest = int(np.argmax(in_ticks.rate))
    most_output = int(in_ticks.rate[fastest]) * minutes
    if most_output > LARGEST_OUTPUT * in_ticks.per_unit:
        name = in_ticks.names.iloc[fastest]
        raise InputError([Problem("output_too_large", value=name, details={"minutes": minutes})])
