"""The search on a computer that lacks something: a library, or a folder to write to."""

import ctypes
import os
import stat
import subprocess
import sys
import tempfile

import pytest
from click.testing import CliRunner
from numba.core import config

from mbptm import read_plant, solve_schedule
from mbptm.cli import main
from mbptm.schedule.search import running
from mbptm.schedule.search.annealing.compiling import compiled_entry
from mbptm.schedule.search.preparing import SearchError, prepare_search
from mbptm.schedule.search.workers import end_idle_workers, prepare_in_the_background
from tests.batches import ROOT
from tests.schedule.search.test_running import wait_for

ORDER_BOOK = ROOT / "sample_data" / "order-book"
with_owners = pytest.mark.skipif(os.name == "nt", reason="Python knows no owners of files there")


@pytest.fixture
def numba_source(tmp_path, monkeypatch):
    """The file that new processes take for Numba."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    end_idle_workers()
    source = tmp_path / "numba.py"
    source.write_text("raise OSError('No llvmlite.\\nMore about it.')")
    yield source
    end_idle_workers()


@pytest.fixture
def without_numba(monkeypatch):
    monkeypatch.setitem(sys.modules, "mbptm.schedule.search.annealing.annealer", None)


def test_the_command_says_in_one_line_why_it_cannot_search(numba_source):
    arguments = ["schedule", str(ORDER_BOOK), "--seconds=3600"]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "cannot be compiled (No llvmlite)" in result.stderr.splitlines()[-1]


def test_the_dashboards_start_says_it_without_a_traceback(numba_source, capfd):
    prepare_in_the_background()
    [line] = wait_for(lambda: capfd.readouterr().err).splitlines()
    assert "cannot be compiled (No llvmlite)" in line


def test_one_batch_needs_no_numba(numba_source):
    command = [sys.executable, "-m", "mbptm", "solve", "sample_data/shift.csv", "--max-time=480"]
    subprocess.run(command, cwd=ROOT, capture_output=True, check=True)


def test_a_search_in_this_process_gives_no_baseline_for_a_result(without_numba, monkeypatch):
    monkeypatch.setattr(running, "_is_tiny", lambda plant: True)
    with pytest.raises(RuntimeError) as caught:
        solve_schedule(read_plant(ORDER_BOOK).plant(), seconds=3600)
    assert caught.value.problem.kind == "not_compiled"


def test_windows_without_the_runtime_is_told_where_to_get_it(without_numba, monkeypatch):
    def load(name):
        raise FileNotFoundError(name)

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(ctypes, "WinDLL", load, raising=False)
        with pytest.raises(SearchError) as caught:
            prepare_search()
    assert "vc_redist.x64.exe" in str(caught.value)


def test_a_library_that_loads_does_not_meet_the_pipe_on_which_a_thread_waits(numba_source):
    """On Windows, SciPy's BLAS would hang on it."""
    found = numba_source.with_name("mode")
    numba_source.write_text(
        f"import os; print(os.fstat(0).st_mode, file=open({str(found)!r}, 'w', 1))"
    )
    prepare_in_the_background()
    assert not stat.S_ISFIFO(int(wait_for(lambda: found.exists() and found.read_text())))


def doubled(number):
    return 2 * number


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The folder for temporary files, of an account for which Numba finds no folder itself."""
    monkeypatch.setattr(config, "CACHE_LOCATOR_CLASSES", "UserProvidedCacheLocator")
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


def test_an_account_without_a_home_can_compile(temporary):
    assert compiled_entry(doubled)(2) == 4
    assert config.CACHE_DIR == ""


@with_owners
def test_it_compiles_once_into_a_private_folder(temporary):
    compiled_entry(doubled)(2)
    [folder] = temporary.iterdir()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    again = compiled_entry(doubled)
    again(2)
    assert again.stats.cache_hits


@with_owners
@pytest.mark.parametrize("flaw", ["open to all", "a link", "another's"])
def test_a_folder_that_others_could_fill_is_not_used(flaw, temporary, monkeypatch):
    if flaw == "another's":
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    folder = temporary / f"mbptm-{os.geteuid()}"
    if flaw == "a link":
        folder.symlink_to(tempfile.mkdtemp())
    else:
        folder.mkdir()
        folder.chmod(0o777 if flaw == "open to all" else 0o700)
    assert compiled_entry(doubled)(2) == 4
    assert list(folder.iterdir()) == []
