"""Compiles the search, or says why this computer cannot."""

import ctypes
import sys
from collections.abc import Callable

from mbptm.base.problems import Problem


class SearchError(RuntimeError):
    """The error for a search that has failed, or cannot run here. It prints as one sentence."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


def prepare_search(on_compiling: Callable[[], None] = lambda: None) -> None:
    """Loads the compiled search. The first time on a computer it compiles it, and says so.

    Raises `SearchError` if Numba cannot be loaded, or cannot compile.
    """
    try:
        # Imported here, because Numba would add half a second to every other command.
        from mbptm.schedule.search.annealing.annealer import prepare

        prepare(on_compiling)
    except Exception as error:
        raise SearchError(_problem_behind(error)) from error


def _problem_behind(error: Exception) -> Problem:
    if _lacks_visual_cpp_runtime():
        return Problem("no_runtime")
    return Problem("not_compiled", details={"reason": first_line_of(error)})


def first_line_of(error: Exception) -> str:
    """Returns the start of an error's text, or else its kind, to go into a sentence."""
    first_line, _, _ = str(error).strip().partition("\n")
    return first_line.removesuffix(".") or type(error).__name__


def _lacks_visual_cpp_runtime() -> bool:
    """Says whether this is Windows without a library that neither Numba nor Python brings."""
    if sys.platform != "win32":
        return False
    try:
        ctypes.WinDLL("msvcp140.dll")
    except OSError:
        return True
    return False
