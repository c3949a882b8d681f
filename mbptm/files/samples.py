"""What a draft can start from: the examples in sample_data/, or a batch's plan."""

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
from mbptm.base.settings import LIMITS, TOTALS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.solver import Plan
from mbptm.files.draft import Draft, draft_of, empty_table
from mbptm.files.kind import Model
from mbptm.files.plants import PLANT, read_plant
from mbptm.files.products import BATCH, read_products
from mbptm.schedule.plant import Plant
from mbptm.schedule.tables import MOST_ROWS
from mbptm.words.catalogue import _

FOLDER = HOME / "sample_data"
NEW_TOLERANCE = 1
"""Percent, for a plant that is new on the page."""


@cache
def _index(kind: str = "batch") -> dict[str, Any]:
    index = tomllib.loads((FOLDER / "index.toml").read_text(encoding="utf-8"))
    return {entry["title"]: entry for entry in index[kind]}


def sample_titles() -> list[str]:
    """The first is the one that the dashboard opens on."""
    return list(_index())


def sample(title: str) -> Draft[Batch]:
    entry = _index()[title]
    batch = read_products(FOLDER / entry["file"]).batch(**{name: entry[name] for name in LIMITS})
    return draft_of(
        BATCH, batch, title=title, note=entry["note"], extruder=entry.get("extruder", {})
    )


def starts() -> dict[str, Callable[[], Draft[Batch]]]:
    """All that a list can start from, by title."""
    return {
        _("A new, empty list"): partial(_empty, PRODUCTS.within([])),
        _("A new list with films and widths"): partial(_empty, PRODUCTS),
        **{title: partial(sample, title) for title in sample_titles()},
    }


def _empty(form: Form) -> Draft[Batch]:
    return Draft(BATCH, {form.name: empty_table(form)}, title=_("My list"))


@cache
def sample_plant(number: int = 0) -> Draft[Plant]:
    """The first is the one that the dashboard opens on."""
    title, entry = list(_index("plant").items())[number]
    plant = read_plant(FOLDER / entry["folder"]).plant(
        **{name: entry[name] for name in TOTALS}, tolerance=NEW_TOLERANCE, rate_per="hour"
    )
    return draft_of(PLANT, plant, title=title, note=entry["note"])


def plant_of(plan: Plan, day: date) -> Plant:
    """One extruder and one day, for the batch of the plan."""
    batch, extruder = plan.batch, _("Extruder 1")
    products = batch.products.query("in_batch")
    lanes = products.assign(rate=products["rate"] * products["lanes"])
    if products["lanes"].sum() <= MOST_ROWS:
        lanes = products.iloc[np.repeat(np.arange(len(products)), products["lanes"])]
    minutes = plan.time if batch.max_time is None else batch.max_time
    calendar = pd.DataFrame({"extruder": [extruder], "date": day, "minutes": minutes})
    lanes, orders = lanes.assign(batch=_("Batch 1"), extruder=extruder), products.assign(date=day)
    totals = batch.outlet_total, batch.stock_total
    return Plant(products, lanes, orders, calendar, *totals, batch.rate_per, unit=batch.unit)


def made_own(draft: Draft[Model]) -> Draft[Model]:
    """A sample that is being changed stops saying what it was."""
    entry = (_index() | _index("plant")).get(draft.title)
    if not entry or entry["note"] != draft.note:
        return draft
    return replace(
        draft, title=_("My plant") if draft.kind.name == PLANT.name else _("My list"), note=""
    )
