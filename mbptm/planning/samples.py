"""What a draft can start from: the examples in sample_data/, or a batch's plan."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.forms import Form
from mbptm.base.home import HOME
from mbptm.base.language import current_language, local_decimal_style
from mbptm.base.settings import LIMITS, TOTALS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.solver import Plan
from mbptm.files.kind import Model
from mbptm.files.plants import PLANT, files_in
from mbptm.files.products import BATCH, read_products
from mbptm.files.reading import read
from mbptm.files.settled import Options
from mbptm.planning.draft import Draft, draft_of, empty_table, empty_tables
from mbptm.planning.plant.filling import with_every_column
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import AFTER_THE_EXTRUDER, MOST_ROWS
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.words.catalogue import _, in_every_language

FOLDER = HOME / "sample_data"
"""The folder of the examples. Its index.toml has their titles, notes and limits."""
NAME_COLUMNS = (
    "product",
    "batch",
    "extruder",
    "customer",
    "centre",
    "film",
    "opening_film",
    "from_film",
    "to_film",
)
"""The columns whose cells are names, which a sample shows in the current language."""
NEW_TOLERANCE = 1
"""The tolerance, in percent, of a plant that is new on the page."""
NEW_CHOICES: dict[str, Any] = {"aim": ON_TIME, "carry_over": True}
"""The choices of a plant that is new on the page. Stored plants keep their own."""


def starts() -> dict[str, Callable[[], Draft[Batch]]]:
    """Returns a function that makes each draft that a list can start from, by its title."""
    return {
        _("A new, empty list"): partial(_empty_list, PRODUCTS.within([])),
        _("A new list with films and widths"): partial(_empty_list, PRODUCTS),
        **{_(title): partial(sample, title) for title in sample_titles()},
    }


def _empty_list(form: Form) -> Draft[Batch]:
    return Draft(BATCH, {form.name: empty_table(form)}, title=_("My list"))


def empty_plant() -> Draft[Plant]:
    """Returns a plant without rows, to type in."""
    tables = with_every_column(empty_tables(PLANT), "products")
    finishing = [column.name for column in AFTER_THE_EXTRUDER]
    tables["products"] = tables["products"].drop(columns=[*finishing, "min_lot", "roll_weight"])
    limits = {"tolerance": str(NEW_TOLERANCE)}
    return Draft(PLANT, tables, limits, title=_("My plant"), **NEW_CHOICES)


@cache
def _index(kind: str) -> dict[str, Any]:
    """Returns the entries of index.toml for "batch" or for "plant", by their English titles."""
    index = tomllib.loads((FOLDER / "index.toml").read_text(encoding="utf-8"))
    return {entry["title"]: entry for entry in index[kind]}


def sample_titles() -> list[str]:
    """Returns the English titles of the sample lists. The dashboard opens on the first."""
    return list(_index("batch"))


def sample(title: str) -> Draft[Batch]:
    """Returns the sample list with this English title, in the current language."""
    entry = _index("batch")[title]
    limits = {name: entry[name] for name in LIMITS}
    batch = read_products(FOLDER / entry["file"]).batch(**limits)
    return _translated(draft_of(BATCH, batch, extruder=entry.get("extruder", {})), entry)


def sample_plant(number: int = 0) -> Draft[Plant]:
    """Returns a sample plant in the current language. The dashboard opens on number 0."""
    return _sample_plant(number, current_language())


@cache
def _sample_plant(number: int, language: str) -> Draft[Plant]:
    """Reads a sample plant. `language` is there only to keep the cache's entries apart."""
    entry = list(_index("plant").values())[number]
    totals = {name: entry[name] for name in TOTALS}
    files = {
        name: file for each in entry["folders"] for name, file in files_in(FOLDER / each).items()
    }
    plant = read(files, PLANT, Options()).model
    assert plant
    plant = plant.replace(**totals, tolerance=NEW_TOLERANCE, rate_per="hour")
    return _translated(draft_of(PLANT, plant, **NEW_CHOICES), entry)


