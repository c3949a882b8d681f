"""A plant's extruders and film changes: what must hold for them, and what follows from them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base.checks import is_among, loosely
from mbptm.base.exact import LARGEST, Ints
from mbptm.base.problems import InputError, Notice, Problem, listed, quoted
from mbptm.lanes.extruder import FIGURES, Extruder
from mbptm.lanes.films import obstacles, unknown_films
from mbptm.schedule.plant.setups import NO_FILM, lanes_named
from mbptm.schedule.plant.tables import ANY_FILM, Tables

_extruder = lru_cache(maxsize=256)(Extruder)
"""Returns an extruder from a cache, or each edit of a plant would check all of them many times."""


def extruder_in(row: dict[Any, Any]) -> Extruder:
    """Returns the extruder that a row of the extruders table describes, or raises `InputError`."""
    names = [column.name for column in FIGURES]
    figures = {name: None if pd.isna(row[name]) else row[name] for name in names}
    runs_only_listed = all(figures[name] is None for name in ("max_width", "throughput", "speed"))
    if runs_only_listed:
        figures["max_width"] = LARGEST
    return _extruder(**figures, films=row["films"])


def sets_rates(tables: Tables) -> bool:
    """Says whether any extruder has a throughput or a speed, from which lanes get their rates."""
    paces = tables["extruders"][["throughput", "speed"]]
    return bool(paces.notna().to_numpy().any())


def films_of(tables: Tables) -> "pd.Index[Any]":
    """Returns the films of the products, and those that are on an extruder at the start.

    A film that is written in several ways has the spelling that comes first.
    """
    of_products = tables["products"].get("film", pd.Series()).unique()
    named = [*of_products, *tables["extruders"]["opening_film"]]
    first_spelling = {loosely(film): film for film in reversed(named)}
    films = dict.fromkeys(first_spelling[loosely(film)] for film in named if film)
    return pd.Index(list(films), dtype="str")


def film_numbers(films: "pd.Index[Any]", names: Any) -> Ints:
    """Returns the position of each name among the films, or `NO_FILM` if it is none of them."""
    numbers = {loosely(film): number for number, film in enumerate(films)}
    return np.array([numbers.get(loosely(name), NO_FILM) for name in names], dtype=np.int64)


def film_change_minutes(tables: Tables, films: "pd.Index[Any]") -> Ints:
    """Returns the minutes of a film change, by the film before and the film after.

    The last row and column are for `NO_FILM`, and are 0.
    """
    changes = tables["film_changes"]
    minutes = np.zeros((len(films) + 1, len(films) + 1), dtype=np.int64)
    names_before = changes["from_film"].ne(ANY_FILM).tolist()
    names_after = changes["to_film"].ne(ANY_FILM).tolist()
    film_before = film_numbers(films, changes["from_film"])
    film_after = film_numbers(films, changes["to_film"])
    every_film = slice(len(films))
    # The more a row names, the later it comes; a named film before beats a named film after.
    for row in sorted(range(len(changes)), key=lambda row: (names_before[row], names_after[row])):
        before = int(film_before[row]) if names_before[row] else every_film
        after = int(film_after[row]) if names_after[row] else every_film
        if NO_FILM not in (before, after):
            minutes[before, after] = changes["minutes"].iloc[row]
    np.fill_diagonal(minutes, 0)
    return minutes


def machine_problems(tables: Tables) -> Iterator[Problem]:
    """Yields the problems of the extruders table, and then those of the film changes."""
    batches = tables["batches"]
    products = set(tables["products"]["product"].tolist())
    for number, row in enumerate(tables["extruders"].to_dict("records"), start=1):
        its_batches = set(batches["batch"][batches["extruder"] == row["extruder"]])
        for problem in _extruder_problems(row, its_batches, products):
            yield replace(problem, row=number, table="extruders")
    yield from _repeated_film_changes(tables["film_changes"])


def _extruder_problems(
    row: dict[Any, Any], its_batches: set[str], products: set[str]
) -> list[Problem]:
    problems = []
    try:
        if not extruder_in(row).sets_rates and not its_batches:
            problems.append(Problem("no_pace", "throughput"))
    except InputError as error:
        problems += error.problems
    opening = row["opening_batch"]
    is_unlisted = opening and opening not in its_batches
    if is_unlisted and not lanes_named(opening, row["extruder"], products):
        problems.append(Problem("unknown_batch", "opening_batch", value=opening))
    return problems


def _repeated_film_changes(changes: pd.DataFrame) -> Iterator[Problem]:
    first_rows: dict[tuple[str, str], int] = {}
    pairs = zip(changes["from_film"], changes["to_film"], strict=True)
    for number, (before, after) in enumerate(pairs, start=1):
        first_row = first_rows.setdefault((loosely(before), loosely(after)), number)
        if first_row < number:
            details = {"first_row": first_row}
            yield Problem("change_twice", "to_film", number, after, details, "film_changes")


def machine_notices(tables: Tables) -> list[Notice]:
    """Returns notices of films that nothing has, and of ordered products that fit no extruder."""
    extruders = [extruder_in(row) for row in tables["extruders"].to_dict("records")]
    return [*_unknown_films(tables, extruders), *_misfits(tables, extruders)]


def _unknown_films(tables: Tables, extruders: list[Extruder]) -> Iterator[Notice]:
    changes = tables["film_changes"]
    named = [*changes["from_film"], *changes["to_film"]]
    for extruder in extruders:
        named += extruder.films or ()
    yield from unknown_films(named, [ANY_FILM, *films_of(tables)])


def _misfits(tables: Tables, extruders: list[Extruder]) -> Iterator[Notice]:
    """Yields a notice for each reason why ordered products are in no batch and fit no extruder."""
    extruders = [extruder for extruder in extruders if extruder.sets_rates]
    if not extruders:
        return
    names = tables["products"]["product"]
    orders = tables["orders"]
    is_ordered = is_among(names, orders["product"][orders["demand"] > 0])
    is_in_a_batch = is_among(names, tables["batches"]["product"])
    misfits = tables["products"][is_ordered & ~is_in_a_batch]
    reasons = pd.Series("other_film", misfits.index)
    for extruder in extruders:
        # An extruder that can run the film tells more than one that cannot.
        found = obstacles(misfits, extruder)
        reasons = reasons.mask(reasons == "other_film", found)[found != ""]
        misfits = misfits[found != ""]
        if misfits.empty:
            return
    for reason, its_names in misfits["product"].groupby(reasons):
        yield Notice("misfit", {"reason": reason, "names": listed([*map(quoted, its_names)])})
