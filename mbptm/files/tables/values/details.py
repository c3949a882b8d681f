"""A table's rare columns: codes, priorities, sizes and films, however the file gives them."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.checks import SIZE, Rule, cell_problems
from mbptm.base.exact import DECIMALS, Floats
from mbptm.base.forms import Column
from mbptm.base.problems import Notice, Problem, listed
from mbptm.base.settings import GRAMS
from mbptm.files.notation.numbers import Readings, read_numbers, written
from mbptm.files.notation.typed import convert, read_priorities, without_own_unit
from mbptm.files.notation.units import Unit, multiplied, only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.sheet import Held
from mbptm.files.sheets.text import as_series, matches
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.cells import Values, names_in

WALLS = {"one": 2, "both": 1}
"""How many times the stated thickness the flat tube has."""
FILM_PARTS = (
    Column("resin", "text", need="rare"),
    Column("colour", "text", need="rare"),
    Column("thickness", SIZE, "micron", "rare"),
    Column("density", SIZE, need="rare"),
)
_MICRONS_IN = {"gauge": 0.254, "galga": 0.25, "mil": 25.4, "mils": 25.4}
_ALSO_UNITS = {"gauge", "galga", "calibre"}
"""Words for the thickness that in some countries name its unit."""
_LIGHTEST = 0.5
"""Grams. Where no piece weighs more, the weights are in kg."""
_DENSEST = 10
"""g/cm³. A density above it is in kg/m³."""


@dataclass(frozen=True)
class Film:
    """What the user has said of the film, where the file does not."""

    walls: str | None = None
    density: float | None = None


def with_details(values: Values, said: Film) -> Values:
    table = values.table
    found: dict[str, Any] = {}
    readings, doubts, notices = dict(values.readings), list[Problem](), list(values.notices)
    for name in table.rare:
        if isinstance(table.layout.columns[name].holds, Rule):
            found[name], readings[name], problems = _numbers(values, name)
            doubts += problems
        else:
            found[name] = names_in(table, name)
    for name in found.keys() & {"order", "code"}:
        found[name] = _without_point_zero(found[name])
    if "priority" in found and matches(table.cells("priority"), r".*\d.*").any():
        notices.append(Notice("priorities"))
    if "waste" in found and _may_be_shares(table, found["waste"]):
        notices.append(Notice("waste_below_one"))
    if parts := _film_parts(found):
        found["film"] = _joined(found, parts)
        titles = [table.title(table.rare[name]) for name in parts]
        notices.append(Notice("film_joined", {"columns": listed(titles)}))
    if "thickness" in found and "grammage" not in found:
        header = {*words(table.headers[table.rare["thickness"]])}
        if header <= _ALSO_UNITS:
            notices.append(Notice("unit_assumed", {"column": "thickness", "unit": "µm"}))
        stated = [walls for walls in WALLS if header & VOCABULARY["walls"][walls]]
        said = replace(
            said,
            walls=said.walls
            or next(iter(stated), "one" if header & {"wall", "parede", "pared"} else None),
        )
        found["grammage"], problems, told = _grammage(found, said)
        readings["grammage"] = read_numbers(written(found["grammage"]))
        doubts, notices = doubts + problems, notices + told
    columns = values.columns | {
        name: found[name] for name in table.layout.form.rare if name in found
    }
    return replace(values, columns=columns, readings=readings, doubts=doubts, notices=notices)


def _may_be_shares(table: Table, waste: Floats) -> bool:
    """Says whether a waste of 0.05 may have been meant as 5%."""
    says_percent = (
        "%" in table.headers[table.rare["waste"]] or matches(table.cells("waste"), ".*%").any()
    )
    return not says_percent and bool(0 < np.nanmax(waste, initial=0) < 1)


def _without_point_zero(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Returns 501 for a spreadsheet's 501.0, unless such endings tell the cells apart."""
    stripped = cells.str.replace(r"^(\d+)[.,]00?$", r"\1", regex=True)
    has_other_endings = stripped.str.fullmatch(r"\d+[.,]\d+").any()
    if stripped.equals(cells) or has_other_endings or stripped.nunique() < cells.nunique():
        return cells
    return stripped


