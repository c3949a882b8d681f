"""Leaves out of a long list the products that a schedule has no use for."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from mbptm.base.checks import is_among
from mbptm.base.exact import DECIMALS, Flags, Floats
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles
from mbptm.schedule.plant.data import Plant, all_tables, with_tables
from mbptm.schedule.plant.in_use import products_needed
from mbptm.schedule.plant.machines import extruder_in
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT, MOST_PLANNED_PRODUCTS
from mbptm.schedule.plant.tables import Tables

_SHORT_LIST = 500
"""A list of up to so many products is planned whole, so spare hours can make any of them."""
_MOST_LANES_TRIED = 12
"""The most lanes of one product that are tried beside a partner."""
_OTHER_PARTNERS = 20
"""The most further idle products of one film, for webs that take several or need more room."""


def narrowed(plant: Plant, running: Iterable[str]) -> Plant:
    """Returns the plant with only the products that are planned, and only their rows.

    Of a long list, these are the products needed, the `running` ones, and a few partners. The
    rows keep their order and their labels.
    """
    tables = all_tables(plant)
    names = tables["products"]["product"]
    if len(names) <= _SHORT_LIST:
        return plant
    planned = products_needed(tables)
    listed = set(names.tolist())
    _add_up_to(MOST_PLANNED_PRODUCTS, planned, (name for name in running if name in listed))
    # A partner gets stock, so more of them would take tomorrow's plant beyond its limit.
    _add_up_to(MOST_IN_A_PLANT["in_use"], planned, _partners(tables, is_among(names, planned)))
    # The arrays of a plant need at least one product.
    return with_tables(plant, _rows_of(tables, planned or {names.iloc[0]}))


def lacks_partners(plant: Plant, planned: Iterable[str]) -> bool:
    """Says whether a product that is not planned might fill a web beside one that is.

    No proof about the planned products then holds for the whole plant.
    """
    tables = all_tables(plant)
    products = tables["products"]
    is_planned = is_among(products["product"], set(planned))
    extruders = _extruders_with_layouts(tables)
    if is_planned.all() or not extruders:
        return False
    shares_a_film = products["film"].isin(_idle_with_room(products, is_planned)["film"])
    products = products[is_planned & shares_a_film]
    return any(
        ((obstacles(products, extruder) == "") & ~_runs_alone(products, extruder)).any()
        for extruder in extruders
    )


def _add_up_to(most: int, planned: set[str], names: Iterable[str]) -> None:
    for name in names:
        if len(planned) >= most:
            return
        planned.add(name)


def _rows_of(tables: Tables, products: set[str]) -> dict[str, pd.DataFrame]:
    """Returns the tables without other products, and without any batch that has one of them."""
    kept = {
        name: table[is_among(table["product"], products)] if "product" in table else table
        for name, table in tables.items()
    }
    lanes = tables["batches"]
    left_out = lanes["batch"][~is_among(lanes["product"], products)]
    return kept | {"batches": lanes[~is_among(lanes["batch"], left_out)]}


def _partners(tables: Tables, is_planned: "pd.Series[bool]") -> Iterator[str]:
    """Yields idle products that fill the web beside a product that no extruder can run alone.

    Each such product first gets the best one on each extruder. Some of other widths follow.
    """
    extruders = _extruders_with_layouts(tables)
    if not extruders:
        return
    products = tables["products"]
    lonely = products[is_planned].drop_duplicates(["film", "width"])
    for extruder in extruders:
        lonely = lonely[~_runs_alone(lonely, extruder)]
        if lonely.empty:
            return
    idle = _idle_with_room(products, is_planned)
    idle = idle[idle["film"].isin(lonely["film"])].drop_duplicates(["film", "width"])
    if idle.empty:
        return
    for extruder in extruders:
        taken = lonely[obstacles(lonely, extruder) == ""]
        for film, width in zip(taken["film"], taken["width"], strict=True):
            candidates = idle[idle["film"] == film]
            filled = _width_beside(width, candidates["width"].to_numpy(), extruder)
            if np.isfinite(filled).any():
                yield candidates["product"].iloc[filled.argmin()]
    for _film, of_film in idle.sort_values("width").groupby("film"):
        evenly_spread = np.linspace(0, len(of_film) - 1, _OTHER_PARTNERS).round().astype(int)
        yield from of_film["product"].iloc[evenly_spread]


def _extruders_with_layouts(tables: Tables) -> list[Extruder]:
    extruders = [extruder_in(row) for row in tables["extruders"].to_dict("records")]
    return [extruder for extruder in extruders if extruder.sets_rates]


def _idle_with_room(products: pd.DataFrame, is_planned: "pd.Series[bool]") -> pd.DataFrame:
    """Returns the products that are not planned and have room in the stores, the most first."""
    room = products[["stock_limit", "outlet_limit"]].fillna(np.inf).sum(axis=1)
    idle = products.assign(room=room)[~is_planned & (room > 0)]
    return idle.sort_values("room", ascending=False, kind="stable")


def _runs_alone(products: pd.DataFrame, extruder: Extruder) -> Flags:
    """Says for each product whether lanes of it alone make a web that the extruder blows."""
    fills = np.isfinite(_filling(products["width"].to_numpy(), 0, 0, extruder))
    return fills & (obstacles(products, extruder) == "").to_numpy()


def _width_beside(width: float, partner_widths: Floats, extruder: Extruder) -> Floats:
    """Returns the least mm of each partner that fill a web with lanes of this width."""
    counts = range(1, _MOST_LANES_TRIED + 1)
    fillings = [_filling(partner_widths, lanes * width, lanes, extruder) for lanes in counts]
    least: Floats = np.min(fillings, axis=0)
    return least


def _filling(widths: Floats, taken: float, lanes_taken: int, extruder: Extruder) -> Floats:
    """Returns the least mm of lanes of each width that complete a web, or infinity if none do.

    The web already has `lanes_taken` lanes, which are `taken` mm wide together.
    """
    begun = taken + extruder.trim
    lanes = np.ceil(np.round((extruder.min_width - begun) / widths, DECIMALS)).clip(min=1)
    is_within_tube = np.round(begun + lanes * widths, DECIMALS) <= extruder.max_width
    is_within_lanes = lanes_taken + lanes <= (extruder.lanes or np.inf)
    return np.where(is_within_tube & is_within_lanes, lanes * widths, np.inf)
