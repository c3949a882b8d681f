"""run.py names the cause of a failure, keeps it readable, and gets out of the command's way."""

import ast
import io
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import run
from tests.batches import ROOT

RETRY = "WARNING: Retrying (Retry(total={}, connect=None)) after connection broken by '{}'\n"
NO_HATCHLING = "ERROR: No matching distribution found for hatchling>=1.33"
NO_NUMBA = "ERROR: No matching distribution found for numba>=0.68"
NOT_INSTALLED = "ERROR: Could not install packages due to an OSError: "


class Steps:
    """Stands in for the programs of the set-up. One whose command has a word of `failing` fails."""

    def __init__(self):
        self.commands = []
        self.failing = {}

    def __call__(self, command, **_):
        self.commands.append(line := " ".join(map(str, command[1:])))
        for word, output in self.failing.items():
            if word in line:
                return subprocess.CompletedProcess(command, 1, output)
        return subprocess.CompletedProcess(command, 0, "")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def steps(tmp_path, monkeypatch):
    steps = Steps()
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "runs", lambda python: True)
    monkeypatch.setattr(run, "run_mbptm", lambda arguments: 0)
    monkeypatch.setattr(run.platform, "system", lambda: "Linux")
    monkeypatch.setattr(run.platform, "machine", lambda: "x86_64")
    monkeypatch.setattr(subprocess, "run", steps)
    return steps


def last_words(capsys):
    return capsys.readouterr().err.splitlines()[-1]


@pytest.mark.parametrize(
    ("step", "output", "remedy"),
    [
        ("-m venv", "created successfully because ensurepip is not\navailable.", "python3-venv"),
        ("-m venv", "python.exe: No module named venv", "python3-venv"),
        ("-m venv", "Error: [Errno 13] Permission denied: '/opt/mbptm/.venv'", "may not write"),
        ("-m venv", "Error: [Errno 30] Read-only file system: '/opt/.venv'", "may not write"),
        ("-m venv", "Error: [WinError 5] Acesso negado: 'C:\\\\mbptm'", "may not write"),
        ("-m pip", NOT_INSTALLED + "[Errno 28] No space left on device", "disk is full"),
        ("-m pip", NOT_INSTALLED + "[WinError 32] O arquivo já está sendo usado", "Close any"),
        ("-m pip", "this system does not have Windows Long Path support enabled.", "too long"),
        ("-m pip", RETRY.format(0, "CERTIFICATE_VERIFY_FAILED") + NO_HATCHLING, "PIP_CERT"),
        ("-m pip", RETRY.format(0, "[Errno 13] Permission denied')") + NO_NUMBA, "internet"),
        ("-m pip", NO_HATCHLING, "internet"),
        ("-m pip", NO_NUMBA, "not made for this Python"),
        ("-m pip", RETRY.format(4, "a reset") + NO_NUMBA, "not made for this Python"),
        ("mbptm.cli", "ImportError: DLL load failed while importing _core", "Visual C++"),
        ("-m pip", "Something new.", "The lines above say why."),
    ],
)
def test_a_failed_step_is_shown_and_explained(step, output, remedy, steps, monkeypatch, capsys):
    monkeypatch.setattr(run, "runs", lambda python: False)
    steps.failing = {step: output}
    assert run.main([]) == 1
    shown, _, explanation = capsys.readouterr().err.strip().rpartition("\n")
    assert output in shown
    assert remedy in explanation
    assert ("internet" in explanation) == (remedy == "internet")
    assert not (run.VENV / "installed").exists()


def test_a_search_that_cannot_be_compiled_stops_neither_this_start_nor_the_next(steps):
    steps.failing = {"prepare_search": "OSError"}
    assert run.main([]) == 0
    assert "prepare_search" in steps.commands[-1]
    steps.commands.clear()
    assert run.main([]) == 0
    assert steps.commands == []


def test_a_stamp_that_cannot_be_written_is_explained(steps, monkeypatch, capsys):
    def refuse(path, text):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr(Path, "write_text", refuse)
    assert run.main([]) == 1
    assert "may not write" in last_words(capsys)


def test_a_python_that_is_gone_does_not_run(tmp_path, monkeypatch):
    (tmp_path / "pip.py").touch()  # The Python of the tests need not have its own.
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert run.runs(sys.executable)
    assert not run.runs(tmp_path / "gone")


