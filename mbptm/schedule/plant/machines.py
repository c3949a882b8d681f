"""A plant's extruders and film changes: what must hold for them, and what follows from them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.checks import loosely
from mbptm.base.exact import LARGEST, Ints
from mbptm.base.problems import InputError, Notice, Problem, listed, quoted
from mbptm.lanes.extruder import FIGURES, Extruder
from mbptm.lanes.films import obstacles
from mbptm.schedule.plant.relations import Tables
from mbptm.schedule.plant.setups import lanes_named
from mbptm.schedule.plant.tables import ANY_FILM

_extruder = lru_cache(maxsize=256)(Extruder)
"""Each edit of a plant would check all its extruders several times over."""


def extruder_in(row: dict[Any, Any]) -> Extruder:
    figures = {each.name: None if pd.isna(row[each.name]) else row[each.name] for each in FIGURES}
    if all(figures[name] is None for name in ("max_width", "throughput", "speed")):
        figures["max_width"] = LARGEST
    return _extruder(**figures, films=row["films"])


def sets_rates(tables: Tables) -> bool:
    return bool(tables["extruders"][["throughput", "speed"]].notna().to_numpy().any())


def films_of(tables: Tables) -> "pd.Index[Any]":
    """Of the products, and those that are on an extruder at the start."""
    named = [*tables["products"].get("film", []), *tables["extruders"]["opening_film"]]
    first = {loosely(film): film for film in reversed(named)}
    return pd.Index(
        list(dict.fromkeys(first[loosely(film)] for film in named if film)), dtype="str"
    )


def film_numbers(films: "pd.Index[Any]", names: Any) -> Ints:
    """-1 for no film."""
    numbers = {loosely(film): number for number, film in enumerate(films)}
    return np.array([numbers.get(loosely(name), -1) for name in names], dtype=np.int64)


def film_change_minutes(tables: Tables, films: "pd.Index[Any]") -> Ints:
    """By the film before and after. The last row and column, for no film, are 0."""
    changes, minutes = tables["film_changes"], np.zeros((len(films) + 1,) * 2, dtype=np.int64)
    named = changes[["from_film", "to_film"]].ne(ANY_FILM).to_numpy()
    numbers = np.column_stack(
        [film_numbers(films, changes[end]) for end in ("from_film", "to_film")]
    )
    # The more a row names, the later it comes; a named film before beats a named film after.
    for row in np.argsort(named @ [2, 1], kind="stable").tolist():
        if (numbers[row][named[row]] >= 0).all():
            ends = (
                number if name else slice(-1)
                for number, name in zip(numbers[row], named[row], strict=True)
            )
            minutes[tuple(ends)] = changes["minutes"].iloc[row]
    np.fill_diagonal(minutes, 0)
    return minutes


def machine_problems(tables: Tables) -> Iterator[Problem]:
    batches, products = tables["batches"], {*tables["products"]["product"]}
    for number, row in enumerate(tables["extruders"].to_dict("records"), start=1):
        own = {*batches["batch"][batches["extruder"] == row["extruder"]]}
        found = []
        try:
            if not extruder_in(row).sets_rates and not own:
                found.append(Problem("no_pace", "throughput"))
        except InputError as error:
            found += error.problems
        opening = row["opening_batch"]
        if opening and opening not in own and not lanes_named(opening, row["extruder"], products):
            found.append(Problem("unknown_batch", "opening_batch", value=opening))
        yield from (replace(each, row=number, table="extruders") for each in found)
    changes, first_rows = tables["film_changes"], dict[tuple[str, str], int]()
    for number, pair in enumerate(
        zip(changes["from_film"], changes["to_film"], strict=True), start=1
    ):
        first_row = first_rows.setdefault((loosely(pair[0]), loosely(pair[1])), number)
        if first_row < number:
            yield Problem(
                "change_twice", "to_film", number, pair[1], {"first_row": first_row}, "film_changes"
            )


def machine_notices(tables: Tables) -> list[Notice]:
    """Films that nothing has, and ordered products that no extruder can take."""
    products, changes, notices = tables["products"], tables["film_changes"], []
    extruders = [extruder_in(row) for row in tables["extruders"].to_dict("records")]
    named = [
        *changes["from_film"],
        *changes["to_film"],
        *(film for each in extruders for film in each.films or ()),
    ]
    known = {ANY_FILM, *map(loosely, films_of(tables))}
    if strange := [quoted(film) for film in dict.fromkeys(named) if loosely(film) not in known]:
        notices.append(Notice("unknown_films", {"names": listed(strange)}))
    reasons = [obstacles(products, each) for each in extruders if each.sets_rates]
    if reasons:
        names, orders = products["product"], tables["orders"]
        wanted = names.isin(orders["product"][orders["demand"] > 0]) & ~names.isin(
            tables["batches"]["product"]
        )
        stuck = wanted & np.all([each != "" for each in reasons], axis=0)
        # An extruder that can run the film tells more than one that cannot.
        reason = (
            pd.concat(reasons, axis=1)
            .replace("other_film", None)
            .bfill(axis=1)[0]
            .fillna("other_film")
        )
        notices += [
            Notice("misfit", {"reason": why, "names": listed([*map(quoted, group)])})
            for why, group in names[stuck].groupby(reason[stuck])
        ]
    return notices
