"""Gives each run a number, which it keeps through edits, locks, days and searches."""

from collections.abc import Mapping, Sequence
from itertools import count

from mbptm.schedule.outline import Outline, with_their_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run, Setup
from mbptm.schedule.result import with_needs


def run_numbers(
    plant: ScaledPlant, rows: Sequence[Run], earlier: Outline, on_extruders: Mapping[str, int]
) -> list[int]:
    """Returns the number of each row's run. Rows that go on from each other are one run.

    A run that goes on from before the start has its number in `on_extruders`. Any other takes that
    of an earlier run of its setup: on one of its days or, failing that, on any day.
    """
    before = [(name.number, run) for name, run in with_their_runs(plant, earlier.runs)]
    on_its_day = {(run.day, run.setup): number for number, run in before}
    runs, going_on = _whole_runs(plant, rows)
    number_of: dict[int, int] = {}
    taken = {0}

    def take_first_free(run: int, numbers: Sequence[int]) -> None:
        free = [number for number in numbers if number not in taken]
        if free and run not in number_of:
            number_of[run] = free[0]
            taken.add(free[0])

    for run, extruder in going_on.items():
        take_first_free(run, [on_extruders.get(plant.extruders[extruder], 0)])
    for run, row in zip(runs, rows, strict=True):
        take_first_free(run, [on_its_day.get((row.day, row.setup), 0)])
    unused: dict[Setup, list[int]] = {}
    for number, old in before:
        unused.setdefault(old.setup, []).append(number)
    new_numbers = count(max(earlier.last_number, *taken) + 1)
    for run, row in zip(runs, rows, strict=True):
        if run not in number_of:
            take_first_free(run, unused.get(row.setup, []))
        if run not in number_of:
            number_of[run] = next(new_numbers)
    return [number_of[run] for run in runs]


def _whole_runs(plant: ScaledPlant, rows: Sequence[Run]) -> tuple[list[int], dict[int, int]]:
    """Returns each row's run, and the extruder of each run that began before the start.

    A run goes by the position of its first row.
    """
    runs = []
    going_on = {}
    latest: dict[int, int] = {}  # By extruder.
    for position, (row, needs) in enumerate(with_needs(plant, rows)):
        extruder = row.setup.extruder
        if needs.goes_on and extruder not in latest:
            going_on[position] = extruder
        if not needs.goes_on or extruder not in latest:
            latest[extruder] = position
        runs.append(latest[extruder])
    return runs, going_on
