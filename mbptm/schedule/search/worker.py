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

from mbptm.schedule.search.budget import Budget
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.starting import search_for

_POLL_SECONDS, _TELL_SECONDS = 0.02, 0.4
_OVERRUN_SECONDS = 0.5
_NICENESS = 10


def prepare_search() -> None:
    """Compiles the search, unless that has been done on this computer."""
    # Imported here, because Numba would add half a second to every other command.
    from mbptm.schedule.search.annealing.cooling import prepare

    prepare()


def serve(orders: IO[bytes], reports: IO[bytes]) -> None:
    """Carries out one task. In place of a task, None asks only to prepare the search."""
    if sys.platform != "win32":
        os.nice(_NICENESS)  # Pages stay quick while it takes every core.
    task = pickle.load(orders)
    budget = Budget(task.seconds, spent=max(time.time() - task.began, 0)) if task else Budget(1)
    threading.Thread(target=_obey, args=(orders, budget), daemon=True).start()
    if not task:
        prepare_search()
        return
    search = search_for(task, budget)
    outcome, told = ThreadPoolExecutor(1).submit(search.run), 0.0
    sent: Progress | None = None
    while True:
        ended = outcome.done() or (budget.used() - 1) * budget.seconds > _OVERRUN_SECONDS
        if ended or time.monotonic() - told > _TELL_SECONDS:
            progress = search.progress
            is_new = not sent or progress.best is not sent.best or progress[1:] != sent[1:]
            pickle.dump((progress if is_new else None, budget.used()), reports)
            sent = progress
            reports.flush()
            told = time.monotonic()
        if ended:
            break
        time.sleep(_POLL_SECONDS)
    if outcome.done():
        outcome.result()


def _obey(orders: IO[bytes], budget: Budget) -> None:
    while orders.read(1):
        budget.stop()
    os._exit(0)


def main() -> None:
    # Whatever a library prints must not get among the reports.
    reports = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # HiGHS may be deep in a phase that no signal ends, so nothing waits for its threads.
    try:
        serve(sys.stdin.buffer, reports)
    except BrokenPipeError:
        pass
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
