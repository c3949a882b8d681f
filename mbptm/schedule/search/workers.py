"""Starts the processes that search, and keeps them for the next search."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from mbptm.schedule.search.worker import Command, Report

_MOST_IDLE = 2
# A module of our own, since multiprocessing would run the caller's script again.
_PROGRAM = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from mbptm.schedule.search.worker import main; main()"
)
# In a group of its own, it does not get the terminal's Ctrl+C, and can still hand in its result.
_APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}


class Worker:
    """A process that searches. It ends with the program that has started it."""

    def __init__(self) -> None:
        folder_with_mbptm = Path(__file__).parents[3]
        command = [sys.executable, "-P", "-c", _PROGRAM, str(folder_with_mbptm)]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **_APART
        )
        self._sending = threading.Lock()

    def send(self, command: Command) -> None:
        """Gives it a command, unless it has died."""
        assert self.process.stdin
        with self._sending, suppress(OSError, ValueError):
            self.process.stdin.write(pickle.dumps(command))
            self.process.stdin.flush()

    def reports(self) -> Iterator[Report]:
        """Yields its reports until its search has ended, or it has died."""
        assert self.process.stdout
        with suppress(EOFError, pickle.UnpicklingError):
            while not (report := pickle.load(self.process.stdout)).has_ended:
                yield report
            yield report

    def end(self) -> None:
        """Ends the process at once."""
        with suppress(OSError), self.process:
            self.process.kill()


_idle: list[Worker] = []


def take_worker() -> Worker:
    """Returns an idle worker, or else a new one."""
    with suppress(IndexError):
        while (worker := _idle.pop()).process.poll() is not None:
            worker.end()
        return worker
    return Worker()


def keep_worker(worker: Worker) -> None:
    """Keeps a worker whose search has ended in good order, unless enough are idle."""
    if len(_idle) < _MOST_IDLE:
        _idle.append(worker)
    else:
        worker.end()


def prepare_in_the_background() -> None:
    """Has a worker load or compile the search, so that the first planner need not wait."""
    if not _idle:
        worker = Worker()
        worker.send("prepare")
        keep_worker(worker)


@atexit.register
def end_idle_workers() -> None:
    """Ends the workers that wait for a search."""
    while _idle:
        _idle.pop().end()


if sys.platform != "win32":
    # A forked program would otherwise share its parent's pipes.
    os.register_at_fork(after_in_child=_idle.clear)
