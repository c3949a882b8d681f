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
from mbptm.base.language import current_language, local_style
from mbptm.base.settings import LIMITS, TOTALS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.solver import Plan
from mbptm.files.drafts.draft import Draft, draft_of, empty_table, empty_tables
from mbptm.files.drafts.filling import with_every_column
from mbptm.files.kind import Model
from mbptm.files.plants import PLANT, read_plant
from mbptm.files.products import BATCH, read_products
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import AFTER_THE_EXTRUDER, MOST_ROWS
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.words.catalogue import _, in_every_language

FOLDER = HOME / "sample_data"
NAMING = (
    "product",
    "batch",
    "extruder",
    "customer",
    "film",
    "opening_film",
    "from_film",
    "to_film",
)
NEW_TOLERANCE = 1
"""Percent, for a plant that is new on the page."""
NEW_CHOICES: dict[str, Any] = {"aim": ON_TIME, "carry_over": True}
"""The draft's fields for such a plant. Stored plants keep their own."""


@cache
def _index(kind: str = "batch") -> dict[str, Any]:
    index = tomllib.loads((FOLDER / "index.toml").read_text(encoding="utf-8"))
    return {entry["title"]: entry for entry in index[kind]}


def sample_titles() -> list[str]:
    """In English. The first is the one that the dashboard opens on."""
    return list(_index())


def sample(title: str) -> Draft[Batch]:
    entry = _index()[title]
    batch = read_products(FOLDER / entry["file"]).batch(**{name: entry[name] for name in LIMITS})
    return _translated(draft_of(BATCH, batch, extruder=entry.get("extruder", {})), entry)


def name_pattern(name: str) -> tuple[str, str]:
    """The sentence by which a name in a sample is translated, and the size in it."""
    size = re.search(r"(?<= )\d[\dx]*( L\b)?", name)
    return (name.replace(size[0], "{size}"), size[0]) if size else (name, "")


def _translated(draft: Draft[Model], entry: dict[str, Any]) -> Draft[Model]:
    def said(name: str) -> str:
        sentence, size = name_pattern(name)
        return name and _(sentence, size=size)

    tables = {
        name: table.assign(
            **{
                column: table[column].map(said).astype("str")
                for column in NAMING
                if column in table
            }
        )
        for name, table in draft.tables.items()
    }
    products = tables["products"]["product"].tolist() if "products" in tables else []
    title, note = _(entry["title"]), _(entry["note"])
    return replace(draft, tables=tables, title=title, note=note, example_products=products)


def starts() -> dict[str, Callable[[], Draft[Batch]]]:
    """All that a list can start from, by title."""
    return {
        _("A new, empty list"): partial(_empty, PRODUCTS.within([])),
        _("A new list with films and widths"): partial(_empty, PRODUCTS),
        **{_(title): partial(sample, title) for title in sample_titles()},
    }


def _empty(form: Form) -> Draft[Batch]:
    return Draft(BATCH, {form.name: empty_table(form)}, title=_("My list"))


def empty_plant() -> Draft[Plant]:
    """Returns a plant to type in."""
    tables = with_every_column(empty_tables(PLANT), "products")
    tables["products"] = tables["products"].drop(columns=[each.name for each in AFTER_THE_EXTRUDER])
    return Draft(
        PLANT, tables, {"tolerance": str(NEW_TOLERANCE)}, title=_("My plant"), **NEW_CHOICES
    )


def sample_plant(number: int = 0) -> Draft[Plant]:
    """The first is the one that the dashboard opens on."""
    return _sample_plant(number, current_language())


@cache
def _sample_plant(number: int, language: str) -> Draft[Plant]:
    entry = list(_index("plant").values())[number]
    totals = {name: entry[name] for name in TOTALS}
    plant = read_plant(FOLDER / entry["folder"]).plant(
        **totals, tolerance=NEW_TOLERANCE, rate_per="hour"
    )
    return _translated(draft_of(PLANT, plant, **NEW_CHOICES), entry)


def plant_of(plan: Plan, day: date) -> Plant:
    """One extruder and one day, for the batch of the plan."""
    batch, extruder = plan.batch, _("Extruder {size}", size=1)
    products = batch.products.query("in_batch")
    lanes = products.assign(rate=products["rate"] * products["lanes"])
    if products["lanes"].sum() <= MOST_ROWS:
        lanes = products.iloc[np.repeat(np.arange(len(products)), products["lanes"])]
    minutes = plan.time if batch.max_time is None else batch.max_time
    calendar = pd.DataFrame({"extruder": [extruder], "date": day, "minutes": minutes})
    lanes, orders = lanes.assign(batch=_("Batch 1"), extruder=extruder), products.assign(date=day)
    totals = batch.outlet_total, batch.stock_total
    return Plant(products, lanes, orders, calendar, *totals, batch.rate_per, unit=batch.unit)


def _sample_behind(draft: Draft[Any]) -> str | None:
    """Its English title."""
    for title, entry in _index(draft.kind.name).items():
        is_named = (draft.title, draft.note) == (title, entry["note"])
        if is_named or (
            draft.title in in_every_language(title)
            and draft.note in in_every_language(entry["note"])
        ):
            return title
    return None


def is_example(draft: Draft[Any]) -> bool:
    """Says whether a draft is an example, or a plant most of whose products are an example's."""
    if _sample_behind(draft):
        return True
    if not draft.example_products:
        return False
    return bool(draft.tables["products"]["product"].isin(draft.example_products).mean() > 1 / 2)


def made_own(draft: Draft[Model]) -> Draft[Model]:
    """A sample that is being changed stops saying what it was."""
    if not _sample_behind(draft):
        return draft
    return replace(
        draft, title=_("My plant") if draft.kind.name == PLANT.name else _("My list"), note=""
    )


def in_this_language(draft: Draft[Any]) -> Draft[Any]:
    """A sample is translated, unless the planner has worked on its tables or its runs."""
    draft = replace(draft, decimal=local_style())
    if not (title := _sample_behind(draft)) or (draft.schedule or {}).get("in_use"):
        return draft
    new = sample(title) if title in _index() else sample_plant(list(_index("plant")).index(title))
    return replace(
        draft,
        tables=new.tables,
        title=new.title,
        note=new.note,
        example_products=new.example_products,
        schedule=None,
        schedule_before=None,
    )
