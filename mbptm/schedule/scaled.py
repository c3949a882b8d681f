"""A plant as arrays of whole numbers. Quantities are in ticks, as for one batch."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, INT64_ROOM, SHOWN_DECIMALS, Decimals, Floats, Ints
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.films import obstacles
from mbptm.lanes.tube import rate_digits
from mbptm.schedule.machines import (
    extruder_in,
    film_change_minutes,
    film_numbers,
    films_of,
    sets_rates,
)
from mbptm.schedule.plant import Plant, every_table
from mbptm.schedule.tables import PRODUCTS
from mbptm.schedule.tiers import tiers_of


class Machine(NamedTuple):
    """An extruder that can run any layout that fits it."""

    figures: Extruder
    changeover: int
    min_run: int
    products: Ints
    """Those that it can take."""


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
    tiers: Ints
    """The demand by tier, product and day."""
    weights: Ints
    """By tier and product."""
    per_priority: int
    outlet_limit: Ints
    stock_limit: Ints
    opening_outlet: Ints
    opening_stock: Ints
    outlet_total: int
    stock_total: int
    plenty: int
    """More than the plant can ever hold. It stands for every limit that is missing or larger."""
    per_unit: int
    unit: str
    aim: str
    carry_over: bool
    films: "pd.Index[Any]"
    film: Ints
    """By batch. Here and below, -1 is none."""
    film_change: Ints
    """Minutes, by the film before and after."""
    opening_film: Ints
    """By extruder, as are `opening_batch` and `machines`."""
    opening_batch: Ints
    machines: tuple[Machine | None, ...]
    product_film: Ints
    width: Floats
    grammage: Floats
    layouts: tuple[tuple[int, ...], ...]
    """By batch: the product of each lane, or nothing for a listed batch."""
    orders: pd.DataFrame
    """row, product, day, tier, and in ticks amount and tolerated, of the orders that fall due."""
    fixed: Ints
    """The day, the batch and the minutes of each fixed run."""

    @property
    def per_lateness(self) -> int:
        """What one unit of priority 1 counts for each day that it is late."""
        return self.per_unit * self.per_priority

    @property
    def order_matters(self) -> bool:
        """Whether a run's changeover or minimum can depend on the run before it."""
        goes_on = len(self.days) > 1 or bool((self.opening_batch >= 0).any())
        return (self.carry_over and goes_on) or bool(self.film_change.any())

    @classmethod
    def of(cls, plant: Plant) -> Self:
        tables = every_table(plant)
        products, lanes, orders, calendar, *_ = tables.values()
        batches = lanes.drop_duplicates("batch")
        names, batch_names = pd.Index(products["product"]), pd.Index(batches["batch"])
        extruders = pd.Index(calendar["extruder"].unique())
        days = pd.Index(calendar["date"].unique()).sort_values()
        ticks, per_unit = _in_ticks(plant)

        available = np.zeros((len(extruders), len(days)), dtype=np.int64)
        working = _among(extruders, calendar["extruder"]), days.searchsorted(calendar["date"])
        np.add.at(available, working, calendar["minutes"].to_numpy(dtype=np.int64))
        rate = np.zeros((len(names), len(batches)), dtype=object)
        lane_at = _among(names, lanes["product"]), _among(batch_names, lanes["batch"])
        np.add.at(rate, lane_at, ticks.pop("rate"))
        demand, sales = np.zeros((2, len(names), len(days)), dtype=object)
        # A date that the calendar skips counts as the working day before it.
        day_before = days.searchsorted(orders["date"], side="right") - 1
        due = _among(names, orders["product"]), np.maximum(day_before, 0)
        in_time = (orders["date"] <= days[-1]).to_numpy()
        amounts = ticks.pop("demand") * in_time
        np.add.at(demand, due, amounts)
        share = Fraction(f"{plant.tolerance:.9f}") / 100
        base = np.maximum(ticks.pop("tolerance_base"), amounts)
        book = pd.DataFrame(
            {
                "row": orders.index,
                "product": due[0],
                "day": due[1],
                "amount": amounts,
                "tolerated": np.minimum(base * share.numerator // share.denominator, amounts),
                "priority": orders.get("priority", 1.0),
            }
        )[amounts > 0].reset_index(drop=True)
        tiers, fixed = tiers_of(book, *demand.shape), tables["fixed_runs"]
        np.add.at(sales, due, ticks.pop("outlet_sales") * (in_time & (day_before >= 0)))

        most_made = (rate.sum() + _fastest_layout(plant, per_unit)) * int(available.sum())
        films = films_of(tables)
        product_film = film_numbers(films, products.get("film", [""] * len(names)))
        batch_film = product_film[_among(names, batches["product"])]
        opening = tables["extruders"].set_index("extruder").reindex(extruders)
        opening_batch = _among(batch_names, opening["opening_batch"])
        opening_film = film_numbers(films, opening["opening_film"].fillna(""))
        plenty = most_made + ticks["opening_outlet"].sum() + ticks["opening_stock"].sum() + 1
        largest = (plenty * len(names) + demand.sum() + sales.sum()) * len(days)
        dtype = np.int64 if largest * tiers.weights.max() < INT64_ROOM else object
        held: dict[str, Any] = {
            name: np.minimum(each, plenty).astype(dtype) for name, each in ticks.items()
        }
        totals = held.pop("totals").tolist()
        # A store that opens overfull may stay as full.
        for at, store in enumerate(("outlet", "stock")):
            held[f"{store}_limit"] = np.maximum(held[f"{store}_limit"], held[f"opening_{store}"])
            totals[at] = max(totals[at], int(held[f"opening_{store}"].sum()))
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
            tiers=tiers.demand.astype(dtype),
            weights=tiers.weights.astype(dtype),
            per_priority=tiers.per_priority,
            outlet_total=totals[0],
            stock_total=totals[1],
            plenty=plenty,
            per_unit=per_unit,
            unit=plant.unit,
            aim=plant.aim,
            carry_over=plant.carry_over,
            films=films,
            film=batch_film,
            film_change=film_change_minutes(tables, films),
            opening_film=np.where(
                opening_film < 0, np.append(batch_film, -1)[opening_batch], opening_film
            ),
            opening_batch=opening_batch,
            machines=tuple(_machine(row, products) for row in opening.to_dict("records")),
            product_film=product_film,
            width=np.array(products.get("width", []), dtype=float),
            grammage=np.array(products.get("grammage", []), dtype=float),
            layouts=((),) * len(batch_names),
            orders=book.drop(columns="priority").assign(tier=tiers.of_order),
            fixed=np.column_stack(
                [_among(days, fixed["date"]), _among(batch_names, fixed["batch"]), fixed["minutes"]]
            ).astype(np.int64),
            **held,
        )


