"""Whether a batch that was put together by hand can run on an extruder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, Ints
from mbptm.base.problems import InputError, Notice, Problem, listed, quoted
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles, unknown_films

_MOST_LANES_A_PRODUCT = 1000
"""More lanes than this are not listed, so that a mistyped number cannot fill the memory."""
_CLOSE_ENOUGH = 0.01
"""The share by which a typed rate may differ from the extruder's."""
_MISSING_FIGURES = ("no_width", "no_film", "no_grammage")


@dataclass(frozen=True)
class Fit:
    """How the ticked products suit the extruder. An empty one has no objection."""

    faults: Sequence[Notice] = ()
    """The reasons why they cannot run together."""
    doubts: Sequence[Notice | Problem] = ()
    """What is missing or cannot be read, so that part of the check was not made."""
    rates: Mapping[str, float] = field(default_factory=dict)
    """What one lane of each product makes in an hour, if they fit an extruder that sets rates."""
    has_other_rates: bool = False
    """Whether the list's own rates differ from those."""


def fit_on(extruder: Extruder | None, catalogue: Catalogue) -> Fit:
    """Returns how the ticked products suit the extruder. Without one, only their films count."""
    ticked = catalogue.products.query("in_batch")
    faults = _mixed_films(ticked)
    if extruder is None or ticked.empty:
        return Fit(faults)

    by_obstacle = _obstacle_notices(ticked, extruder)
    if "other_film" in by_obstacle:
        faults += [by_obstacle["other_film"], *_unknown_films(catalogue, extruder)]
    faults += _layout_faults(ticked, extruder)
    doubts = [by_obstacle[reason] for reason in _MISSING_FIGURES if reason in by_obstacle]
    if faults or doubts or not extruder.sets_rates:
        return Fit(faults, doubts)
    return _with_rates(catalogue, extruder)


def ticked_lanes(catalogue: Catalogue) -> Ints:
    """Returns the catalogue's row for each lane of the products that are in the batch."""
    products = catalogue.products
    lane_counts = np.where(products["in_batch"], products["lanes"], 0).astype(np.int64)
    rows = np.arange(len(products))
    return np.repeat(rows, np.minimum(lane_counts, _MOST_LANES_A_PRODUCT))


def _with_rates(catalogue: Catalogue, extruder: Extruder) -> Fit:
    """Returns the fit of lanes that the extruder can run, with the rates that it gives them."""
    lanes = ticked_lanes(catalogue)
    try:
        rates = catalogue.rates(extruder, lanes)
    except InputError as error:
        return Fit(doubts=error.problems)
    products = catalogue.products.iloc[lanes]
    periods_an_hour = MINUTES_IN["hour"] / MINUTES_IN[catalogue.settings["rate_per"]]
    typed_rates = products["rate"].to_numpy() * periods_an_hour
    return Fit(
        rates=dict(zip(products["product"], rates.tolist(), strict=True)),
        has_other_rates=not np.allclose(typed_rates, rates, rtol=_CLOSE_ENOUGH),
    )


def _mixed_films(ticked: pd.DataFrame) -> list[Notice]:
    films = [quoted(film) for film in ticked["film"].unique() if film]
    return [Notice("mixed_films", {"films": listed(films)})] if len(films) > 1 else []


def _unknown_films(catalogue: Catalogue, extruder: Extruder) -> list[Notice]:
    return unknown_films(extruder.films or (), catalogue.products["film"].unique())


def _obstacle_notices(ticked: pd.DataFrame, extruder: Extruder) -> dict[str, Notice]:
    """Returns a notice that names the products, under each kind of obstacle that any has."""
    notices = {}
    for reason, products in ticked.groupby(obstacles(ticked, extruder)):
        names = listed([quoted(name) for name in products["product"]])
        notices[str(reason)] = Notice("misfit", {"reason": reason, "names": names})
    return notices


def _layout_faults(ticked: pd.DataFrame, extruder: Extruder) -> list[Notice]:
    """Returns notices of too many lanes, and of a web that the extruder cannot blow."""
    notices = []
    lane_count = int(ticked["lanes"].sum())
    if extruder.lanes and lane_count > extruder.lanes:
        notices.append(Notice("too_many_lanes", {"count": lane_count, "most": extruder.lanes}))

    web = round((ticked["width"] * ticked["lanes"]).sum() + extruder.trim, DECIMALS)
    is_web_known = ticked["width"].notna().all()
    if web > extruder.max_width:
        notices.append(Notice("web_too_wide", {"web": web, "limit": extruder.max_width}))
    elif web < extruder.min_width and is_web_known:
        notices.append(Notice("web_too_narrow", {"web": web, "limit": extruder.min_width}))
    return notices
