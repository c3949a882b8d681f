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
from typing import IO, NamedTuple

from mbptm.schedule.baseline import baseline
from mbptm.schedule.outline import Outline, fingerprint, runs_in
from mbptm.schedule.plant import Plant
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.budget import Budget
from mbptm.schedule.search.days.goals import DaySearch
from mbptm.schedule.search.fitting import fitted
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.sequences import SequenceSearch

_POLL_SECONDS, _TELL_SECONDS = 0.02, 0.4
_OVERRUN_SECONDS = 0.5
_NICENESS = 10


class Task(NamedTuple):
    plant: Plant
    seconds: float
    earlier: Outline | None
    keep: bool
    """Whether the earlier runs are to be kept, and not only to be beaten."""
    began: float
    """By the wall clock, which two processes share."""


def search_for(task: Task, budget: Budget) -> DaySearch | SequenceSearch:
    plant = ScaledPlant.of(task.plant)
    first, anchor = baseline(plant), Anchor()
    if plant.fixed.size:
        first = fitted(plant, first.runs, first.flows.stock)
    start = Progress(first, (first.goals[0], int(first.flows.minutes.sum())))
    if earlier := task.earlier:
        runs = runs_in(plant, earlier.runs)
        anchor = Anchor.of(plant, runs) if task.keep else anchor
        best = min(fitted(plant, runs, earlier.stock_in(plant)), first, key=anchor.rank)
        bound = earlier.bound if earlier.searched == fingerprint(task.plant) else 0
        start = start._replace(best=best, bound=bound)
    is_plain = not (plant.order_matters or any(plant.machines) or plant.fixed.size or anchor.runs)
    if plant.aim == "running-time" and is_plain:
        return DaySearch.of(start, budget)
    return SequenceSearch(plant, budget, start, anchor)


def serve(orders: IO[bytes], reports: IO[bytes]) -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)  # Pages stay quick while it takes every core.
    task = pickle.load(orders)
    budget = Budget(task.seconds, spent=max(time.time() - task.began, 0))
    threading.Thread(target=_obey, args=(orders, budget), daemon=True).start()
    search = search_for(task, budget)
    outcome, told = ThreadPoolExecutor(1).submit(search.run), 0.0
    while True:
        ended = outcome.done() or (budget.used() - 1) * budget.seconds > _OVERRUN_SECONDS
        if ended or time.monotonic() - told > _TELL_SECONDS:
            pickle.dump((search.progress(), budget.used()), reports)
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
