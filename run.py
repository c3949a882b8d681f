"""Sets the project up in .venv, then starts the dashboard or runs the checks.

python3 run.py [ARGUMENTS]       the same as `mbptm [ARGUMENTS]`
python3 run.py test [ARGUMENTS]  ruff, mypy, and pytest with these arguments
python3 run.py test --quick      the same without the tests that need a browser
"""

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PREPARE = "from mbptm.schedule.search.worker import prepare_search; prepare_search()"
"""Compiles the search for a schedule, so that no planner has to wait for that."""
INTEL_MAC = (
    "mbptm cannot be installed on a Mac with an Intel processor, because Numba, which its search "
    "needs, is no longer made for them. Run it on another computer, and open it from this one in "
    "a browser: see docs/running.md. On a Mac with Apple silicon, use a Python built for that."
)
EXIT_INTERRUPTED = 130
"""The exit code that shells expect after Ctrl+C."""


def runs(python: Path) -> bool:
    """Says whether this Python starts and has pip.

    An update of the system's Python can take away the one that .venv points to.
    """
    check = "import sys, importlib.util; sys.exit(not importlib.util.find_spec('pip'))"
    try:
        return subprocess.run([python, "-c", check], capture_output=True).returncode == 0
    except OSError:
        return False


def set_up(extras: str) -> None:
    """Installs the project in .venv, with pip's `extras` such as "[dev]".

    It installs once for each state of pyproject.toml, so that later starts need no internet.
    """
    stamp = VENV / f"installed{extras}"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    is_usable = runs(PYTHON)
    if is_usable and stamp.exists() and stamp.read_text() == state:
        return
    print("Setting up. The first time, this takes a few minutes.", file=sys.stderr, flush=True)
    venv_options = [] if is_usable else ["--clear"]
    subprocess.run([sys.executable, "-m", "venv", *venv_options, VENV], check=True)

    install = ["-m", "pip", "install", "--quiet", "--editable", f".{extras}"]
    if not sys.dont_write_bytecode:
        # Python compiles the few modules that are used by itself, if it may keep them.
        install.append("--no-compile")
    subprocess.run([PYTHON, *install], cwd=ROOT, check=True)
    subprocess.run([PYTHON, "-c", PREPARE], cwd=ROOT, check=True)
    stamp.write_text(state)


def run_checks(pytest_arguments: "list[str]") -> int:
    """Runs ruff, mypy and pytest side by side. Returns 0 if all pass, and else 1."""
    pytest_arguments = [
        "--ignore=tests/browser" if argument == "--quick" else argument
        for argument in pytest_arguments
    ]
    checks = [
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["pytest", "--numprocesses=2", "--dist=load", "--maxschedchunk=1", *pytest_arguments],
    ]
    processes = [subprocess.Popen([PYTHON, "-m", *check], cwd=ROOT) for check in checks]
    exit_codes = [process.wait() for process in processes]
    return 1 if any(exit_codes) else 0


def main(arguments: "list[str]") -> int:
    """Sets up, runs the checks or the `mbptm` command, and returns the exit code."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("mbptm needs Python 3.11 or newer.")
    if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
        sys.exit(INTEL_MAC)
    testing = arguments[:1] == ["test"]
    try:
        set_up("[dev]" if testing else "")
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed; the lines above say why. It needs the internet once.")
    if testing:
        return run_checks(arguments[1:])
    return subprocess.call([PYTHON, "-m", "mbptm", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
