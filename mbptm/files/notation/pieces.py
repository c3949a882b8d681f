"""Amounts in pieces, as weights."""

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
    products: "pd.Series[str]"
    """Of each row."""
    grams: Mapping[str, float]
    """By product."""
    measure: str


def weighed(
    name: str,
    readings: Readings,
    values: Floats,
    stated: Mapping[Unit, Flags],
    pieces: Pieces | None,
) -> tuple[Floats, Mapping[Unit, Flags], list[Problem]]:
    """The values and the units of a column, with its cells in pieces turned into weights."""
    counted = [unit for unit in stated if unit.measure in PIECES and not unit.period]
    if not pieces or not counted:
        return values, stated, []
    known = {loosely(product): grams for product, grams in pieces.grams.items() if grams > 0}
    grams = pieces.products.map(loosely).map(known).to_numpy(dtype=float, na_value=np.nan)
    values, units, problems, goal = values.copy(), dict(stated), [], Unit(pieces.measure)
    for unit in counted:
        cells = units.pop(unit)
        units[goal] = units.get(goal, False) | cells
        cells = cells & (values > 0)
        values[cells] *= PIECES[unit.measure or ""] * grams[cells] / GRAMS[pieces.measure]
        for row in first_rows(cells & np.isnan(grams)).tolist():
            details = {"product": quoted(pieces.products.iloc[row])}
            problems.append(
                Problem("no_piece_weight", name, row + 1, readings.cells[row].as_py(), details)
            )
    return values.round(DECIMALS), units, problems
