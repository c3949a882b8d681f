"""What a search starts from, and what it has so far."""

from typing import NamedTuple

from mbptm.schedule.runs import Candidate

PREPARING, LATENESS, CHANGEOVERS, MINUTES, STOCK = range(5)


class Progress(NamedTuple):
    best: Candidate
    baseline: tuple[int, ...]
    """Its lateness and its running minutes."""
    bound: float = 0
    """No schedule has less lateness. It equals the best's if that is proven least."""
    optimal: bool = False
    stage: int = LATENESS
