"""A copy of the file of saved plans that is whole, even while the dashboard writes to it."""

import secrets
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

from mbptm.base.problems import refusal
from mbptm.store.database import APPLICATION_ID, Database, StoreError

_APPLICATION_ID_BYTES = slice(68, 72)
"""Where an SQLite file's header says which program it belongs to."""
_FILE_MODE = 0o644
"""The rights that SQLite gives to a file of its own making."""
_COUNT_PLANS = "SELECT count(*) FROM plans WHERE deleted_at IS NULL"


def back_up(database: Database, target: Path) -> tuple[Path, int]:
    """Copies the database to a file, or into a folder under a name with the date and time.

    Returns the copy's path, and the number of saved plans in it. Raises `InputError` if there
    is nothing to copy, or if the target cannot be written or is a file other than a backup.
    """
    if not database.path.exists():
        raise refusal("nothing_to_back_up", path=database.path)
    if target.is_dir():
        target /= f"plans-{datetime.now():%Y-%m-%d-%H%M%S}.sqlite"
    try:
        if target.exists() and (target.samefile(database.path) or not _is_a_backup(target)):
            raise refusal("would_overwrite", path=target)
        plan_count = _copy(database, target)
    except StoreError:  # It is an OSError too, but of the database and not of the target.
        raise
    except OSError as error:
        raise refusal("cannot_write", path=target, reason=error.strerror) from error
    return target, plan_count


def _copy(database: Database, target: Path) -> int:
    """Writes the copy, and returns the number of saved plans in it."""
    # An earlier backup gives way only to a finished one. That is written beside it, since on
    # Windows a file keeps the rights of the folder that it was made in, such as a private one.
    unfinished = target.with_name(f"unfinished-{secrets.token_hex(8)}.sqlite")
    unfinished.touch(_FILE_MODE, exist_ok=False)
    try:
        with database.transaction() as db, closing(sqlite3.connect(unfinished)) as copy:
            db.backup(copy)
            [plan_count] = db.execute(_COUNT_PLANS).fetchone()
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
    return plan_count


def _is_a_backup(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(_APPLICATION_ID_BYTES.stop)
    return int.from_bytes(header[_APPLICATION_ID_BYTES]) == APPLICATION_ID
