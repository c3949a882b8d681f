"""Whether a batch that was put together by hand can run on an extruder."""

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, Ints
from mbptm.base.problems import Notice, listed, quoted
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles

_MOST_LANES_A_PRODUCT = 1000
"""More lanes than this are not listed, so that a mistyped number cannot fill the memory."""
_CLOSE_ENOUGH = 0.01
"""The share by which a typed rate may differ from the extruder's."""


def ticked_lanes(catalogue: Catalogue) -> Ints:
    """Returns the catalogue's row for each lane of the products that are in the batch."""
    products = catalogue.products
    lane_counts = np.where(products["in_batch"], products["lanes"], 0).astype(np.int64)
    rows = np.arange(len(products))
    return np.repeat(rows, np.minimum(lane_counts, _MOST_LANES_A_PRODUCT))


def misfit(catalogue: Catalogue, extruder: Extruder) -> list[Notice]:
    """Returns a notice for each reason why the ticked products cannot share the tube."""
    ticked = catalogue.products.query("in_batch")
    return _product_notices(ticked, extruder) + _layout_notices(ticked, extruder)


def has_other_rates(catalogue: Catalogue, extruder: Extruder) -> bool:
    """Says whether a batch that fits lacks the rates that the extruder would give it."""
    lanes = ticked_lanes(catalogue)
    if not (extruder.sets_rates and len(lanes)):
        return False
    periods_an_hour = MINUTES_IN["hour"] / MINUTES_IN[catalogue.settings["rate_per"]]
    typed_rates = catalogue.products["rate"].to_numpy()[lanes] * periods_an_hour
    return not np.allclose(typed_rates, catalogue.rates(extruder, lanes), rtol=_CLOSE_ENOUGH)


def _product_notices(ticked: pd.DataFrame, extruder: Extruder) -> list[Notice]:
    """Returns a notice for each kind of obstacle, with the products that have it."""
    notices = []
    for reason, products in ticked.groupby(obstacles(ticked, extruder)):
        # A missing rate is no matter of fit, and a lane that is too wide shows in the web.
        if reason not in ("", "no_rate", "too_wide"):
            names = listed([quoted(name) for name in products["product"]])
            notices.append(Notice("misfit", {"reason": reason, "names": names}))
    return notices


def _layout_notices(ticked: pd.DataFrame, extruder: Extruder) -> list[Notice]:
    """Returns the notices on the products together: their films, their lanes and their web."""
    notices = []
    films = [quoted(film) for film in ticked["film"].unique() if film]
    if len(films) > 1:
        notices.append(Notice("mixed_films", {"films": listed(films)}))

    lane_count = int(ticked["lanes"].sum())
    if extruder.lanes and lane_count > extruder.lanes:
        notices.append(Notice("too_many_lanes", {"count": lane_count, "most": extruder.lanes}))

    web = round((ticked["width"] * ticked["lanes"]).sum() + extruder.trim, DECIMALS)
    is_web_known = lane_count > 0 and ticked["width"].notna().all()
    if web > extruder.max_width:
        notices.append(Notice("web_too_wide", {"web": web, "limit": extruder.max_width}))
    elif web < extruder.min_width and is_web_known:
        notices.append(Notice("web_too_narrow", {"web": web, "limit": extruder.min_width}))
    return notices
