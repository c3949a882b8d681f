"""A plant's quantities as whole numbers of ticks, which are fine enough for all of them."""

import numpy as np

from mbptm.base.exact import DECIMALS, SHOWN_DECIMALS, Decimals, Ints
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.tube import rate_digits
from mbptm.schedule.plant.data import Plant, every_table
from mbptm.schedule.plant.machines import sets_rates

_ROUNDED_DOWN = ("rate", "opening_stock", "opening_outlet")
"""As for one batch, what takes room rounds down, and room rounds up."""


def in_ticks(plant: Plant) -> tuple[dict[str, Ints], int]:
    """Returns every column of quantities, with infinity for no limit, and the ticks in one unit.

    Rates are in ticks a minute.
    """
    tables = every_table(plant)
    products, orders = tables["products"], tables["orders"]
    stores = ("outlet_limit", "stock_limit", "opening_outlet", "opening_stock")
    given = {
        **{name: products[name].to_numpy() for name in stores},
        "tolerance_base": orders.get("tolerance_base", orders["demand"]).fillna(0).to_numpy(),
        "demand": orders["demand"].to_numpy(),
        "outlet_sales": orders["outlet_sales"].to_numpy(),
        "rate": tables["batches"]["rate"].to_numpy(),
        "outlet_total": np.array([plant.outlet_total], dtype=float),
        "stock_total": np.array([plant.stock_total], dtype=float),
    }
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
    if sets_rates(tables):
        # A layout's rates are per hour, whatever those of listed batches are.
        period = MINUTES_IN["hour"]
        places = max(places, rate_digits(np.zeros(0), plant.unit)[1])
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
    rounded = (-(-ticks // step) if up else ticks // step) * step
    return (np.where(is_exact, ticks, rounded) / per_unit).astype(float)
