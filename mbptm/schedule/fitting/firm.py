"""The runs that fitting must not drop or shorten."""

from dataclasses import dataclass, field

from mbptm.base.problems import InputError, Problem
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Setup

Slot = tuple[int, Setup]
"""A run's day and setup."""
Day = dict[Setup, int]
"""The minutes of a day's runs, in running order."""


@dataclass
class Firm:
    """The runs that must stay."""

    plant: ScaledPlant
    minutes: dict[Slot, int]
    """The minutes of each run that must keep exactly those."""
    bridges: dict[Slot, Slot] = field(default_factory=dict)
    """The short runs that were added so that a firm run can go on from them, each with that run."""

    def __contains__(self, slot: Slot) -> bool:
        return slot in self.minutes or slot in self.bridges

    def refusal(self, kind: str, slot: Slot, **details: object) -> InputError:
        """Returns the error for a run that cannot hold, with its row if it is a fixed run."""
        slot = self.bridges.get(slot, slot)
        day, setup = slot
        rows = [row for row, run in enumerate(self.plant.fixed, 1) if (run.day, run.setup) == slot]
        row = rows[0] if rows else None
        table = "fixed_runs" if rows else None
        details["run_of"] = self.plant.extruders[setup.extruder], self.plant.days[day]
        return InputError([Problem(kind, "minutes", row, str(self.minutes[slot]), details, table)])
