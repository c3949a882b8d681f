"""What an extruder can be set up to run: a listed batch, or any layout that fits its tube."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import LARGEST, Ints, times
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles
from mbptm.lanes.tube import Tube, rate_digits
from mbptm.schedule.rules.changeovers import NO_WEB, STEPS_A_MM, minutes_for_lot

NO_FILM = -1
"""Stands for the film of a product that has none, and of an extruder that has run none."""
NAME_MARK = "′"
"""Is added to a layout's name until no other batch has that name."""
_MOST_DIGITS = 5
"""The most digits that a count of lanes may have in a layout's name."""


class Setup(NamedTuple):
    """The lanes that an extruder runs, with all that follows from them."""

    extruder: int
    products: tuple[int, ...]
    """The product of each lane. A layout's are in rising order."""
    rates: tuple[int, ...]
    """What each lane makes, in ticks a minute."""
    film: int
    """The position of its film, or `NO_FILM`."""
    changeover: int
    """The minutes that it takes to set up, apart from a change of film."""
    min_run: int
    """The fewest minutes that it may run, which is at least 1."""
    listed: str = ""
    """The name of the listed batch, or nothing for a layout."""
    web: int = NO_WEB
    """The width of its lanes and the trim together, in the steps of `rules.changeovers`."""
    lot_minutes: int = 0
    """The minutes in which it makes the least lot of each of its products."""

    def rate_of(self, product: int) -> int:
        """Returns the ticks a minute that all of the product's lanes make together."""
        lanes = zip(self.products, self.rates, strict=True)
        return sum(rate for lane, rate in lanes if lane == product)


class Sizes(NamedTuple):
    """What a setup's web and least lots follow from. The lists are by product."""

    widths: list[int]
    """The width of a lane in the steps of `rules.changeovers`, or `NO_WEB`."""
    min_lots: list[int]
    """The fewest ticks that a run may make."""

    def completed(self, setup: Setup, trim: float) -> Setup:
        """Returns the setup with its `web` and its `lot_minutes`. The trim is in mm."""
        widths = [self.widths[product] for product in setup.products]
        web = NO_WEB if NO_WEB in widths else sum(widths) + round(trim * STEPS_A_MM)
        lots = [
            minutes_for_lot(self.min_lots[product], setup.rate_of(product))
            for product in set(setup.products)
            if self.min_lots[product]
        ]
        return setup._replace(web=web, lot_minutes=min(max(lots, default=0), LARGEST))


class Changing(NamedTuple):
    """What a changeover costs an extruder besides its own minutes and those of the film."""

    widening: int
    """The time for each 100 mm more of web, in the steps of `rules.changeovers`."""
    narrowing: int
    scrap: Fraction
    """The ticks of scrap that it makes in a minute of changeover."""


class Run(NamedTuple):
    """What an extruder does with one setup on one day."""

    day: int
    setup: Setup
    minutes: int
    """The minutes in which it makes film on this day."""
    changeover: int = 0
    """The minutes of its changeover that fall on this day."""


class Mounted(NamedTuple):
    """What is on an extruder at some moment."""

    setup: Setup | None
    """What it ran last, or None if that is not known."""
    film: int
    changeover_left: int = 0
    """The minutes that the setup's changeover still takes."""
    min_run_left: int = 0
    """The minutes that the setup must still run to reach its minimum."""
    lot_left: int = 0
    """The minutes that it must still run to make its least lots."""

    @property
    def web(self) -> int:
        """The width of the bubble, or `NO_WEB`."""
        return self.setup.web if self.setup else NO_WEB


