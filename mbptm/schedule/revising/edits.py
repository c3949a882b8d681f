"""The planner's own changes to a schedule. Each gives a new one, or raises `InputError`."""

from collections.abc import Collection, Sequence

import pandas as pd

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.schedule.outline import NamedRun, iso, runs_in
from mbptm.schedule.plant.data import every_table
from mbptm.schedule.plant.setups import layout_name
from mbptm.schedule.plant.tables import FIXED_RUNS
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.revising.listing import as_listed_batches
from mbptm.schedule.search.running import replayed

Lock = tuple[str, str]
"""A run's date and batch."""


def lock_of(run: NamedRun) -> Lock:
    return run.date, run.batch


def locks_in(schedule: Schedule) -> set[Lock]:
    fixed = every_table(schedule.plant)["fixed_runs"]
    return set(zip(map(iso, fixed["date"]), fixed["batch"], strict=True))


def with_locks(schedule: Schedule, locks: Collection[Lock]) -> Schedule:
    """Fixed runs come first in their day, so the runs before a locked one are locked too."""
    outline, days, fixed = outline_of(schedule), set(), list[NamedRun]()
    for run in reversed(outline.runs):
        if lock_of(run) in locks or run[:2] in days:
            days.add(run[:2])
            fixed.insert(0, run)
    # A row that is all changeover has no minutes to lock.
    fixed = [run for run in fixed if run.minutes]
    listed = as_listed_batches(schedule, {run.batch for run in fixed})
    table = pd.DataFrame(fixed, columns=NamedRun._fields)[FIXED_RUNS.names]
    return replayed(schedule.plant.replace(fixed_runs=table, **listed), outline)


def run_of_lanes(
    schedule: Schedule, date: str, extruder: str, lanes: Sequence[str], minutes: int
) -> NamedRun:
    in_order = tuple(sorted(lanes, key=numbers_of(schedule).scaled.products.tolist().index))
    return NamedRun(date, extruder, layout_name(extruder, in_order), in_order, minutes)


def with_run(
    schedule: Schedule,
    old: NamedRun | None,
    new: NamedRun | None,
    place: int = 0,
    *,
    lock: bool = False,
) -> Schedule:
    """With `new` in place of `old`, at this `place` of its day from 0. Either may be None.

    Runs that are not locked give way where time or room runs out.
    """
    plant, outline = schedule.plant, outline_of(schedule)
    runs, locks = [run for run in outline.runs if run != old], locks_in(schedule)
    locks -= {lock_of(old)} if old else set()
    if new:
        _refuse_if_impossible(schedule, runs, new)
        behind = [at for at, run in enumerate(runs) if run[:2] == new[:2]][place:]
        runs.insert(behind[0] if behind else len(runs), new)
    firm = [run for run in runs if run is new or lock_of(run) in locks]
    is_locked = "fixed_runs" in plant.tables
    changed = replayed(
        plant.replace(fixed_runs=None) if is_locked else plant, outline.with_runs(runs), firm
    )
    locks |= {lock_of(new)} if new and lock else set()
    return with_locks(changed, locks) if locks or is_locked else changed


def _refuse_if_impossible(schedule: Schedule, others: list[NamedRun], new: NamedRun) -> None:
    if lock_of(new) in map(lock_of, others):
        raise InputError([Problem("runs_already", value=new.batch)])
    scaled = numbers_of(schedule).scaled
    if not runs_in(scaled, [new]):
        raise refusal("lanes_do_not_fit", extruder=new.extruder)
