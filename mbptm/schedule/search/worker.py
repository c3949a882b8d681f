"""A process that searches, one task after another. Only a process can be stopped at once.

It reads pickled commands from standard input, and writes pickled reports to standard output. The
end of input, as when its parent dies, tells it to quit.
"""

import os
import pickle
import queue
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Literal, NamedTuple

from mbptm.base.problems import InputError, Problem
from mbptm.schedule.programs.budget import Budget
from mbptm.schedule.search.preparing import SearchError, first_line_of, prepare_search
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.starting import Search, Task

Command = Task | Literal["prepare", "stop"]

_POLL_SECONDS = 0.02
_SECONDS_BETWEEN_REPORTS = 0.4
_OVERRUN_SECONDS = 0.5
"""How long after its seconds a search is still waited for."""
_GRACE_SECONDS = 1.7
"""How long a stopped search has to finish what it has found."""
_NICENESS = 3


class Report(NamedTuple):
    """How far a search is."""

    progress: Progress | None = None
    """The best so far, or None if that has not changed."""
    used: float = 0
    """The share of its budget that has gone."""
    seconds: float = 0
    """The seconds of searching so far."""
    has_ended: bool = False
    failure: Problem | None = None
    is_free: bool = False
    """Whether the worker can take another task."""


def serve(commands: IO[bytes], reports: IO[bytes]) -> None:
    """Carries out tasks for as long as each one ends in good order."""
    if sys.platform != "win32":
        os.nice(_NICENESS)  # Pages stay quick while it takes every core.
    jobs = queue.SimpleQueue[tuple[Task, Budget] | None]()
    threading.Thread(target=_obey, args=(commands, jobs), daemon=True).start()
    while True:
        job = jobs.get()
        if job is None:
            _prepare()
        elif not _search_and_report(*job, reports):
            return


def _obey(commands: IO[bytes], jobs: "queue.SimpleQueue[tuple[Task, Budget] | None]") -> None:
    """Passes the commands on, and ends the process at the end of input."""
    budget: Budget | None = None
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            command: Command = pickle.load(commands)
            if isinstance(command, Task):
                budget = Budget(command.rule)
                jobs.put((command, budget))
            elif command == "prepare":
                jobs.put(None)
            elif budget:
                budget.stop()
    os._exit(0)


def _prepare() -> None:
    try:
        prepare_search()
    except SearchError as error:
        print(f"{error}\n", end="", file=sys.stderr, flush=True)


def _search_and_report(task: Task, budget: Budget, reports: IO[bytes]) -> bool:
    """Runs the search, and reports now and then. Says whether it has ended in good order."""

    def send(report: Report) -> None:
        pickle.dump(report, reports)
        reports.flush()

    try:
        search = Search(task, budget)
        outcome = ThreadPoolExecutor(1).submit(search.run)
        reported: Progress | None = None
        while True:
            is_done = outcome.done()
            has_ended = is_done or _is_overdue(budget)
            if is_done:
                outcome.result()  # It raises the search's error, if there was one.
            progress = search.progress
            news = progress if _is_news(progress, reported) else None
            send(Report(news, budget.used(), budget.seconds, has_ended, is_free=is_done))
            reported = progress
            if has_ended:
                return is_done
            _wait_to_report(outcome, budget)
    except SearchError as error:
        failure = error.problem
    except InputError as error:
        failure = error.problems[0]
    except Exception as error:
        failure = Problem("search_failed", details={"reason": first_line_of(error)})
    send(Report(has_ended=True, failure=failure))
    return False


def _wait_to_report(outcome: Future[None], budget: Budget) -> None:
    until = time.monotonic() + _SECONDS_BETWEEN_REPORTS
    while time.monotonic() < until and not outcome.done() and not _is_overdue(budget):
        time.sleep(_POLL_SECONDS)


def _is_overdue(budget: Budget) -> bool:
    """Says whether the search should have ended. HiGHS may be deep in a phase that nothing ends."""
    has_overrun = not budget.is_counted and budget.seconds > budget.length + _OVERRUN_SECONDS
    return has_overrun or budget.seconds_to_stop < -_GRACE_SECONDS


def _is_news(progress: Progress, reported: Progress | None) -> bool:
    # Schedules hold arrays, so they are compared by identity first.
    return reported is None or progress.best is not reported.best or progress != reported


def main() -> None:
    """Serves the commands on standard input, and then ends the process."""
    # Whatever a library prints must not get among the reports.
    reports = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, a library that looks at standard input as it loads, as SciPy's BLAS does, hangs
    # for as long as a thread waits to read from it.
    commands = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    with suppress(BrokenPipeError):
        serve(commands, reports)
    os._exit(0)  # Nothing waits for the threads of HiGHS.
