"""All that was entered for one batch, as the workbook writes it and Compare goes through it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.checks import int_if_whole
from mbptm.base.language import speaking
from mbptm.base.problems import Notice, quoted
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS, SETTINGS, Batch
from mbptm.files.limits import stated_values
from mbptm.files.notation.times import IN_MINUTES
from mbptm.files.notation.typed import typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.files.notation.vocabulary import plain
from mbptm.files.sheets.source import OpenedFile
from mbptm.lanes.extruder import FIGURE_UNITS, FIGURES
from mbptm.planning.draft import Draft
from mbptm.words.catalogue import in_every_language, languages
from mbptm.words.labels import SPLITS, setting_title

_ABOUT_THE_PLAN = {"kind", "tables", "decimal", "title", "note", "origin", "recipes"}
_ABOUT_THE_PLAN |= {"lineage"}
_OF_A_PLANT = {"aim", "carry_over", "schedule", "schedule_before"}
_OF_A_PLANT |= {"not_made", "other_stock", "example_products"}
_OF_A_PLANT |= {"memory", "entries_saved", "waiting", "deliveries"}
SETTING_FIELDS = [
    field.name for field in fields(Draft) if field.name not in _ABOUT_THE_PLAN | _OF_A_PLANT
]
"""The fields of a draft that are a batch's inputs. A new one is, unless it is named above."""
_PARTS = {"limits": tuple(LIMITS), "extruder": tuple(FIGURE_UNITS)}
"""The settings in each field that holds several."""
_FIELD_OF = {name: field for field in SETTING_FIELDS for name in _PARTS.get(field, [field])}
CHOICES = [name for name in _FIELD_OF if name not in SETTINGS]
"""The settings that a `Batch` does not hold, such as the shorter run and the extruder's trim."""

Value = float | str | None
"""An input: a number where it can be read, the text where it cannot, and None if it is empty."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """A draft's inputs by what they mean, so that 8h and 480 are the same time limit."""

    products: pd.DataFrame
    """The list, with its columns in their declared order. Cells that cannot be read are text."""
    settings: Mapping[str, Value]


def inputs_of(draft: Draft[Batch]) -> Inputs:
    """Returns all of the draft's inputs, right or wrong."""
    return Inputs(_products(draft), {name: _setting(draft, name) for name in _FIELD_OF})


def _products(draft: Draft[Batch]) -> pd.DataFrame:
    arguments, _problems = draft.given
    read = arguments[PRODUCTS.name]
    form = PRODUCTS.within(read)
    columns: dict[str, Any] = {}
    for column in form.columns:
        cells = read[column.name]
        if column in form.numbers:
            cells = _with_unread_text(draft, column.name, cells)
        elif column.holds != "ticks":
            cells = cells.str.strip()
        columns[column.name] = cells
    return pd.DataFrame(columns).reset_index(drop=True)


def _with_unread_text(draft: Draft[Batch], name: str, read: "pd.Series[Any]") -> "pd.Series[Any]":
    """Returns a column's numbers, with the typed text in place of each that cannot be read."""
    _arguments, problems = draft.given
    if all(problem.column != name for problem in problems):
        return read
    # The problems are only the first few, so the cells are read again.
    typed = draft.tables[PRODUCTS.name].loc[read.index, name].str.strip()
    [column] = [column for column in PRODUCTS.columns if column.name == name]
    numbers, _problems = typed_numbers(name, typed, Unit(draft.unit, draft.rate_per).of(column))
    is_unread = np.isnan(numbers) & typed.ne("")
    return read.astype(object).mask(is_unread, typed)


def _setting(draft: Draft[Batch], name: str) -> Value:
    field = _FIELD_OF[name]
    held = getattr(draft, field)
    text = str(held.get(name, "") if field in _PARTS else held).strip()
    units = {figure.name: Unit().of(figure) for figure in FIGURES}
    units |= dict.fromkeys(LIMITS, Unit(draft.unit))
    units |= dict.fromkeys(("max_time", "run"), IN_MINUTES)
    if not text or name not in units:
        return text or None
    [number], problems = typed_numbers(name, pd.Series([text], dtype="str"), units[name])
    return text if problems else int_if_whole(float(number))


def stated_choices(books: Iterable[OpenedFile]) -> tuple[dict[str, Any], list[Notice]]:
    """Returns the fields of a draft that a workbook's Limits sheet states, and notices of odd ones.

    If it states any, the extruder is among them, so that a plan without one does not come back
    with the last plan's.
    """
    stated = stated_values(books)
    chosen: dict[str, Any] = _by_name(stated) if stated else {}
    if not chosen:
        return {}, []
    notices = []
    if "split" in chosen:
        words = chosen.pop("split")
        if split := _split_called(words):
            chosen["split"] = split
        else:
            notices.append(Notice("unknown_split", {"value": quoted(words)}))
    extruder = {name: chosen.pop(name, "") for name in _PARTS["extruder"]}
    return {**chosen, "extruder": extruder}, notices


def _by_name(stated: Mapping[str, str]) -> dict[str, str]:
    """Returns the values whose labels are a choice's title in any language, by its name."""
    names: dict[str, str] = {}
    for language in languages():
        with speaking(language):
            names |= {plain(setting_title(name, unit="")): name for name in CHOICES}
    return {names[plain(label)]: value for label, value in stated.items() if plain(label) in names}


def _split_called(words: str) -> str | None:
    for split, sentence in SPLITS.items():
        if plain(words) in map(plain, in_every_language(sentence)):
            return split
    return None
