"""The layouts on one extruder, and their rates, in whole numbers.

A layout is a row of positions among the tube's products, one for each lane.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from mbptm.base.exact import INT64_ROOM, SMALLEST, Flags, Ints, times
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.rates import converted_down, lane_grams

_GRAMS_IN_KG = 1000
_CHUNK = 400_000
"""The lanes that are tried in one step, which bounds the memory."""
_LARGEST_TABLE = 50_000_000
_NEVER = np.iinfo(np.int16).max - 1
RATE_STEPS = {"kg": (3, 1, 1), "g": (3, 1000, 1), "t": (6, 1, 1), "lb": (3, 10**8, 45_359_237)}
"""The decimals of a rate in each unit, and the fraction that takes g/h to its last digit."""
WEIGHTS = tuple(RATE_STEPS)


def rate_digits(grams: Ints, unit: str) -> tuple[Ints, int]:
    """Rates in g/h as the digits of rates in `unit` an hour, and their number of decimals."""
    decimals, above, below = RATE_STEPS[unit]
    if above == below:
        return grams, decimals
    fits = float(grams.max(initial=0)) * above < INT64_ROOM
    return converted_down(grams if fits else grams.astype(object), above, below), decimals


def top_grams(extruder: Extruder, grammage: float) -> int:
    """Returns g/h that no layout of a film exceeds: those of the widest web, without its trim."""
    widest = _exact(extruder.max_width)
    lanes = widest - _exact(extruder.trim)
    melted, hauled = _limits(extruder, grammage)
    return math.floor(min(melted * lanes / widest, lanes * hauled))


def _limits(extruder: Extruder, grammage: float) -> tuple[Fraction, Fraction]:
    """Returns the g/h that the extruder melts, and those that a mm of lane makes at full speed.

    A limit that it lacks is set so high that the other always binds.
    """
    melted = _exact(extruder.throughput or 0) * _GRAMS_IN_KG
    if not extruder.speed:
        return melted, melted / _exact(SMALLEST)
    # From mm, g/m² and m/min to g/h.
    hauled = _exact(grammage) * _exact(extruder.speed) * 60 / 1000
    return melted or hauled * _exact(extruder.max_width), hauled


@dataclass(frozen=True)
class Tube:
    widths: Ints
    """In steps of `step` mm, as are `trim`, `narrowest` and `widest`."""
    trim: int
    narrowest: int
    widest: int
    step: Fraction
    most_lanes: int
    melted: Fraction
    """The most that the extruder melts, in g/h."""
    hauled: Ints
    """For each product, the g/h of a lane at full speed."""

    @classmethod
    def of(cls, extruder: Extruder, widths: Sequence[float], grammages: Sequence[float]) -> Self:
        exact = [_exact(each) for each in (*widths, extruder.trim)]
        below = math.lcm(*(each.denominator for each in exact))
        step = Fraction(math.gcd(*(int(each * below) for each in exact)), below)
        *steps, trim = (int(each / step) for each in exact)
        widest = _exact(extruder.max_width) // step
        dtype = np.int64 if 2 * max(widest, *steps) < INT64_ROOM else object
        grammages = np.nan_to_num(grammages).tolist()
        limits = {grammage: _limits(extruder, grammage) for grammage in {*grammages}}
        melted = max(melted for melted, _ in limits.values())
        hauled = [
            math.floor(min(width * limits[grammage][1], melted))
            for width, grammage in zip(exact, grammages, strict=False)
        ]
        return cls(
            widths=np.array(steps, dtype=dtype),
            trim=trim,
            narrowest=math.ceil(_exact(extruder.min_width) / step),
            widest=widest,
            step=step,
            most_lanes=min(extruder.lanes or _NEVER, (widest - trim) // min(steps), _NEVER - 1),
            melted=melted,
            hauled=np.array(hauled, dtype=np.int64 if melted < INT64_ROOM else object),
        )

    def only(self, products: Ints) -> Self:
        """Returns the tube of some of its products, in their order."""
        widths = self.widths[products]
        most_lanes = min(self.most_lanes, (self.widest - self.trim) // int(widths.min()))
        return replace(self, widths=widths, hauled=self.hauled[products], most_lanes=most_lanes)

    def webs(self, layouts: Ints) -> Ints:
        return self.widths[layouts].sum(axis=1) + self.trim

    def grams(self, layouts: Ints) -> Ints:
        """What each lane makes in an hour. It needs a throughput or a speed."""
        widths, webs = self.widths[layouts], self.webs(layouts)[:, None]
        melted, hours = self.melted.as_integer_ratio()
        if max(melted, hours) * int(webs.max(initial=1)) >= INT64_ROOM:
            widths, webs = widths.astype(object), webs.astype(object)
        return lane_grams(widths, webs, melted, hours, self.hauled[layouts])

    def fits(self, layouts: Ints) -> Flags:
        """Says for each layout whether its web and its number of lanes are within the limits."""
        webs = self.webs(layouts)
        in_range = (webs >= self.narrowest) & (webs <= self.widest)
        return in_range & (0 < layouts.shape[1] <= self.most_lanes)

    def can_start(self, products: Ints) -> Ints:
        """Whether any layout has a lane of each product."""
        return self._can_end(self.widths[products] + self.trim, len(self.widths) - 1, 1)

    def layouts(self, fixed: Sequence[int], lasts: range | None) -> Iterator[Ints]:
        """Arrays of the layouts that have the lanes `fixed` and more, each once.

        Their last other product is among `lasts`; None gives the fixed lanes alone. An array may
        be empty, so that the caller can stop at any time.
        """
        start = np.array([fixed], dtype=np.int64)
        if lasts is None:
            yield start[self.fits(start)]
            return
        first = np.array(lasts, dtype=np.int64)
        waiting = [self._grown(start.repeat(len(first), axis=0), self.webs(start), first)]
        while waiting:
            layouts, webs = waiting.pop()
            part = max(_CHUNK // (int(layouts[:, -1].max(initial=0)) + layouts.shape[1]), 1)
            if len(layouts) > part and layouts.shape[1] < self.most_lanes:
                waiting.append((layouts[part:], webs[part:]))
                layouts, webs = layouts[:part], webs[:part]
            yield layouts[webs >= self.narrowest]
            if len(layouts) and layouts.shape[1] < self.most_lanes:
                waiting.append(self._with_one_more(layouts, webs))

    def _with_one_more(self, layouts: Ints, webs: Ints) -> tuple[Ints, Ints]:
        """No lane is of a later product than the one before it, so no layout comes twice."""
        last = layouts[:, -1]
        products = np.arange(last.max() + 1)
        fits = (products <= last[:, None]) & (self.widths[products] <= self.widest - webs[:, None])
        rows, added = np.nonzero(fits)
        return self._grown(layouts[rows], webs[rows], added)

    def _grown(self, layouts: Ints, webs: Ints, added: Ints) -> tuple[Ints, Ints]:
        webs = webs + self.widths[added]
        kept = self._can_end(webs, added, layouts.shape[1] + 1)
        return np.column_stack([layouts[kept], added[kept]]), webs[kept]

    def _can_end(self, webs: Ints, last: Ints | int, lanes: int) -> Ints:
        """Whether further lanes, of products up to `last`, can bring a web within the range."""
        left = self.most_lanes - lanes
        if self._lanes_lacking is None:
            reach = times(np.maximum.accumulate(self.widths), max(left, 0))[last]
            return (webs <= self.widest) & (webs + reach >= self.narrowest) & (left >= 0)
        return self._lanes_lacking[last, np.minimum(webs, self.widest + 1)] <= left

    @cached_property
    def _lanes_lacking(self) -> Ints | None:
        """The fewest further lanes, by last product and web. None if the steps are too fine."""
        if len(self.widths) * self.widest > _LARGEST_TABLE:
            return None
        lacking, rows = np.full(self.widest + 2, _NEVER, dtype=np.int16), []
        lacking[self.narrowest : self.widest + 1] = 0
        for width in self.widths.tolist():
            lanes = 1
            while lanes <= self.most_lanes and (shift := lanes * width) <= self.widest:
                more = np.minimum(lacking[shift:], _NEVER - lanes) + lanes
                lacking[:-shift] = np.minimum(lacking[:-shift], more)
                lanes *= 2
            rows.append(lacking.copy())
        return np.array(rows)


@lru_cache(maxsize=4096)
def _exact(value: float) -> Fraction:
    return Fraction(f"{value:.14g}")
