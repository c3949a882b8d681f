"""What an extruder can be set up to run: a listed batch, or any layout that fits its tube."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints, times
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles
from mbptm.lanes.tube import Tube, rate_digits

NO_FILM = -1
_MOST_DIGITS = 5


class Setup(NamedTuple):
    """The lanes that an extruder runs, with all that follows from them."""

    extruder: int
    products: tuple[int, ...]
    """The product of each lane. A layout's are in rising order."""
    rates: tuple[int, ...]
    """What each lane makes, in ticks a minute."""
    film: int
    changeover: int
    min_run: int
    """It is at least 1."""
    listed: str = ""
    """The name of the listed batch, or nothing for a layout."""

    def rate_of(self, product: int) -> int:
        """Returns the ticks a minute that all of the product's lanes make together."""
        return sum(
            rate for lane, rate in zip(self.products, self.rates, strict=True) if lane == product
        )


class Mounted(NamedTuple):
    """What is on an extruder at some moment."""

    setup: Setup | None
    film: int
    changeover_left: int = 0
    """The minutes that the setup's changeover still takes."""
    min_run_left: int = 0


@dataclass(frozen=True)
class Machine:
    """An extruder that can run any layout that fits it."""

    extruder: int
    figures: Extruder
    changeover: int
    min_run: int
    products: Ints
    """Those that it can take, in rising order. They are the tube's products."""
    tube: Tube
    product_film: Ints
    """By product of the plant."""
    unit: str
    per_unit: int

    def layout(self, products: Iterable[int]) -> Setup | None:
        """Returns the layout with a lane for each of the products, or None if they do not fit."""
        lanes = sorted(products)
        if not lanes:
            return None
        places = np.searchsorted(self.products, lanes).clip(max=len(self.products) - 1)
        is_taken = self.products[places].tolist() == lanes
        if not is_taken or len({*self.product_film[lanes].tolist()}) != 1:
            return None
        if not self.tube.fits(places[None])[0]:
            return None
        rates = self.in_ticks(self.tube.grams(places[None])[0]).tolist()
        film = int(self.product_film[lanes[0]])
        return Setup(self.extruder, tuple(lanes), tuple(rates), film, self.changeover, self.min_run)

    def in_ticks(self, grams: Ints) -> Ints:
        """Returns rates in g/h as ticks a minute."""
        digits, decimals = rate_digits(grams, self.unit)
        return times(digits, self.per_unit // MINUTES_IN["hour"] // 10**decimals)


def tube_of(figures: Extruder, products: pd.DataFrame) -> tuple[Ints, Tube | None]:
    """Returns the products that the extruder can take, and its tube for them if there are any."""
    usable = np.flatnonzero(obstacles(products, figures) == "")
    if not usable.size:
        return usable, None
    widths = products["width"].iloc[usable]
    grammages = products["grammage"].iloc[usable].fillna(0)
    return usable, _tube(figures, tuple(widths), tuple(grammages))


_tube = lru_cache(maxsize=64)(Tube.of)
"""Each edit of a plant would work all its tubes out again."""


def layout_name(extruder: str, lanes: Iterable[str]) -> str:
    """Returns a name like "E1: 2 × Bag + Liner"."""
    counts = Counter(lanes).items()
    return f"{extruder}: " + " + ".join(
        f"{count} × {name}" if count > 1 else name for name, count in counts
    )


def is_layout_name(batch: str, extruder: str, lanes: Iterable[str]) -> bool:
    """Says whether a batch has the name that a layout of its lanes would get."""
    return batch.rstrip("′") == layout_name(extruder, lanes)


def lanes_named(batch: str, extruder: str, products: Collection[str]) -> list[str] | None:
    """Returns the lanes of the layout that has this name, or None if it is no layout's name."""
    if not batch.startswith(f"{extruder}: "):
        return None
    return _lanes_in(batch.removeprefix(f"{extruder}: ").rstrip("′").split(" + "), products)


def _lanes_in(parts: Sequence[str], products: Collection[str]) -> list[str] | None:
    """A product's own name may have a plus or a times sign in it."""
    if not parts:
        return []
    for length in range(1, len(parts) + 1):
        said = " + ".join(parts[:length])
        count, _, name = said.partition(" × ")
        if said in products:
            lanes = [said]
        elif name in products and count.isdecimal() and len(count) <= _MOST_DIGITS:
            lanes = [name] * int(count)
        else:
            continue
        if (rest := _lanes_in(parts[length:], products)) is not None:
            return lanes + rest
    return None
