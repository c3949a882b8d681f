"""What differs between the aims, in one object for each.

Their goals are in `rules/goals.py`, and the numbers that steer their searches in `search/`.
"""

from mbptm.schedule.aims.aim import Aim
from mbptm.schedule.aims.lateness import LeastLateness
from mbptm.schedule.aims.on_time import OnTime
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.rules.goals import GOALS, ON_TIME

_AIMS: dict[str, Aim] = {name: LeastLateness() for name in GOALS} | {ON_TIME: OnTime()}


def aim_of(plant: ScaledPlant) -> Aim:
    """Returns the object of the aim that the plant names."""
    return _AIMS[plant.aim]