def _numbers(values: Values, name: str) -> tuple[Floats, Readings, list[Problem]]:
    table = values.table
    header, cells = table.headers[table.rare[name]], table.cells(name)
    plain = pc.replace_substring_regex(cells, r"(?i)\s*(g/m[²2]|gsm|g/cm[³3])$", "")
    plain = pc.replace_substring_regex(plain, r"(\d)\s*um$", r"\1 micron")
    plain = pc.replace_substring_regex(plain, r'(\d)\s*["″]$', r"\1 inch")
    goal = Unit().of(table.layout.columns[name])
    plain = without_own_unit(plain, goal)
    readings = replace(read_numbers(plain, table.held(name) == Held.NUMBER), cells=cells)
    readings = read_priorities(cells) if name == "priority" else readings
    numbers = np.where(readings.ambiguous, readings.under(values.decimal), readings.unmistakable)
    problems = cell_problems(
        "not_a_number", name, np.isnan(numbers) & ~readings.empty, as_series(cells)
    )
    if goal.measure not in ("mm", "micron", "g", "%", "days"):
        return numbers, readings, problems
    stated = (
        _of_a_piece(header, numbers)
        if name == "piece_weight"
        else Unit(split_unit(header)[0].measure)
    )
    bare = ~np.any([readings.empty, *readings.units.values()], axis=0)
    if name == "thickness":
        said = words(header)
        trade = [_MICRONS_IN[word] for word in said[1:] if word in _MICRONS_IN]
        if trade:
            numbers, stated = np.where(bare, multiplied(numbers, trade[0]), numbers), goal
        elif not stated.measure and np.nanmax(numbers, initial=0) < 1:
            stated = Unit("mm")  # No film is thinner than a micron.
    numbers, found = convert(name, readings, numbers, {stated: bare, **readings.units}, goal)
    return numbers, readings, problems + found


def _of_a_piece(header: str, numbers: Floats) -> Unit:
    """The kilograms of a thousand are the grams of one."""
    said = words(header)
    if {*said} & VOCABULARY["measures"]["thousand"]:
        return Unit("g")
    weights = [unit for word in said if (unit := only_unit(word)) and unit.measure in GRAMS]
    return (
        weights[0] if weights else Unit("kg" if np.nanmax(numbers, initial=0) < _LIGHTEST else "g")
    )


def _film_parts(found: dict[str, Any]) -> list[str]:
    """The columns that name the film, if its own does not do so alone."""
    parts: list[str] = [name for name in ("resin", "colour", "thickness") if name in found]
    if "film" not in found:
        return parts
    varying = [
        name
        for name in parts
        if pd.Series(found[name]).replace("", np.nan).groupby(found["film"]).nunique().max() > 1
    ]
    return ["film", *varying] if varying else []


def _joined(found: dict[str, Any], parts: list[str]) -> "pd.Series[str]":
    def text(name: str) -> "pd.Series[str]":
        if name != "thickness":
            return found[name]
        microns = as_series(written(found[name]))
        return microns.where(microns == "", microns + " µm")

    joined = reduce(lambda left, right: left + " " + right, map(text, parts))
    return joined.str.replace(" +", " ", regex=True).str.strip()


def _grammage(found: dict[str, Any], said: Film) -> tuple[Floats, list[Problem], list[Notice]]:
    thickness, film = found["thickness"], found["film"]
    resin = film + " " + found.get("resin", "")
    density = found.get("density", np.full(len(film), np.nan))
    density = np.where(density > _DENSEST, density / 1000, density)
    known = resin.map({text: _density_of(text) or said.density for text in resin.unique()})
    density = np.where(np.isnan(density), known.to_numpy(float, na_value=np.nan), density)
    given = ~np.isnan(thickness)
    problems = cell_problems("density_unknown", "grammage", given & np.isnan(density), film)[:1]
    if not said.walls:
        shown = as_series(written(thickness))
        problems = cell_problems("walls_unknown", "thickness", given, shown)[:1] + problems
        return thickness * np.nan, problems, []
    used = listed(np.unique(density[given & ~np.isnan(density)]).tolist())
    notices = [Notice("from_thickness", {"walls": said.walls, "densities": used})] * bool(used)
    return (WALLS[said.walls] * thickness * density).round(DECIMALS), problems, notices


def _density_of(resin: str) -> float | None:
    found = [density for density, names in VOCABULARY["resins"].items() if names & {*words(resin)}]
    return float(found[0]) if len(found) == 1 else None
