"""What a search is asked for, and the valid schedule that it starts from."""

from typing import NamedTuple

from mbptm.base.problems import InputError
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import NO_WISHES
from mbptm.schedule.outline import Outline, fingerprint, runs_in, wishes_in
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, orders_on_time
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.baseline import baseline
from mbptm.schedule.search.budget import Budget
from mbptm.schedule.search.days.goals import DaySearch, suits_day_search
from mbptm.schedule.search.fitting.stores import fitted
from mbptm.schedule.search.programs.exact import Exact, every_setup
from mbptm.schedule.search.programs.program import load
from mbptm.schedule.search.progress import Baseline, Progress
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
    """By the wall clock, which two processes share."""


def search_for(task: Task, budget: Budget) -> Search | DaySearch:
    """Returns the search, which has a valid schedule even before it runs."""
    plant = ScaledPlant.of(task.plant)
    first = baseline(plant)
    if plant.has_finishing and not plant.fixed and broken_rules(plant, first):
        first = fitted(plant, first.runs)
    best = first_valid(task.plant, plant, task.earlier) if task.earlier or plant.fixed else first
    anchor = Anchor()
    if task.earlier and task.keep:
        anchor = Anchor.of(plant, runs_in(plant, task.earlier.runs))
    if plant.fixed:
        try:
            first = fitted(plant, first.runs)
        except InputError:
            first = best  # Some locks hold only with the runs around them.
    figures = Baseline(first.scores.lateness, first.scores.running, orders_on_time(plant, first))
    is_unchanged = task.earlier and task.earlier.searched == fingerprint(task.plant)
    bound = task.earlier.bound if task.earlier and is_unchanged else 0
    start = Progress(min(best, first, key=anchor.rank), figures, bound)
    if suits_day_search(plant) and not anchor.runs:
        return DaySearch(plant, budget, start)
    return Search(plant, budget, start, anchor)


def first_valid(given: Plant, plant: ScaledPlant, earlier: Outline | None) -> Result:
    """Returns a schedule with the fixed runs, and what fits of the earlier ones.

    Raises `InputError` for a fixed run that cannot hold.
    """
    try:
        if earlier:
            return fitted(plant, runs_in(plant, earlier.runs), wishes_in(given, plant, earlier))
        return fitted(plant, [], NO_WISHES)
    except InputError:
        # Fitting tries only a few ways to hold a lock. For a small plant, HiGHS tries them all.
        if (setups := every_setup(plant)) is None:
            raise
        exact = Exact.of(plant, setups)
        program = load(exact.model, Budget(_SECONDS_FOR_LOCKS).until(1), [])
        program.make_whole(exact.model.linear.whole)
        if not program.solve() or broken_rules(plant, found := exact.result(program.values)):
            raise
        return found
