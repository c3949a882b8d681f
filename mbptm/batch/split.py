"""Where the output of a feasible batch time goes."""

import numpy as np

from mbptm.base.exact import Ints, first_come, times
from mbptm.batch.scaled import NO_LIMIT, Scaled, capped

SPLITS = ("in-order", "proportional")


def output(batch: Scaled, minutes: int) -> Ints:
    return times(batch.rate, minutes) // batch.step * batch.step


def distribute(batch: Scaled, minutes: int, split: str) -> dict[str, Ints]:
    """Each column of the distribution in ticks, every amount a whole number of steps."""
    production = output(batch, minutes)
    to_demand = np.minimum(production, batch.demand)
    surplus = production - to_demand
    to_outlet = capped(surplus, batch.outlet_limit)

    excess = int(to_outlet.sum()) - batch.outlet_total
    if batch.outlet_total != NO_LIMIT and excess > 0:
        must_send = surplus - capped(surplus, batch.stock_limit)
        optional = to_outlet - must_send
        if split == "in-order":
            to_outlet = to_outlet - first_come(optional, excess)
        else:
            room = batch.outlet_total - int(must_send.sum())
            to_outlet = must_send + _in_proportion(batch, optional, room)

    return {
        "production": production,
        "to_demand": to_demand,
        "to_outlet": to_outlet,
        "to_stock": surplus - to_outlet,
        "unmet_demand": batch.demand - to_demand,
    }


def _in_proportion(batch: Scaled, claims: Ints, amount: int) -> Ints:
    """Share out all of `amount` by largest remainders. Names break ties, not row order."""
    steps, to_share = claims // batch.step, amount // batch.step
    weighted, total = times(steps, to_share), int(steps.sum())
    shares, remainders = weighted // total, weighted % total
    by_name = batch.names.argsort().to_numpy()
    ranked = by_name[np.argsort(-remainders[by_name], kind="stable")]
    shares[ranked[: to_share - int(shares.sum())]] += 1
    return np.asarray(shares * batch.step, dtype=claims.dtype)
