"""Compiles the search, or says why this computer cannot."""

import ctypes
import sys
from collections.abc import Callable

from mbptm.base.problems import Problem


class SearchError(RuntimeError):
    """The error for a search that cannot run on this computer. It prints as one sentence."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


def prepare_search(on_compiling: Callable[[], None] = lambda: None) -> None:
    """Loads the compiled search. The first time on a computer it compiles it, and says so.

    Raises `SearchError` if Numba cannot be loaded, or cannot compile.
    """
    try:
        # Imported here, because Numba would add half a second to every other command.
        from mbptm.schedule.search.annealing.cooling import prepare

        prepare(on_compiling)
    except Exception as error:
        raise SearchError(_problem_behind(error)) from error


def _problem_behind(error: Exception) -> Problem:
    if _lacks_visual_cpp_runtime():
        return Problem("no_runtime")
    first_line, _, _ = str(error).strip().partition("\n")
    reason = first_line.removesuffix(".") or type(error).__name__
    return Problem("not_compiled", details={"reason": reason})


def _lacks_visual_cpp_runtime() -> bool:
    """Says whether this is Windows without a library that neither Numba nor Python brings."""
    if sys.platform != "win32":
        return False
    try:
        ctypes.WinDLL("msvcp140.dll")
    except OSError:
        return True
    return False
