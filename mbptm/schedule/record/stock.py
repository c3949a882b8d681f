"""The goods in the factory, in the outlets and on their way, as the ledger keeps them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from mbptm.schedule.record.amounts import NOTHING, good_part
from mbptm.schedule.record.entries import Arriving, Counted, Entry, Made, Moment, Supplied, Worked
from mbptm.schedule.record.queues import Queues

Reason = Literal["made", "arrived", "shipped", "back", "outlets", "counted"]


class Movement(NamedTuple):
    """One step in the history of a product's factory stock."""

    at: Moment
    reason: Reason
    entry: Entry
    """The entry that caused it."""
    change: Decimal
    level: Decimal
    """The stock after it."""


class _Arrival(NamedTuple):
    ready: date
    amount: Decimal
    entry: Entry


class Stock:
    """The goods at the moment that the ledger has reached. Each mapping is by product.

    Attributes:
        factory: What is on the factory's shelf.
        outlets: What the outlets hold.
        movements: Why the factory's stock is what it is, oldest first.
        missing: How much more the shelf would hold, by the record, than counts have found.
        surplus: The goods that have entered the stock today beyond what was planned.
        queues: The film that waits at the centres.
    """

    def __init__(self) -> None:
        self.factory: dict[str, Decimal] = defaultdict(Decimal)
        self.outlets: dict[str, Decimal] = defaultdict(Decimal)
        self.movements: dict[str, list[Movement]] = defaultdict(list)
        self.missing: dict[str, Decimal] = defaultdict(Decimal)
        self.surplus: dict[str, Decimal] = defaultdict(Decimal)
        self.queues = Queues()
        self._arrivals: dict[str, list[_Arrival]] = defaultdict(list)
        self._counted_at: dict[str, Moment] = {}

    @property
    def arriving(self) -> dict[str, dict[date, Decimal]]:
        """The goods that are extruded and not yet in stock, by product and the day they enter."""
        arriving: dict[str, dict[date, Decimal]] = {}
        for product, arrivals in self._arrivals.items():
            for ready, amount, _entry in arrivals:
                if amount:
                    by_day = arriving.setdefault(product, {})
                    by_day[ready] = by_day.get(ready, NOTHING) + amount
        return arriving

    def is_counted_since(self, product: str, moment: Moment) -> bool:
        """Says whether a count has seen the result of what was made and shipped by that moment."""
        return product in self._counted_at and self._counted_at[product] >= moment

    def make(self, made: Made) -> None:
        """Puts a run's goods in stock, or on their way there."""
        goods = good_part(made.amount, made.good_share)
        if made.ready and made.centre:
            self.queues.add(made.product, made.centre, made.ready, made.amount)
            self._move(made.product, NOTHING, made.at, "made", made)
        elif made.ready:
            self._arrivals[made.product].append(_Arrival(made.ready, goods, made))
            self._move(made.product, NOTHING, made.at, "made", made)
        else:
            self.surplus[made.product] += goods - good_part(made.planned, made.good_share)
            self._move(made.product, goods, made.at, "made", made)

    def work(self, worked: Worked) -> None:
        """Passes a job's film on to the next centre, or its goods into the stock."""
        goods = good_part(self.queues.work(worked), worked.good_share)
        if worked.centre == worked.route[-1]:
            self.surplus[worked.product] += goods - good_part(worked.planned, worked.good_share)
        self._move(worked.product, goods, worked.at, "made", worked)

    def expect(self, arriving: Arriving) -> None:
        """Takes the planner's or a file's word for what is on its way."""
        for product, by_day in arriving.products.items():
            self._arrivals[product] = [_Arrival(*dated, arriving) for dated in by_day.items()]
            self.queues.replace(product, arriving.at_centres.get(product, {}))

    def receive(self, day_end: Moment) -> None:
        """Puts in stock the goods that were to be ready by the end of this day."""
        for product, arrivals in self._arrivals.items():
            for ready, amount, entry in arrivals:
                if ready <= day_end.day and amount:
                    self._move(product, amount, day_end, "arrived", entry)
            arrivals[:] = [arrival for arrival in arrivals if arrival.ready > day_end.day]

    def ship(self, product: str, amount: Decimal, entry: Entry) -> None:
        """Takes goods off the shelf. More than it holds shows only that it held more."""
        self._move(product, -min(amount, self.factory[product]), entry.at, "shipped", entry)

    def put_back(self, product: str, amount: Decimal, shipment: Entry, at: Moment) -> None:
        """Returns goods that were only assumed to have left. A count that came since stands."""
        if self.is_counted_since(product, shipment.at):
            self.missing[product] += amount
        else:
            self._move(product, amount, at, "back", shipment)

    def supply(self, supplied: Supplied) -> None:
        """Sends the outlets what was planned, as far as it is spare, and takes off their sales."""
        for product, supply in supplied.products.items():
            spare = max(self.factory[product] - supply.kept, NOTHING)
            sent = min(supply.sent, spare)
            if sent:
                self._move(product, -sent, supplied.at, "outlets", supplied)
            self.outlets[product] = max(self.outlets[product] + sent - supply.sales, NOTHING)

    def count(self, counted: Counted) -> None:
        """Sets the stock to what was found."""
        if counted.store == "outlet":
            self.outlets.update(counted.amounts)
            return
        for product, found in counted.amounts.items():
            change = found - self.factory[product]
            self.missing[product] -= change
            self._counted_at[product] = counted.at
            if change or found:
                self._move(product, change, counted.at, "counted", counted)

    def forget_missing(self, but_of: Collection[str]) -> None:
        """Forgets what counts have lacked, except for products whose shipments may explain it."""
        for product in self.missing.keys() - but_of:
            del self.missing[product]

    def _move(self, product: str, change: Decimal, at: Moment, why: Reason, entry: Entry) -> None:
        self.factory[product] += change
        self.movements[product].append(Movement(at, why, entry, change, self.factory[product]))
