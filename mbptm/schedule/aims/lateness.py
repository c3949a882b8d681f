"""The aims that count late amounts. A product's goods go to its weightiest orders first."""

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from mbptm.base.exact import Flags, Ints
from mbptm.schedule.aims.aim import NO_TARGETS, Aim, FlowTargets
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Flows, Result
from mbptm.schedule.rules.deliveries import serve_by_priority


class LeastLateness(Aim):
    """An aim whose first goal is the least lateness."""

    serves_whole_orders = False

    def held_back(
        self, plant: ScaledPlant, supply: Ints, shipped: Ints, deadlines: Ints | None
    ) -> Ints:
        """Returns the stock that waits for weightier orders."""
        book = plant.book
        if len(book.tiers) == 1:
            return np.zeros_like(supply)
        for_orders = supply - shipped
        tiers = book.tiers.transpose(0, 2, 1)  # By tier, day and product.
        served = SimpleNamespace(
            stock=np.zeros_like(for_orders),
            wanted=np.zeros_like(for_orders),
            needed=np.zeros_like(tiers),
            overdue=np.zeros(book.tier_weights.shape, tiers.dtype),
        )
        serve_by_priority(for_orders, tiers, book.tier_weights, plant.stores, served)
        spare = plant.stores.opening_stock + np.cumsum(for_orders - plant.demand.T, axis=0)
        return np.where(served.stock > spare, served.stock, 0)

    def queue_positions(self, plant: ScaledPlant, deadlines: Ints | None) -> Ints:
        """Returns each part's tier of priority."""
        return plant.book.tier

    def lost_sales(self, plant: ScaledPlant, flows: Flows) -> int:
        """Returns 0, since these aims do not count them."""
        return 0

    def targets_to_try(
        self,
        plant: ScaledPlant,
        usual_flows: Callable[[], Flows],
        earlier: FlowTargets,
        sequence: Ints | None,
    ) -> Iterator[FlowTargets]:
        """Yields the earlier targets, and then none."""
        if earlier.stock is not None:
            yield earlier
        yield NO_TARGETS

    def rank_of_flows(self, result: Result) -> tuple[Any, ...]:
        """Returns the lateness alone. A linear program lowers shortfall and stock afterwards."""
        return (result.scores.lateness,)

    def is_served_by(self, due_days: Ints, day: int) -> Flags:
        """Says which are due by that day, since older orders come first."""
        return due_days <= day

    def counted_receipts(self, result: Result, received: Ints) -> Ints:
        """Returns all of it, since each part of an order counts."""
        return received
