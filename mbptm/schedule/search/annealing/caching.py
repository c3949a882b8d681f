"""Finds a place on disk for compiled code, also for an account that has no home."""

import os
import stat
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import config


def keep_on_disk(function: Any) -> None:
    """Lets Numba keep what it compiles of a function. Without a place, each process compiles anew.

    Numba tries NUMBA_CACHE_DIR, the source's folder and the user's home. The last resort is a
    private folder among the temporary files.
    """
    if _enable_caching(function):
        return
    folder = _private_folder()
    if folder is None:
        return
    # The setting is read only now, and belongs to the whole program.
    earlier = config.CACHE_DIR
    config.CACHE_DIR = str(folder)
    _enable_caching(function)
    config.CACHE_DIR = earlier


def _enable_caching(function: Any) -> bool:
    """Says whether Numba has found a folder that it can write to."""
    try:
        function.enable_caching()
    except RuntimeError:
        return False
    return True


def _private_folder() -> Path | None:
    """Returns a lasting folder that only this user can enter, or None if there is none.

    Whoever could write to it could make the search run any code, and its name is easy to guess.
    """
    if sys.platform != "win32":  # There, Python cannot tell whose a folder is.
        with suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"mbptm-{os.geteuid()}")
            folder.mkdir(mode=stat.S_IRWXU, exist_ok=True)
            status = folder.lstat()
            is_ours = stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid()
            is_shared = status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
            if is_ours and not is_shared:
                return folder
    return None
