"""Sets the project up in .venv, then starts the dashboard or runs the checks.

python3 run.py [ARGUMENTS]       the same as `mbptm [ARGUMENTS]`
python3 run.py test [ARGUMENTS]  ruff, mypy, and pytest with these arguments
python3 run.py test --quick      the same without the tests that need a browser

It is one file in old syntax, so that it can still say what is wrong to an old Python, or when it
was taken out of a zip file alone.
"""

import contextlib
import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
import sysconfig
import traceback
from pathlib import Path

SCRIPT = Path(__file__)
# Resolving would turn a mapped drive into a network path, so only a link is followed.
ROOT = (SCRIPT.resolve() if SCRIPT.is_symlink() else SCRIPT.absolute()).parent
VENV = ROOT / ".venv"
IS_WINDOWS = os.name == "nt"
PYTHON = VENV / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")
PREPARE = "from mbptm.schedule.search.preparing import prepare_search; prepare_search()"
"""Compiles the search for a schedule, so that no planner has to wait for that."""
EXIT_INTERRUPTED = 130
"""The exit code that shells expect after Ctrl+C."""

OLD_PYTHON = "mbptm needs Python 3.11 or newer, and this is {python}. Install one from python.org."
INTEL_MAC = (
    "mbptm cannot be installed on a Mac with an Intel processor, because Numba, which its search "
    "needs, is no longer made for them. Run it on another computer, and open it from this one in "
    "a browser: see docs/running.md. On a Mac with Apple silicon, use a Python built for that."
)
ALONE = (
    "The other files of mbptm are not in {folder}. If run.py is in a zip file, extract all of "
    "that first, and start run.py in the new folder."
)
CAUSES = {
    r"ensurepip is not|No module named '?(venv|ensurepip)": (
        "This Python lacks its modules venv and ensurepip. On Debian or Ubuntu, run "
        "`sudo apt install python3-venv`. Elsewhere, install Python from python.org."
    ),
    r"Errno 28\]|Errno 122\]|WinError 112\]": (
        "The disk is full. Free 1 GB for {folder} and for temporary files, and start again."
    ),
    r"Long Path|WinError 206\]": (
        "The path of {folder} is too long for Windows. Move the folder to a short one, such as "
        "C:\\mbptm."
    ),
    r"WinError 32\]": (
        "Another program is using files in {folder}. Close any running mbptm, and start again."
    ),
    # Errno 13 without a file's name is a firewall's refusal.
    r"Errno (1|13|30)\] [\w -]+: ['\"]|WinError (5|19)\]": (
        "This account may not write to {folder}, or run programs there. Copy the folder to a "
        "place of your own, such as your home folder, and start it there."
    ),
    r"CERTIFICATE_VERIFY_FAILED|certificate verify failed": (
        "The download's certificate is not trusted, as happens behind a company's firewall. Check "
        "the computer's date, or ask for the firewall's certificate and set PIP_CERT to its file."
    ),
    # Hatchling is fetched first and suits every Python, so it is missed only without a connection.
    r"distribution found for hatchling|Retry\(total=0|Max retries|Read timed out|incomplete-down": (
        "The libraries could not be downloaded. Connect to the internet for this first start. "
        "Behind a proxy, set HTTPS_PROXY to its address."
    ),
    r"[Nn]o matching distribution|ResolutionImpossible|requires a different Python": (
        "A library, named above, is not made for this Python ({python}). Install a 64-bit Python "
        "3.12 (on Windows, the x64 one), delete {venv}, and start run.py with that Python."
    ),
    r"DLL load failed": (
        "Windows cannot load a library. Install Microsoft's Visual C++ runtime from "
        "https://aka.ms/vs/17/release/vc_redist.x64.exe. If it is there already, ask whether a "
        "virus scanner or a policy blocks programs in {folder}."
    ),
}
"""The cause and the remedy, by a pattern in what a failed step has printed. The first one counts.

Windows words its errors in its own language, so those are known by their numbers.
"""
UNKNOWN_CAUSE = "The lines above say why. To set up afresh, delete {venv} and start again."


class StartError(Exception):
    """The reason why mbptm cannot be started, and the remedy. It fills in the sentence's fields."""

    def __init__(self, sentence: str) -> None:
        python = f"{platform.python_version()} for {sysconfig.get_platform()}"
        super().__init__(sentence.format(python=python, folder=ROOT, venv=VENV))


def failure_from(output: str) -> StartError:
    """Returns the error that explains what a failed step has printed."""
    causes = (cause for pattern, cause in CAUSES.items() if re.search(pattern, output))
    return StartError("mbptm could not be set up. " + next(causes, UNKNOWN_CAUSE))


