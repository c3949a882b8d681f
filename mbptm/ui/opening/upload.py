"""Files that a user brings, and the draft that they would give."""

import weakref
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Self
from uuid import uuid4

from mbptm.base.problems import Notice
from mbptm.files.kind import Model
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading, is_about_hidden_rows, read
from mbptm.files.recipes.recipe import Recipe
from mbptm.files.settled import Options
from mbptm.planning.draft import Draft
from mbptm.planning.opening import can_be_opened, opened, ready_for_files
from mbptm.planning.plant.morning import mornings_in_doubt
from mbptm.ui.frame.work import Work

_MOST_BYTES_IN_MEMORY = 10**6


@dataclass
class Upload:
    """The files that came together, and what the user has said about how to read them."""

    title: str
    _files: dict[str, IO[bytes]]
    options: Options = field(default_factory=lambda: Options(skip_optional=True))
    key: str = field(default_factory=lambda: uuid4().hex)
    """A part of its widgets' keys, which tells them from those of another upload."""
    with_hidden_rows: dict[str, Recipe] = field(default_factory=dict)
    """What was said of each sheet of which hidden rows were last read, by its title."""
    warnings: list[Notice] = field(default_factory=list)
    """What the user must see before the files are taken: totals far from those expected."""
    mornings: tuple[date | None, ...] = ()
    """The mornings that the files could be of, if the planner must say which. None is now."""
    morning: date | None = None
    """The one of those that is chosen."""

    @classmethod
    def of(cls, title: str, contents: Mapping[str, bytes]) -> Self:
        """Returns an upload of these files, which are given by name.

        It can be read again for as long as its tab lives, so a large file waits on disk.
        """
        upload = cls(title, {})
        for name, content in contents.items():
            file = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
            file.write(content)
            weakref.finalize(upload, file.close)
            upload._files[name] = file
        return upload

    @property
    def files(self) -> dict[str, bytes]:
        """Returns the content of each file under its name, read anew each time."""
        for file in self._files.values():
            file.seek(0)
        return {name: file.read() for name, file in self._files.items()}

    def choose(self, **changes: Any) -> None:
        """Changes some of the `options`, for the next time that the files are read."""
        self.options = replace(self.options, **changes)

    def settle(self, title: str, recipe: Recipe) -> None:
        """Keeps what the user has said of one sheet, for the next time that it is read."""
        self.choose(recipes={**self.options.recipes, title: recipe})

    def read(self, current: Draft[Model]) -> tuple[Reading[Model], Draft[Model] | None]:
        """Returns the files as read, and their draft. It is None while a question is open."""
        current = ready_for_files(current)
        reading = read(self.files, current.kind, self.options, current.kept)
        self.with_hidden_rows = {
            reading.found.title_of(name): reading.guesses[name].said
            for name, values in reading.values.items()
            if any(map(is_about_hidden_rows, values.notices))
        }
        self.warnings = []
        if not can_be_opened(reading):
            return reading, None
        draft, notices = opened(reading, current, self.title, self.morning)
        if current.kind is PLANT and not self.mornings:
            self.mornings, self.morning = mornings_in_doubt(reading, current, draft, date.today())
            if self.morning:
                draft, notices = opened(reading, current, self.title, self.morning)
        self.warnings = [notice for notice in notices if notice.kind == "far_from_expected"]
        return reading, draft


def needs_review(reading: Reading[Any]) -> bool:
    """Says whether the user must see the files first. A plant's exports are shown once."""
    # A list without rates needs its grammage at once.
    needs_grammage = reading.film_questions and (reading.problems or "extruders" in reading.values)
    guesses = reading.guesses.values()
    is_first_time = reading.found.sheets and any(guess.said.partial for guess in guesses)
    has_news = any(guess.new_values or guess.parts for guess in guesses)
    has_questions = reading.blocking or reading.hints or reading.found.unplaced
    return bool(has_questions or has_news or needs_grammage or is_first_time)


@dataclass
class Imports:
    """Where the opening of files stands, for one tab's batch or plant."""

    tries: int = 0
    """How often files have been tried, whether or not they could be opened."""
    in_review: Upload | None = None
    """The upload that the dialog is asking about."""
    opened: Upload | None = None
    """The upload that was opened last."""
    opened_title: str = ""
    """The title that it gave its draft."""
    opened_note: str = ""
    """The first sentence of the note that it gave its draft."""


_IMPORTS: weakref.WeakKeyDictionary[Work[Any], Imports] = weakref.WeakKeyDictionary()


def imports_of(work: Work[Any]) -> Imports:
    """Returns the record that goes with the work, also after a refresh."""
    return _IMPORTS.setdefault(work, Imports())
