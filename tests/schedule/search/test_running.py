import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from mbptm.cli import main
from mbptm.schedule.report import outline_of
from mbptm.schedule.search import running, workers
from mbptm.schedule.search.running import BackgroundSearch, stopping_rule
from mbptm.schedule.search.workers import end_idle_workers
from tests.batches import ROOT
from tests.plants import PLANTS, assert_valid, plant_case

AN_HOUR = stopping_rule(3600)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks at /proc")


def wait_for(condition):
    """The limit only keeps a broken test from hanging."""
    ends = time.monotonic() + 120
    while not (answer := condition()):
        assert time.monotonic() < ends
        time.sleep(0.05)
    return answer


def children(pid):
    pids = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):  # A thread may just have ended.
            pids += (task / "children").read_text().split()
    return pids


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


def has_halved_the_lateness(progress):
    return progress and progress.best.scores.lateness < progress.baseline.lateness / 2


def test_a_stopped_search_keeps_what_it_has_and_a_second_goes_on_from_it(monkeypatch):
    monkeypatch.setattr(running, "_LONG_SEARCHES", running.threading.Semaphore(1))
    first = BackgroundSearch(plant_case("medium"), AN_HOUR)
    wait_for(lambda: has_halved_the_lateness(first.progress))
    second = BackgroundSearch(first.plant, AN_HOUR)
    assert (first.waiting, second.waiting) == (False, True)
    second.stop()
    first.stop()
    assert_valid(first.result())
    assert first.result().lateness < first.result().baseline_lateness / 2
    assert second.result().lateness > first.result().lateness
    again = BackgroundSearch(first.plant, stopping_rule(0.001), outline_of(first.result()))
    assert again.result().runs.equals(first.result().runs)


@on_linux
@pytest.mark.parametrize(
    ("sent", "code", "prints_runs"), [("SIGINT", 0, True), ("SIGKILL", -9, False)]
)
def test_no_search_outlives_its_command_and_ctrl_c_gives_the_best_so_far(sent, code, prints_runs):
    arguments = ["-m", "mbptm", "schedule", PLANTS / "large", "--seconds=3600", "--format=csv"]
    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        [worker] = wait_for(lambda: children(command.pid))
        os.kill(command.pid, getattr(signal, sent))
        output, _ = command.communicate()
        assert (b"2027-01-" in output) == prints_runs
        assert command.returncode == code
    assert wait_for(lambda: is_gone(worker))


def test_the_next_search_takes_the_worker_of_the_last():
    end_idle_workers()
    plant = plant_case("medium")
    BackgroundSearch(plant, stopping_rule(0.001)).result()
    [worker] = workers._idle
    BackgroundSearch(plant, stopping_rule(0.001)).result()
    assert workers._idle == [worker]


def test_a_quick_search_does_not_wait_for_long_ones(monkeypatch):
    monkeypatch.setattr(running, "_LONG_SEARCHES", running.threading.Semaphore(0))
    long = BackgroundSearch(plant_case("small"), AN_HOUR)
    assert BackgroundSearch(long.plant, stopping_rule(effort="quick")).result().run_minutes
    assert long.waiting
    long.stop()
    assert long.result().cut_short


def test_a_killed_worker_leaves_its_best_so_far_and_says_that_it_was_cut_short():
    search = BackgroundSearch(plant_case("medium"), AN_HOUR)
    wait_for(lambda: has_halved_the_lateness(search.progress))
    search._worker.process.kill()
    assert search.result().cut_short
    assert search.result().lateness < search.result().baseline_lateness / 2


def test_a_worker_that_dies_before_any_schedule_is_one_sentence(monkeypatch):
    end_idle_workers()
    monkeypatch.setattr(workers, "_PROGRAM", "raise SystemExit(9)")
    result = CliRunner().invoke(main, ["schedule", str(PLANTS / "small")], catch_exceptions=False)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "ended from outside" in result.stderr.splitlines()[-1]
