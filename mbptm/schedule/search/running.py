"""`solve_schedule`, and a search that runs beside the program that asked for it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cached_property
from typing import Self

from mbptm.base.problems import Problem
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.outline import Outline, fingerprint, scaled_for
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.narrowing import lacks_partners
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Budget, StoppingRule
from mbptm.schedule.report import Schedule, outline_of, schedule_of
from mbptm.schedule.search.effort import DEFAULT_SECONDS as DEFAULT_SECONDS
from mbptm.schedule.search.effort import EFFORTS as EFFORTS
from mbptm.schedule.search.effort import checked_seed, is_short
from mbptm.schedule.search.effort import stopping_rule as stopping_rule
from mbptm.schedule.search.preparing import SearchError as SearchError
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.starting import Search, Task, first_valid
from mbptm.schedule.search.worker import Report
from mbptm.schedule.search.workers import Worker, keep_worker, take_worker
from mbptm.schedule.search.workers import prepare_in_the_background as prepare_in_the_background

_TINY_PRODUCT_DAYS = 60
"""Up to so many products times days, starting a process would take longer than the search."""
_POLL_SECONDS = 0.05
_SECONDS_BETWEEN_REPORTS = 0.3
_LEAST_SHARE_FOR_A_FORECAST = 0.02
# Two searches of each kind may share the cores, so that a promise never waits for a long one.
_SHORT_SEARCHES = threading.Semaphore(2)
_LONG_SEARCHES = threading.Semaphore(2)


def solve_schedule(
    plant: Plant,
    *,
    seconds: float = DEFAULT_SECONDS,
    earlier: Schedule | None = None,
    effort: str | None = None,
    seed: int = 0,
) -> Schedule:
    """Returns the best schedule that a search finds with the given effort, or in the given time.

    The plant's `aim` says what is best. The schedule is audited against the plant's rules before
    it is returned. The search ends sooner if it proves a schedule best.

    Args:
        plant: The products, orders, extruders and calendar to plan for.
        seconds: How long to search. Starting and compiling do not count. With an `effort`, there
            is no such limit unless it is given.
        earlier: A schedule to start from. If the plant has changed since, or the schedule is in
            use, its runs are kept unless a goal gains enough. With another aim, or for an
            untouched schedule, it is only the one to beat.
        effort: "quick", "normal" or "thorough". The work is then counted and not timed, so the
            same plant, effort and seed give the same schedule however busy the computer is.
        seed: A whole number of 0 or more, from which the search draws its random numbers.

    Returns:
        The schedule. Its `status` is "optimal" if it is proven best, and otherwise "feasible".
        Its `cut_short` says whether the search could not do its work.

    Raises:
        InputError: `seconds`, `effort` or `seed` is not as above, or a fixed run cannot hold.
        RuntimeError: The search cannot be compiled on this computer, its process failed, or its
            schedule failed the audit.

    Example:
        One extruder makes 2 bags a minute, and 120 are ordered.

        >>> day = "2027-01-04"
        >>> products = pd.DataFrame([{"product": "Bag", "outlet_limit": 0, "stock_limit": 0}])
        >>> batches = pd.DataFrame([{"batch": "A", "extruder": "E", "product": "Bag", "rate": 2}])
        >>> orders = pd.DataFrame([{"product": "Bag", "date": day, "demand": 120}])
        >>> calendar = pd.DataFrame([{"extruder": "E", "date": day, "minutes": 480}])
        >>> schedule = mbptm.solve_schedule(mbptm.Plant(products, batches, orders, calendar))
        >>> schedule.status, schedule.run_minutes, schedule.lateness
        ('optimal', 60, 0.0)
    """
    outline = outline_of(earlier) if earlier else None
    rule = stopping_rule(seconds, effort)
    if _is_tiny(plant):
        return _solve_in_this_process(_task(plant, rule, seed, outline, keep=True))
    running = BackgroundSearch(plant, rule, outline, seed=seed)
    try:
        return running.result()
    finally:
        running.stop()


def _is_tiny(plant: Plant) -> bool:
    tables = plant.tables
    day_count = tables["calendar"]["date"].nunique()
    return len(tables["products"]) * day_count <= _TINY_PRODUCT_DAYS


def _solve_in_this_process(task: Task) -> Schedule:
    budget = Budget(task.rule)
    search = Search(task, budget)
    try:
        search.run()
        return _as_schedule(task, search.progress, search.plant)
    finally:
        budget.stop()


class BackgroundSearch:
    """A search in another process, which ends with the program that made it.

    It starts at once, or when other searches have ended. It begins at the `earlier` schedule, and
    with `keep` it may hold on to that one's runs.

    Attributes:
        plant: The plant that it searches a schedule for.
        waiting: Whether it still waits for other searches.
        progress: The best that it has so far, or None before its first report.
        outcome: The schedule or the error, once it has ended.
    """

    def __init__(
        self,
        plant: Plant,
        rule: StoppingRule,
        earlier: Outline | None = None,
        *,
        seed: int = 0,
        keep: bool = True,
    ) -> None:
        self.plant = plant
        self.waiting = True
        self.progress: Progress | None = None
        self._task = _task(plant, rule, seed, earlier, keep=keep)
        self._report = Report()
        self._is_stopped = False
        self._worker: Worker | None = None
        self._worker_lock = threading.Lock()
        """Keeps a stop from reaching a worker that has gone on to another search."""
        self.outcome = Future[Schedule]()
        threading.Thread(target=self._run, daemon=True).start()

    @property
    def used(self) -> float:
        """Returns the share of its work or of its seconds that has gone."""
        return min(self._report.used, 1)

    @property
    def seconds_left(self) -> float | None:
        """Returns how long it will still take at its pace so far, or None if that is not known."""
        if self.used < _LEAST_SHARE_FOR_A_FORECAST:
            return None
        return self._report.seconds * (1 - self.used) / self.used

    @cached_property
    def scaled(self) -> ScaledPlant:
        """Returns the plant in ticks, in which the `progress` is counted."""
        return scaled_for(self.plant, self._task.earlier)

    def stop(self) -> None:
        """Asks the search to end. Its outcome is then the best schedule so far."""
        with self._worker_lock:
            self._is_stopped = True
            if self._worker:
                self._worker.send("stop")

    def result(self, on_compiling: Callable[[], None] = lambda: None) -> Schedule:
        """Waits for the schedule. It calls `on_compiling` once if the search must be compiled."""
        has_told = False
        # In short waits, since on Windows a long one does not notice Ctrl+C.
        while not self.outcome.done():
            if self.progress and self.progress.is_compiling and not has_told:
                has_told = True
                on_compiling()
            time.sleep(_POLL_SECONDS)
        return self.outcome.result()

    def followed(self, report: Callable[[Self], None]) -> Schedule:
        """Waits for the schedule, and calls `report` now and then until it has one.

        If `report` raises, as it does on a page that has been left, the search ends too.
        """
        try:
            report(self)
            while wait([self.outcome], _SECONDS_BETWEEN_REPORTS).not_done:
                report(self)
            return self.result()
        finally:
            self.stop()

    def _run(self) -> None:
        cores = _SHORT_SEARCHES if is_short(self._task.rule) else _LONG_SEARCHES
        has_cores = False
        while not has_cores and not self._is_stopped:
            has_cores = cores.acquire(timeout=_POLL_SECONDS)
        self.waiting = False
        try:
            self.outcome.set_result(_as_schedule(self._task, self._search(), self.scaled))
        except Exception as error:
            self.outcome.set_exception(error)
        finally:
            if has_cores:
                cores.release()

    def _search(self) -> Progress:
        """Gives a worker the task, follows its reports, and returns the last progress."""
        worker = take_worker()
        worker.send(self._task)
        with self._worker_lock:
            self._worker = worker
            if self._is_stopped:
                worker.send("stop")
        for report in worker.reports():
            self._report = report
            self.progress = report.progress or self.progress
        with self._worker_lock:
            self._worker = None
        if self._report.is_free:
            keep_worker(worker)
        else:
            worker.end()
        if self._report.failure:
            raise SearchError(self._report.failure)
        if not self.progress:
            raise SearchError(Problem("search_killed"))
        return self.progress


def _task(
    plant: Plant, rule: StoppingRule, seed: int, earlier: Outline | None, *, keep: bool
) -> Task:
    seed = checked_seed(seed)
    if "fixed_runs" in plant.tables:
        # So that their problems are raised here, and at once.
        first_valid(plant, scaled_for(plant, earlier), earlier)
    keep = keep and earlier is not None and _is_worth_keeping(earlier, plant)
    return Task(plant, rule, seed, earlier, keep)


def _is_worth_keeping(earlier: Outline, plant: Plant) -> bool:
    """Says whether the earlier runs are to be kept.

    Searching an untouched schedule again asks for a better one, and so does a new aim.
    """
    if earlier.aim != plant.aim:
        return False
    return earlier.in_use or earlier.searched != fingerprint(plant)


def _as_schedule(task: Task, progress: Progress, scaled: ScaledPlant) -> Schedule:
    if broken_rules(scaled, progress.best):
        raise SearchError(Problem("failed_audit"))
    if lacks_partners(task.plant, scaled.products):
        progress = progress._replace(proven=0, bound=0)
    earlier = task.earlier or Outline()
    outline = Outline(
        runs=earlier.runs,
        last_number=earlier.last_number,
        aim=task.plant.aim,
        in_use=task.keep,
        searched=fingerprint(task.plant),
        optimal=progress.is_optimal,
        proven=progress.proven,
        bound=float(progress.bound),
        baseline=progress.baseline,
        cut_short=progress.is_cut_short,
    )
    return schedule_of(task.plant, scaled, progress.best, outline)
