"""The paper's integer model on HiGHS.

It is a check on `solve`, so it shares no code with it: it starts from the table of products.
"""

import highspy
import numpy as np

from mbptm.base.problems import refusal
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.data import QUANTITIES, Batch


def milp_time(batch: Batch, *, seconds: float | None = None) -> int:
    """Finds the longest batch time with the general solver HiGHS, as a check on `solve`.

    Args:
        batch: The batch to solve.
        seconds: The longest that HiGHS may take. None is no limit.

    Returns:
        The whole minutes, which are right within that solver's float tolerances.

    Raises:
        InputError: Nothing limits the batch.
        RuntimeError: HiGHS proves no optimum, for instance within `seconds`.

    Example:
        >>> batch = mbptm.random_batch(50)
        >>> mbptm.milp_time(batch), mbptm.solve(batch).time
        (98, 98)
    """
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", np.inf if seconds is None else float(seconds))
    time = _add_model(highs, batch)

    highs.run()
    status = highs.getModelStatus()
    statuses = highspy.HighsModelStatus
    if status in (statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
        raise refusal("unbounded")
    if status != statuses.kOptimal:
        raise RuntimeError(f"HiGHS proved no optimum: {highs.modelStatusToString(status)}.")
    return round(highs.getSolution().col_value[time])


def _add_model(highs: highspy.Highs, batch: Batch) -> int:
    """Adds the variables, the goal and the constraints. Returns the index of the time variable."""
    products = batch.products.query("in_batch")
    count = len(products)
    rate = (products["rate"] * products["lanes"]).to_numpy() / MINUTES_IN[batch.rate_per]
    totals = np.nan_to_num(np.array([batch.outlet_total, batch.stock_total], float), nan=np.inf)

    # The variables: each product's amount to demand, then to outlets, then to stock; then time.
    amounts = np.arange(len(QUANTITIES) * count).reshape(len(QUANTITIES), count)
    to_demand, to_outlet, to_stock = amounts
    time = amounts.size
    limits = np.append(products[list(QUANTITIES)].to_numpy().T, np.array(batch.max_time, float))
    upper_bounds = np.nan_to_num(limits, nan=np.inf)
    highs.addVars(len(upper_bounds), np.zeros(len(upper_bounds)), upper_bounds)
    highs.changeColCost(time, -1)  # HiGHS minimises.

    # Each product's output is all placed: its three amounts, less rate times time, are 0.
    variables = np.column_stack([to_demand, to_outlet, to_stock, np.full(count, time)])
    weights = np.column_stack([np.ones((count, len(QUANTITIES))), -rate])
    row_starts = np.arange(0, variables.size, variables.shape[1])
    zeros = np.zeros(count)
    highs.addRows(
        count, zeros, zeros, variables.size, row_starts, variables.ravel(), weights.ravel()
    )

    # The outlets, and the stock, hold no more than their total.
    for store, total in zip((to_outlet, to_stock), totals, strict=True):
        highs.addRow(0, total, count, store, np.ones(count))

    # The paper's amounts are whole, as its data are. With decimals only the time can be.
    data = np.concatenate([rate, upper_bounds, totals])
    is_all_whole = (data == np.floor(data)).all()
    whole = np.arange(len(upper_bounds)) if is_all_whole else np.array([time])
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
    return time
