"""A plant as arrays of whole numbers. Quantities are in ticks, as for one batch."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import INT64_ROOM, SHOWN_DECIMALS, Decimals, Ints
from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.plant import Plant


@dataclass(frozen=True)
class ScaledPlant:
    products: "pd.Index[Any]"
    batches: "pd.Index[Any]"
    extruders: "pd.Index[Any]"
    days: "pd.Index[Any]"
    rate: Ints
    """By product and batch: ticks a minute, over all lanes."""
    extruder: Ints
    """By batch, as are `changeover` and `min_run`."""
    changeover: Ints
    min_run: Ints
    """At least 1."""
    available: Ints
    """Minutes by extruder and day."""
    demand: Ints
    """By product and day, as are `sales`. The first day's includes the opening backlog."""
    sales: Ints
    outlet_limit: Ints
    stock_limit: Ints
    opening_outlet: Ints
    opening_stock: Ints
    outlet_total: int
    stock_total: int
    plenty: int
    """More than the plant can ever hold. It stands for every limit that is missing or larger."""
    per_unit: int

    @classmethod
    def of(cls, plant: Plant) -> Self:
        products, lanes, orders, calendar = plant.tables.values()
        batches = lanes.drop_duplicates("batch")
        names, batch_names = pd.Index(products["product"]), pd.Index(batches["batch"])
        extruders = pd.Index(calendar["extruder"].unique())
        days = pd.Index(calendar["date"].unique()).sort_values()
        ticks, per_unit = _in_ticks(plant)

        available = np.zeros((len(extruders), len(days)), dtype=np.int64)
        working = _among(extruders, calendar["extruder"]), days.searchsorted(calendar["date"])
        available[working] = calendar["minutes"]
        rate = np.zeros((len(names), len(batches)), dtype=object)
        lane_at = _among(names, lanes["product"]), _among(batch_names, lanes["batch"])
        np.add.at(rate, lane_at, ticks.pop("rate"))
        demand, sales = np.zeros((2, len(names), len(days)), dtype=object)
        # A date that the calendar skips counts as the working day before it.
        day_before = days.searchsorted(orders["date"], side="right") - 1
        due = _among(names, orders["product"]), np.maximum(day_before, 0)
        in_time = (orders["date"] <= days[-1]).to_numpy()
        np.add.at(demand, due, ticks.pop("demand") * in_time)
        np.add.at(sales, due, ticks.pop("outlet_sales") * (in_time & (day_before >= 0)))

        most_made = rate.sum() * int(available.sum())
        plenty = most_made + ticks["opening_outlet"].sum() + ticks["opening_stock"].sum() + 1
        largest = (plenty * len(names) + demand.sum() + sales.sum()) * len(days)
        dtype = np.int64 if largest < INT64_ROOM else object
        held: dict[str, Any] = {
            name: np.minimum(each, plenty).astype(dtype) for name, each in ticks.items()
        }
        outlet_total, stock_total = held.pop("totals").tolist()
        return cls(
            products=names,
            batches=batch_names,
            extruders=extruders,
            days=days,
            rate=rate.astype(dtype),
            extruder=_among(extruders, batches["extruder"]),
            changeover=batches["changeover"].to_numpy(dtype=np.int64),
            min_run=np.maximum(batches["min_run"].to_numpy(dtype=np.int64), 1),
            available=available,
            demand=demand.astype(dtype),
            sales=sales.astype(dtype),
            outlet_total=outlet_total,
            stock_total=stock_total,
            plenty=plenty,
            per_unit=per_unit,
            **held,
        )


def _among(names: "pd.Index[Any]", cells: "pd.Series[Any]") -> Ints:
    return names.get_indexer(pd.Index(cells))


def _in_ticks(plant: Plant) -> tuple[dict[str, Ints], int]:
    """Every column of quantities, with infinity for no limit, and the ticks in one unit."""
    products, lanes, orders, _ = plant.tables.values()
    given = {
        **{name: products[name].to_numpy() for name in products.columns[1:]},
        **{name: orders[name].to_numpy() for name in ("demand", "outlet_sales")},
        "rate": lanes["rate"].to_numpy(),
        "totals": np.array([plant.outlet_total, plant.stock_total], dtype=float),
    }
    # As for one batch, what takes room rounds down and room rounds up.
    decimals = {
        name: Decimals.of(np.fmax(values, 0), round_up=not name.startswith(("rate", "opening")))
        for name, values in given.items()
    }
    places = max(SHOWN_DECIMALS, *(each.places() for each in decimals.values()))
    step, ticks = MINUTES_IN[plant.rate_per], {}
    for name, each in decimals.items():
        whole = each.shifted(places, object) * (1 if name == "rate" else step)
        ticks[name] = np.where(np.isnan(given[name]), np.inf, whole)
    return ticks, 10**places * step
