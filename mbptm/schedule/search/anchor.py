"""The runs of an earlier schedule, which a new search keeps unless a goal gains enough."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from mbptm.schedule.runs import Candidate, Run
from mbptm.schedule.scaled import ScaledPlant


class Anchor(NamedTuple):
    runs: Sequence[Run] = ()
    price: float = 0.0
    """The minutes of the aim's first goal that it takes to be worth giving up one run."""

    @classmethod
    def of(cls, plant: ScaledPlant, runs: Sequence[Run]) -> Self:
        """Saving the shortest changeover is just worth it."""
        own = [machine.changeover for machine in plant.machines if machine]
        return cls(runs, max(min([*own, *plant.changeover.tolist()], default=0), 1) - 0.5)

    def dropped(self, found: Candidate) -> int:
        return (
            len({run[:2] for run in self.runs} - {run[:2] for run in found.runs})
            if self.runs
            else 0
        )

    def rank(self, found: Candidate) -> tuple[float, ...]:
        """Less is better. Any less lateness is worth any change."""
        lateness, second, *rest = found.goals
        return lateness, second + self.price * self.dropped(found), *rest
