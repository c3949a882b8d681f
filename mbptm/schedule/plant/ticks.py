"""A plant's quantities as whole numbers of ticks, which are fine enough for all of them."""

import math

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, SHOWN_DECIMALS, Decimals, Floats, Ints, divided_up
from mbptm.base.settings import MINUTES_IN, TOTALS
from mbptm.lanes.tube import rate_digits
from mbptm.schedule.plant.data import Plant, every_table
from mbptm.schedule.plant.machines import sets_rates
from mbptm.schedule.plant.tables import FORMS

_ROUNDED_DOWN = ("rate", "opening_stock", "opening_outlet", "amount")
"""As for one batch, what takes room rounds down, and room rounds up."""
_WASTE_STEPS = 1000
"""In one per cent. Waste rounds up to these, or ticks would be too fine for the search's floats."""


def good_shares(plant: Plant) -> tuple[Ints, int]:
    """Returns the parts of each product's output that are not waste, and the parts in a whole."""
    products = every_table(plant)["products"]
    waste = products.get("waste", pd.Series(0.0, products.index))
    if not waste.any():
        return np.ones(len(products), np.int64), 1
    steps = np.ceil(np.round(np.asarray(waste, np.float64) * _WASTE_STEPS, DECIMALS))
    percent = Decimals.of(steps / _WASTE_STEPS, round_up=False)
    whole = 100 * 10 ** percent.places()
    return np.maximum(whole - percent.shifted(percent.places(), np.int64), 1), whole


def _quantities(plant: Plant) -> dict[str, Floats]:
    """Returns every declared column of amounts, and the totals. Only "no limit" is NaN."""
    found = {name: np.array([getattr(plant, name)], dtype=float) for name in TOTALS}
    for name, table in every_table(plant).items():
        for column in (each for each in FORMS[name].columns if each.is_amount):
            cells = table.get(column.name, pd.Series(0.0, table.index))
            found[column.name] = (cells if column.is_limit else cells.fillna(0)).to_numpy()
    return found


def in_ticks(plant: Plant) -> tuple[dict[str, Ints], int]:
    """Returns every column of quantities, with infinity for no limit, and the ticks in one unit.

    Rates are in ticks a minute.
    """
    given = _quantities(plant)
    decimals = {
        name: Decimals.of(np.fmax(values, 0), round_up=name not in _ROUNDED_DOWN)
        for name, values in given.items()
    }
    places = max(SHOWN_DECIMALS, *(each.places() for each in decimals.values()))
    if plant.tolerance:
        percent = Decimals.of(np.array([plant.tolerance], dtype=float), round_up=False)
        ordered = max(decimals[name].places() for name in ("demand", "tolerance_base"))
        places = max(places, ordered + percent.places() + 2)
    period = MINUTES_IN[plant.rate_per]
    rate_places = decimals["rate"].places()
    if sets_rates(every_table(plant)):
        # A layout's rates are per hour, whatever those of listed batches are.
        period = MINUTES_IN["hour"]
        rate_places = max(rate_places, rate_digits(np.zeros(0), plant.unit)[1])
    # What is left of a minute's output after waste is whole ticks too.
    places = max(places, rate_places + round(math.log10(good_shares(plant)[1])))
    ticks = {}
    for name, each in decimals.items():
        factor = period // MINUTES_IN[plant.rate_per] if name == "rate" else period
        ticks[name] = np.where(np.isnan(given[name]), np.inf, each.shifted(places, object) * factor)
    return ticks, 10**places * period


def in_units(ticks: Ints, per_unit: int, *, up: bool = False) -> Ints:
    """Returns ticks for a plant's tables. Amounts with endless decimals are rounded to the gram."""
    step = per_unit // 10**SHOWN_DECIMALS
    ticks = ticks.astype(object)
    is_exact = ticks * 10**DECIMALS % per_unit == 0
    rounded = (divided_up(ticks, step) if up else ticks // step) * step
    return (np.where(is_exact, ticks, rounded) / per_unit).astype(float)
