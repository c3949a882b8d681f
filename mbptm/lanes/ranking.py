"""Tries every layout, and keeps the best. docs/model.md explains the order and the limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints, times
from mbptm.base.settings import LIMITS
from mbptm.batch.scaled import Scaled
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.scores import scores
from mbptm.lanes.tube import Tube, rate_digits

MOST_LAYOUTS = 3_000_000
_MOST_LANES = 60_000_000
_MOST_STEPS = 20_000
"""With `_MOST_LANES`, it ends a search of very many lanes, or one in which little fits."""
_FIRST_PRODUCTS = 16


class Found(NamedTuple):
    """Sorts with the best first."""

    less_served: int
    less_time: int
    lane_count: int
    narrower: float
    lanes: tuple[int, ...]
    """Rows of the catalogue."""


@dataclass
class Film:
    tube: Tube
    rows: Ints
    """The catalogue's row of each of the tube's products, the most in demand first."""
    fixed: list[int]
    best: list[Found] = field(default_factory=list)

    def bar(self, kept: int) -> int:
        """What a layout must serve to be among the best."""
        return -self.best[-1].less_served if len(self.best) == kept else 0


def ranked(
    catalogue: Catalogue, extruder: Extruder, films: Sequence[Film], kept: int
) -> tuple[list[Found], int, bool]:
    """The best `kept` layouts of each film in order, how many were tried, and if that was all."""
    batch, unit = _scaled(catalogue, extruder), catalogue.settings["unit"]
    tried = lanes_tried = 0
    for step, (film, layouts) in enumerate(layouts_in_turn(films)):
        spent = tried >= MOST_LAYOUTS or lanes_tried >= _MOST_LANES
        if (spent and len(layouts)) or step > _MOST_STEPS:
            complete = False
            break
        tried, lanes_tried = tried + len(layouts), lanes_tried + layouts.size
        # No layout serves more than the demand of its lanes.
        layouts = layouts[batch.demand[film.rows][layouts].sum(axis=1) >= film.bar(kept)]
        if len(layouts):
            layouts = np.sort(layouts) if film.fixed else layouts
            rates = batch.rate[film.rows[layouts]]
            if extruder.sets_rates:
                digits, decimals = rate_digits(film.tube.grams(layouts), unit)
                rates = times(digits, batch.per_unit // batch.step // 10**decimals)
            makes_some = (rates > 0).all(axis=1)
            _keep_best(film, batch, layouts[makes_some], rates[makes_some], kept)
    else:
        complete = True
    return sorted(found for film in films for found in film.best), tried, complete


def _scaled(catalogue: Catalogue, extruder: Extruder) -> Scaled:
    """All products in ticks that are fine enough for any rate."""
    settings, rates = catalogue.settings_on(extruder), catalogue.products["rate"].fillna(1)
    if extruder.sets_rates:
        rates[:] = 10.0 ** -rate_digits(np.zeros(0), settings["unit"])[1]
    products = catalogue.products.assign(rate=rates, lanes=1, in_batch=True)
    return Scaled.of(products, *(settings[name] for name in (*LIMITS, "rate_per")))


def layouts_in_turn(films: Sequence[Film]) -> Iterator[tuple[Film, Ints]]:
    """The films take turns with more and more products, so a cut-off costs the least wanted."""
    for film in films:
        yield from ((film, each) for each in film.tube.layouts(film.fixed, None))
    first, end = 0, _FIRST_PRODUCTS
    while films := [film for film in films if len(film.rows) > first]:
        for film in films:
            lasts = range(first, min(end, len(film.rows)))
            yield from ((film, each) for each in film.tube.layouts(film.fixed, lasts))
        first, end = end, end + end // 4


def _keep_best(film: Film, batch: Scaled, layouts: Ints, rates: Ints, kept: int) -> None:
    bar = film.bar(kept)
    which, served, time = scores(batch, film.rows[layouts], rates, bar)
    if len(served) > kept:
        bar = max(bar, np.partition(served, -kept)[-kept])
    close = np.flatnonzero(served >= bar)
    layouts, served, time = layouts[which[close]], served[close], time[close]
    webs = film.tube.webs(layouts).astype(float) * float(film.tube.step)
    order = np.lexsort((-webs, -time, -served))[:kept]
    columns = (-served[order], -time[order], -webs[order], film.rows[layouts[order]])
    new = (
        Found(served, time, len(lanes), web, tuple(sorted(lanes)))
        for served, time, web, lanes in zip(*(each.tolist() for each in columns), strict=True)
    )
    film.best = sorted([*film.best, *new])[:kept]