@dataclass(frozen=True)
class Machine:
    """An extruder that can run any layout that fits it."""

    extruder: int
    figures: Extruder
    """Its widths, lanes, pace and films, as the planner gave them."""
    changeover: int
    """The changeover of each of its layouts, in minutes."""
    min_run: int
    """The minimum run of each of its layouts, in minutes."""
    products: Ints
    """The products that it can take, in rising order. The tube has them in the same order."""
    tube: Tube
    product_film: Ints
    """The film of each of the plant's products, also of those that it cannot take."""
    sizes: Sizes
    unit: str
    per_unit: int
    """The ticks in one unit."""

    def layout(self, products: Iterable[int]) -> Setup | None:
        """Returns the layout with a lane for each of the products, or None if they do not fit."""
        [layout] = self.layouts([products])
        return layout

    def layouts(self, wanted: Sequence[Iterable[int]]) -> list[Setup | None]:
        """Returns the `layout` of each list of products."""
        all_lanes = [tuple(sorted(products)) for products in wanted]
        found: dict[tuple[int, ...], Setup] = {}
        for count in set(map(len, all_lanes)) - {0}:
            alike = np.array([lanes for lanes in set(all_lanes) if len(lanes) == count])
            found |= {setup.products: setup for setup in self._that_fit(alike)}
        return [found.get(lanes) for lanes in all_lanes]

    def _that_fit(self, lanes: Ints) -> Iterator[Setup]:
        """Yields the setups of those that fit, of products by layout and lane."""
        positions = np.searchsorted(self.products, lanes).clip(max=len(self.products) - 1)
        takes_all = (self.products[positions] == lanes).all(axis=1)
        films = self.product_film[self.products[positions]]
        is_one_film = (films == films[:, :1]).all(axis=1)
        fits = takes_all & is_one_film & self.tube.fits(positions)
        all_rates = self.in_ticks(self.tube.grams(positions[fits]))
        rows = zip(lanes[fits].tolist(), all_rates.tolist(), films[fits, 0].tolist(), strict=True)
        for products, rates, film in rows:
            layout = Setup(
                self.extruder, tuple(products), tuple(rates), film, self.changeover, self.min_run
            )
            yield self.sizes.completed(layout, self.figures.trim)

    def in_ticks(self, grams: Ints) -> Ints:
        """Returns rates in g/h as ticks a minute."""
        digits, decimals = rate_digits(grams, self.unit)
        ticks_per_digit = self.per_unit // MINUTES_IN["hour"] // 10**decimals
        return times(digits, ticks_per_digit)


def tube_of(figures: Extruder, products: pd.DataFrame) -> tuple[Ints, Tube | None]:
    """Returns the products that the extruder can take, and its tube for them if there are any."""
    usable = np.flatnonzero(obstacles(products, figures) == "")
    if not usable.size:
        return usable, None
    widths = products["width"].iloc[usable]
    grammages = products["grammage"].iloc[usable].fillna(0)
    return usable, _tube(figures, tuple(widths), tuple(grammages))


_tube = lru_cache(maxsize=64)(Tube.of)
"""Returns a tube from a cache, or each edit of a plant would work all its tubes out again."""


def layout_name(extruder: str, lanes: Iterable[str]) -> str:
    """Returns a name like "E1: 2 × Bag + Liner"."""
    parts = [f"{count} × {name}" if count > 1 else name for name, count in Counter(lanes).items()]
    return f"{extruder}: " + " + ".join(parts)


def is_layout_name(batch: str, extruder: str, lanes: Iterable[str]) -> bool:
    """Says whether a batch has the name that a layout of its lanes would get."""
    return batch.rstrip(NAME_MARK) == layout_name(extruder, lanes)


def lanes_named(batch: str, extruder: str, products: Collection[str]) -> list[str] | None:
    """Returns the lanes of the layout that has this name, or None if it is no layout's name."""
    if not batch.startswith(f"{extruder}: "):
        return None
    lanes_text = batch.removeprefix(f"{extruder}: ").rstrip(NAME_MARK)
    return _lanes_in(lanes_text.split(" + "), products)


def _lanes_in(parts: Sequence[str], products: Collection[str]) -> list[str] | None:
    """Returns the lanes that the parts of a name, split at its plus signs, stand for, or None.

    A product's own name may have a plus or a times sign in it, so each way to join them is tried.
    """
    if not parts:
        return []
    for length in range(1, len(parts) + 1):
        text = " + ".join(parts[:length])
        count, _, name = text.partition(" × ")
        if text in products:
            lanes = [text]
        elif name in products and count.isdecimal() and len(count) <= _MOST_DIGITS:
            lanes = [name] * int(count)
        else:
            continue
        other_lanes = _lanes_in(parts[length:], products)
        if other_lanes is not None:
            return lanes + other_lanes
    return None
