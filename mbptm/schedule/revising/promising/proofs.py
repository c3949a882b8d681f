"""The proofs that no schedule has a new order ready by its date. Without one, nobody knows."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.schedule.aims import aim_of
from mbptm.schedule.explain.orders import most_goods
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.revising.promising.order import NewOrder
from mbptm.schedule.rules.goals import delay_of


class Reason(Enum):
    """Why no schedule has the order ready by its date."""

    NO_EXTRUDER = auto()
    """No extruder can make a product, and its stock and arrivals are too little by then."""
    TOO_MUCH = auto()
    """A product is short even if all extruders make nothing else, at their best rates."""
    SEARCHED = auto()
    """A search that put the order first has proven that it is still late."""


class Proof(NamedTuple):
    """Why the answer is No."""

    reason: Reason
    product: str = ""
    """The product that holds the order back, if the reason names one."""


class Bound(NamedTuple):
    """How soon the order could be ready if the plant had nothing else to do."""

    day: pd.Timestamp | None
    """No schedule has the order ready before it. It is None if that is after the last day."""
    proof: Proof
    """Why no earlier day is possible."""


def earliest_possible(plant: Plant, order: NewOrder) -> Bound:
    """Returns the first day on which stock, arrivals and the best rates cover every product.

    Changeovers, locks, stores and other orders can only make it later.
    """
    first_day = plant.tables["calendar"]["date"].min()
    alone = order.added_to(plant.tables["orders"][:0], first_day)
    scaled = ScaledPlant.of(plant.replace(orders=alone, fixed_runs=None))
    book = scaled.book
    needed = np.zeros(len(scaled.products), book.parts.dtype)
    np.add.at(needed, book.product, book.parts[COUNTED])
    days_short = (most_goods(scaled) < needed[:, None]).sum(axis=1)
    slowest = int(days_short.argmax())
    can_be_made = scaled.top_rates[:, slowest].any()
    proof = Proof(Reason.TOO_MUCH if can_be_made else Reason.NO_EXTRUDER, scaled.products[slowest])
    is_ever_covered = days_short[slowest] < len(scaled.days)
    return Bound(scaled.days[days_short[slowest]] if is_ever_covered else None, proof)


def is_proven_late(trial: Schedule, order: NewOrder) -> bool:
    """Says whether the trial's search has shown that the order is late in every schedule.

    A schedule with the order on time costs at most what the others do if they get nothing. So
    there is none if even the best costs more. Being late in the best would not be enough: the
    others might have outweighed it.
    """
    if trial.status != "optimal":
        return False
    scaled, result = numbers_of(trial)
    book = scaled.book
    is_other = ~np.isin(book.row, trial.orders.index[-len(order.lines) :])
    days_late = (len(scaled.days) - book.due).astype(object)
    if aim_of(scaled).serves_whole_orders:
        least = result.scores.delay
        if_never_served = delay_of(days_late, book.once, book.daily)
    else:
        least = result.scores.lateness
        if_never_served = days_late * book.parts[COUNTED] * book.weight
    return bool(least > if_never_served[is_other].sum())
