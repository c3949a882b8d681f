"""A schedule as a list of runs, and as the plant and the flows that follow from them."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.flows import Flows, follow, goals_of, in_running_order
from mbptm.schedule.layouts import Layout, numbers_of, with_layouts
from mbptm.schedule.scaled import ScaledPlant


class Run(NamedTuple):
    day: int
    batch: int | Layout
    """A listed batch goes by its number."""
    minutes: int


class Candidate(NamedTuple):
    """Flows, and the plant that has their layouts among its batches."""

    plant: ScaledPlant
    flows: Flows

    @property
    def goals(self) -> tuple[int, ...]:
        return goals_of(self.flows, self.plant.aim)

    @property
    def is_valid(self) -> bool:
        return not broken_rules(self.plant, self.flows)

    @property
    def runs(self) -> list[Run]:
        """In running order for each extruder."""
        plant, minutes = self.plant, self.flows.minutes
        batches, days = in_running_order(plant, minutes, self.flows.place)
        return [
            Run(
                day,
                Layout(int(plant.extruder[batch]), lanes)
                if (lanes := plant.layouts[batch])
                else batch,
                int(minutes[batch, day]),
            )
            for batch, day in zip(batches.tolist(), days.tolist(), strict=True)
        ]


def extruder_of(plant: ScaledPlant, run: Run) -> int:
    return run.batch.extruder if isinstance(run.batch, Layout) else int(plant.extruder[run.batch])


def followed(
    plant: ScaledPlant, runs: list[Run], wished_stock: Ints, kept: Ints | None = None
) -> Candidate:
    plant = with_layouts(plant, (run.batch for run in runs if isinstance(run.batch, Layout)))
    numbers = numbers_of(plant)
    minutes, place = np.zeros((2, len(plant.batches), len(plant.days)), dtype=np.int64)
    for position, (day, batch, length) in enumerate(runs):
        number = numbers[batch] if isinstance(batch, Layout) else batch
        minutes[number, day], place[number, day] = length, position
    return Candidate(plant, follow(plant, minutes, wished_stock, place, kept))
