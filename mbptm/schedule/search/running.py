"""`solve_schedule`, and a search that runs beside the program that asked for it."""

import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from mbptm.base import checks
from mbptm.base.problems import InputError
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.outline import (
    Outline,
    fingerprint,
)
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Budget
from mbptm.schedule.report import Schedule, outline_of, schedule_of
from mbptm.schedule.search.preparing import SearchError as SearchError
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.starting import Task, first_valid, search_for

DEFAULT_SECONDS = 30
_TINY_PRODUCT_DAYS = 60
"""Up to so many products times days, starting a process would take longer than the search."""
_GRACE_SECONDS = 1.8
"""How long a stopped search has to hand in its result."""
_POLL_SECONDS = 0.05
_TURNS = threading.Semaphore(2)
"""Two searches may share the cores. Further ones wait for their turn."""
# A module of our own, since multiprocessing would run the caller's script again.
_WORKER = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from mbptm.schedule.search.worker import main; main()"
)
# In a group of its own, it does not get the terminal's Ctrl+C, and can still hand in its result.
_APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _APART = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP
        | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    }


def solve_schedule(
    plant: Plant, *, seconds: float = DEFAULT_SECONDS, earlier: Schedule | None = None
) -> Schedule:
    """Returns the best schedule that a search finds in the given time.

    The plant's `aim` says what is best. The schedule is audited against the plant's rules before
    it is returned. The first search on a computer may also have to be compiled, which does not
    count towards `seconds`.

    Args:
        plant: The products, orders, extruders and calendar to plan for.
        seconds: How long to search. The search ends sooner if it proves a schedule best.
        earlier: A schedule to start from. If the plant has changed since, or the schedule is in
            use, its runs are kept unless a goal gains enough. With another aim, or for an
            untouched schedule, it is only the one to beat.

    Returns:
        The schedule. Its `status` is "optimal" if it is proven best, and otherwise "feasible".

    Raises:
        InputError: `seconds` is not a number above 0, or a fixed run cannot hold.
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
    if _is_tiny(plant):
        return _solve_in_this_process(plant, seconds, outline)
    running = BackgroundSearch(plant, seconds, outline)
    try:
        return running.result()
    finally:
        running.stop()


def _is_tiny(plant: Plant) -> bool:
    tables = plant.tables
    day_count = tables["calendar"]["date"].nunique()
    return len(tables["products"]) * day_count <= _TINY_PRODUCT_DAYS


def _solve_in_this_process(plant: Plant, seconds: float, earlier: Outline | None) -> Schedule:
    budget = Budget(_checked(seconds))
    task = _task(plant, budget.seconds, earlier, keep=True)
    search = search_for(task, budget)
    try:
        search.run()
    finally:
        budget.stop()
    return _as_schedule(task, search.progress, search.plant)


class BackgroundSearch:
    """A search in a process of its own, which ends with the program that made it.

    It starts at once, or when its turn comes. It begins at the `earlier` schedule, and with
    `keep` it may hold on to that one's runs.

    Attributes:
        plant: The plant that it searches a schedule for.
        waiting: Whether it still waits for its turn.
        used: The share of its seconds that has passed.
        progress: The best that it has so far, or None before its first report.
        outcome: The schedule or the error, once it has ended.
    """

    def __init__(
        self, plant: Plant, seconds: float, earlier: Outline | None = None, *, keep: bool = True
    ) -> None:
        self.plant = plant
        self.used = 0.0
        self.waiting = True
        self.progress: Progress | None = None
        self._task = _task(plant, _checked(seconds), earlier, keep=keep)
        self._stopped = threading.Event()
        self.outcome = Future[Schedule]()
        threading.Thread(target=self._run, daemon=True).start()

    @cached_property
    def scaled(self) -> ScaledPlant:
        """Returns the plant in ticks, in which the `progress` is counted."""
        return ScaledPlant.of(self.plant)

    def stop(self) -> None:
        """Asks the search to end. Its outcome is then the best schedule so far."""
        self._stopped.set()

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

    def _run(self) -> None:
        has_turn = False
        while not has_turn and not self._stopped.is_set():
            has_turn = _TURNS.acquire(timeout=_POLL_SECONDS)
        self.waiting = False
        try:
            self.outcome.set_result(_as_schedule(self._task, self._search(), self.scaled))
        except Exception as error:
            self.outcome.set_exception(error)
        finally:
            if has_turn:
                _TURNS.release()

    def _search(self) -> Progress:
        """Starts the worker, follows its reports until it ends, and returns the last progress."""
        task = self._task._replace(began=time.time())
        with suppress(BrokenPipeError), _start_worker(task) as worker:
            assert worker.stdout
            threading.Thread(target=self._end_when_stopped, args=[worker], daemon=True).start()
            with suppress(EOFError, pickle.UnpicklingError):
                while True:
                    news, self.used = pickle.load(worker.stdout)
                    self.progress = news or self.progress
            worker.wait()
        failed = worker.returncode and not self._stopped.is_set()
        self._stopped.set()
        if failed or not self.progress:
            raise RuntimeError(f"The search ended with the code {worker.returncode}.")
        return self.progress

    def _end_when_stopped(self, worker: "subprocess.Popen[bytes]") -> None:
        self._stopped.wait()
        assert worker.stdin
        with suppress(OSError, ValueError):  # It may have ended by itself.
            worker.stdin.write(b"!")
            worker.stdin.flush()
        with suppress(subprocess.TimeoutExpired):
            worker.wait(_GRACE_SECONDS)
        # Without even the baseline there would be no schedule to give.
        while not self.progress and worker.poll() is None:
            time.sleep(_POLL_SECONDS)
        worker.kill()


@cache
def prepare_in_the_background() -> None:
    """Compiles the search in a process of its own, so that the first planner need not wait."""

    def prepare() -> None:
        with _start_worker(None) as worker:
            worker.wait()

    threading.Thread(target=prepare, daemon=True).start()


def _start_worker(task: Task | None) -> "subprocess.Popen[bytes]":
    folder_with_mbptm = Path(__file__).parents[3]
    command = [sys.executable, "-P", "-c", _WORKER, str(folder_with_mbptm)]
    worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **_APART)
    assert worker.stdin
    worker.stdin.write(pickle.dumps(task))
    worker.stdin.flush()
    return worker


def _checked(seconds: float) -> float:
    checked, problems = checks.number(seconds, "seconds", checks.Rule(positive=True))
    if checked is None:
        raise InputError(problems)
    return checked


def _task(plant: Plant, seconds: float, earlier: Outline | None, *, keep: bool) -> Task:
    if "fixed_runs" in plant.tables:
        # So that their problems are raised here, and at once.
        first_valid(plant, ScaledPlant.of(plant), earlier)
    keep = keep and earlier is not None and _is_worth_keeping(earlier, plant)
    return Task(plant, seconds, earlier, keep, began=time.time())


def _is_worth_keeping(earlier: Outline, plant: Plant) -> bool:
    """Says whether the earlier runs are to be kept.

    Searching an untouched schedule again asks for a better one, and so does a new aim.
    """
    if earlier.aim != plant.aim:
        return False
    return earlier.in_use or earlier.searched != fingerprint(plant)


def _as_schedule(task: Task, progress: Progress, scaled: ScaledPlant) -> Schedule:
    if progress.obstacle:
        raise SearchError(progress.obstacle)
    if broken_rules(scaled, progress.best):
        raise RuntimeError("The schedule failed its audit.")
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
    )
    return schedule_of(task.plant, scaled, progress.best, outline)
