"""The draft that files give when they are opened into the one that is there."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np
import pandas as pd

from mbptm.base.language import local_decimal_style
from mbptm.base.problems import MOST_PROBLEMS, Notice
from mbptm.base.settings import MINUTES_IN, TOTALS
from mbptm.batch.data import PRODUCTS
from mbptm.files.kind import Model
from mbptm.files.notation.typed import as_text, number_text, typed_limit
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.files.recipes.recipe import as_stored, from_stored
from mbptm.files.recipes.recognising import remembering
from mbptm.files.tables.values.stock import STOCK, stock_of
from mbptm.planning.batch.inputs import stated_choices
from mbptm.planning.draft import Draft, empty_tables, numbered
from mbptm.planning.note import far_from_expected, kind_within, note_on, total_changes
from mbptm.planning.plant.morning import before_the_files, parts_of, with_the_files
from mbptm.planning.plant.products import new_names
from mbptm.planning.samples import NEW_CHOICES, NEW_TOLERANCE, is_example, without_sample_title
from mbptm.schedule.plant.data import Memory
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.tracking.tables import Opening


class Opened(NamedTuple):
    """A draft with files in it."""

    draft: Draft[Any]
    notices: list[Notice]
    """What was assumed or left out, in reading the files and in taking them."""


def ready_for_files(draft: Draft[Model]) -> Draft[Model]:
    """Returns the draft that files go into. Nothing of an example plant is in it."""
    if draft.kind.name == PLANT.name and is_example(draft):
        return replace(draft, tables=empty_tables(draft.kind), limits={})
    return draft


def can_be_opened(reading: Reading[Any]) -> bool:
    """Says whether the files give a draft, in whose grids any problems can be mended."""
    has_rows = any(len(values.table.rows) for values in reading.values.values())
    if reading.blocking and not has_rows:
        return False
    # Problems that were not listed could not be pointed out in the grid either.
    if len(reading.blocking) >= MOST_PROBLEMS:
        return False
    return not any(problem.table == STOCK.name for problem in reading.blocking)


def opened(
    reading: Reading[Any], current: Draft[Any], title: str, morning: date | None = None
) -> Opened:
    """Returns the draft with the files in it, and with a note of all that was assumed.

    `morning` is the day on whose morning a plant's files were exported, if that is known.
    """
    current = without_sample_title(current)
    notices: list[Notice] = []
    if current.kind is not PLANT:
        choices, notices = stated_choices(reading.books.values())
        draft = replace(imported(reading, current, title), **choices)
    elif reading.is_new:
        draft = imported(reading, current, title)
        limits = {"tolerance": str(NEW_TOLERANCE), **draft.limits}
        draft = replace(draft, limits=limits, **NEW_CHOICES)
    else:
        current, notices = before_the_files(current, morning)
        notices += far_from_expected(reading, current)
        draft = imported(reading, current, title)
        draft, of_the_files = with_the_files(
            reading, current, draft, are_of_the_morning=bool(morning)
        )
        notices += [*of_the_files, *total_changes(current, draft, parts_of(reading))]
        # The columns that a file lacks keep their cells.
        reading = replace(
            reading,
            notices=[each for each in reading.notices if kind_within(each) != "no_limit_column"],
        )
    reading = replace(reading, notices=reading.notices + notices)
    return Opened(replace(draft, note=note_on(reading, draft)), reading.notices)


def imported(reading: Reading[Model], current: Draft[Model], title: str) -> Draft[Model]:
    """Returns the files' tables, bad cells too, and what is current where they state nothing."""
    stated = reading.settings
    unit = stated.get("unit", current.unit)
    limits = {name: number_text(stated[name]) for name in current.kind.limits if name in stated}
    # The guess for a product list is worth keeping only if the user had to mend it.
    is_remembered = current.kind is PLANT or reading.found.said
    recipes = remembering(from_stored(current.recipes), reading.recipes if is_remembered else [])
    draft = replace(
        current,
        tables=_tables(reading, current),
        limits={**current.limits, **_totals_in(current, unit), **limits},
        rate_per=stated.get("rate_per", current.rate_per),
        unit=unit,
        decimal=local_decimal_style(reading.decimal),
        recipes=as_stored(recipes),
    )
    if reading.is_new:
        return _started_anew(draft, title)
    if "steps" in reading.values and draft.has_rows("steps"):
        draft = replace(draft, aim=ON_TIME)
    return _with_rates_in_one_period(draft, current, reading.values)


