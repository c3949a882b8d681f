"""A plant's quantities as whole numbers of ticks, which are fine enough for all of them."""

import math

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, SHOWN_DECIMALS, Decimals, Floats, Ints, divided_up
from mbptm.base.settings import MINUTES_IN, TOTALS
from mbptm.lanes.tube import RATE_STEPS
from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.plant.machines import sets_rates
from mbptm.schedule.plant.remembered import made_today
from mbptm.schedule.plant.routes import waits_at_a_centre
from mbptm.schedule.plant.tables import FORMS
from mbptm.schedule.record.ledger import ledger_of

_RATES = ("rate", "step_rate")
_ROUNDED_DOWN = (*_RATES, "opening_stock", "opening_outlet", "amount")
"""The columns that take room, and so round down. As for one batch, room itself rounds up."""
_WASTE_STEPS = 1000
"""The steps in one per cent of waste.

Waste rounds up to these, or ticks would be too fine for the search's floats.
"""
_PER_CENT_PLACES = 2
"""The decimal places that a percentage gains as a share."""


def good_shares(plant: Plant) -> tuple[Ints, int]:
    """Returns the parts of each product's output that are not waste, and the parts in a whole."""
    products = all_tables(plant)["products"]
    waste = products.get("waste", pd.Series(0.0, products.index))
    if not waste.any():
        return np.ones(len(products), np.int64), 1
    steps = np.ceil(np.round(np.asarray(waste, np.float64) * _WASTE_STEPS, DECIMALS))
    percent = Decimals.of(steps / _WASTE_STEPS, round_up=False)
    whole = 100 * 10 ** percent.places()
    wasted = percent.shifted(percent.places(), np.int64)
    return np.maximum(whole - wasted, 1), whole


def _quantities(plant: Plant) -> dict[str, Floats]:
    """Returns every declared column of amounts, the totals, and `made_today`.

    The steps' rates are "step_rate". Only "no limit" is NaN.
    """
    quantities = {name: np.array([getattr(plant, name)], dtype=float) for name in TOTALS}
    for name, table in all_tables(plant).items():
        for column in FORMS[name].columns:
            if column.is_amount:
                cells = table.get(column.name, pd.Series(0.0, table.index))
                key = "step_rate" if (name, column.name) == ("steps", "rate") else column.name
                quantities[key] = (cells if column.is_limit else cells.fillna(0)).to_numpy()
    ledger = ledger_of(memory_of(plant).record)
    return quantities | {"made_today": made_today(all_tables(plant)["products"], ledger)}


def in_ticks(plant: Plant) -> tuple[dict[str, Ints], int]:
    """Returns every column of quantities in ticks, by its name, and the ticks in one unit.

    No limit is infinity. Rates are in ticks a minute.
    """
    quantities = _quantities(plant)
    decimals = {
        name: Decimals.of(np.fmax(values, 0), round_up=name not in _ROUNDED_DOWN)
        for name, values in quantities.items()
    }
    has_layouts = sets_rates(all_tables(plant))
    places = _places_needed(plant, decimals, has_layouts=has_layouts)
    # A layout's rates are per hour, whatever those of listed batches are.
    period = MINUTES_IN["hour" if has_layouts else plant.rate_per]
    ticks = {}
    for name, column in decimals.items():
        factor = period // MINUTES_IN[plant.rate_per] if name in _RATES else period
        is_unlimited = np.isnan(quantities[name])
        ticks[name] = np.where(is_unlimited, np.inf, column.shifted(places, object) * factor)
    return ticks, 10**places * period


def _places_needed(plant: Plant, decimals: dict[str, Decimals], *, has_layouts: bool) -> int:
    """Returns the decimal places that hold every quantity, tolerated part and good output."""
    places = max(SHOWN_DECIMALS, *(column.places() for column in decimals.values()))
    if plant.tolerance:
        percent = Decimals.of(np.array([plant.tolerance], dtype=float), round_up=False)
        order_places = max(decimals[name].places() for name in ("demand", "tolerance_base"))
        places = max(places, order_places + percent.places() + _PER_CENT_PLACES)
    rate_places = max(decimals[name].places() for name in _RATES)
    if waits_at_a_centre(all_tables(plant)["arrivals"]).any():
        rate_places = max(rate_places, decimals["amount"].places())
    if has_layouts:
        layout_places = RATE_STEPS[plant.unit].decimals
        rate_places = max(rate_places, layout_places)
    # What is left of a minute's output after waste is whole ticks too.
    _, all_parts = good_shares(plant)
    return max(places, rate_places + round(math.log10(all_parts)))


def in_units(ticks: Ints, per_unit: int, *, up: bool = False) -> Ints:
    """Returns ticks as floats in the plant's unit, for its tables.

    Amounts with endless decimals are rounded to a thousandth (a gram of a kilogram): down, or `up`.
    """
    step = per_unit // 10**SHOWN_DECIMALS
    ticks = ticks.astype(object)
    is_exact = ticks * 10**DECIMALS % per_unit == 0
    rounded = (divided_up(ticks, step) if up else ticks // step) * step
    return (np.where(is_exact, ticks, rounded) / per_unit).astype(float)
