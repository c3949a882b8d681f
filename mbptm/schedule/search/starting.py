"""What a search is asked for, and the valid schedule that it starts from."""

from typing import NamedTuple

from mbptm.base.problems import InputError
from mbptm.schedule.aims.aim import NO_TARGETS
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.fitting.stores import fitted
from mbptm.schedule.outline import Outline, fingerprint, runs_from_names, targets_from_outline
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Budget
from mbptm.schedule.programs.program import load
from mbptm.schedule.result import Result, orders_on_time
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.baseline import baseline
from mbptm.schedule.search.days.goals import DaySearch, suits_day_search
from mbptm.schedule.search.progress import Baseline, Progress
from mbptm.schedule.search.proofs.exact import Exact, every_setup
from mbptm.schedule.search.stages import Search

_SECONDS_FOR_LOCKS = 10


class Task(NamedTuple):
    """A plant to search a schedule for."""

    plant: Plant
    seconds: float
    earlier: Outline | None
    keep: bool
    """Whether the earlier runs are to be kept, and not only to be beaten."""
    began: float
    """The time at which its seconds began, by the wall clock, which two processes share."""


def search_for(task: Task, budget: Budget) -> Search | DaySearch:
    """Returns the search that suits the plant. It has a valid schedule even before it runs."""
    plant = ScaledPlant.of(task.plant)
    anchor = Anchor()
    if task.earlier and task.keep:
        anchor = Anchor.of(plant, runs_from_names(plant, task.earlier.runs))
    start = _first_progress(task, plant, anchor)
    if suits_day_search(plant) and not anchor.runs:
        return DaySearch(plant, budget, start)
    return Search(plant, budget, start, anchor)


def _first_progress(task: Task, plant: ScaledPlant, anchor: Anchor) -> Progress:
    """Returns the better of the baseline and of what fits of the earlier schedule."""
    batch_by_batch = baseline(plant)
    if plant.has_finishing and not plant.has_firm_runs and broken_rules(plant, batch_by_batch):
        batch_by_batch = fitted(plant, batch_by_batch.runs)
    start = batch_by_batch
    if task.earlier or plant.has_firm_runs:
        start = first_valid(task.plant, plant, task.earlier)
    if plant.has_firm_runs:
        try:
            batch_by_batch = fitted(plant, batch_by_batch.runs)
        except InputError:
            batch_by_batch = start  # Some locks hold only with the runs around them.
    figures = Baseline(
        lateness=batch_by_batch.scores.lateness,
        running=batch_by_batch.scores.running,
        on_time=orders_on_time(plant, batch_by_batch),
    )
    return Progress(min(start, batch_by_batch, key=anchor.rank), figures, _known_bound(task))


def _known_bound(task: Task) -> float:
    """Returns the bound on the lateness from an earlier search of this very plant, or 0."""
    if task.earlier and task.earlier.searched == fingerprint(task.plant):
        return task.earlier.bound
    return 0


def first_valid(plant: Plant, scaled: ScaledPlant, earlier: Outline | None) -> Result:
    """Returns a schedule with the fixed runs, and what fits of the earlier ones.

    Raises `InputError` for a fixed run that cannot hold.
    """
    try:
        if earlier:
            return fitted(
                scaled,
                runs_from_names(scaled, earlier.runs),
                targets_from_outline(plant, scaled, earlier),
            )
        return fitted(scaled, [], NO_TARGETS)
    except InputError:
        # Fitting tries only a few ways to hold a lock. For a small plant, HiGHS tries them all.
        result = _any_valid_schedule(scaled)
        if result is None:
            raise
        return result


def _any_valid_schedule(plant: ScaledPlant) -> Result | None:
    """Returns a schedule from HiGHS, or None if the plant is too large or it finds none."""
    setups = every_setup(plant)
    if setups is None:
        return None
    exact = Exact.of(plant, setups)
    program = load(exact.model, Budget(_SECONDS_FOR_LOCKS).until(1), goal=[])
    program.make_whole(exact.model.linear.whole)
    if not program.solve():
        return None
    result = exact.result(program.values)
    return None if broken_rules(plant, result) else result
