"""What a search is asked for, and the valid schedule that it starts from."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from mbptm.base.problems import InputError
from mbptm.schedule.aims.aim import NO_TARGETS
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.fitting.stores import fitted
from mbptm.schedule.outline import (
    Outline,
    fingerprint,
    runs_from_names,
    scaled_for,
    targets_from_outline,
)
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Budget, Deadline, StoppingRule
from mbptm.schedule.programs.program import load
from mbptm.schedule.result import Result, orders_on_time
from mbptm.schedule.search.algorithm import search
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.days.goals import DaySearch, suits_day_search
from mbptm.schedule.search.effort import EFFORTS
from mbptm.schedule.search.progress import Baseline, Incumbent, Progress
from mbptm.schedule.search.proofs.exact import Exact, every_setup
from mbptm.schedule.search.strategies import strategy_for
from mbptm.schedule.search.strategies.strategy import Strategy
from mbptm.schedule.search.tuning import Tuning

_WORK_FOR_LOCKS = 10
_LEAST_WORK_AN_ORDER = 0.02
"""The standard seconds that a search by the clock needs for each order, up to a quick effort."""


class Task(NamedTuple):
    """A plant to search a schedule for."""

    plant: Plant
    rule: StoppingRule
    seed: int
    earlier: Outline | None
    keep: bool
    """Whether the earlier runs are to be kept, and not only to be beaten."""


class Search:
    """The search that suits a task's plant. It has a valid schedule even before it runs.

    While it runs, another thread may ask for its `progress`, and stop the `budget`.
    """

    def __init__(self, task: Task, budget: Budget) -> None:
        tuning = Tuning()
        self.plant = plant = scaled_for(task.plant, task.earlier)
        self._budget = budget
        anchor = Anchor()
        if task.earlier and task.keep:
            anchor = Anchor.of(plant, runs_from_names(plant, task.earlier.runs))
        start = _first_progress(task, strategy_for(plant, tuning), anchor)
        self._state: DaySearch | Incumbent
        self._run: Callable[[], None]
        if suits_day_search(plant) and not anchor.runs:
            self._state = DaySearch(plant, start, budget, task.seed, tuning)
            self._run = self._state.run
        else:
            self._state = Incumbent(plant, anchor, start)
            self._run = partial(search, self._state, budget, task.seed, tuning)
        self._has_finished = False

    def run(self) -> None:
        """Searches until the budget is used up, or the best schedule is proven."""
        self._run()
        self._has_finished = self._budget.seconds_to_stop > 0

    @property
    def progress(self) -> Progress:
        """Returns the best so far. It is cut short until the search has done its work."""
        progress = self._state.progress
        if progress.is_optimal:
            return progress._replace(is_cut_short=False)
        is_done = self._has_finished or self._budget.used() >= 1
        least_work = min(_LEAST_WORK_AN_ORDER * len(self.plant.book.row), EFFORTS["quick"])
        is_enough = self._budget.is_counted or self._budget.work >= least_work
        return progress._replace(is_cut_short=progress.is_cut_short or not (is_done and is_enough))


def _first_progress(task: Task, strategy: Strategy, anchor: Anchor) -> Progress:
    """Returns the best of the simple rules' schedules, and of what fits of the earlier one."""
    plant = strategy.plant
    starts = []
    if task.earlier or plant.has_firm_runs:
        starts.append(first_valid(task.plant, plant, task.earlier))
    by_rules = []
    for first in strategy.first_schedules():
        try:
            needs_fitting = plant.has_firm_runs or broken_rules(plant, first)
            by_rules.append(fitted(plant, first.runs) if needs_fitting else first)
        except InputError:
            by_rules.append(starts[0])  # Some locks hold only with the runs around them.
    baseline = by_rules[0]
    figures = Baseline(
        lateness=baseline.scores.lateness,
        running=baseline.scores.running,
        on_time=orders_on_time(plant, baseline),
    )
    return Progress(min([*starts, *by_rules], key=anchor.rank), figures, _known_bound(task))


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
    program = load(exact.model, Deadline.after(_WORK_FOR_LOCKS), goal=[])
    program.make_whole(exact.model.linear.whole)
    if not program.solve():
        return None
    result = exact.result(program.values)
    return None if broken_rules(plant, result) else result
