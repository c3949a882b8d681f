"""The example batches in sample_data/."""

import tomllib
from functools import cache
from typing import Any

from mbptm.base.home import HOME
from mbptm.base.settings import LIMITS, TOTALS
from mbptm.files.draft import Draft
from mbptm.files.plant_draft import PlantDraft
from mbptm.files.plants import read_plant
from mbptm.files.products import read_products

FOLDER = HOME / "sample_data"


@cache
def _index(kind: str = "batch") -> dict[str, Any]:
    index = tomllib.loads((FOLDER / "index.toml").read_text(encoding="utf-8"))
    return {entry["title"]: entry for entry in index[kind]}


def sample_titles() -> list[str]:
    """The first is the one that the dashboard opens on."""
    return list(_index())


def sample(title: str) -> Draft:
    entry = _index()[title]
    batch = read_products(FOLDER / entry["file"]).batch(**{name: entry[name] for name in LIMITS})
    return Draft.of(batch, title=title, note=entry["note"])


@cache
def sample_plant() -> PlantDraft:
    [(title, entry)] = _index("plant").items()
    plant = read_plant(FOLDER / entry["folder"]).plant(**{name: entry[name] for name in TOTALS})
    return PlantDraft.of(plant, title=title, note=entry["note"])
