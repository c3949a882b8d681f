"""`solve_schedule`, and a search that runs beside the program that asked for it."""

import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from mbptm.base import checks
from mbptm.base.problems import InputError
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.outline import NamedRun, Outline, fingerprint, runs_in, wishes_in
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.report import Schedule, outline_of, schedule_of
from mbptm.schedule.search.budget import Budget
from mbptm.schedule.search.fitting.stores import fitted
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.starting import Task, first_valid, search_for

DEFAULT_SECONDS = 30
_TINY = 60
"""Products times days, up to which starting a process would take longer than the search."""
_GRACE_SECONDS, _POLL_SECONDS = 1.8, 0.05
_TURNS = threading.Semaphore(2)
"""Searches that share the cores. Further ones wait."""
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
    """Find the best schedule that `seconds` allow. It is always valid.

    The plant's `aim` says what is best. The runs of an `earlier` schedule are kept wherever no
    goal gains. A fixed run that cannot hold raises `InputError`.
    """
    tables, outline = plant.tables, outline_of(earlier) if earlier else None
    if len(tables["products"]) * tables["calendar"]["date"].nunique() <= _TINY:
        budget = Budget(_checked(seconds))
        search = search_for(task := _task(plant, budget.seconds, outline, keep=True), budget)
        try:
            search.run()
        finally:
            budget.stop()
        return _as_schedule(task, search.progress, search.plant)
    running = Running(plant, seconds, outline)
    try:
        return running.result()
    finally:
        running.stop()


def replayed(plant: Plant, outline: Outline, firm: Sequence[NamedRun] = ()) -> Schedule:
    """The outline's runs without a search, cut where the plant has no time or room for them.

    Raises `InputError` for a fixed or a `firm` run that cannot hold.
    """
    scaled = ScaledPlant.of(plant)
    runs = runs_in(scaled, outline.runs)
    found = fitted(scaled, runs, wishes_in(plant, scaled, outline), runs_in(scaled, firm))
    if outline.searched != fingerprint(plant):
        outline = Outline(aim=outline.aim, in_use=True)
    return schedule_of(plant, scaled, found, outline)


class Running:
    """It starts at once, or when its turn comes. It ends with the program that made it."""

    def __init__(
        self, plant: Plant, seconds: float, earlier: Outline | None = None, *, keep: bool = True
    ) -> None:
        self.plant, self.used, self.waiting = plant, 0.0, True
        self.progress: Progress | None = None
        self._task, self._stopped = (
            _task(plant, _checked(seconds), earlier, keep),
            threading.Event(),
        )
        self.outcome = Future[Schedule]()
        threading.Thread(target=self._run, daemon=True).start()

    @cached_property
    def scaled(self) -> ScaledPlant:
        """The plant that the `progress` is in."""
        return ScaledPlant.of(self.plant)

    def stop(self) -> None:
        """The outcome is then the best so far."""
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
    command = [sys.executable, "-P", "-c", _WORKER, str(Path(__file__).parents[3])]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    worker = subprocess.Popen(command, **pipes | _APART)
    assert worker.stdin
    worker.stdin.write(pickle.dumps(task))
    worker.stdin.flush()
    return worker


def _checked(seconds: float) -> float:
    checked, problems = checks.number(seconds, "seconds", checks.Rule(positive=True))
    if checked is None:
        raise InputError(problems)
    return checked


def _task(plant: Plant, seconds: float, earlier: Outline | None, keep: bool) -> Task:
    if "fixed_runs" in plant.tables:
        # So that their problems are raised here, and at once.
        first_valid(plant, ScaledPlant.of(plant), earlier)
    # Searching an untouched schedule again asks for a better one, and so does a new aim.
    keep &= (
        earlier is not None
        and earlier.aim == plant.aim
        and (earlier.in_use or earlier.searched != fingerprint(plant))
    )
    return Task(plant, seconds, earlier, keep, time.time())


def _as_schedule(task: Task, found: Progress, scaled: ScaledPlant) -> Schedule:
    if broken_rules(scaled, found.best):
        raise RuntimeError("The schedule failed its audit.")
    known = Outline(
        aim=task.plant.aim,
        in_use=task.keep,
        searched=fingerprint(task.plant),
        optimal=found.is_optimal,
        proven=found.proven,
        bound=float(found.bound),
        baseline=found.baseline,
    )
    return schedule_of(task.plant, scaled, found.best, known)
