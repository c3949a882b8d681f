"""Files that a user brings, and the draft that they would give."""

import weakref
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Self, cast
from uuid import uuid4

import pandas as pd

from mbptm.base.problems import MOST_PROBLEMS, Notice, Problem
from mbptm.base.settings import LIMITS
from mbptm.files.drafts.draft import Draft, imported
from mbptm.files.drafts.reordering import reordered
from mbptm.files.drafts.samples import NEW_CHOICES, NEW_TOLERANCE, made_own, sample_plant
from mbptm.files.kind import Model
from mbptm.files.plants import PLANT
from mbptm.files.reading import Options, Reading, is_about_hidden_rows, read
from mbptm.ui.frame.work import Work
from mbptm.words.labels import label

_IN_MEMORY = 10**6


@dataclass
class Upload:
    title: str
    _files: dict[str, IO[bytes]]
    options: Options = field(default_factory=Options)
    key: str = field(default_factory=lambda: uuid4().hex)
    has_hidden_rows: bool = False
    """Among those that were last read."""
    asks_about_film: bool = False
    """A list without rates needs its grammage at once."""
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
        """The draft has a note of all that was assumed. It is None while a question is open."""
        reading = read(self.files, current.kind, self.options, current.kept)
        self.has_hidden_rows = any(map(is_about_hidden_rows, reading.notices))
        self.asks_about_film = bool(
            film_questions(reading) and (reading.problems or "extruders" in reading.values)
        )
        # Problems that were not listed could not be pointed out in the grid either.
        has_rows = any(len(values.table.rows) for values in reading.values.values())
        if (reading.blocking and not has_rows) or len(reading.blocking) >= MOST_PROBLEMS:
            return reading, None
        is_new = current.kind.is_new(reading.values)
        if is_new and current.kind.name == PLANT.name:
            # The sample's totals are made up.
            is_sample = current.limits in (sample_plant(0).limits, sample_plant(1).limits)
            current = replace(
                current,
                limits={"tolerance": str(NEW_TOLERANCE), **({} if is_sample else current.limits)},
            )
        draft: Draft[Any] = imported(reading, made_own(current), self.title)
        if is_new and current.kind.name == PLANT.name:
            draft = replace(draft, **NEW_CHOICES)
        self.order_changes = None
        if "orders" in reading.values and not is_new and len(current.tables["orders"]):
            draft, self.order_changes = reordered(cast(Draft[Any], current), draft)
        return reading, replace(draft, note=_note(reading, draft, self.order_changes))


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


def film_questions(reading: Reading[Any]) -> list[Problem]:
    return [each for each in reading.doubts if each.kind in ("walls_unknown", "density_unknown")]


def _size(reading: Reading[Any]) -> Notice:
    counts = {name: len(values.table.rows) for name, values in reading.values.items()}
    if not counts.keys() & PLANT.layouts.keys():
        return Notice("read", {"count": sum(counts.values())})
    tables = ", ".join(f"{label(name)} ({count:,})" for name, count in counts.items())
    return Notice("tables_read", {"tables": tables})


def _note(reading: Reading[Any], draft: Draft[Any], order_changes: pd.DataFrame | None) -> str:
    notices, stated = [_size(reading), *reading.notices], reading.settings.keys()
    if "rate_per" not in stated and any("rate" in each.columns for each in reading.values.values()):
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    if order_changes is not None:
        counts = {
            name: int((order_changes["change"] == name).sum())
            for name in ("new", "changed", "gone")
        }
        notices.insert(1, Notice("reordered", counts))
    if draft.kind.is_new(reading.values) and (
        unstated := (LIMITS.keys() & draft.kind.limits) - stated
    ):
        of_a_plant = "totals_kept" if unstated & draft.limits.keys() else "no_totals"
        notices.append(Notice(of_a_plant if draft.kind is PLANT else "limits_kept"))
    # These cells open with a value, so the grid will not point them out.
    if doubtful := [
        each for each in reading.problems if each.kind.startswith(("other_", "not_yes", "merged"))
    ]:
        notices.append(Notice("check_cells", {"count": len(doubtful), "first": doubtful[0]}))
    notices += [Notice("no_grammage_yet")] * bool(film_questions(reading))
    return " ".join(map(str, notices))
