"""A plant as arrays of whole numbers. Quantities are in ticks, as for one batch."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import INT64_ROOM, Flags, Floats, Ints
from mbptm.lanes.tube import top_grams
from mbptm.schedule.plant.book import Book, whole_weights
from mbptm.schedule.plant.data import Plant, every_table
from mbptm.schedule.plant.goods import Finishing, Stores, with_room_for_arrivals
from mbptm.schedule.plant.machines import extruder_in, film_change_minutes, film_numbers, films_of
from mbptm.schedule.plant.setups import (
    NO_FILM,
    Machine,
    Mounted,
    Setup,
    is_layout_name,
    lanes_named,
    tube_of,
)
from mbptm.schedule.plant.shifts import Shifts, is_round_the_clock, shifts_of
from mbptm.schedule.plant.ticks import good_shares, in_ticks
from mbptm.schedule.rules.clock import Clock
from mbptm.schedule.rules.finishing import output_for, ready_day
from mbptm.schedule.rules.goals import goals_of
from mbptm.schedule.rules.output import wanted_goods
from mbptm.schedule.rules.totals import Goods


class Run(NamedTuple):
    """What an extruder does with one setup on one day."""

    day: int
    setup: Setup
    minutes: int
    changeover: int = 0
    """The minutes of its changeover that fall on this day."""


@dataclass(frozen=True)
class ScaledPlant:
    """Products, extruders, days and films go by their positions in the indexes of their names."""

    products: "pd.Index[Any]"
    extruders: "pd.Index[Any]"
    days: "pd.Index[Any]"
    films: "pd.Index[Any]"
    unit: str
    per_unit: int
    """The ticks in one unit."""
    aim: str
    carry_over: bool
    shifts: dict[tuple[str, pd.Timestamp], Shifts]
    clocks: tuple[Clock, ...]
    """By extruder, as are `machines` and `openings`."""
    machines: tuple[Machine | None, ...]
    openings: tuple[Mounted, ...]
    listed: dict[str, Setup]
    fixed: tuple[Run, ...]
    """The locked runs, in the order of their table."""
    film_change: Ints
    """The minutes by the film before and after. The last row and column are for no film."""
    product_film: Ints
    width: Floats
    """By product, in mm, as is `grammage` in g/m². Both are NaN where they are not known."""
    grammage: Floats
    top_rates: Ints
    """By extruder and product: ticks a minute that no setup exceeds."""
    book: Book
    sales: Ints
    """What the outlets can sell, by product and day."""
    arrivals: Ints
    """What is already extruded and enters the stock, by product and day."""
    finishing: Finishing
    stores: Stores

    @cached_property
    def goals(self) -> tuple[str, ...]:
        """The names of the scores that its aim asks for, in their order."""
        return goals_of(self.aim, has_min_stock=bool(self.stores.min_stock.any()))

    @property
    def has_finishing(self) -> bool:
        """Says whether what enters the stock on a day can differ from what is extruded on it."""
        lead_days, good_parts, all_parts = self.finishing
        return bool(lead_days.any() or (good_parts < all_parts).any() or self.arrivals.any())

    @cached_property
    def ready_days(self) -> Ints:
        """By product and day: the day on which that day's output enters the stock."""
        days: Ints = ready_day(np.arange(len(self.days))[:, None], self.finishing)
        return days.T

    @cached_property
    def is_ready_in_time(self) -> Flags:
        """By product and day: whether that day's output enters the stock by the last day."""
        return self.ready_days < len(self.days)

    @cached_property
    def demand(self) -> Ints:
        """By product and day. The first day's includes what is overdue from the start."""
        return self.book.tiers.sum(axis=0)

    @cached_property
    def available(self) -> Ints:
        """The minutes by extruder and day."""
        return np.array([clock.available for clock in self.clocks])

    @cached_property
    def wanted(self) -> Ints:
        """The output that each product needs in all, waste included."""
        demand, sales = self.demand.sum(axis=1), self.sales.sum(axis=1)
        goods = wanted_goods(demand, sales, self.arrivals.sum(axis=1), self.stores)
        return output_for(goods, self.finishing)

    @cached_property
    def mean_top_rate(self) -> Fraction:
        """The mean of the ticks a minute that each extruder makes at best."""
        tops = self.top_rates.max(axis=1).tolist()
        for setup in self.listed.values():
            tops[setup.extruder] = max(tops[setup.extruder], sum(setup.rates))
        working = [top for top in tops if top] or [1]
        return Fraction(sum(working), len(working))

    @cached_property
    def has_stores(self) -> Flags:
        """Says for each product whether a limit, a total or its outlets can make any difference."""
        is_limited = self.stores.stock_limit < self.stores.plenty
        return self.stores.has_totals | is_limited | self.sales.any(axis=1).astype(bool)

    @property
    def per_lateness(self) -> int:
        """What one unit of priority 1 counts for each day that it is late."""
        return self.per_unit * self.book.per_priority

    @cached_property
    def listed_layouts(self) -> dict[tuple[int, tuple[int, ...]], Setup]:
        """The layouts that a lock has listed as batches, by their extruder and lanes."""
        names = self.products.tolist()
        return {
            (setup.extruder, tuple(sorted(setup.products))): setup
            for name, setup in self.listed.items()
            if is_layout_name(
                name, self.extruders[setup.extruder], [names[lane] for lane in setup.products]
            )
        }

    def layout(self, extruder: int, products: Iterable[int]) -> Setup | None:
        """Returns the setup with a lane for each of the products, or None if they do not fit."""
        lanes = tuple(sorted(products))
        machine = self.machines[extruder]
        listed = self.listed_layouts.get((extruder, lanes))
        return machine.layout(lanes) if machine and not listed else listed

    @classmethod
    def of(cls, plant: Plant) -> Self:
        """Returns the plant as numbers."""
        tables = every_table(plant)
        products, calendar = tables["products"], tables["calendar"]
        names = pd.Index(products["product"])
        extruders = pd.Index(calendar["extruder"].unique())
        days = pd.Index(calendar["date"].unique()).sort_values()
        films = films_of(tables)
        ticks, per_unit = in_ticks(plant)
        shifts = shifts_of(calendar)
        clocks = _clocks(calendar, extruders, days, shifts, plant.carry_over)
        product_film = film_numbers(films, products.get("film", [""] * len(names)))
        extruder_rows = tables["extruders"].set_index("extruder").reindex(extruders)
        machines = _machines(extruder_rows, products, product_film, plant.unit, per_unit)
        listed = _listed(tables["batches"], ticks["rate"], names, extruders, product_film)
        sizes = products.reindex(columns=["width", "grammage"]).astype(float)
        top_rates = _top_rates(machines, listed.values(), sizes["grammage"].to_numpy())

        minutes = sum(int(clock.starts[-1]) for clock in clocks)
        opening = (
            ticks["opening_outlet"].sum() + ticks["opening_stock"].sum() + ticks["amount"].sum()
        )
        plenty = (ticks["rate"].sum() + top_rates.max()) * minutes + opening + 1
        orders = _orders(plant, ticks, names, days)
        asked = orders["amount"].sum() + orders["sales"].sum()
        largest = (plenty * len(names) + asked) * len(days)
        heaviest = whole_weights(orders["priority"])[0].max(initial=1)
        in_parts = (plenty + asked) * good_shares(plant)[1]
        dtype = np.int64 if max(largest * heaviest, in_parts) < INT64_ROOM else object
        sales = np.zeros((len(names), len(days)), dtype)
        selling = orders[orders["due"] >= 0]
        np.add.at(sales, (selling["product"], selling["due"]), selling["sales"].to_numpy(dtype))
        book = Book.of(orders[orders["amount"] > 0], len(names), len(days), dtype)
        arrivals = _arrivals(tables["arrivals"], ticks["amount"].astype(dtype), names, days)
        stores = Stores.of(ticks, plenty, dtype)
        without_runs = Goods(arrivals.T, book.tiers.sum(axis=0).T, sales.T, stores)

        fixed = tables["fixed_runs"]
        fixed_days = _among(days, fixed["date"]).tolist()
        unopened = cls(
            products=names,
            extruders=extruders,
            days=days,
            films=films,
            unit=plant.unit,
            per_unit=per_unit,
            aim=plant.aim,
            carry_over=plant.carry_over,
            shifts=shifts,
            clocks=clocks,
            machines=machines,
            openings=(),
            listed=listed,
            fixed=tuple(
                Run(day, listed[batch], int(length))
                for day, batch, length in zip(
                    fixed_days, fixed["batch"], fixed["minutes"], strict=True
                )
            ),
            film_change=film_change_minutes(tables, films),
            product_film=product_film,
            width=sizes["width"].to_numpy(),
            grammage=sizes["grammage"].to_numpy(),
            top_rates=top_rates.astype(dtype),
            book=book,
            sales=sales,
            arrivals=arrivals,
            finishing=_finishing(plant, dtype),
            stores=with_room_for_arrivals(without_runs),
        )
        return replace(unopened, openings=_openings(unopened, extruder_rows))


