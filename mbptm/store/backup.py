"""A copy of the file of saved plans that is whole, even while the dashboard writes to it."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from mbptm.base.problems import refusal
from mbptm.store.database import APPLICATION_ID, Database, StoreError

_APPLICATION_ID_BYTES = slice(68, 72)
"""Where an SQLite file's header says which program it belongs to."""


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
    # An earlier backup gives way only to a finished one.
    with TemporaryDirectory(dir=target.parent) as folder, database.transaction() as db:
        unfinished = Path(folder, target.name)
        with closing(sqlite3.connect(unfinished)) as copy:
            db.backup(copy)
        unfinished.replace(target)
        [plan_count] = db.execute("SELECT count(*) FROM plans WHERE deleted_at IS NULL").fetchone()
        return plan_count


def _is_a_backup(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(_APPLICATION_ID_BYTES.stop)
    return int.from_bytes(header[_APPLICATION_ID_BYTES]) == APPLICATION_ID
