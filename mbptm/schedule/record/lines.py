"""An order line as the ledger keeps it, and how a table's rows are recognised as known lines."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import LineId, OrderRow, Shipped

Known = TypeVar("Known")
New = TypeVar("New")
Likeness = Callable[[OrderRow], Hashable]
"""Returns what two rows have in common if they are of one line, or None if it cannot tell."""


@dataclass(eq=False)
class Delivery:
    """Goods that have left for a line, and that the ERP has not yet taken off it."""

    entry: Shipped
    amount: Decimal
    was_listed_again: bool = False
    """Whether an export has contradicted it, and only a count speaks for it."""

    @property
    def is_assumed(self) -> bool:
        """Says whether nobody has reported it."""
        return self.entry.source == "assumed"


@dataclass(eq=False)
class Line:
    """An order line that is open, or that the ERP may still list."""

    id: LineId
    listed: Decimal = NOTHING
    """What the latest export says is open."""
    adjusted: Decimal = NOTHING
    """What the planner has added to that since, or taken off."""
    deliveries: list[Delivery] = field(default_factory=list)
    written_off: Decimal = NOTHING
    customer: str = ""
    priority: float = 1
    whole: Decimal | None = None
    """The amount before any of it left, of which the tolerance is a share."""

    @property
    def open(self) -> Decimal:
        """What is still to be delivered."""
        delivered = sum(delivery.amount for delivery in self.deliveries)
        return max(self.listed + self.adjusted - delivered - self.written_off, NOTHING)

    def as_row(self, amount: Decimal) -> OrderRow:
        """Returns the line as a row that has this amount."""
        order, product, day, _turn = self.id
        return OrderRow(order, product, day, amount, self.customer, self.priority, self.whole)

    def describe(self, row: OrderRow) -> None:
        """Takes the row's customer, and its priority and tolerance base if it has them."""
        self.customer = row.customer
        self.priority = row.priority or self.priority
        self.whole = row.tolerance_base or self.whole


SAME_LINE: tuple[Likeness, ...] = (
    lambda row: (row.order, row.product, row.date, row.amount, row.customer),
    lambda row: (row.order, row.product, row.date, row.amount),
    lambda row: (row.order, row.product, row.date),
)
"""A line is its number, product and date. Among several such, the amount and customer decide."""
SAME_BUT_THE_NUMBER: tuple[Likeness, ...] = (
    lambda row: (row.product, row.date, row.amount),
    lambda row: (row.product, row.date),
)
"""How a line is recognised if one of the two rows has no number."""
SAME_BUT_THE_DATE: tuple[Likeness, ...] = (
    lambda row: (row.order, row.product, row.amount) if row.order else None,
    lambda row: (row.order, row.product) if row.order else None,
)
"""How a line is followed to another date. Without a number it cannot be."""


def paired(
    known: Mapping[Known, OrderRow], new: Mapping[New, OrderRow], likenesses: Iterable[Likeness]
) -> dict[New, Known]:
    """Returns the key of the known row that each new row is, if any, by the new row's key.

    The likenesses are tried in turn, and no row is paired twice.
    """
    pairs: dict[New, Known] = {}
    for likeness in likenesses:
        taken = set(pairs.values())
        waiting: dict[Hashable, deque[Known]] = defaultdict(deque)
        for known_key, row in known.items():
            if known_key not in taken:
                waiting[likeness(row)].append(known_key)
        waiting.pop(None, None)
        for new_key, row in new.items():
            if new_key not in pairs and (alike := waiting.get(likeness(row))):
                pairs[new_key] = alike.popleft()
    return pairs
