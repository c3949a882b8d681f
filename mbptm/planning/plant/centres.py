"""The centres and the steps of a plant's draft, from a few figures for each centre."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.checks import is_among
from mbptm.base.problems import listed, quoted, refusal
from mbptm.base.settings import GRAMS, MINUTES_A_DAY, MINUTES_IN
from mbptm.files.notation.typed import number_text
from mbptm.planning.draft import Draft, numbered
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import CENTRES
from mbptm.schedule.rules.goals import ON_TIME

SpeedUnit = Literal["length", "pieces", "weight"]
"""What a speed counts: metres a minute, bags a minute, or kg an hour."""
_MM_A_METRE = 1000
_ROUNDED_MINUTES = 2
"""Four shifts whose hours have two decimals are off by less than this."""
_RATE_DIGITS = 4
"""A speed is a rough figure, and every further decimal makes the plant's numbers longer."""


class CentreFigures(NamedTuple):
    """What the planner says of one centre."""

    name: str
    machines: int
    minutes: int
    """The minutes that each machine works on a day."""
    speed: float | None
    """The speed of one machine, or None to leave its steps as they are."""
    speed_unit: SpeedUnit = "weight"
    setup: float = 0
    films: Collection[str] = ()
    products: Collection[str] = ()
    """These go through it, besides those of the films. If neither has any, all products do."""


def centres_in(draft: Draft[Plant]) -> list[str]:
    """Returns the centres that the draft's tables name."""
    cells = (*draft.tables["centres"]["centre"], *draft.tables["steps"]["centre"])
    return [name for name in dict.fromkeys(cell.strip() for cell in cells) if name]


def usual_day(draft: Draft[Plant], centre: str) -> tuple[int, float] | None:
    """Returns a centre's machines and the minutes of each, if the draft has its minutes.

    Where the machines are not stated, they are the fewest that could work so long.
    """
    columns = ["centre", "minutes", "date", "machines"]
    rows = draft.given.arguments["centres"].reindex(columns=columns)
    is_undated = rows["date"].astype("str").fillna("").eq("")
    is_usual = (rows["centre"].str.strip() == centre) & is_undated & (rows["minutes"] > 0)
    for row in rows[is_usual].to_dict("records"):
        is_stated = row["machines"] >= 1
        machines = int(row["machines"]) if is_stated else math.ceil(row["minutes"] / MINUTES_A_DAY)
        return machines, row["minutes"] / machines
    return None


def _keeps_its_day(draft: Draft[Plant], centre: CentreFigures) -> bool:
    """Says whether the figures are the centre's own, apart from rounding its hours."""
    machines, minutes = usual_day(draft, centre.name) or (0, 0)
    return machines == centre.machines and abs(minutes - centre.minutes) < _ROUNDED_MINUTES


def with_centres(draft: Draft[Plant], centres: Sequence[CentreFigures]) -> Draft[Plant]:
    """Returns the draft with just these centres, which are in the order of the products' routes.

    Steps that the figures do not speak of stay, and so do the minutes of single days. Raises
    `InputError` if a rate cannot be worked out.
    """
    names = [centre.name for centre in centres]
    steps = _of_centres(draft.tables["steps"], names)
    for centre in centres:
        if centre.speed:
            steps = _with_steps(steps, _steps_for(draft, centre), names)
        elif not steps["centre"].eq(centre.name).any():
            raise refusal("speed_needs", what="speed", name=quoted(centre.name))
    old = _of_centres(draft.tables["centres"], names)
    changed = [centre for centre in centres if not _keeps_its_day(draft, centre)]
    stays = ~old["centre"].isin([centre.name for centre in changed])
    if "date" in old:
        stays |= old["date"].str.strip() != ""
    rows = [(each.name, str(each.machines * each.minutes), str(each.machines)) for each in changed]
    usual = pd.DataFrame(rows, columns=["centre", "minutes", "machines"], dtype="str")
    table = pd.concat([usual, old[stays]]).reindex(columns=CENTRES.names).astype("str").fillna("")
    filled = draft.with_tables(centres=numbered(table), steps=numbered(steps))
    return replace(filled, aim=ON_TIME)


def _of_centres(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    stripped = table.assign(centre=table["centre"].str.strip())
    return stripped[stripped["centre"].isin(names)]


def _with_steps(steps: pd.DataFrame, new: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Returns the steps with the new ones. A step that was there keeps its place in its route."""
    both = pd.concat([steps.assign(product=steps["product"].str.strip()), new], ignore_index=True)
    merged = both.groupby(["product", "centre"], sort=False, as_index=False).last()
    is_added = merged.index >= len(steps.drop_duplicates(["product", "centre"]))
    has_new_route = is_among(merged["product"], merged["product"][is_added])
    places = merged["centre"].map(names.index).where(has_new_route, 0)
    products, _ = pd.factorize(merged["product"])
    return merged.iloc[np.lexsort((places, products))]


def _steps_for(draft: Draft[Plant], centre: CentreFigures) -> pd.DataFrame:
    """Returns a row of text for each product that goes through the centre."""
    columns = ["product", "film", "width", "grammage", "piece_weight"]
    products = draft.given.arguments["products"].reindex(columns=columns)
    names = products["product"].str.strip()
    films = products["film"].astype("str").fillna("").str.strip()
    # A film's grammage may stand beside only one of its products.
    of_film = products["grammage"].groupby(films.mask(films == "")).transform("first")
    products["grammage"] = products["grammage"].fillna(of_film)
    is_chosen = is_among(films, centre.films) | is_among(names, centre.products)
    if not centre.films and not centre.products:
        is_chosen = names != ""
    rates = _rates_an_hour(products[is_chosen], centre, draft.unit)
    if lacking := names[is_chosen][rates.isna()].map(quoted).tolist():
        details = {"name": quoted(centre.name), "names": listed(lacking)}
        raise refusal("speed_needs", what=centre.speed_unit, **details)
    rates = rates * MINUTES_IN[draft.rate_per] / MINUTES_IN["hour"]
    texts = [number_text(float(f"{rate:.{_RATE_DIGITS}g}")) for rate in rates]
    cells = {"centre": centre.name, "rate": texts, "setup": number_text(centre.setup)}
    return pd.DataFrame({"product": names[is_chosen].to_numpy(), **cells}, dtype="str")


def _rates_an_hour(products: pd.DataFrame, centre: CentreFigures, unit: str) -> "pd.Series[float]":
    """Returns each product's rate in the plant's unit, or NaN where a figure of it is missing."""
    assert centre.speed
    hour = MINUTES_IN["hour"]
    if unit not in GRAMS:
        if centre.speed_unit != "pieces":
            raise refusal("speed_needs", what="weight", name=quoted(centre.name))
        return pd.Series(centre.speed * hour, products.index)
    grams_an_hour_at_speed_one = {
        "length": products["width"] / _MM_A_METRE * products["grammage"] * hour,
        "pieces": products["piece_weight"] * hour,
        "weight": pd.Series(GRAMS["kg"], products.index),
    }
    rates = grams_an_hour_at_speed_one[centre.speed_unit] * centre.speed / GRAMS[unit]
    return rates.where(rates > 0)