def _among(names: "pd.Index[Any]", cells: Iterable[Any]) -> Ints:
    return names.get_indexer(pd.Index(list(cells)))


def _clocks(
    calendar: pd.DataFrame,
    extruders: "pd.Index[Any]",
    days: "pd.Index[Any]",
    shifts: dict[tuple[str, pd.Timestamp], Shifts],
    carry_over: bool,
) -> tuple[Clock, ...]:
    available = np.zeros((len(extruders), len(days)), dtype=np.int64)
    working = _among(extruders, calendar["extruder"]), days.searchsorted(calendar["date"])
    np.add.at(available, working, calendar["minutes"].to_numpy(dtype=np.int64))
    dates, clocks = days.tolist(), []
    for name, minutes in zip(extruders, available, strict=True):
        own = [shifts.get((name, date)) for date in dates]
        joins = map(is_round_the_clock, pairwise(own), pairwise(dates), pairwise(minutes.tolist()))
        clocks.append(Clock.of(minutes, np.array([*joins, False]) & carry_over))
    return tuple(clocks)


def _machines(
    rows: pd.DataFrame, products: pd.DataFrame, product_film: Ints, unit: str, per_unit: int
) -> tuple[Machine | None, ...]:
    machines: list[Machine | None] = [None] * len(rows)
    for extruder, row in enumerate(rows.to_dict("records")):
        if pd.isna(row["max_width"]) or not (figures := extruder_in(row)).sets_rates:
            continue
        usable, tube = tube_of(figures, products)
        if tube:
            changeover, min_run = int(row["changeover"]), max(int(row["min_run"]), 1)
            machines[extruder] = Machine(
                extruder, figures, changeover, min_run, usable, tube, product_film, unit, per_unit
            )
    return tuple(machines)


