"""The schedule that a plant's draft holds."""

from typing import Any
from weakref import WeakKeyDictionary

from mbptm.base.problems import InputError
from mbptm.files.drafts.draft import Draft, draft_of
from mbptm.files.plants import PLANT
from mbptm.schedule.outline import Outline
from mbptm.schedule.plant.data import Plant, every_table
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.search.running import replayed

_KNOWN: WeakKeyDictionary[Draft[Plant], Schedule] = WeakKeyDictionary()


def schedule_in(draft: Draft[Plant]) -> Schedule | None:
    """Its runs in the plant as it is now, audited. Raises `InputError` with the grids' rows."""
    plant = draft.model
    if draft not in _KNOWN and (draft.schedule or "fixed_runs" in plant.tables):
        try:
            _KNOWN[draft] = replayed(plant, Outline.stored(draft.schedule or {"runs": []}))
        except InputError as error:
            raise InputError(draft.in_grid(error.problems)) from None
    return _KNOWN[draft] if draft.schedule else None


def with_schedule(draft: Draft[Plant], schedule: Schedule, **changes: Any) -> Draft[Plant]:
    """It takes the schedule's plant too. Tables that are the same stay as they were typed."""
    old, new = draft.model, schedule.plant
    if new is not old and new != old:
        tables, written = dict(draft.tables), draft_of(PLANT, new).tables
        tables |= {
            name: written[name]
            for name, table in every_table(old).items()
            if not table.equals(every_table(new)[name])
        }
        changes |= {
            "tables": tables,
            "rate_per": new.rate_per,
            "aim": new.aim,
            "carry_over": new.carry_over,
        }
    changed = draft.labelled(
        **{"schedule": outline_of(schedule)._asdict(), "schedule_before": None, **changes}
    )
    _KNOWN[changed] = schedule
    return changed
