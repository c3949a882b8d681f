"""What products say of their film and lane, and why one may fit no tube."""

from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import Problem, quoted
from mbptm.lanes.extruder import Extruder


def with_films(products: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """With all three columns, one spelling for each film, and its grammage on each of its rows."""
    table = products.assign(
        **{
            name: products.get(name, empty)
            for name, empty in (("film", ""), ("width", np.nan), ("grammage", np.nan))
        }
    )
    by_film = table.groupby(table["film"].map(checks.loosely))
    film, first = by_film["film"].transform("first"), by_film["grammage"].transform("first")
    stated = table["grammage"].notna() & film.ne("")
    first_row = pd.Series(table.index + 1).where(stated).groupby(film).transform("first")
    problems = [
        Problem(
            "two_grammages",
            "grammage",
            row + 1,
            str(checks.plain(table["grammage"][row])),
            {"first_row": int(first_row[row]), "film": quoted(film[row])},
        )
        for row in checks.first_rows((stated & table["grammage"].ne(first)).to_numpy()).tolist()
    ]
    return table.assign(film=film, grammage=first), problems


def obstacles(products: pd.DataFrame, extruder: Extruder) -> "pd.Series[Any]":
    """For each product, what keeps it off the extruder whatever its neighbours; else ""."""
    film = products["film"]
    faults = {
        "no_width": products["width"].isna(),
        "no_film": film == "",
        "other_film": ~film.isin([name for name in film.unique() if extruder.runs(name)]),
        "too_wide": (products["width"] + extruder.trim).round(9) > extruder.max_width,
        "no_grammage": products["grammage"].isna() & bool(extruder.speed),
        "no_rate": not extruder.sets_rates and products["rate"].isna(),
    }
    conditions = [np.broadcast_to(each, len(film)) for each in faults.values()]
    return pd.Series(np.select(conditions, list(faults), ""), products.index)
