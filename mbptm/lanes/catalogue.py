"""The products from which a batch is to be chosen. All validation happens here."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from mbptm.base.checks import SIZE
from mbptm.base.exact import Floats, Ints
from mbptm.base.problems import InputError, Problem, refusal
from mbptm.base.settings import checked_limits
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import with_films
from mbptm.lanes.tube import WEIGHTS, Tube, rate_digits

_RATE = replace(PRODUCTS.columns[1], holds=SIZE, need="optional")
_FORM = replace(PRODUCTS, columns=(PRODUCTS.columns[0], _RATE, *PRODUCTS.columns[2:]))


@dataclass(frozen=True, eq=False)
class Catalogue:
    products: pd.DataFrame
    settings: dict[str, Any]
    """The other arguments of `Batch`."""

    @classmethod
    def of(cls, table: pd.DataFrame, rate_per: str, unit: str, **limits: Any) -> Self:
        products, problems = _FORM.checked(table)
        checked, found = checked_limits(limits, rate_per, unit)
        if products is not None and "width" not in products:
            problems.append(Problem("column_missing", "width"))
        elif products is not None:
            products, differing = with_films(products)
            problems += differing
        if products is None or problems or found:
            raise InputError(problems + found)
        return cls(products, {**checked, "rate_per": rate_per, "unit": unit})

    def settings_on(self, extruder: Extruder) -> dict[str, Any]:
        if extruder.sets_rates and self.settings["unit"] not in WEIGHTS:
            raise refusal("needs_weights")
        return self.settings | ({"rate_per": "hour"} if extruder.sets_rates else {})

    def tube(self, extruder: Extruder, rows: Ints) -> Tube:
        """For products of one film."""
        widths, grammages = (self.products[name].to_numpy()[rows] for name in ("width", "grammage"))
        return Tube.of(extruder, widths.tolist(), grammages.tolist())

    def rates(self, extruder: Extruder, lanes: Ints) -> Floats:
        """Of each lane, given as its product's row, in the units of `settings_on`."""
        if not extruder.sets_rates:
            return self.products["rate"].to_numpy()[lanes]
        grams = self.tube(extruder, lanes).grams(np.arange(len(lanes))[None])[0]
        digits, decimals = rate_digits(grams, self.settings_on(extruder)["unit"])
        return digits.astype(float) / 10**decimals

    def batch(self, extruder: Extruder, lanes: Ints) -> Batch:
        """The layout's products alone."""
        rows, first, counts = np.unique(lanes, return_index=True, return_counts=True)
        rates = self.rates(extruder, lanes)[first]
        table = self.products.iloc[rows].assign(rate=rates, lanes=counts, in_batch=True)
        return Batch(table, **self.settings_on(extruder))
