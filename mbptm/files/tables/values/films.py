"""Works out a product's film and grammage from its resin, colour, thickness and density."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.checks import SIZE, cell_problems
from mbptm.base.exact import DECIMALS, Floats
from mbptm.base.forms import Column
from mbptm.base.problems import Notice, listed
from mbptm.files.notation.numbers import read_numbers, written
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.text import as_series
from mbptm.files.tables.values.cells import Values

WALLS = {"one": 2, "both": 1}
"""How many times the stated thickness the flat tube has, by the walls that it is of."""
FILM_PARTS = (
    Column("resin", "text", need="rare"),
    Column("colour", "text", need="rare"),
    Column("thickness", SIZE, "micron", "rare"),
    Column("density", SIZE, need="rare"),
)
"""The columns by which a file may describe a film, in place of naming it."""
_DENSEST = 10
"""The most g/cm³ that a density can be. One above it is in kg/m³."""
_KG_PER_M3_IN_G_PER_CM3 = 1000


@dataclass(frozen=True)
class FilmAnswers:
    """What the user has said of the film, where the file does not.

    Attributes:
        walls: Whether a thickness is of "one" wall or of "both".
        density: The density in g/cm³ of a film whose resin is not known.
    """

    walls: str | None = None
    density: float | None = None


def with_film_names(values: Values) -> Values:
    """Returns the values with a film named after its parts, unless its own name says enough."""
    parts = _naming_parts(values.columns)
    if not parts:
        return values
    texts = [_as_text(values.columns, name) for name in parts]
    joined = reduce(lambda left, right: left + " " + right, texts)
    films = joined.str.replace(" +", " ", regex=True).str.strip()
    titles = [values.table.title(values.table.rare[name]) for name in parts]
    notice = Notice("film_joined", {"columns": listed(titles)})
    return values.with_column("film", films).noting(notice)


def _naming_parts(columns: Mapping[str, Any]) -> list[str]:
    """Returns the columns that name the film together, or none if its own does so alone."""
    parts: list[str] = [name for name in ("resin", "colour", "thickness") if name in columns]
    if "film" not in columns:
        return parts

    def varies_within_a_film(name: str) -> bool:
        stated = pd.Series(columns[name]).replace("", np.nan)
        return bool(stated.groupby(columns["film"]).nunique().max() > 1)

    varying = list(filter(varies_within_a_film, parts))
    return ["film", *varying] if varying else []


def _as_text(columns: Mapping[str, Any], name: str) -> "pd.Series[str]":
    if name != "thickness":
        return columns[name]
    microns = as_series(written(columns[name]))
    return microns.where(microns == "", microns + " µm")


def with_grammage(values: Values, answers: FilmAnswers) -> Values:
    """Returns the values with a grammage in g/m², if the file gives only a thickness.

    Where the walls or the density are not known, it is NaN, and a doubt says why.
    """
    if "thickness" not in values.columns or "grammage" in values.columns:
        return values
    header = values.table.header_words(values.table.rare["thickness"])
    if header <= VOCABULARY["header_words"]["gauge"]:
        values = values.noting(Notice("unit_assumed", {"column": "thickness", "unit": "µm"}))
    walls = answers.walls or _walls_in(header)
    thickness = values.columns["thickness"]
    density = _densities(values.columns, answers.density)
    has_thickness = ~np.isnan(thickness)

    doubts = list(values.doubts)
    if walls:
        grammage = (WALLS[walls] * thickness * density).round(DECIMALS)
        if used := listed(np.unique(density[has_thickness & ~np.isnan(density)]).tolist()):
            values = values.noting(Notice("from_thickness", {"walls": walls, "densities": used}))
    else:
        grammage = np.full(len(thickness), np.nan)
        shown = as_series(written(thickness))
        doubts += cell_problems("walls_unknown", "thickness", has_thickness, shown)[:1]
    lacks_density = has_thickness & np.isnan(density)
    doubts += cell_problems("density_unknown", "grammage", lacks_density, values.columns["film"])[
        :1
    ]

    readings = {**values.readings, "grammage": read_numbers(written(grammage))}
    return replace(values.with_column("grammage", grammage), readings=readings, doubts=doubts)


def _walls_in(header: set[str]) -> str | None:
    """Returns "one" or "both" if the words of a thickness's header say so."""
    for walls in WALLS:
        if header & VOCABULARY["walls"][walls]:
            return walls
    return "one" if header & VOCABULARY["header_words"]["wall"] else None


def _densities(columns: Mapping[str, Any], answer: float | None) -> Floats:
    """Returns each row's g/cm³: as stated, or else its resin's, or else the user's, or NaN."""
    stated = columns.get("density", np.full(len(columns["film"]), np.nan))
    stated = np.where(stated > _DENSEST, stated / _KG_PER_M3_IN_G_PER_CM3, stated)
    resins = columns["film"] + " " + columns.get("resin", "")
    assumed = resins.map({text: _density_of(text) or answer for text in resins.unique()})
    return np.where(np.isnan(stated), assumed.to_numpy(float, na_value=np.nan), stated)


def _density_of(text: str) -> float | None:
    """Returns the g/cm³ of the resin that a text names, unless it names none or several."""
    text_words = set(words(text))
    densities = [density for density, names in VOCABULARY["resins"].items() if names & text_words]
    return float(densities[0]) if len(densities) == 1 else None
