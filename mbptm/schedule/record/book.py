"""The order lines as the ledger keeps them: what is open, and what has left for them."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import count

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import Edited, LineId, Moment, OrderRow, Shipped
from mbptm.schedule.record.lines import Delivery, Line
from mbptm.schedule.record.stock import Stock


class Book:
    """The order lines at the moment that the ledger has reached.

    Attributes:
        lines: The lines that are open, or that the ERP may still list.
        left: What is taken to have left, by the id of the `Shipped` entry. For an assumption that
            is less than planned if the goods were lacking, or if it was withdrawn.
        shipments: The `Shipped` entry of each moment and line.
        limits: What was open of the line and what was in stock, by the id of a reported shipment.
        dropped: The lines that an export has ceased to list.
        was_open: The line as it stood before each shipment, by the id of the `Shipped` entry.
        fell_due: Each line that was still open on its day, as it stood before that day's shipments.
    """

    def __init__(self, stock: Stock) -> None:
        self.lines: dict[LineId, Line] = {}
        self.left: dict[str, Decimal] = {}
        self.shipments: dict[tuple[Moment, LineId], Shipped] = {}
        self.limits: dict[str, tuple[Decimal, Decimal]] = {}
        self.dropped: set[LineId] = set()
        self.was_open: dict[str, OrderRow] = {}
        self.fell_due: dict[LineId, OrderRow] = {}
        self._stock = stock

    def add(self, row: OrderRow) -> Line:
        """Returns a new line like the row, of which nothing is open yet."""
        line = Line(self._free_id(row))
        self.lines[line.id] = line
        return line

    def follow(self, line: Line, row: OrderRow) -> None:
        """Gives the line the row's number, date and other particulars."""
        if (line.id.order, line.id.date) != (row.order, row.date):
            del self.lines[line.id]
            line.id = self._free_id(row)
            self.lines[line.id] = line
        line.describe(row)

    def edit(self, edited: Edited) -> None:
        """Makes the planner's change. It holds until the next export."""
        line = self.lines.get(edited.line) if edited.line else None
        line = line or self.add(edited.row)
        self.follow(line, edited.row)
        line.adjusted += edited.row.amount

    def ship(self, shipped: Shipped) -> None:
        """Takes goods from the stock, and off their line."""
        product = shipped.line.product
        # A line that is no longer known has nothing open, but a reported shipment still left.
        line = self.lines.get(shipped.line) or Line(shipped.line)
        if shipped.source == "assumed":
            amount = self._possible(shipped, line)
        else:
            amount = shipped.amount
            self._make_room(line, shipped)
            self.limits[shipped.id] = line.open + line.written_off, self._stock.factory[product]
        self.shipments[shipped.at, shipped.line] = shipped
        self.left[shipped.id] = amount
        self.was_open[shipped.id] = line.as_row(line.open)
        if amount or shipped.source != "assumed":
            self._stock.ship(product, amount, shipped)
        if amount:
            line.whole = line.whole or line.open
            line.deliveries.append(Delivery(shipped, amount))
        if line.open <= shipped.may_lack:
            line.written_off += line.open

    def note_due(self, first: date, last: date) -> None:
        """Notes the open lines whose date lies between two days, which are now over."""
        for line in self.lines.values():
            if first <= line.id.date <= last and line.open:
                self.fell_due[line.id] = line.as_row(line.open)

    def withdraw(self, line: Line, delivery: Delivery, at: Moment) -> None:
        """Takes back what was only assumed to have left."""
        line.deliveries.remove(delivery)
        self.left[delivery.entry.id] -= delivery.amount
        self._stock.put_back(line.id.product, delivery.amount, delivery.entry, at)

    def is_confirmed(self, shipped: Shipped) -> bool:
        """Says whether someone has reported a shipment, or an export has dropped its line."""
        return shipped.source != "assumed" or shipped.line in self.dropped

    def untested_assumptions(self) -> dict[str, Decimal]:
        """Returns what is assumed to have left since the last export, by product."""
        assumed: dict[str, Decimal] = defaultdict(Decimal)
        for line in self.lines.values():
            for delivery in line.deliveries:
                if delivery.is_assumed and not delivery.was_listed_again:
                    assumed[line.id.product] += delivery.amount
        return assumed

    def _possible(self, assumed: Shipped, line: Line) -> Decimal:
        """Returns what the line gets: what was planned and any surplus, as far as it is there."""
        product = line.id.product
        surplus = max(self._stock.surplus[product], NOTHING)
        amount = min(assumed.amount + surplus, line.open, self._stock.factory[product])
        self._stock.surplus[product] -= max(amount - assumed.amount, NOTHING)
        return amount

    def _make_room(self, line: Line, reported: Shipped) -> None:
        """Withdraws the latest assumptions where more is reported to have left than was open."""
        assumed = [delivery for delivery in line.deliveries if delivery.is_assumed]
        while assumed and reported.amount > line.open + line.written_off:
            excess = reported.amount - line.open - line.written_off
            delivery = assumed.pop()
            if excess < delivery.amount:
                delivery.amount -= excess
                delivery = Delivery(delivery.entry, excess)
                line.deliveries.append(delivery)
            self.withdraw(line, delivery, reported.at)

    def _free_id(self, row: OrderRow) -> LineId:
        ids = (LineId(row.order, row.product, row.date, turn) for turn in count())
        return next(line_id for line_id in ids if line_id not in self.lines)
