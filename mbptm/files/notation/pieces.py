"""Turns amounts that are given in pieces into weights."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.checks import first_rows, loosely
from mbptm.base.exact import DECIMALS, Flags, Floats
from mbptm.base.problems import Problem, quoted
from mbptm.base.settings import GRAMS
from mbptm.files.notation.numbers import Readings
from mbptm.files.notation.units import PIECES, Unit


class Pieces(NamedTuple):
    """What it takes to weigh the pieces in a table's rows."""

    products: "pd.Series[str]"
    """The name of each row's product."""
    grams: Mapping[str, float]
    """What one piece weighs, by the name of its product."""
    measure: str
    """The unit of weight that pieces are turned into, like "kg"."""


def weighed(
    name: str,
    readings: Readings,
    values: Floats,
    stated: Mapping[Unit, Flags],
    pieces: Pieces | None,
) -> tuple[Floats, Mapping[Unit, Flags], list[Problem]]:
    """Returns a column's values and units with pieces turned into weights, and its problems.

    Args:
        name: The column's name, for the problems.
        readings: The column's cells, for the problems.
        values: The number in each row.
        stated: For each unit, the rows that are in it.
        pieces: The weights of the pieces. Without them, nothing changes.
    """
    counting_units = [
        unit for unit in stated if unit.measure in PIECES and (name == "rate" or not unit.period)
    ]
    if not pieces or not counting_units:
        return values, stated, []

    grams = _grams_by_row(pieces)
    values = values.copy()
    units = dict(stated)
    problems = []
    for unit in counting_units:
        weight_unit = Unit(pieces.measure, unit.period)
        is_in_unit = units.pop(unit)
        units[weight_unit] = units.get(weight_unit, False) | is_in_unit
        to_weigh = is_in_unit & (values > 0)
        values[to_weigh] *= PIECES[unit.measure or ""] * grams[to_weigh] / GRAMS[pieces.measure]
        for row in first_rows(to_weigh & np.isnan(grams)).tolist():
            cell = readings.cells[row].as_py()
            details = {"product": quoted(pieces.products.iloc[row])}
            problems.append(Problem("no_piece_weight", name, row + 1, cell, details))
    return values.round(DECIMALS), units, problems


def _grams_by_row(pieces: Pieces) -> Floats:
    """Returns what one piece of each row's product weighs, or NaN where that is not known."""
    known = {loosely(product): grams for product, grams in pieces.grams.items() if grams > 0}
    by_row = pieces.products.map(loosely).map(known)
    return np.asarray(by_row.to_numpy(dtype=float, na_value=np.nan), float)
