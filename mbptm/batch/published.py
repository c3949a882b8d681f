"""The formula of Fraga, de Aquino and Menêzes, for comparison only."""

from mbptm.batch.conditions import Conditions
from mbptm.batch.data import Batch, scaled
from mbptm.batch.scaled import NO_LIMIT


def published_time(batch: Batch) -> int | None:
    """Works out the batch time by the paper's formula, for comparison with `solve`.

    The formula is only an upper bound: a batch that runs so long can overfill a store.

    Args:
        batch: The batch to apply the formula to.

    Returns:
        The whole minutes, or None if the formula finds no bound at all.

    Example:
        The formula lets the first product's unmet demand make room for the second's surplus.

        >>> products = pd.DataFrame({"product": ["Bag", "Liner"], "rate": 10, "demand": [800, 0]})
        >>> products = products.assign(outlet_limit=None, stock_limit=None)
        >>> batch = mbptm.Batch(products, outlet_total=100, stock_total=100)
        >>> mbptm.published_time(batch), mbptm.solve(batch).time
        (50, 20)
    """
    in_ticks = scaled(batch)
    time = Conditions(in_ticks).time_without_totals()
    if NO_LIMIT in (in_ticks.outlet_total, in_ticks.stock_total):
        return time
    all_room = in_ticks.outlet_total + in_ticks.stock_total + int(in_ticks.demand.sum())
    time_to_fill = all_room // int(in_ticks.rate.sum())
    return time_to_fill if time is None else min(time, time_to_fill)
