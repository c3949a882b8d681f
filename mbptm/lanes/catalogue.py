"""The products from which a batch is to be chosen. All validation happens here."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from mbptm.base.checks import SIZE
from mbptm.base.exact import LARGEST, SMALLEST, Floats, Ints
from mbptm.base.problems import InputError, Problem, refusal
from mbptm.base.settings import checked_limits
from mbptm.batch.data import PRODUCTS, RATE, Batch
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import with_uniform_films
from mbptm.lanes.tube import WEIGHTS, Tube, rate_digits

_OPTIONAL_RATE = replace(RATE, holds=SIZE, need="optional")
_FORM = replace(
    PRODUCTS,
    columns=tuple(_OPTIONAL_RATE if column is RATE else column for column in PRODUCTS.columns),
)
"""A batch's form, but the rate may be absent, since an extruder can set it."""


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The checked products that a batch can be chosen from, and the limits of any such batch."""

    products: pd.DataFrame
    """The columns of a batch's table, always with film, width and grammage."""
    settings: dict[str, Any]
    """The other arguments of `Batch`, by name."""

    @classmethod
    def of(cls, table: pd.DataFrame, rate_per: str, unit: str, **limits: Any) -> Self:
        """Returns the checked catalogue. Raises `InputError` for a bad table or setting."""
        products, problems = _FORM.checked(table)
        if products is not None:
            if "width" in products:
                products, film_problems = with_uniform_films(products)
                problems += film_problems
            else:
                problems.append(Problem("column_missing", "width"))
        clean_limits, limit_problems = checked_limits(limits, rate_per, unit)
        problems += limit_problems
        if products is None or problems:
            raise InputError(problems)
        return cls(products, {**clean_limits, "rate_per": rate_per, "unit": unit})

    @classmethod
    def readable(cls, table: pd.DataFrame, settings: dict[str, Any]) -> tuple[Self, list[Problem]]:
        """Returns a catalogue in which bad widths and grammages are unknown, and all problems.

        The table must have rows, and the settings are taken as they are.
        """
        products, problems = _FORM.checked(table)
        assert products is not None
        for name in ("width", "grammage"):
            if name in products:
                is_usable = products[name].between(SMALLEST, LARGEST)
                products[name] = products[name].where(is_usable)
        products, film_problems = with_uniform_films(products)
        return cls(products, settings), problems + film_problems

    def settings_on(self, extruder: Extruder) -> dict[str, Any]:
        """Returns the settings of a batch on the extruder. Rates that it sets are per hour.

        Raises `InputError` if it sets the rates, and the unit is no weight.
        """
        if not extruder.sets_rates:
            return dict(self.settings)
        if self.settings["unit"] not in WEIGHTS:
            raise refusal("needs_weights")
        return self.settings | {"rate_per": "hour"}

    def tube(self, extruder: Extruder, rows: Ints) -> Tube:
        """Returns the extruder's tube for the products in `rows`, which are of one film."""
        widths = self.products["width"].to_numpy()[rows]
        grammages = self.products["grammage"].to_numpy()[rows]
        return Tube.of(extruder, widths.tolist(), grammages.tolist())

    def rates(self, extruder: Extruder, lanes: Ints) -> Floats:
        """Returns each lane's rate, in the units of `settings_on`. A lane is its product's row."""
        if not extruder.sets_rates:
            return self.products["rate"].to_numpy()[lanes]
        every_lane = np.arange(len(lanes))
        [grams] = self.tube(extruder, lanes).grams(every_lane[np.newaxis])
        digits, decimals = rate_digits(grams, self.settings_on(extruder)["unit"])
        return digits.astype(float) / 10**decimals

    def batch(self, extruder: Extruder, lanes: Ints) -> Batch:
        """Returns the batch of a layout's products alone. A lane is its product's row."""
        rows, first_lanes, lane_counts = np.unique(lanes, return_index=True, return_counts=True)
        rates = self.rates(extruder, lanes)[first_lanes]
        table = self.products.iloc[rows].assign(rate=rates, lanes=lane_counts, in_batch=True)
        return Batch(table, **self.settings_on(extruder))