def in_units(plant: ScaledPlant, ticks: Ints, *, up: bool = False) -> Ints:
    """For a plant's tables. Amounts without an end of decimals are rounded to the gram."""
    step, ticks = plant.per_unit // 10**SHOWN_DECIMALS, ticks.astype(object)
    is_exact = ticks * 10**DECIMALS % plant.per_unit == 0
    rounded = (-(-ticks // step) if up else ticks // step) * step
    return (np.where(is_exact, ticks, rounded) / plant.per_unit).astype(float)


def _machine(row: dict[Any, Any], products: pd.DataFrame) -> Machine | None:
    if pd.isna(row["max_width"]) or not (figures := extruder_in(row)).sets_rates:
        return None
    usable = np.flatnonzero(obstacles(products, figures) == "")
    return Machine(figures, int(row["changeover"]), max(int(row["min_run"]), 1), usable)


def _fastest_layout(plant: Plant, per_unit: int) -> int:
    """More ticks than any layout makes in a minute."""
    tables = every_table(plant)
    if not sets_rates(tables):
        return 0
    extruders, heaviest = tables["extruders"], np.nan_to_num(tables["products"]["grammage"].max())
    hauled = extruders["max_width"] * heaviest * extruders["speed"] * 60 / 1000
    grams = math.ceil(np.nanmax(np.fmin(extruders["throughput"] * 1000, hauled))) + 1
    digits, decimals = rate_digits(np.array([grams], dtype=object), plant.unit)
    return (digits[0] + 1) * per_unit // 10**decimals


def _among(names: "pd.Index[Any]", cells: "pd.Series[Any]") -> Ints:
    return names.get_indexer(pd.Index(cells))


def _in_ticks(plant: Plant) -> tuple[dict[str, Ints], int]:
    """Every column of quantities, with infinity for no limit, and the ticks in one unit."""
    products, lanes, orders, *_ = every_table(plant).values()
    given = {
        **{name: products[name].to_numpy() for name in PRODUCTS.within([]).names[1:]},
        "tolerance_base": orders.get("tolerance_base", orders["demand"]).fillna(0).to_numpy(),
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
    if plant.tolerance:
        percent = Decimals.of(np.array([plant.tolerance], dtype=float), round_up=False)
        ordered = max(decimals[name].places() for name in ("demand", "tolerance_base"))
        places = max(places, ordered + percent.places() + 2)
    step, ticks = MINUTES_IN[plant.rate_per], {}
    if sets_rates(every_table(plant)):
        # A layout's rates are per hour, whatever those of listed batches are.
        step, places = MINUTES_IN["hour"], max(places, rate_digits(np.zeros(0), plant.unit)[1])
    for name, each in decimals.items():
        whole = each.shifted(places, object) * (
            step // MINUTES_IN[plant.rate_per] if name == "rate" else step
        )
        ticks[name] = np.where(np.isnan(given[name]), np.inf, whole)
    return ticks, 10**places * step
