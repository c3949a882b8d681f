"""What each aim must say about how its schedules are searched for."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from mbptm.base.exact import Floats
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.result import Result
from mbptm.schedule.search.tuning import Mix, Span, Tuning


@dataclass
class Strategy(ABC):
    """An aim's way to search one plant."""

    plant: ScaledPlant
    tuning: Tuning

    @abstractmethod
    def first_schedules(self) -> list[Result]:
        """Returns the schedules that simple rules give, the baseline first. Locks are ignored."""

    @abstractmethod
    def mix(self) -> Mix:
        """Returns how often the annealer tries each kind of move."""

    @abstractmethod
    def prices(self, progress: float, *, again: bool) -> Floats:
        """Returns each cost's price, in units of the temperature, at this share of a cooling.

        Planning `again` starts cooler, and pays for each earlier run that is kept.
        """

    @abstractmethod
    def tidying_prices(self, progress: float, *, again: bool) -> Floats:
        """Returns the prices of the last cooling, in which nothing is worth a later order."""

    def is_settled(self, best: Result) -> bool:
        """Says whether the first goal can hardly get better, so that tidying is worth more."""
        return False

    @abstractmethod
    def polished(self, cooled: Result, best: Result, deadline: Deadline) -> Iterator[Result]:
        """Yields what linear programs make of a cooling's result, given the best one so far."""

    @abstractmethod
    def lateness_bound(self, best: Result, deadline: Deadline) -> float:
        """Returns a lateness that no schedule is below, which may be 0."""


def value_at(progress: float, span: Span) -> float:
    """Returns a value that goes from the span's start to its end by a steady factor."""
    start, end = span
    return start ** (1 - progress) * end**progress