def name_pattern(name: str) -> tuple[str, str]:
    """Returns the sentence by which a name in a sample is translated, and the size in it.

    "Bin liner 30 L black" gives "Bin liner {size} black" and "30 L".
    """
    match = re.search(r"(?<= )\d[\dx]*( L\b)?", name)
    if not match:
        return name, ""
    size = match.group()
    return name.replace(size, "{size}"), size


def _translated(draft: Draft[Model], entry: dict[str, Any]) -> Draft[Model]:
    """Returns a sample with its names, and its entry's title and note, in the current language."""
    tables = {name: _with_translated_names(table) for name, table in draft.tables.items()}
    products = tables["products"]["product"].tolist() if "products" in tables else []
    return replace(
        draft,
        tables=tables,
        title=_(entry["title"]),
        note=_(entry["note"]),
        example_products=products,
    )


def _with_translated_names(table: pd.DataFrame) -> pd.DataFrame:
    columns = [column for column in NAME_COLUMNS if column in table]
    translated = {column: table[column].map(_translated_name).astype("str") for column in columns}
    return table.assign(**translated)


def _translated_name(name: str) -> str:
    if not name:
        return name
    sentence, size = name_pattern(name)
    return _(sentence, size=size)


def plant_of(plan: Plan, day: date) -> Plant:
    """Returns a plant of one extruder and one day, with the plan's batch and its demand due."""
    batch = plan.batch
    extruder = _("Extruder {size}", size=1)
    products = batch.products.query("in_batch")
    minutes = plan.time if batch.max_time is None else batch.max_time
    return Plant(
        products=products,
        batches=_one_row_a_lane(products).assign(batch=_("Batch 1"), extruder=extruder),
        orders=products.assign(date=day),
        calendar=pd.DataFrame({"extruder": [extruder], "date": day, "minutes": minutes}),
        outlet_total=batch.outlet_total,
        stock_total=batch.stock_total,
        rate_per=batch.rate_per,
        unit=batch.unit,
    )


def _one_row_a_lane(products: pd.DataFrame) -> pd.DataFrame:
    """Returns a row for each lane or, if those would be too many, one wide lane a product."""
    if products["lanes"].sum() > MOST_ROWS:
        return products.assign(rate=products["rate"] * products["lanes"])
    return products.iloc[np.repeat(np.arange(len(products)), products["lanes"])]


def _sample_behind(draft: Draft[Any]) -> str | None:
    """Returns the English title of the sample whose title and note the draft has, if any."""
    for title, entry in _index(draft.kind.name).items():
        # English is tried first, since that needs no catalogue to be loaded.
        if draft.title == title and draft.note == entry["note"]:
            return title
        has_title = draft.title in in_every_language(title)
        if has_title and draft.note in in_every_language(entry["note"]):
            return title
    return None


def is_example(draft: Draft[Any]) -> bool:
    """Says whether a draft is an example, or a plant most of whose products are an example's."""
    if _sample_behind(draft):
        return True
    if not draft.example_products:
        return False
    is_from_example = draft.tables["products"]["product"].isin(draft.example_products)
    return bool(is_from_example.mean() > 1 / 2)


def without_sample_title(draft: Draft[Model]) -> Draft[Model]:
    """Returns a draft that is about to be changed, without a sample's title and note."""
    if not _sample_behind(draft):
        return draft
    title = _("My plant") if draft.kind.name == PLANT.name else _("My list")
    return replace(draft, title=title, note="")


def in_this_language(draft: Draft[Any]) -> Draft[Any]:
    """Returns the draft with the current language's decimal mark.

    A sample is translated too, unless the planner has worked on its tables or its runs.
    """
    draft = replace(draft, decimal=local_decimal_style())
    title = _sample_behind(draft)
    has_edited_runs = draft.schedule and draft.schedule.get("in_use")
    if not title or has_edited_runs:
        return draft
    translated = _sample_titled(title)
    return replace(
        draft,
        tables=translated.tables,
        title=translated.title,
        note=translated.note,
        example_products=translated.example_products,
        schedule=None,
        schedule_before=None,
    )


def _sample_titled(title: str) -> Draft[Any]:
    if title in sample_titles():
        return sample(title)
    return sample_plant(list(_index("plant")).index(title))
