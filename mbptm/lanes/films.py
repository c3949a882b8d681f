"""What products say of their film and lane, and why one may fit no tube."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.exact import DECIMALS
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.lanes.extruder import Extruder


def with_uniform_films(products: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """Returns the products with their films made uniform, and a problem for each second grammage.

    The table then has the columns film, width and grammage. Each film has its first spelling,
    and its first grammage on all of its rows.
    """
    table = products.assign(
        film=products.get("film", ""),
        width=products.get("width", np.nan),
        grammage=products.get("grammage", np.nan),
    )
    keys = {film: checks.loosely(film) for film in table["film"].unique()}
    by_film = table.groupby(table["film"].map(keys))
    uniform = table.assign(
        film=by_film["film"].transform("first"),
        grammage=by_film["grammage"].transform("first"),
    )
    return uniform, _second_grammages(table["grammage"], uniform)


def _second_grammages(stated: "pd.Series[Any]", uniform: pd.DataFrame) -> list[Problem]:
    """Returns a problem for each row that states another grammage than its film's first."""
    film = uniform["film"]
    is_stated = stated.notna() & film.ne("")
    row_numbers = pd.Series(uniform.index + 1)
    first_row = row_numbers.where(is_stated).groupby(film).transform("first")
    differs = is_stated & stated.ne(uniform["grammage"])
    return [
        Problem(
            "two_grammages",
            "grammage",
            row=row + 1,
            value=str(checks.int_if_whole(stated[row])),
            details={"first_row": int(first_row[row]), "film": quoted(film[row])},
        )
        for row in checks.first_rows(differs.to_numpy()).tolist()
    ]


def unknown_films(named: Iterable[str], known: Iterable[str]) -> list[Notice]:
    """Returns a notice of the named films that no product has, and a hint if one may be a list."""
    known_films = set(map(checks.loosely, known))
    unknown = [film for film in dict.fromkeys(named) if checks.loosely(film) not in known_films]
    if not unknown:
        return []
    notices = [Notice("unknown_films", {"names": listed([quoted(film) for film in unknown])})]
    parts = {checks.loosely(part) for film in unknown for part in re.split("[,;/]", film)}
    if parts & known_films - {""}:
        notices.append(Notice("films_apart"))
    return notices


def obstacles(products: pd.DataFrame, extruder: Extruder) -> "pd.Series[Any]":
    """Returns for each product what keeps it off the extruder whatever its neighbours, or ""."""
    film = products["film"]
    runnable_films = [name for name in film.unique() if extruder.runs(name)]
    web_alone = (products["width"] + extruder.trim).round(DECIMALS)
    # A product with several obstacles is given the first.
    has_obstacle = {
        "no_width": products["width"].isna(),
        "no_film": film == "",
        "other_film": ~film.isin(runnable_films),
        "too_wide": web_alone > extruder.max_width,
    }
    if extruder.speed:
        has_obstacle["no_grammage"] = products["grammage"].isna()
    if not extruder.sets_rates:
        has_obstacle["no_rate"] = products["rate"].isna()
    reasons = np.select(list(has_obstacle.values()), list(has_obstacle), default="")
    return pd.Series(reasons, products.index)
