"""A search as a process of its own, which alone can be stopped at once.

It reads its task from standard input and writes its progress to standard output, both pickled.
Any further input tells it to finish, and the end of input, as when its parent dies, to quit.
"""

import os
import pickle
import sys
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import IO

from mbptm.schedule.programs.budget import Budget
from mbptm.schedule.search.preparing import SearchError, prepare_search
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.starting import Task, search_for

_POLL_SECONDS = 0.02
_SECONDS_BETWEEN_REPORTS = 0.4
_OVERRUN_SECONDS = 0.5
"""How long after its budget a search is still waited for."""
_NICENESS = 10


def run_task(commands: IO[bytes], reports: IO[bytes]) -> None:
    """Carries out one task. In place of a task, None asks only to prepare the search."""
    if sys.platform != "win32":
        os.nice(_NICENESS)  # Pages stay quick while it takes every core.
    task = pickle.load(commands)
    budget = Budget(task.seconds, spent=max(time.time() - task.began, 0)) if task else Budget(1)
    threading.Thread(target=_obey, args=(commands, budget), daemon=True).start()
    if task:
        _search_and_report(task, budget, reports)
    else:
        prepare_search()


def _search_and_report(task: Task, budget: Budget, reports: IO[bytes]) -> None:
    """Runs the search, and reports on it now and then, and at its end.

    A report is the progress, or None if that has not changed, and the used share of the budget.
    """
    search = search_for(task, budget)
    outcome = ThreadPoolExecutor(1).submit(search.run)
    reported: Progress | None = None
    reported_at = 0.0
    while True:
        overrun = (budget.used() - 1) * budget.seconds
        has_ended = outcome.done() or overrun > _OVERRUN_SECONDS
        if has_ended or time.monotonic() - reported_at > _SECONDS_BETWEEN_REPORTS:
            progress = search.progress
            news = progress if _is_news(progress, reported) else None
            pickle.dump((news, budget.used()), reports)
            reports.flush()
            reported = progress
            reported_at = time.monotonic()
        if has_ended:
            break
        time.sleep(_POLL_SECONDS)
    if outcome.done():
        outcome.result()  # It raises the search's error, if there was one.


def _is_news(progress: Progress, reported: Progress | None) -> bool:
    # Schedules hold arrays, so they are compared by identity first.
    return reported is None or progress.best is not reported.best or progress != reported


def _obey(commands: IO[bytes], budget: Budget) -> None:
    """Stops the search at any input, and ends the process at the end of input."""
    while commands.read(1):
        budget.stop()
    os._exit(0)


def main() -> None:
    """Serves the task on standard input, and then ends the process."""
    # Whatever a library prints must not get among the reports.
    reports = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, a library that looks at standard input as it loads, as SciPy's BLAS does, hangs
    # for as long as a thread waits to read from it.
    commands = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    # HiGHS may be deep in a phase that no signal ends, so nothing waits for its threads.
    try:
        run_task(commands, reports)
    except BrokenPipeError:
        pass
    except SearchError as error:
        print(error, file=sys.stderr, flush=True)
        os._exit(1)
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
