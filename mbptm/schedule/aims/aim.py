"""What each aim must say about how a product's goods are served to its orders."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Ints
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Flows, Result


class FlowTargets(NamedTuple):
    """The choices that runs leave open. The rules make each one that is None.

    A target is met as far as the goods and the limits allow.
    """

    stock: Ints | None = None
    """The ticks that are to stay in stock and not go to the outlets, by product and day."""
    held: Ints | None = None
    """The ticks that are to stay in stock even though orders are open, by product and day."""
    deadlines: Ints | None = None
    """The day by which each part is to be delivered, by part and order. Only "on-time" has them."""
    worked: Ints | None = None
    """The film that is to go through the centres, by step and day."""


NO_TARGETS = FlowTargets()
"""Leaves every choice to the rules."""


def deadlines_for(plant: ScaledPlant, complete: Ints) -> Ints:
    """Returns the `FlowTargets.deadlines` by which each order is complete on its day in `complete`.

    Tolerated parts can wait, so their deadline is the day after the last.
    """
    return np.stack([complete, np.full_like(complete, len(plant.days))])


class Aim(ABC):
    """An aim's way to serve orders. Amounts are in ticks."""

    serves_whole_orders: bool
    """Whether only complete orders count. If not, a linear program can find the best flows."""

    @abstractmethod
    def held_back(
        self, plant: ScaledPlant, supply: Ints, shipped: Ints, deadlines: Ints | None
    ) -> Ints:
        """Returns the stock that open orders must leave for later ones.

        It is by day and product, like the `supply` and what is `shipped` to the outlets.
        """

    @abstractmethod
    def queue_positions(self, plant: ScaledPlant, deadlines: Ints | None) -> Ints:
        """Returns a number for each part of each order. The lowest gets its goods first."""

    @abstractmethod
    def lost_sales(self, plant: ScaledPlant, flows: Flows) -> int:
        """Returns the outlet sales without goods that count as shortfall."""

    @abstractmethod
    def targets_to_try(
        self,
        plant: ScaledPlant,
        usual_flows: Callable[[], Flows],
        earlier: FlowTargets,
        sequence: Ints | None,
    ) -> Iterator[FlowTargets]:
        """Yields the targets that are worth trying for some runs, the preferred one first.

        `usual_flows` works out the runs' flows without any target. `sequence` has the orders'
        positions as a search would serve them, and `earlier` are the targets that the runs had.
        """

    @abstractmethod
    def rank_of_flows(self, result: Result) -> tuple[Any, ...]:
        """Returns what the results of those targets are compared on. Less is better."""

    @abstractmethod
    def is_served_by(self, due_days: Ints, day: int) -> Flags:
        """Says which of a product's orders must be served for those of `day` to be on time."""

    @abstractmethod
    def counted_receipts(self, result: Result, received: Ints) -> Ints:
        """Returns the part of what orders have `received` that matters, by order and day."""
