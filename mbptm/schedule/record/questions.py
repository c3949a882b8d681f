"""What the morning's files leave in doubt, and what is taken until the planner answers."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import Entry, Followed, LineId, Moment, Shipped

_STEPS = 10_000
"""Sums that differ by less than one in this many count as the same, which bounds the work."""


class DidItLeave(NamedTuple):
    """The question of how much has left for a line."""

    reason: Literal["listed_again", "gone"]
    """The export still lists what was assumed to have left, or no longer lists what was open."""
    line: LineId
    customer: str
    at: Moment
    """When the goods would have left."""
    certain: Decimal
    """What left for the line at that moment in any case."""
    amount: Decimal
    """What is in doubt."""
    has_left: bool = False
    """The proposal."""
    dropped: Decimal = NOTHING
    """What the export no longer lists. It is more than the amount if the shelf holds less."""
    missing: Decimal | None = None
    """What a count lacks of the product, or None if it has not been counted since."""

    def answer(self, left: Decimal) -> Entry:
        """Returns the fact that this much of the amount in doubt has left."""
        return Shipped(
            at=self.at, source="planner", line=self.line, amount=self.certain + left, is_answer=True
        )

    def proposal(self) -> Entry:
        """Returns the answer that agrees with what is taken meanwhile."""
        return self.answer(self.amount if self.has_left else NOTHING)


class IsItTheSameLine(NamedTuple):
    """The question whether a new row is a line that was taken as shipped, with another date."""

    line: LineId
    customer: str
    at: Moment
    new_date: date
    amount: Decimal
    """The amount of the new row."""

    def answer(self, is_same_line: bool) -> Entry:
        """Returns the planner's word on it."""
        return Followed(at=self.at, source="planner", line=self.line, is_same_line=is_same_line)

    def proposal(self) -> Entry:
        """Returns the answer that it is a new line, by which no order is dropped."""
        return self.answer(is_same_line=False)


Question = DidItLeave | IsItTheSameLine


def best_explanation(amounts: Sequence[Decimal], missing: Decimal) -> tuple[int, ...]:
    """Returns the positions of the amounts whose sum is nearest to what is missing.

    Between equally good sets it takes the smaller sum, since an order that is wrongly taken as
    shipped is never made.
    """
    sets: dict[int, tuple[Decimal, tuple[int, ...]]] = {0: (NOTHING, ())}
    for position, amount in enumerate(amounts):
        for total, chosen in list(sets.values()):
            if total < missing:
                larger = total + amount
                sets.setdefault(round(larger / missing * _STEPS), (larger, (*chosen, position)))
    _total, best = min(sets.values(), key=lambda each: (abs(each[0] - missing), each[0]))
    return best
