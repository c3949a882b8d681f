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
from mbptm.lanes.ranking import Film, RankedLayout, ranked

DEFAULT_TOP = 5
"""How many layouts are proposed, unless the caller asks for another number."""
_MOST_TOP = 100_000
_KEPT_FOR_VARIETY = 500
"""The best layouts of each film, among which a varied list is chosen."""
_ALIKE_SHARE = 2 / 3
"""Two layouts are near-copies if this share of the smaller one's products is in both."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """One layout of lanes, and the batch that it makes.

    Attributes:
        film: The film that all of its lanes are cut from.
        web: The width of the lanes and the trim together, in mm.
        lanes: A row for each lane, with the columns product, width (in mm) and rate (in the
            units of `plan.batch`).
        plan: What `solve` gives for this layout.

    Example:
        >>> products = pd.DataFrame({"product": ["Bag", "Liner"], "width": [360, 460]})
        >>> products = products.assign(film="white", demand=900, outlet_limit=0, stock_limit=0)
        >>> extruder = mbptm.Extruder(max_width=840, min_width=800, trim=20, throughput=75)
        >>> best = mbptm.propose(products, extruder, max_time=60).batches[0]
        >>> best.film, best.web, best.plan.time
        ('white', 840, 60)
    """

    film: str
    web: float
    lanes: pd.DataFrame = field(repr=False)
    plan: Plan


@dataclass(frozen=True, eq=False)
class Proposals:
    """The best layouts for an extruder, and how the search went. `propose` returns it.

    Attributes:
        batches: A `Proposal` for each layout, the best first.
        misfits: The reason for each product that fits no layout, by name: "no_width", "no_film",
            "other_film", "too_wide", "no_grammage", "no_rate" or "no_fit".
        layouts: How many layouts were tried.
        complete: Whether that was all of them. Otherwise `batches` are the best found.

    Example:
        >>> products = pd.DataFrame({"product": ["Bag", "Sack"], "width": [360, 900]})
        >>> products = products.assign(film="white", demand=900, outlet_limit=0, stock_limit=0)
        >>> proposals = mbptm.propose(products, mbptm.Extruder(max_width=840, throughput=75))
        >>> proposals.misfits, proposals.layouts, proposals.complete
        ({'Sack': 'too_wide'}, 2, True)
    """

    batches: tuple[Proposal, ...]
    misfits: dict[str, str]
    layouts: int
    complete: bool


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
    """Finds the layouts that serve the most demand, then run longest, then have the fewest lanes.

    Args:
        products: The table of a `Batch`, with film and width (in mm) as well. It needs a
            grammage (in g/m², of both walls) if the extruder has a speed, and a rate only if the
            extruder has neither throughput nor speed.
        extruder: The machine that the layouts must fit.
        outlet_total: The most that the outlets take, of all products together.
        stock_total: The most that the factory stores, of all products together.
        max_time: The whole minutes for which the extruder is available.
        rate_per: The period of the table's rates. Rates that the extruder sets are per hour.
        unit: The unit of the quantities. It must be a weight if the extruder sets the rates.
        top: The most layouts to return.
        including: The products that each layout must have.
        excluding: The products that no layout may have.
        varied: Whether to pass over near-copies of a better layout.

    Returns:
        The best layouts, each with its plan, and the products that fit none.

    Raises:
        InputError: A cell or an argument is bad, or nothing limits a layout's time.

    Example:
        >>> products = pd.DataFrame({"product": ["Bag", "Liner"], "width": [360, 460]})
        >>> products = products.assign(film="white", demand=900, outlet_limit=0, stock_limit=0)
        >>> extruder = mbptm.Extruder(max_width=840, min_width=800, trim=20, throughput=75)
        >>> best = mbptm.propose(products, extruder, max_time=60).batches[0]
        >>> print(best.lanes.to_string(index=False))
        product  width   rate
            Bag  360.0 32.142
          Liner  460.0 41.071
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
    """Returns what `propose` does, for a catalogue that is already checked."""
    names = catalogue.products["product"]
    checked_top, problems = checks.number(top, "top", checks.Rule(positive=True, whole=True))
    unknown_names = {*including, *excluding} - {*names}
    problems += [Problem("not_listed", value=name) for name in unknown_names]
    if checked_top is None or problems:
        raise InputError(problems)
    count = min(int(checked_top), _MOST_TOP)

    reasons = obstacles(catalogue.products, extruder)
    is_usable = reasons.eq("") & ~names.isin(excluding)
    included = np.flatnonzero(names.isin(including))
    films = _films(catalogue, extruder, is_usable, included)
    for film in films:
        reasons.iloc[film.rows[~film.tube.has_layout()]] = "no_fit"
    is_misfit = reasons != ""

    films_with_included = [film for film in films if len(film.fixed) == len(included)]
    kept = max(count, _KEPT_FOR_VARIETY) if varied else count
    ranking = ranked(catalogue, extruder, films_with_included, kept)
    chosen = _unalike(ranking.best, count, {*included}) if varied else ranking.best[:count]
    return Proposals(
        batches=tuple(_proposal(catalogue, extruder, np.array(layout.lanes)) for layout in chosen),
        misfits=dict(zip(names[is_misfit], reasons[is_misfit], strict=True)),
        layouts=ranking.tried,
        complete=ranking.is_complete,
    )


def _proposal(catalogue: Catalogue, extruder: Extruder, lanes: Ints) -> Proposal:
    """Returns a layout with its rates and its plan. A lane is its product's row."""
    table = catalogue.products.iloc[lanes].reset_index(drop=True)
    web = round(table["width"].sum() + extruder.trim, DECIMALS)
    return Proposal(
        film=table["film"][0],
        web=checks.int_if_whole(web),
        lanes=table[["product", "width"]].assign(rate=catalogue.rates(extruder, lanes)),
        plan=solve(catalogue.batch(extruder, lanes)),
    )


def _films(
    catalogue: Catalogue, extruder: Extruder, is_usable: "pd.Series[Any]", included: Ints
) -> list[Film]:
    """Returns the usable products by film, the most in demand first."""
    products = catalogue.products[is_usable].sort_values("demand", ascending=False, kind="stable")
    films = []
    for _, film_products in products.groupby("film", sort=False):
        rows = film_products.index.to_numpy()
        fixed = np.flatnonzero(np.isin(rows, included)).tolist()
        films.append(Film(catalogue.tube(extruder, rows), rows, fixed))
    return films


def _unalike(layouts: Iterable[RankedLayout], count: int, included: set[int]) -> list[RankedLayout]:
    """Returns the first `count` layouts that are no near-copy of one chosen before.

    The `included` products are in every layout, so they do not count.
    """
    chosen = []
    chosen_products: list[set[int]] = []
    for layout in layouts:
        products = {*layout.lanes} - included
        if not any(_are_alike(products, other) for other in chosen_products):
            chosen.append(layout)
            chosen_products.append(products)
        if len(chosen) == count:
            break
    return chosen


def _are_alike(products: set[int], others: set[int]) -> bool:
    smaller_size = max(min(len(products), len(others)), 1)
    return products == others or len(products & others) >= _ALIKE_SHARE * smaller_size
