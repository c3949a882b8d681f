"""The schedule that a plant's draft holds."""

from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from mbptm.base.problems import InputError
from mbptm.files.plants import PLANT
from mbptm.planning.draft import Draft, draft_of, numbered
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline
from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.plant.in_use import products_in_use
from mbptm.schedule.plant.relations import LARGE_PRODUCT_DAYS
from mbptm.schedule.report import Schedule, outline_of

_SCHEDULES: WeakKeyDictionary[Draft[Plant], Schedule] = WeakKeyDictionary()
"""The schedule of each draft that is still in use, so that it is worked out only once."""


def schedule_in(draft: Draft[Plant]) -> Schedule | None:
    """Returns the draft's runs as an audited schedule of its present plant, or None without any.

    Raises `InputError` with the grids' row numbers.
    """
    plant = draft.model
    # Locked runs that do not fit are a problem even before there is a schedule.
    has_runs_to_check = draft.schedule or "fixed_runs" in plant.tables
    if has_runs_to_check and draft not in _SCHEDULES:
        outline = Outline.stored(draft.schedule or {"runs": []})
        try:
            _SCHEDULES[draft] = replay_outline(plant, outline)
        except InputError as error:
            raise InputError(draft.in_grid(error.problems)) from None
    return _SCHEDULES[draft] if draft.schedule else None


def is_slow_to_fit(draft: Draft[Plant]) -> bool:
    """Says whether `schedule_in` has yet to fit the runs of a large plant, which takes seconds."""
    if not draft.schedule or draft.problems or draft in _SCHEDULES:
        return False
    tables = all_tables(draft.model)
    return len(products_in_use(tables)) * tables["calendar"]["date"].nunique() > LARGE_PRODUCT_DAYS


def with_schedule(draft: Draft[Plant], schedule: Schedule, **changes: Any) -> Draft[Plant]:
    """Returns the draft with this schedule and its plant, and with the `changes` to its fields."""
    fields = {"schedule": outline_of(schedule)._asdict(), "schedule_before": None, **changes}
    scheduled = with_plant(draft, schedule.plant, **fields)
    keep_schedule(scheduled, schedule)
    return scheduled


def keep_schedule(draft: Draft[Plant], schedule: Schedule) -> None:
    """Notes that this is the draft's schedule, so that it need not be worked out."""
    _SCHEDULES[draft] = schedule


def with_plant(draft: Draft[Plant], plant: Plant, **changes: Any) -> Draft[Plant]:
    """Returns the draft with a plant that was made from its own, and with the `changes`."""
    if plant is not draft.model and plant != draft.model:
        changes |= {
            "tables": _tables_for(draft, plant),
            "rate_per": plant.rate_per,
            "aim": plant.aim,
            "carry_over": plant.carry_over,
        }
    return draft.labelled(memory=memory_of(plant), **changes)


def _tables_for(draft: Draft[Plant], plant: Plant) -> dict[str, pd.DataFrame]:
    """Returns the plant's tables as text. What the draft has already stays as typed."""
    tables = dict(draft.tables)
    written = draft_of(PLANT, plant).tables
    for name, old in all_tables(draft.model).items():
        new = all_tables(plant)[name]
        if old.equals(new):
            continue
        tables[name] = written[name]
        if name == "products" and old["product"].equals(new["product"]):
            typed = numbered(draft.tables[name].loc[draft.given.arguments[name].index])
            same = [column for column in new if column in old and old[column].equals(new[column])]
            tables[name] = written[name].assign(**typed.filter(same))
    return tables
