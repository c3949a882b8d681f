"""Tries every layout, and keeps the best. docs/model.md explains the order and the limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints, times
from mbptm.batch.scaled import Scaled
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.scores import scores
from mbptm.lanes.tube import RATE_STEPS, Tube, rate_digits

MOST_LAYOUTS = 3_000_000
"""The search stops once it has tried this many layouts."""
_MOST_LANES = 60_000_000
"""It also stops at this many lanes in all, which ends a search of very many lanes."""
_MOST_STEPS = 20_000
"""It also stops at this many arrays of layouts, which ends a search in which little fits."""
_FIRST_PRODUCTS = 16
"""The products of each film that the first turn tries."""
_TURN_GROWTH = 4
"""Each further turn adds one product for this many that were tried before."""


class RankedLayout(NamedTuple):
    """A layout with its merits. More is better for three of them, so those are negated to sort."""

    minus_served: int
    """The ticks of demand that it serves, negated."""
    minus_time: int
    """The minutes for which it runs, negated."""
    lane_count: int
    minus_web: float
    """Its web in mm, negated."""
    lanes: tuple[int, ...]
    """The catalogue's row of each lane's product."""


class Ranking(NamedTuple):
    """The outcome of a search through the layouts."""

    best: list[RankedLayout]
    """The layouts that were kept, of all films, the best first."""
    tried: int
    is_complete: bool
    """Whether every layout was tried."""


@dataclass
class Film:
    """The products of one film on an extruder, and the best of their layouts so far."""

    tube: Tube
    rows: Ints
    """The catalogue's row of each of the tube's products, the most in demand first."""
    fixed: list[int]
    """The positions in the tube of the products that every layout must have."""
    best: list[RankedLayout] = field(default_factory=list)

    def bar(self, kept: int) -> int:
        """Returns the ticks of demand that a layout must serve to be among the best `kept`."""
        return -self.best[-1].minus_served if len(self.best) == kept else 0


def ranked(catalogue: Catalogue, extruder: Extruder, films: Sequence[Film], kept: int) -> Ranking:
    """Tries the films' layouts, up to the search's limits, and returns the best `kept` of each."""
    batch = _scaled(catalogue, extruder)
    rate_unit = catalogue.settings["unit"] if extruder.sets_rates else None
    layouts_tried = 0
    lanes_tried = 0
    is_complete = True
    for step, (film, layouts) in enumerate(layouts_in_turn(films)):
        is_spent = layouts_tried >= MOST_LAYOUTS or lanes_tried >= _MOST_LANES
        if (is_spent and len(layouts)) or step > _MOST_STEPS:
            is_complete = False
            break
        layouts_tried += len(layouts)
        lanes_tried += layouts.size

        # No layout serves more than the demand of its lanes.
        demand = batch.demand[film.rows][layouts].sum(axis=1)
        layouts = layouts[demand >= film.bar(kept)]
        if not len(layouts):
            continue
        if film.fixed:
            layouts = np.sort(layouts)  # A product's lanes must lie side by side.
        rates = _lane_rates(film, batch, layouts, rate_unit)
        makes_some = (rates > 0).all(axis=1)
        _keep_best(film, batch, layouts[makes_some], rates[makes_some], kept)
    best = sorted(layout for film in films for layout in film.best)
    return Ranking(best, layouts_tried, is_complete)


def layouts_in_turn(films: Sequence[Film]) -> Iterator[tuple[Film, Ints]]:
    """Yields every layout of the films, in arrays by layout and lane, each with its film.

    The films take turns with more and more products, so a cut-off costs the least wanted.
    """
    for film in films:
        for layouts in film.tube.layouts(film.fixed, None):
            yield film, layouts
    start = 0
    end = _FIRST_PRODUCTS
    while films := [film for film in films if len(film.rows) > start]:
        for film in films:
            new_products = range(start, min(end, len(film.rows)))
            for layouts in film.tube.layouts(film.fixed, new_products):
                yield film, layouts
        start = end
        end += end // _TURN_GROWTH


def _scaled(catalogue: Catalogue, extruder: Extruder) -> Scaled:
    """Returns all products, with one lane each, in ticks that are fine enough for any rate."""
    settings = catalogue.settings_on(extruder)
    rates = catalogue.products["rate"].fillna(1)
    if extruder.sets_rates:
        rates[:] = 10.0 ** -RATE_STEPS[settings["unit"]].decimals
    return Scaled.of(
        catalogue.products.assign(rate=rates, lanes=1, in_batch=True),
        settings["outlet_total"],
        settings["stock_total"],
        settings["max_time"],
        settings["rate_per"],
    )


def _lane_rates(film: Film, batch: Scaled, layouts: Ints, rate_unit: str | None) -> Ints:
    """Returns ticks a minute, by layout and lane.

    `rate_unit` is the unit in which the extruder sets the rates, or None for the products' own.
    """
    if rate_unit is None:
        return batch.rate[film.rows[layouts]]
    digits, decimals = rate_digits(film.tube.grams(layouts), rate_unit)
    return times(digits, batch.steps_per_unit // 10**decimals)


def _keep_best(film: Film, batch: Scaled, layouts: Ints, rates: Ints, kept: int) -> None:
    """Scores layouts that have one number of lanes, and merges the best into `film.best`."""
    bar = film.bar(kept)
    scored = scores(batch, film.rows[layouts], rates, bar)
    if len(scored.served) > kept:
        # Sorting is slow, so those that `kept` others beat on demand alone go first.
        bar = max(bar, np.partition(scored.served, -kept)[-kept])
    contenders = np.flatnonzero(scored.served >= bar)
    layouts = layouts[scored.kept[contenders]]
    served = scored.served[contenders]
    time = scored.time[contenders]
    webs = film.tube.webs(layouts).astype(float) * float(film.tube.step)

    best = np.lexsort((-webs, -time, -served))[:kept]
    newcomers = [
        RankedLayout(-ticks, -minutes, len(lanes), -web, tuple(sorted(lanes)))
        for ticks, minutes, web, lanes in zip(
            served[best].tolist(),
            time[best].tolist(),
            webs[best].tolist(),
            film.rows[layouts[best]].tolist(),
            strict=True,
        )
    ]
    film.best = sorted(film.best + newcomers)[:kept]