def _listed(
    lanes: pd.DataFrame,
    rates: Ints,
    products: "pd.Index[Any]",
    extruders: "pd.Index[Any]",
    product_film: Ints,
) -> dict[str, Setup]:
    product = _among(products, lanes["product"])
    rows_of = lanes.groupby("batch", sort=False).indices
    listed = {}
    for first in lanes.drop_duplicates("batch").to_dict("records"):
        rows = rows_of[first["batch"]]
        listed[first["batch"]] = Setup(
            extruder=extruders.tolist().index(first["extruder"]),
            products=tuple(product[rows].tolist()),
            rates=tuple(rates[rows].tolist()),
            film=int(product_film[product[rows[0]]]),
            changeover=int(first["changeover"]),
            min_run=max(int(first["min_run"]), 1),
            listed=first["batch"],
        )
    return listed


def _top_rates(
    machines: tuple[Machine | None, ...], listed: Iterable[Setup], grammage: Floats
) -> Ints:
    rates = np.zeros((len(machines), len(grammage)), dtype=object)
    for machine in filter(None, machines):
        grammages, which = np.unique(np.nan_to_num(grammage[machine.products]), return_inverse=True)
        grams = np.array([top_grams(machine.figures, each) for each in grammages], dtype=object)
        rates[machine.extruder, machine.products] = machine.in_ticks(grams)[which]
    for setup in listed:
        own = np.zeros(len(grammage), dtype=object)
        np.add.at(own, list(setup.products), np.array(setup.rates, dtype=object))
        rates[setup.extruder] = np.maximum(rates[setup.extruder], own)
    return rates


def _orders(
    plant: Plant, ticks: dict[str, Ints], products: "pd.Index[Any]", days: "pd.Index[Any]"
) -> pd.DataFrame:
    """Returns the rows that are not set aside, with their due day and their amounts in ticks."""
    given = every_table(plant)["orders"]
    share = Fraction(f"{plant.tolerance:.9f}") / 100
    whole_order = np.maximum(ticks["tolerance_base"], ticks["demand"])
    tolerated = whole_order * share.numerator // share.denominator
    orders = pd.DataFrame(
        {
            "product": _among(products, given["product"]),
            "date": given["date"],
            # A date that the calendar skips counts as the working day before it.
            "due": days.searchsorted(given["date"], side="right") - 1,
            "priority": given.get("priority", 1.0),
            "amount": ticks["demand"],
            "tolerated": np.minimum(tolerated, ticks["demand"]),
            "sales": ticks["outlet_sales"],
        }
    )
    return orders[orders["date"] <= days[-1]]


def _finishing(plant: Plant, dtype: type) -> Finishing:
    products = every_table(plant)["products"]
    lead_days = products.get("lead_days", pd.Series(0, products.index)).to_numpy(np.int64)
    good_parts, all_parts = good_shares(plant)
    return Finishing(lead_days, good_parts.astype(dtype), np.full(len(products), all_parts, dtype))


def _arrivals(
    table: pd.DataFrame, amounts: Ints, products: "pd.Index[Any]", days: "pd.Index[Any]"
) -> Ints:
    """A date that the calendar skips counts as the working day after it."""
    by_day = np.zeros((len(products), len(days) + 1), amounts.dtype)
    np.add.at(
        by_day, (_among(products, table["product"]), days.searchsorted(table["date"])), amounts
    )
    return by_day[:, :-1]


def _openings(plant: ScaledPlant, rows: pd.DataFrame) -> tuple[Mounted, ...]:
    """An opening layout that no longer fits its extruder cannot go on, and counts for nothing."""
    films = film_numbers(plant.films, rows["opening_film"].fillna("")).tolist()
    unfinished = rows.reindex(columns=["opening_changeover"]).fillna(0)["opening_changeover"]
    openings = []
    for extruder, (name, batch) in enumerate(rows["opening_batch"].fillna("").items()):
        setup = plant.listed.get(batch)
        if not setup and (lanes := lanes_named(batch, str(name), plant.products)):
            setup = plant.layout(extruder, _among(plant.products, lanes).tolist())
        film = setup.film if setup and films[extruder] == NO_FILM else films[extruder]
        openings.append(Mounted(setup, film, int(unfinished.iloc[extruder])))
    return tuple(openings)
