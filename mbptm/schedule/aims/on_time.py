"""The aim "on-time", which serves a product's orders whole, one after another."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mbptm.base.exact import Flags, Ints
from mbptm.schedule.aims.aim import Aim, FlowTargets, deadlines_for
from mbptm.schedule.aims.sequencing import completion_days, days_for_tolerated_parts
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Flows, Result
from mbptm.schedule.rules.stores import stock_needed


class OnTime(Aim):
    """The aim whose first goal is the least delay."""

    serves_whole_orders = True

    def held_back(
        self, plant: ScaledPlant, supply: Ints, shipped: Ints, deadlines: Ints | None
    ) -> Ints:
        """Returns the stock that orders which are not yet due need for their deadlines."""
        held = np.zeros_like(supply)
        if deadlines is None:
            return held
        book = plant.book
        needed = np.zeros_like(supply)
        products = np.broadcast_to(book.product, book.parts.shape)
        has_deadline = deadlines < len(plant.days)
        for day in range(len(plant.days) - 1):
            is_coming = (book.due > day) & has_deadline
            wanted = np.zeros_like(supply)
            np.add.at(wanted, (deadlines[is_coming], products[is_coming]), book.parts[is_coming])
            stock_needed(wanted[day:], supply[day:], plant.stores, needed[day:])
            held[day] = needed[day]
        return held

    def queue_positions(self, plant: ScaledPlant, deadlines: Ints | None) -> Ints:
        """Returns each part's deadline, or else its due day."""
        book = plant.book
        return np.broadcast_to(book.day, book.parts.shape) if deadlines is None else deadlines

    def lost_sales(self, plant: ScaledPlant, flows: Flows) -> int:
        """Returns all that the outlets could have sold, and did not."""
        return int((plant.sales - flows.sold).sum())

    def targets_to_try(
        self,
        plant: ScaledPlant,
        usual_flows: Callable[[], Flows],
        earlier: FlowTargets,
        sequence: Ints | None,
    ) -> Iterator[FlowTargets]:
        """Yields the deadlines of the sequence of orders with the least delay that is found."""
        book = plant.book
        earlier_days = None if earlier.deadlines is None else earlier.deadlines[COUNTED]
        if sequence is None:
            days = book.day if earlier_days is None else earlier_days
            sequence = np.lexsort((days, book.product))
        flows = usual_flows()
        for_orders = flows.to_stock - flows.shipped
        covered = plant.stores.opening_stock[:, None] + np.cumsum(for_orders, axis=1)
        complete = completion_days(book, covered, sequence, earlier_days)
        if book.parts[TOLERATED].any():
            in_full = days_for_tolerated_parts(book, covered, complete)
            yield FlowTargets(deadlines=np.stack([complete, in_full]))
        yield FlowTargets(deadlines=deadlines_for(plant, complete))
        # Where goods cannot wait in stock, another sequence or other shipments may be better.
        if plant.has_stores.any() and earlier.stock is not None:
            yield earlier

    def rank_of_flows(self, result: Result) -> tuple[Any, ...]:
        """Returns all of the aim's goals."""
        return result.goals

    def is_served_by(self, due_days: Ints, day: int) -> Flags:
        """Says which are due on that very day, since they need not wait for older ones."""
        return due_days == day

    def counted_receipts(self, result: Result, received: Ints) -> Ints:
        """Returns nothing before an order's day of completion, or else before the last day."""
        days = np.arange(received.shape[1])
        counts_from = np.minimum(result.complete, days[-1])
        return np.where(days >= counts_from[:, None], received, 0)
