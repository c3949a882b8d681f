"""The runs of an earlier schedule, which a new search keeps unless a goal gains enough."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Result
from mbptm.schedule.rules.goals import IN_MINUTES


class Anchor(NamedTuple):
    """The earlier runs, and the price of giving one up. Without runs, it changes no goal."""

    runs: Sequence[Run] = ()
    goal: int = 0
    """The position of the aim's first goal in minutes."""
    price: Fraction = Fraction(0)
    """The minutes of that goal that it takes to be worth giving up one run."""

    @classmethod
    def of(cls, plant: ScaledPlant, runs: Sequence[Run]) -> Self:
        """Returns the anchor for which saving the shortest changeover is just worth a run."""
        of_layouts = [machine.changeover for machine in plant.machines if machine]
        of_batches = [setup.changeover for setup in plant.listed.values()]
        shortest = min(of_layouts + of_batches, default=0)
        goal = next(position for position, name in enumerate(plant.goals) if name in IN_MINUTES)
        return cls(runs, goal, max(shortest, 1) - Fraction(1, 2))

    def dropped(self, result: Result) -> int:
        """Returns how many of the runs have left their extruder and day."""
        slots = {(run.day, run.setup) for run in self.runs}
        if not slots:
            return 0
        return len(slots - {(run.day, run.setup) for run in result.runs})

    def rank(self, result: Result) -> tuple[Any, ...]:
        """Returns the goals with the price of the dropped runs. Less is better."""
        goals = list(result.goals)
        goals[self.goal] += self.price * self.dropped(result)
        return tuple(goals)
