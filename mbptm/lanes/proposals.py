"""`propose`, and what it returns."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.exact import DECIMALS, Ints
from mbptm.base.problems import InputError, Problem
from mbptm.batch.solver import Plan, solve
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles
from mbptm.lanes.ranking import Film, Found, ranked

DEFAULT_TOP, _MOST_TOP = 5, 100_000
_LOOKED_AT = 500
"""The best layouts of each film, among which a varied list is chosen."""
_ALIKE = 2 / 3


@dataclass(frozen=True, eq=False)
class Proposal:
    """One layout, and the batch that it makes."""

    film: str
    web: float
    """The lanes and the trim together, in mm."""
    lanes: pd.DataFrame = field(repr=False)
    """product, width and rate, one row a lane. Rates are in the units of `plan.batch`."""
    plan: Plan


@dataclass(frozen=True, eq=False)
class Proposals:
    batches: tuple[Proposal, ...]
    """Best first."""
    misfits: dict[str, str]
    """Each product that fits no layout, and the reason."""
    layouts: int
    """How many were tried."""
    complete: bool
    """Whether that was all of them. Otherwise `batches` are the best found."""


def propose(
    products: pd.DataFrame,
    extruder: Extruder,
    outlet_total: float | None = None,
    stock_total: float | None = None,
    max_time: float | None = None,
    rate_per: str = "minute",
    *,
    unit: str = "kg",
    top: int = DEFAULT_TOP,
    including: Collection[str] = (),
    excluding: Collection[str] = (),
    varied: bool = False,
) -> Proposals:
    """Find the layouts that serve the most demand, then run longest, then have the fewest lanes.

    `products` are those of a `Batch`, with film, width and grammage, and need a rate only if the
    extruder has neither throughput nor speed. Each layout has all of `including` and none of
    `excluding`. If `varied`, near-copies of a better one are passed over.
    """
    limits = {"outlet_total": outlet_total, "stock_total": stock_total, "max_time": max_time}
    catalogue = Catalogue.of(products, rate_per, unit, **limits)
    return proposals(catalogue, extruder, top, including, excluding, varied=varied)


def proposals(
    catalogue: Catalogue,
    extruder: Extruder,
    top: int,
    including: Collection[str],
    excluding: Collection[str],
    *,
    varied: bool,
) -> Proposals:
    count, problems = checks.number(top, "top", checks.Rule(positive=True, whole=True))
    names = catalogue.products["product"]
    problems += [Problem("not_listed", value=name) for name in {*including, *excluding} - {*names}]
    if count is None or problems:
        raise InputError(problems)
    count, reasons = min(int(count), _MOST_TOP), obstacles(catalogue.products, extruder)
    wanted = np.flatnonzero(names.isin(including))
    films = _films(catalogue, extruder, reasons.eq("") & ~names.isin(excluding), wanted)
    for film in films:
        reasons.iloc[film.rows[~film.tube.can_start(np.arange(len(film.rows)))]] = "no_fit"
    films = [film for film in films if len(film.fixed) == len(wanted)]
    found, tried, complete = ranked(catalogue, extruder, films, max(count, _LOOKED_AT * varied))
    chosen = _unalike(found, count, {*wanted}) if varied else found[:count]
    return Proposals(
        batches=tuple(proposal(catalogue, extruder, np.array(each.lanes)) for each in chosen),
        misfits=dict(zip(names[reasons != ""], reasons[reasons != ""], strict=True)),
        layouts=tried,
        complete=complete,
    )


def proposal(catalogue: Catalogue, extruder: Extruder, lanes: Ints) -> Proposal:
    """`lanes` are rows of the catalogue."""
    table = catalogue.products.iloc[lanes].reset_index(drop=True)
    return Proposal(
        film=table["film"][0],
        web=checks.plain(round(table["width"].sum() + extruder.trim, DECIMALS)),
        lanes=table[["product", "width"]].assign(rate=catalogue.rates(extruder, lanes)),
        plan=solve(catalogue.batch(extruder, lanes)),
    )


def _films(
    catalogue: Catalogue, extruder: Extruder, usable: "pd.Series[Any]", wanted: Ints
) -> list[Film]:
    products = catalogue.products[usable].sort_values("demand", ascending=False, kind="stable")
    groups = (group.index.to_numpy() for _, group in products.groupby("film", sort=False))
    return [
        Film(catalogue.tube(extruder, rows), rows, np.flatnonzero(np.isin(rows, wanted)).tolist())
        for rows in groups
    ]


def _unalike(found: Iterable[Found], count: int, wanted: set[int]) -> list[Found]:
    chosen, taken = list[Found](), list[set[int]]()
    for each in found:
        products = {*each.lanes} - wanted
        if all(
            products != other
            and len(products & other) < _ALIKE * max(min(len(products), len(other)), 1)
            for other in taken
        ):
            chosen.append(each)
            taken.append(products)
        if len(chosen) == count:
            break
    return chosen
