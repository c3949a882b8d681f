"""The layouts on one extruder, and their rates, in whole numbers.

A layout is a row of positions among the tube's products, one for each lane. An array of layouts
has a row a layout and a column a lane.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from mbptm.base.exact import DIGITS, INT64_ROOM, SMALLEST, Flags, Ints, times
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.rates import converted_down, lane_grams

_GRAMS_IN_KG = 1000
_MM_IN_METRE = 1000
_CHUNK = 400_000
"""The lanes that are tried in one step, which bounds the memory."""
_LARGEST_TABLE = 50_000_000
"""The most entries that `Tube._lanes_lacking` may have."""
_NEVER = np.iinfo(np.int16).max - 1
"""A number of lanes that no layout has. It marks a web that no lanes bring within the range."""


class RateStep(NamedTuple):
    """How finely a rate is given in one unit. `above` / `below` takes g/h to its last digit."""

    decimals: int
    above: int
    below: int


RATE_STEPS = {
    "kg": RateStep(decimals=3, above=1, below=1),
    "g": RateStep(decimals=3, above=1000, below=1),
    "t": RateStep(decimals=6, above=1, below=1),
    "lb": RateStep(decimals=3, above=10**8, below=45_359_237),
}
"""The step of an hourly rate in each unit."""
WEIGHTS = tuple(RATE_STEPS)
"""The units in which an extruder can set rates."""


def rate_digits(grams: Ints, unit: str) -> tuple[Ints, int]:
    """Returns rates in g/h as the digits of rates in `unit` an hour, and their decimal places."""
    decimals, above, below = RATE_STEPS[unit]
    if above == below:
        return grams, decimals
    if float(grams.max(initial=0)) * above >= INT64_ROOM:
        grams = grams.astype(object)
    return converted_down(grams, above, below), decimals


def most_grams_an_hour(extruder: Extruder, grammage: float) -> int:
    """Returns g/h that no layout of a film exceeds: those of the widest web, without its trim."""
    widest = _exact(extruder.max_width)
    lane_width = widest - _exact(extruder.trim)
    capacity = _capacity(extruder, grammage)
    share_of_melt = capacity.melted * lane_width / widest
    return math.floor(min(share_of_melt, lane_width * capacity.hauled_per_mm))


class _Capacity(NamedTuple):
    melted: Fraction
    """The g/h that the extruder melts."""
    hauled_per_mm: Fraction
    """The g/h that a mm of lane makes at full speed."""


def _capacity(extruder: Extruder, grammage: float) -> _Capacity:
    """Returns an extruder's two limits on a film.

    A limit that it lacks is set so high that the other always binds.
    """
    melted = _exact(extruder.throughput or 0) * _GRAMS_IN_KG
    if not extruder.speed:
        return _Capacity(melted, hauled_per_mm=melted / _exact(SMALLEST))
    metres_an_hour = _exact(extruder.speed) * MINUTES_IN["hour"]
    hauled_per_mm = _exact(grammage) * metres_an_hour / _MM_IN_METRE
    if not melted:
        melted = hauled_per_mm * _exact(extruder.max_width)
    return _Capacity(melted, hauled_per_mm)


@dataclass(frozen=True)
class Tube:
    """Some products on one extruder. All widths are whole numbers of `step` mm."""

    widths: Ints
    """The width of each product's lane."""
    trim: int
    narrowest: int
    """The narrowest web that the extruder blows."""
    widest: int
    """The widest web that the extruder blows."""
    step: Fraction
    """The largest width, in mm, of which every lane and the trim are a multiple."""
    most_lanes: int
    """The most lanes that the extruder allows and that fit side by side."""
    melted: Fraction
    """The most that the extruder melts, in g/h."""
    hauled: Ints
    """For each product, the g/h of a lane at full speed."""

    @classmethod
    def of(cls, extruder: Extruder, widths: Sequence[float], grammages: Sequence[float]) -> Self:
        """Returns the tube for products with these widths, in mm, and grammages, in g/m²."""
        exact_widths = [_exact(width) for width in widths]
        exact_trim = _exact(extruder.trim)
        step = _common_step([*exact_widths, exact_trim])
        steps = [int(width / step) for width in exact_widths]
        trim = int(exact_trim / step)
        widest = _exact(extruder.max_width) // step
        # While layouts grow, a lane is added to a web before the sum is checked.
        dtype = np.int64 if 2 * max(widest, *steps) < INT64_ROOM else object
        lanes_that_fit = (widest - trim) // min(steps)

        grammages = np.nan_to_num(grammages).tolist()
        capacities = {grammage: _capacity(extruder, grammage) for grammage in set(grammages)}
        melted = max(capacity.melted for capacity in capacities.values())
        hauled = [
            math.floor(min(width * capacities[grammage].hauled_per_mm, melted))
            for width, grammage in zip(exact_widths, grammages, strict=True)
        ]
        return cls(
            widths=np.array(steps, dtype=dtype),
            trim=trim,
            narrowest=math.ceil(_exact(extruder.min_width) / step),
            widest=widest,
            step=step,
            most_lanes=min(extruder.lanes or _NEVER, lanes_that_fit, _NEVER - 1),
            melted=melted,
            hauled=np.array(hauled, dtype=np.int64 if melted < INT64_ROOM else object),
        )

    def only(self, products: Ints) -> Self:
        """Returns the tube of some of its products, in their order."""
        widths = self.widths[products]
        lanes_that_fit = (self.widest - self.trim) // int(widths.min())
        most_lanes = min(self.most_lanes, lanes_that_fit)
        return replace(self, widths=widths, hauled=self.hauled[products], most_lanes=most_lanes)

    def webs(self, layouts: Ints) -> Ints:
        """Returns each layout's width with the trim, in steps."""
        return self.widths[layouts].sum(axis=1) + self.trim

    def grams(self, layouts: Ints) -> Ints:
        """Returns whole g/h, by layout and lane. The extruder needs a throughput or a speed."""
        widths = self.widths[layouts]
        webs = self.webs(layouts)[:, np.newaxis]
        melted, hours = self.melted.as_integer_ratio()
        if max(melted, hours) * int(webs.max(initial=1)) >= INT64_ROOM:
            widths = widths.astype(object)
            webs = webs.astype(object)
        return lane_grams(widths, webs, melted, hours, self.hauled[layouts])

    def fits(self, layouts: Ints) -> Flags:
        """Says for each layout whether its web and its number of lanes are within the limits."""
        webs = self.webs(layouts)
        in_range = (webs >= self.narrowest) & (webs <= self.widest)
        return in_range & (0 < _lane_count(layouts) <= self.most_lanes)

    def has_layout(self) -> Flags:
        """Says for each product whether any layout has a lane of it."""
        last_product = len(self.widths) - 1
        return self._can_end(self.widths + self.trim, last_product, lanes=1)

    def layouts(self, fixed: Sequence[int], lasts: range | None) -> Iterator[Ints]:
        """Yields arrays of the layouts that have the lanes `fixed` and more, each layout once.

        Of a layout's other products, the one that comes last in the tube is among `lasts`. None
        gives the fixed lanes alone. An array may be empty, so that the caller can stop at any time.
        """
        start = np.array([fixed], dtype=np.int64)
        if lasts is None:
            yield start[self.fits(start)]
            return
        added = np.array(lasts, dtype=np.int64)
        waiting = [self._grown(start.repeat(len(added), axis=0), self.webs(start), added)]
        while waiting:
            layouts, webs = waiting.pop()
            can_grow = _lane_count(layouts) < self.most_lanes
            at_once = _grown_at_once(layouts)
            if can_grow and len(layouts) > at_once:
                waiting.append((layouts[at_once:], webs[at_once:]))
                layouts = layouts[:at_once]
                webs = webs[:at_once]
            yield layouts[webs >= self.narrowest]
            if can_grow and len(layouts):
                waiting.append(self._with_one_more(layouts, webs))

    def _with_one_more(self, layouts: Ints, webs: Ints) -> tuple[Ints, Ints]:
        """Returns the layouts, and their webs, that each further lane makes of these.

        No lane is of a later product than the one before it, so no layout comes twice.
        """
        last_lanes = layouts[:, -1]
        products = np.arange(last_lanes.max() + 1)
        # Both of these are by layout and product.
        is_in_order = products <= last_lanes[:, np.newaxis]
        has_room = self.widths[products] <= self.widest - webs[:, np.newaxis]
        rows, added = np.nonzero(is_in_order & has_room)
        return self._grown(layouts[rows], webs[rows], added)

    def _grown(self, layouts: Ints, webs: Ints, added: Ints) -> tuple[Ints, Ints]:
        """Adds a lane to each layout. Returns those that can still end in range, and their webs."""
        webs = webs + self.widths[added]
        can_end = self._can_end(webs, added, _lane_count(layouts) + 1)
        return np.column_stack([layouts[can_end], added[can_end]]), webs[can_end]

    def _can_end(self, webs: Ints, last: Ints | int, lanes: int) -> Flags:
        """Says whether further lanes, of products up to `last`, can bring each web within range.

        Without the table of `_lanes_lacking`, it may say yes for a web that cannot.
        """
        lanes_left = self.most_lanes - lanes
        if self._lanes_lacking is None:
            widest_lane_up_to = np.maximum.accumulate(self.widths)
            most_added = times(widest_lane_up_to, max(lanes_left, 0))[last]
            can_reach = webs + most_added >= self.narrowest
            return (webs <= self.widest) & can_reach & (lanes_left >= 0)
        too_wide = self.widest + 1
        return self._lanes_lacking[last, np.minimum(webs, too_wide)] <= lanes_left

    @cached_property
    def _lanes_lacking(self) -> Ints | None:
        """Returns the fewest further lanes that bring a web within range, by last product and web.

        The last column stands for every web that is too wide. There is no table if the steps are
        too fine for one.
        """
        if len(self.widths) * self.widest > _LARGEST_TABLE:
            return None
        too_wide = self.widest + 1
        lacking = np.full(too_wide + 1, _NEVER, dtype=np.int16)
        lacking[self.narrowest : too_wide] = 0
        rows = []
        for width in self.widths.tolist():
            # Bundles of 1, 2, 4, … lanes add up to any number of the product's lanes.
            lanes = 1
            while lanes <= self.most_lanes and lanes * width <= self.widest:
                shift = lanes * width
                with_bundle = np.minimum(lacking[shift:], _NEVER - lanes) + lanes
                lacking[:-shift] = np.minimum(lacking[:-shift], with_bundle)
                lanes *= 2
            rows.append(lacking.copy())
        return np.array(rows)


def _lane_count(layouts: Ints) -> int:
    return layouts.shape[1]


def _grown_at_once(layouts: Ints) -> int:
    """Returns how many of the layouts can be given a further lane in one step of `_CHUNK`."""
    latest_product = int(layouts[:, -1].max(initial=0))
    return max(_CHUNK // (latest_product + _lane_count(layouts)), 1)


def _common_step(widths: Sequence[Fraction]) -> Fraction:
    """Returns the greatest common divisor of fractions."""
    denominator = math.lcm(*(width.denominator for width in widths))
    numerator = math.gcd(*(int(width * denominator) for width in widths))
    return Fraction(numerator, denominator)


@lru_cache(maxsize=4096)
def _exact(value: float) -> Fraction:
    """Returns a float as the decimal number that it was written as."""
    return Fraction(f"{value:.{DIGITS}g}")