def test_a_venv_whose_python_is_gone_is_made_anew(steps, monkeypatch):
    monkeypatch.setattr(run, "runs", lambda python: False)
    run.set_up("")
    assert steps.commands[0] == f"-m venv --clear {run.VENV}"


def test_an_intel_mac_is_told_why_it_cannot_install(steps, monkeypatch, capsys):
    monkeypatch.setattr(run.platform, "system", lambda: "Darwin")
    assert run.main([]) == 1
    assert "Mac with an Intel processor, because Numba" in last_words(capsys)


def test_an_old_python_can_read_the_script_and_is_told_so(steps, monkeypatch, capsys):
    ast.parse((ROOT / "run.py").read_bytes(), feature_version=(3, 6))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10))
        assert run.main([]) == 1
    assert "needs Python 3.11 or newer" in last_words(capsys)


def test_the_script_alone_asks_for_the_rest_of_its_zip_file(tmp_path):
    command = [sys.executable, shutil.copy(ROOT / "run.py", tmp_path)]
    result = subprocess.run(command, stdin=subprocess.PIPE, capture_output=True)
    assert result.returncode == 1
    assert b"extract all" in result.stderr
    assert result.stdout == b""


@pytest.mark.parametrize(
    ("change", "waits"),
    [
        ({}, True),
        ({"programs": ["python.exe"]}, True),
        ({"outcome": ZeroDivisionError()}, True),
        ({"outcome": 2}, True),
        ({"outcome": 0}, False),
        ({"outcome": KeyboardInterrupt()}, False),
        ({"programs": ["python.exe", "py.exe", "cmd.exe"]}, False),
        ({"programs": ["python.exe", "powershell.exe"]}, False),
        ({"programs": []}, False),
        ({"arguments": ["backup", "D:"]}, False),
        ({"CI": "true"}, False),
        ({"piped": "stdin"}, False),
        ({"piped": "stderr"}, False),
    ],
    ids=str,
)
def test_only_a_failure_after_a_double_click_waits_for_a_key(change, waits, monkeypatch):
    def set_up_and_run(arguments):
        outcome = change.get("outcome", run.StartError(run.ALONE))
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    programs = change.get("programs", ["python.exe", "py.exe"])
    monkeypatch.setattr(run, "programs_in_this_window", lambda: programs)
    monkeypatch.setattr(run, "set_up_and_run", set_up_and_run)
    monkeypatch.setenv("CI", change.get("CI", ""))
    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.StringIO() if change.get("piped") == name else Terminal())
    run.main(change.get("arguments", []))
    assert ("Press Enter" in sys.stdout.getvalue()) == waits


def test_a_window_of_its_own_holds_only_python():
    code = "import run; print(*set(run.programs_in_this_window()))"
    own_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    names = subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, creationflags=own_console
    )
    assert names.split() == ([b"python.exe"] if run.IS_WINDOWS else [])


def test_a_mapped_drive_stays_a_drive(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", lambda path, **_: "//server/share/mbptm/run.py")
        script = runpy.run_path(str(ROOT / "run.py"))
    assert script["ROOT"] == ROOT


SLOW_TO_STOP = """
import os, signal, time
try:
    time.sleep(0.5)
    os.kill(0, getattr(signal, "CTRL_C_EVENT", signal.SIGINT))
    for _ in range(1200):
        time.sleep(0.1)
except KeyboardInterrupt:
    time.sleep(1)
    print("the best so far")
"""
"""A command that presses Ctrl+C in its own terminal, and then takes a while over its result."""
STARTER = """
import signal, sys, run
signal.signal(signal.SIGINT, signal.default_int_handler)
run.PYTHON = sys.executable
run.IS_WINDOWS = {is_windows}
run.set_up = lambda extras: None
sys.exit(run.main(["schedule"]))
"""


@pytest.mark.parametrize("is_windows", {True, run.IS_WINDOWS})
def test_ctrl_c_leaves_the_command_time_for_its_result(is_windows, tmp_path):
    (tmp_path / "mbptm.py").write_text(SLOW_TO_STOP)
    result = subprocess.run(
        [sys.executable, "-c", STARTER.format(is_windows=is_windows)],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    assert (result.returncode, result.stdout.strip()) == (0, b"the best so far")
