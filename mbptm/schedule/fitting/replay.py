"""Makes a schedule of stored runs, in the plant as it is now."""

from collections.abc import Sequence

from mbptm.schedule.fitting.stores import fitted
from mbptm.schedule.outline import (
    NamedRun,
    Outline,
    fingerprint,
    runs_from_names,
    scaled_for,
    targets_from_outline,
)
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, schedule_of


def replay_outline(plant: Plant, outline: Outline, firm: Sequence[NamedRun] = ()) -> Schedule:
    """Returns the schedule of the outline's runs, without a search.

    Runs are cut where the plant has no time or room for them, except for the `firm` ones. Raises
    `InputError` for a fixed or a firm run that cannot hold.
    """
    scaled = scaled_for(plant, outline)
    runs = runs_from_names(scaled, outline.runs)
    result = fitted(
        scaled, runs, targets_from_outline(plant, scaled, outline), runs_from_names(scaled, firm)
    )
    if outline.searched != fingerprint(plant):
        outline = outline.for_another_plant()
    return schedule_of(plant, scaled, result, outline)
