"""Files that a user brings, and the draft that they would give."""

import weakref
from collections.abc import Mapping
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Self
from uuid import uuid4

import pandas as pd

from mbptm.files.drafts.draft import Draft
from mbptm.files.drafts.opening import can_be_opened, opened, ready_for_files
from mbptm.files.kind import Model
from mbptm.files.reading import Reading, is_about_hidden_rows, read
from mbptm.files.settled import Options
from mbptm.files.tables.finding import signature
from mbptm.ui.frame.work import Work

_IN_MEMORY = 10**6


@dataclass
class Upload:
    title: str
    _files: dict[str, IO[bytes]]
    options: Options = field(default_factory=lambda: Options(skip_optional=True))
    key: str = field(default_factory=lambda: uuid4().hex)
    has_hidden_rows: bool = False
    """Among those that were last read."""
    order_changes: pd.DataFrame | None = None

    @classmethod
    def of(cls, title: str, contents: Mapping[str, bytes]) -> Self:
        """It can be read again for as long as its tab lives, so a large file waits on disk."""
        files: dict[str, IO[bytes]] = {name: SpooledTemporaryFile(_IN_MEMORY) for name in contents}  # noqa: SIM115
        upload = cls(title, files)
        for name, file in files.items():
            file.write(contents[name])
            weakref.finalize(upload, file.close)
        return upload

    @property
    def files(self) -> dict[str, bytes]:
        for file in self._files.values():
            file.seek(0)
        return {name: file.read() for name, file in self._files.items()}

    def read(self, current: Draft[Model]) -> tuple[Reading[Model], Draft[Model] | None]:
        """Returns the files as read, and their draft. It is None while a question is open."""
        current = ready_for_files(current)
        reading = read(self.files, current.kind, self.options, current.kept)
        self.has_hidden_rows = any(map(is_about_hidden_rows, reading.notices))
        if not can_be_opened(reading):
            return reading, None
        draft, self.order_changes = opened(reading, current, self.title)
        return reading, draft


def needs_review(reading: Reading[Any], current: Draft[Any]) -> bool:
    """Says whether the user must see the files first. A plant's exports are shown once."""
    # A list without rates needs its grammage at once.
    needs_grammage = reading.film_questions and (reading.problems or "extruders" in reading.values)
    sheets = reading.found.sheets.values()
    is_first_time = any(signature(sheet) not in current.sheets for sheet in sheets)
    asks = reading.blocking or reading.hints or reading.found.unplaced
    return bool(asks or needs_grammage or is_first_time)


@dataclass
class Imports:
    """Where the opening of files stands, for one tab's batch or plant."""

    tries: int = 0
    in_review: Upload | None = None
    opened: Upload | None = None
    opened_as: tuple[str, str] = ("", "")
    """The title that the opened upload gave its draft, and the first sentence of the note."""


_IMPORTS: weakref.WeakKeyDictionary[Work[Any], Imports] = weakref.WeakKeyDictionary()


def imports_of(work: Work[Any]) -> Imports:
    """Returns the record that goes with the work, also after a refresh."""
    return _IMPORTS.setdefault(work, Imports())
