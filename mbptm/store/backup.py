"""A copy of the file of saved plans that is whole, even while the dashboard writes to it."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from mbptm.base.problems import refusal
from mbptm.store.database import APPLICATION_ID, Database, StoreError

_APPLICATION_ID_AT = slice(68, 72)


def back_up(database: Database, target: Path) -> tuple[Path, int]:
    """Into a file or a folder. Gives the file, and the number of saved plans in it."""
    if not database.path.exists():
        raise refusal("nothing_to_back_up", path=database.path)
    if target.is_dir():
        target /= f"plans-{datetime.now():%Y-%m-%d-%H%M%S}.sqlite"
    try:
        if target.exists() and (target.samefile(database.path) or not _is_a_backup(target)):
            raise refusal("would_overwrite", path=target)
        # An earlier backup gives way only to a finished one.
        with TemporaryDirectory(dir=target.parent) as folder, database.transaction() as db:
            with closing(sqlite3.connect(copy := Path(folder, target.name))) as written:
                db.backup(written)
            copy.replace(target)
            return target, db.execute(
                "SELECT count(*) FROM plans WHERE deleted_at IS NULL"
            ).fetchone()[0]
    except StoreError:
        raise
    except OSError as error:
        raise refusal("cannot_write", path=target, reason=error.strerror) from error


def _is_a_backup(path: Path) -> bool:
    with path.open("rb") as file:
        return (
            int.from_bytes(file.read(_APPLICATION_ID_AT.stop)[_APPLICATION_ID_AT]) == APPLICATION_ID
        )
