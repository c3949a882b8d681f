"""Where the output of a feasible batch time goes."""

import numpy as np

from mbptm.base.exact import Ints, first_come, times
from mbptm.batch.scaled import NO_LIMIT, Scaled, capped

SPLITS = ("in-order", "proportional")
"""The ways to decide whose surplus goes to the outlets when those cannot take it all."""


def output(batch: Scaled, minutes: int) -> Ints:
    """Returns the ticks that each product makes in `minutes`, rounded down to whole steps."""
    return times(batch.rate, minutes) // batch.step * batch.step


def distribute(batch: Scaled, minutes: int, split: str) -> dict[str, Ints]:
    """Returns each column of the distribution by name: ticks by product, in whole steps."""
    production = output(batch, minutes)
    to_demand = np.minimum(production, batch.demand)
    surplus = production - to_demand
    to_outlet = _to_outlets(batch, surplus, split)
    return {
        "production": production,
        "to_demand": to_demand,
        "to_outlet": to_outlet,
        "to_stock": surplus - to_outlet,
        "unmet_demand": batch.demand - to_demand,
    }


def _to_outlets(batch: Scaled, surplus: Ints, split: str) -> Ints:
    """Returns the part of each product's surplus that goes to the outlets."""
    could_send = capped(surplus, batch.outlet_limit)
    excess = int(could_send.sum()) - batch.outlet_total
    if batch.outlet_total == NO_LIMIT or excess <= 0:
        return could_send
    must_send = surplus - capped(surplus, batch.stock_limit)
    optional = could_send - must_send
    if split == "in-order":
        return could_send - first_come(optional, excess)
    room_left = batch.outlet_total - int(must_send.sum())
    return must_send + _in_proportion(batch, optional, room_left)


def _in_proportion(batch: Scaled, claims: Ints, amount: int) -> Ints:
    """Shares out all of `amount` by largest remainders. Names break ties, not row order."""
    claimed_steps = claims // batch.step
    all_claimed = int(claimed_steps.sum())
    steps_to_share = amount // batch.step
    weighted = times(claimed_steps, steps_to_share)
    shares = weighted // all_claimed
    remainders = weighted % all_claimed

    by_name = batch.names.argsort().to_numpy()
    by_remainder = by_name[np.argsort(-remainders[by_name], kind="stable")]
    steps_left = steps_to_share - int(shares.sum())
    shares[by_remainder[:steps_left]] += 1
    return np.asarray(shares * batch.step, dtype=claims.dtype)
