"""Files that a user brings, and the draft that they would give."""

from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from mbptm.base.problems import MOST_PROBLEMS, Notice
from mbptm.files.draft import Draft, imported
from mbptm.files.kind import Model
from mbptm.files.plants import PLANT
from mbptm.files.reading import Options, Reading, read
from mbptm.files.samples import sample_plant
from mbptm.words.labels import label


@dataclass
class Upload:
    title: str
    files: dict[str, bytes]
    options: Options = field(default_factory=Options)
    key: str = field(default_factory=lambda: uuid4().hex)

    def read(self, current: Draft[Model]) -> tuple[Reading[Model], Draft[Model] | None]:
        """The draft has a note of all that was assumed. It is None while a question is open."""
        reading = read(self.files, current.kind, self.options, current.kept)
        # Problems that were not listed could not be pointed out in the grid either.
        has_rows = any(len(values.table.rows) for values in reading.values.values())
        if (reading.problems and not has_rows) or len(reading.problems) >= MOST_PROBLEMS:
            return reading, None
        if len(reading.values) == len(current.tables) and current.limits == sample_plant().limits:
            current = replace(current, limits={})  # The sample's totals are made up.
        draft = imported(reading, current, self.title)
        return reading, replace(draft, note=_note(reading, draft))


def _size(reading: Reading[Any]) -> Notice:
    counts = {name: len(values.table.rows) for name, values in reading.values.items()}
    if not counts.keys() & PLANT.layouts.keys():
        return Notice("read", {"count": sum(counts.values())})
    tables = ", ".join(f"{label(name)} ({count:,})" for name, count in counts.items())
    return Notice("tables_read", {"tables": tables})


def _note(reading: Reading[Any], draft: Draft[Any]) -> str:
    notices, stated = [_size(reading), *reading.notices], reading.settings.keys()
    if "rate_per" not in stated and any("rate" in each.columns for each in reading.values.values()):
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    if len(reading.values) == len(draft.tables) and draft.kind.limits - stated:
        of_a_plant = "totals_kept" if draft.limits.keys() - stated else "no_totals"
        notices.append(Notice(of_a_plant if draft.kind is PLANT else "limits_kept"))
    # These cells open with a value, so the grid will not point them out.
    if doubtful := [
        each for each in reading.problems if each.kind.startswith(("other_", "not_yes", "merged"))
    ]:
        notices.append(Notice("check_cells", {"count": len(doubtful), "first": doubtful[0]}))
    return " ".join(map(str, notices))
