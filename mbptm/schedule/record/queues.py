"""The film that waits at the centres, as the ledger keeps it."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import Worked

Waiting = dict[str, dict[date, Decimal]]
"""One product's film, by centre and the day from which it is there."""


class Queues:
    """The film at the moment that the ledger has reached.

    Attributes:
        worked: The film that each `Worked` entry has come to, by the entry's id.
        had_waiting: The most that the record could have given each of them, by the same id.
    """

    def __init__(self) -> None:
        self.worked: dict[str, Decimal] = {}
        self.had_waiting: dict[str, Decimal] = {}
        self._film: dict[str, Waiting] = defaultdict(dict)

    @property
    def waiting(self) -> dict[str, Waiting]:
        """The film of each product that has any."""
        waiting = {
            product: {centre: dict(by_day) for centre, by_day in film.items() if by_day}
            for product, film in self._film.items()
        }
        return {product: film for product, film in waiting.items() if film}

    def add(self, product: str, centre: str, day: date, amount: Decimal) -> None:
        """Lets film wait at a centre from a day on."""
        if amount:
            by_day = self._film[product].setdefault(centre, {})
            by_day[day] = by_day.get(day, NOTHING) + amount

    def replace(self, product: str, film: Mapping[str, Mapping[date, Decimal]]) -> None:
        """Takes the planner's or a file's word for all of a product's film."""
        self._film[product] = {centre: dict(by_day) for centre, by_day in film.items()}

    def work(self, entry: Worked) -> Decimal:
        """Takes film out of a queue, and passes it on. Returns what has left the last step.

        An assumption gets only the film that is there. A fact stands: if the queue lacks its film,
        that has come sooner than the record knew.
        """
        step = entry.route.index(entry.centre)
        on_its_way = entry.route[: step + 1]
        film = self._film[entry.product]
        held = (amount for centre in on_its_way for amount in film.get(centre, {}).values())
        self.had_waiting[entry.id] = sum(held, NOTHING)
        if entry.source == "assumed":
            amount = self._take(entry.product, entry.centre, entry.amount, entry.day)
        else:
            amount = lacking = entry.amount
            for centre in reversed(on_its_way):
                lacking -= self._take(entry.product, centre, lacking, date.max)
        self.worked[entry.id] = amount
        if entry.centre == entry.route[-1]:
            return amount
        self.add(entry.product, entry.route[step + 1], entry.next_day, amount)
        return NOTHING

    def _take(self, product: str, centre: str, wanted: Decimal, by: date) -> Decimal:
        """Takes the oldest of the film that is at a centre by a day. Returns how much that is."""
        by_day = self._film[product].get(centre, {})
        taken = NOTHING
        for day in sorted(day for day in by_day if day <= by):
            amount = min(by_day[day], wanted - taken)
            taken += amount
            by_day[day] -= amount
            if not by_day[day]:
                del by_day[day]
        return taken