def check_this_computer() -> None:
    """Raises `StartError` for what is known to fail before anything has been tried."""
    if sys.version_info < (3, 11):  # noqa: UP036
        raise StartError(OLD_PYTHON)
    if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
        raise StartError(INTEL_MAC)
    if not (ROOT / "pyproject.toml").exists():
        raise StartError(ALONE)


def runs(python: Path) -> bool:
    """Says whether this Python starts and has pip.

    An update of the system's Python can take away the one that .venv points to.
    """
    check = "import sys, importlib.util; sys.exit(not importlib.util.find_spec('pip'))"
    try:
        return subprocess.run([python, "-c", check], capture_output=True).returncode == 0
    except OSError:
        return False


def run_step(*command: "str | Path") -> None:
    """Runs a step of the set-up. If it fails, shows what it printed and raises `StartError`."""
    step = subprocess.run(
        command,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if step.returncode:
        print(step.stdout, file=sys.stderr)
        raise failure_from(step.stdout)


def set_up(extras: str) -> None:
    """Installs the project in .venv, with pip's `extras` such as "[dev]".

    It installs once for each state of pyproject.toml, so that later starts need no internet.
    """
    stamp = VENV / f"installed{extras}"
    # The same folder may be reached by several paths, and only a move calls for a new install.
    place = bytes(ROOT.resolve())
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + place).hexdigest()
    is_usable = runs(PYTHON)
    if is_usable and stamp.exists() and stamp.read_text() == state:
        return
    print("Setting up. The first time, this takes a few minutes.", file=sys.stderr, flush=True)
    if not is_usable:
        run_step(sys.executable, "-m", "venv", "--clear", VENV)

    # Without a wheel, pip would try to build a library, and blame the missing compiler.
    install = ["install", "--quiet", "--no-input", "--only-binary=:all:"]
    if not sys.dont_write_bytecode:
        # Python compiles the few modules that are used by itself, if it may keep them.
        install.append("--no-compile")
    run_step(PYTHON, "-m", "pip", *install, "--editable", f".{extras}")
    run_step(PYTHON, "-c", "import mbptm.cli.server")
    stamp.write_text(state)
    # One batch needs no search. If this fails, the dashboard and the search itself say why.
    subprocess.run([PYTHON, "-c", PREPARE], cwd=ROOT, capture_output=True)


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


def run_mbptm(arguments: "list[str]") -> int:
    """Runs the `mbptm` command, and leaves Ctrl+C to it, since a search still has a result to give.

    Except on Windows, the command takes this process's place, and this does not return.
    """
    command = [str(PYTHON), "-m", "mbptm", *arguments]
    if not IS_WINDOWS:
        os.execv(PYTHON, command)
    with subprocess.Popen(command) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return process.wait()


def set_up_and_run(arguments: "list[str]") -> int:
    """Sets up, runs the checks or the `mbptm` command, and returns the exit code."""
    check_this_computer()
    testing = arguments[:1] == ["test"]
    try:
        set_up("[dev]" if testing else "")
    except OSError as error:
        print(error, file=sys.stderr)
        raise failure_from(str(error)) from error
    return run_checks(arguments[1:]) if testing else run_mbptm(arguments)


def programs_in_this_window() -> "list[str]":
    """Returns the file name of each program in this console of Windows. Elsewhere there is none."""
    if sys.platform != "win32":
        return []
    import ctypes  # Some Pythons for Linux lack it.

    windows = ctypes.windll.kernel32
    may_ask_for_the_name = 0x1000
    ids = (ctypes.c_ulong * 64)()
    count = windows.GetConsoleProcessList(ids, len(ids))
    names = []
    for process_id in ids[:count]:
        process = windows.OpenProcess(may_ask_for_the_name, False, process_id)
        path = ctypes.create_unicode_buffer(1024)
        length = ctypes.c_ulong(len(path))
        windows.QueryFullProcessImageNameW(process, 0, path, ctypes.byref(length))
        windows.CloseHandle(process)
        names.append(Path(path.value).name.lower())
    return names


def was_double_clicked(arguments: "list[str]") -> bool:
    """Says whether a person watches a window that will close as soon as this script ends.

    Such a window holds only Python and its launcher. A prompt or a script has its shell there too.
    """
    is_watched = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
    if arguments or os.environ.get("CI") or not is_watched:
        return False
    programs = programs_in_this_window()
    return bool(programs) and all(name.startswith("py") for name in programs)


def main(arguments: "list[str]") -> int:
    """Returns the exit code, and sees to it that the reason for a failure can be read."""
    exit_code = 1
    try:
        exit_code = set_up_and_run(arguments)
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except StartError as error:
        print(error, file=sys.stderr)
    except Exception:
        traceback.print_exc()
    if exit_code and was_double_clicked(arguments):
        with contextlib.suppress(EOFError, KeyboardInterrupt):
            input("Press Enter to close this window.")
    return exit_code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