def _with_rates_in_one_period(
    draft: Draft[Model], current: Draft[Model], replaced: Collection[str]
) -> Draft[Model]:
    """Returns the draft in which the rates that the files have not replaced keep their meaning."""
    if draft.rate_per == current.rate_per or draft.kind is not PLANT:
        return draft
    size = MINUTES_IN[draft.rate_per] / MINUTES_IN[current.rate_per]
    for name in {"batches", "steps"} - {*replaced}:
        rates = current.given.arguments[name]["rate"].dropna()
        table = draft.tables[name].copy()
        table.loc[rates.index, "rate"] = as_text(multiplied(rates.to_numpy(), size)).to_numpy()
        draft = draft.with_tables(**{name: table})
    return draft


def _started_anew(draft: Draft[Model], title: str) -> Draft[Model]:
    """Returns the draft without all that belonged to the plan that the files replace."""
    return replace(
        draft,
        title=title,
        run="",
        origin=(),
        aim=None,
        carry_over=None,
        schedule=None,
        schedule_before=None,
        other_stock={},
        memory=Memory(),
        entries_saved=0,
        waiting=None,
        deliveries=(),
        lineage=uuid4().hex,
        example_products=(),
    )


def _tables(reading: Reading[Any], current: Draft[Any]) -> dict[str, pd.DataFrame]:
    """Returns the tables of the files, and the current ones for the rest unless all is new."""
    tables = dict(empty_tables(current.kind) if reading.is_new else current.tables)
    for name in tables.keys() & reading.values.keys():
        values = reading.values[name]
        table = numbered(values.as_text())
        if name in ("products", "extruders"):
            in_file = {*values.columns}
            if reading.kept.is_running and name == "extruders":
                in_file -= {*Opening._fields}  # The record knows better than a file from the start.
            table = _with_kept_columns(table, tables[name], in_file)
        if name == PRODUCTS.name and "width" in table:
            # In a list to propose batches from, a product may have no rate until it is chosen.
            table["in_batch"] &= table["rate"] != ""
        tables[name] = table
    if STOCK.name in reading.values:
        stock = stock_of(reading.values[STOCK.name], tables["products"]["product"])
        tables["products"] = tables["products"].assign(opening_stock=as_text(stock).to_numpy())
    return tables


def _with_kept_columns(new: pd.DataFrame, old: pd.DataFrame, in_file: set[str]) -> pd.DataFrame:
    """Returns the new table with the old one's cells in the columns that the file lacks.

    So what a planner has typed there, or closing has set, stays. Products go by their codes, and
    other rows by their first column.
    """
    key = new.columns[0]
    if key == "product":
        old = old.assign(product=old["product"].str.strip().map(new_names(old, new)))
    old_by_name = old.drop_duplicates(key).set_index(key)
    kept = {
        column: new[key].map(old_by_name[column]).astype("str").fillna("")
        for column in old_by_name.columns
        if column not in in_file
    }
    return new.assign(**kept)


def _totals_in(draft: Draft[Any], unit: str) -> dict[str, str]:
    """Returns the draft's totals in another unit, where they can be read and need converting.

    1,000 kg of room must not become 1,000 g because the new list is in grams.
    """
    to_new_unit = factor(Unit(draft.unit), Unit(unit)) or 1
    if to_new_unit == 1:
        return {}
    totals = {}
    for name in TOTALS:
        total, problems = typed_limit(name, draft.limits.get(name, ""), Unit(draft.unit))
        if total is not None and not problems:
            [converted] = multiplied(np.array([total]), to_new_unit)
            totals[name] = number_text(converted)
    return totals
