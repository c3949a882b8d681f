"""Entries about the past: a correction, or the answer to a question."""

from collections.abc import Iterable
from decimal import Decimal

from mbptm.schedule.plant.data import Plant
from mbptm.schedule.record.entries import Counted, Entry, Made, Shipped, Worked
from mbptm.schedule.tracking.projecting import projected, with_entries
from mbptm.schedule.tracking.reconciling import reconciled

Correctable = Made | Worked | Shipped | Counted
"""The entries whose amount can be corrected."""


def with_facts(plant: Plant, facts: Iterable[Entry]) -> Plant:
    """Returns the plant as it stands with these entries too."""
    return projected(with_entries(reconciled(plant), facts))


def correction(entry: Correctable, product: str, amount: Decimal) -> Entry:
    """Returns the entry that says what this one should have said of the product."""
    if isinstance(entry, Counted):
        return entry.reported(amounts={product: amount}, corrects=entry.corrects or entry.id)
    return entry.reported(amount=amount)
