"""The formula of Fraga, de Aquino and Menêzes, for comparison only."""

from mbptm.batch.conditions import Conditions
from mbptm.batch.data import Batch, scaled
from mbptm.batch.scaled import NO_LIMIT


def published_time(batch: Batch) -> int | None:
    """The time that the paper's formula gives: an upper bound, which can overfill a store.

    None if the formula finds no bound at all.
    """
    exact = scaled(batch)
    conditions = Conditions(exact)
    terms = [] if exact.max_time == NO_LIMIT else [exact.max_time]
    if conditions.product_times.size:
        terms.append(int(conditions.product_times.min()))
    if NO_LIMIT not in (exact.outlet_total, exact.stock_total):
        room = exact.outlet_total + exact.stock_total + int(exact.demand.sum())
        terms.append(room // int(exact.rate.sum()))
    return min(terms, default=None)
