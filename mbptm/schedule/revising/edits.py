"""The planner's own changes to a schedule. Each gives a new one, or raises `InputError`."""

from collections.abc import Collection, Sequence

import pandas as pd

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import NamedRun, runs_from_names
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import layout_name
from mbptm.schedule.plant.tables import FIXED_RUNS
from mbptm.schedule.report import Schedule, outline_of, search_findings_of

Lock = tuple[str, int]
"""The date and the run's number. A run over several days is locked for each day by itself."""


def lock_of(run: NamedRun) -> Lock:
    """Returns what names this run among a schedule's locks, whether it is locked or not."""
    return run.date, run.number


def locks_in(schedule: Schedule) -> set[Lock]:
    """Returns the locks of the runs that are locked."""
    return {lock_of(run) for run in search_findings_of(schedule).runs if run.is_locked}


def with_locks(schedule: Schedule, locks: Collection[Lock]) -> Schedule:
    """Returns the schedule with these runs locked, in place of those that were.

    Fixed runs come first in their day, so the runs before a locked one are locked too.
    """
    outline = outline_of(schedule)
    # A row that is all changeover has no minutes to lock.
    fixed = [run for run in _up_to_locks(outline.runs, locks) if run.minutes]
    table = pd.DataFrame(fixed, columns=NamedRun._fields)[FIXED_RUNS.names]
    return replay_outline(schedule.plant.replace(fixed_runs=table), outline)


def _up_to_locks(runs: Sequence[NamedRun], locks: Collection[Lock]) -> list[NamedRun]:
    """Returns the runs that are locked, or that come before a locked one in their day."""
    locked_days = set()
    last_first = []
    for run in reversed(runs):
        if lock_of(run) in locks:
            locked_days.add(run.extruder_day)
        if run.extruder_day in locked_days:
            last_first.append(run)
    return last_first[::-1]


def run_of_lanes(
    schedule: Schedule, date: str, extruder: str, lanes: Sequence[str], minutes: int
) -> NamedRun:
    """Returns a run of the layout with these products as lanes, named as a search would name it."""
    products = schedule.plant.tables["products"]["product"].tolist()
    in_order = tuple(sorted(lanes, key=products.index))
    return NamedRun(date, extruder, layout_name(extruder, in_order), in_order, minutes)


def with_run(
    schedule: Schedule,
    old: NamedRun | None,
    new: NamedRun | None,
    place: int = 0,
    *,
    lock: bool = False,
) -> Schedule:
    """Returns the schedule with the run `new` in place of `old`. Either may be None.

    The new run comes at this `place` of its day, from 0, and `lock` locks it. It keeps the old
    one's number. Runs that are not locked give way where time or room runs out.
    """
    outline = outline_of(schedule)
    runs = [run for run in outline.runs if not old or lock_of(run) != lock_of(old)]
    if new:
        new = new._replace(number=old.number if old else 0, is_locked=lock)
        _refuse_if_impossible(schedule, runs, new)
        runs.insert(_position_for(runs, new, place), new)

    firm = [run for run in runs if run is new or run.is_locked]
    had_locks = "fixed_runs" in schedule.plant.tables
    unlocked = schedule.plant.replace(fixed_runs=None) if had_locks else schedule.plant
    changed = replay_outline(unlocked, outline.with_runs(runs), firm)
    # An edit can join two runs or part one, so here they go by their day and batch.
    locked = {(run.date, run.batch) for run in runs if run.is_locked}
    locks = {lock_of(run) for run in outline_of(changed).runs if (run.date, run.batch) in locked}
    return with_locks(changed, locks) if locks or had_locks else changed


def _position_for(runs: list[NamedRun], new: NamedRun, place: int) -> int:
    """Returns where among all runs the new one must stand to have this place in its day."""
    same_day = [index for index, run in enumerate(runs) if run.extruder_day == new.extruder_day]
    behind = same_day[place:]
    return behind[0] if behind else len(runs)


def _refuse_if_impossible(schedule: Schedule, others: list[NamedRun], new: NamedRun) -> None:
    if any((run.date, run.batch) == (new.date, new.batch) for run in others):
        raise InputError([Problem("runs_already", value=new.batch)])
    scaled = ScaledPlant.of(schedule.plant, new.lanes)
    if not runs_from_names(scaled, [new]):
        raise refusal("lanes_do_not_fit", extruder=new.extruder)
