"""Whether a batch that was put together by hand can run on an extruder."""

import numpy as np

from mbptm.base.exact import DECIMALS, Ints
from mbptm.base.problems import Notice, listed, quoted
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles

_MOST_DRAWN = 1000
_CLOSE_ENOUGH = 0.01
"""The share by which a typed rate may differ from the extruder's."""


def ticked_lanes(catalogue: Catalogue) -> Ints:
    """The catalogue's row for each lane."""
    lanes = (catalogue.products["lanes"] * catalogue.products["in_batch"]).to_numpy(dtype=np.int64)
    return np.repeat(np.arange(len(lanes)), np.minimum(lanes, _MOST_DRAWN))


def misfit(catalogue: Catalogue, extruder: Extruder) -> list[Notice]:
    """Why the ticked products cannot share the tube. Nothing, if they can."""
    ticked = catalogue.products.query("in_batch")
    reasons = obstacles(ticked, extruder)
    notices = [
        Notice("misfit", {"reason": reason, "names": listed([*map(quoted, group["product"])])})
        for reason, group in ticked.groupby(reasons)
        if reason not in ("", "no_rate", "too_wide")
    ]
    if len(films := [quoted(film) for film in ticked["film"].unique() if film]) > 1:
        notices.append(Notice("mixed_films", {"films": listed(films)}))
    lanes = int(ticked["lanes"].sum())
    if lanes > (extruder.lanes or lanes):
        notices.append(Notice("too_many_lanes", {"count": lanes, "most": extruder.lanes}))
    web = round((ticked["width"] * ticked["lanes"]).sum() + extruder.trim, DECIMALS)
    if web > extruder.max_width:
        notices.append(Notice("web_too_wide", {"web": web, "limit": extruder.max_width}))
    elif web < extruder.min_width and lanes and ticked["width"].notna().all():
        notices.append(Notice("web_too_narrow", {"web": web, "limit": extruder.min_width}))
    return notices


def has_other_rates(catalogue: Catalogue, extruder: Extruder) -> bool:
    """Whether a batch that fits lacks the rates that the extruder would give it."""
    lanes = ticked_lanes(catalogue)
    if not (extruder.sets_rates and len(lanes)):
        return False
    periods = MINUTES_IN["hour"] / MINUTES_IN[catalogue.settings["rate_per"]]
    typed = catalogue.products["rate"].to_numpy()[lanes] * periods
    return not np.allclose(typed, catalogue.rates(extruder, lanes), rtol=_CLOSE_ENOUGH)
