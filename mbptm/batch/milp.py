"""The paper's integer model on HiGHS.

It is a check on `solve`, so it shares no code with it: it starts from the table of products.
"""

import highspy
import numpy as np

from mbptm.base.problems import refusal
from mbptm.batch.data import QUANTITIES, Batch


def milp_time(batch: Batch, *, seconds: float | None = None) -> int:
    """The longest batch time as HiGHS finds it, within that solver's float tolerances.

    Raises `InputError` if nothing limits the batch, and `RuntimeError` if HiGHS proves no
    optimum, for instance within `seconds`.
    """
    products = batch.products.query("in_batch")
    count = len(products)
    rate = (products["rate"] * products["lanes"]).to_numpy()
    rate = rate / 60 if batch.rate_per == "hour" else rate

    # The variables: each product's amount to demand, then to outlets, then to stock; then time.
    bounds = np.append(products[list(QUANTITIES)].to_numpy().T, np.array(batch.max_time, float))
    upper = np.nan_to_num(bounds, nan=np.inf)
    totals = np.nan_to_num(np.array([batch.outlet_total, batch.stock_total], float), nan=np.inf)
    amounts, time = np.arange(3 * count).reshape(3, count), 3 * count

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", np.inf if seconds is None else float(seconds))
    highs.addVars(time + 1, np.zeros(time + 1), upper)
    highs.changeColCost(time, -1)

    # Each product's output is all placed.
    columns = np.column_stack([*amounts, np.full(count, time)]).ravel()
    weights = np.column_stack([np.ones((count, 3)), -rate]).ravel()
    zeros = np.zeros(count)
    highs.addRows(count, zeros, zeros, 4 * count, np.arange(0, 4 * count, 4), columns, weights)
    # The outlets, and the stock, hold no more than their total.
    for store, total in zip(amounts[1:], totals, strict=True):
        highs.addRow(0, total, count, store, np.ones(count))

    # The paper's amounts are whole, as its data are. With decimals only the time can be.
    data = np.concatenate([rate, upper, totals])
    whole = np.arange(time + 1) if (data == np.floor(data)).all() else np.array([time])
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))

    highs.run()
    status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
    if status in (statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
        raise refusal("unbounded")
    if status != statuses.kOptimal:
        raise RuntimeError(f"HiGHS proved no optimum: {highs.modelStatusToString(status)}.")
    return round(highs.getSolution().col_value[time])
