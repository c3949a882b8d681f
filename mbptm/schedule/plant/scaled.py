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
from mbptm.lanes.tube import most_grams_an_hour
from mbptm.schedule.plant.book import Book, whole_weights
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.goods import Finishing, Stores, with_room_for_arrivals
from mbptm.schedule.plant.machines import extruder_in, film_change_minutes, film_numbers, films_of
from mbptm.schedule.plant.relations import Tables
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
    """The minutes in which it makes film on this day."""
    changeover: int = 0
    """The minutes of its changeover that fall on this day."""


@dataclass(frozen=True)
class ScaledPlant:
    """A plant in the form that the search, the rules and the audit work with.

    Products, extruders, days and films go by their positions in the four indexes of their names.
    """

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
    """The times of day, by extruder's name and date, where the calendar gives them."""
    clocks: tuple[Clock, ...]
    """Each extruder's working minutes."""
    machines: tuple[Machine | None, ...]
    """What makes each extruder's layouts, or None for one that runs only listed batches."""
    openings: tuple[Mounted, ...]
    """What is on each extruder when the schedule starts."""
    listed: dict[str, Setup]
    """The listed batches, by their names."""
    fixed: tuple[Run, ...]
    """The locked runs, in the order of their table."""
    film_change: Ints
    """The minutes by the film before and after. The last row and column are for no film."""
    product_film: Ints
    """Each product's film, or `NO_FILM`."""
    width: Floats
    """Each product's width in mm, or NaN where it is not known."""
    grammage: Floats
    """Each product's grammage in g/m², or NaN where it is not known."""
    top_rates: Ints
    """The ticks a minute that no setup exceeds, by extruder and product."""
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
        """The day on which a day's output enters the stock, by product and day."""
        days: Ints = ready_day(np.arange(len(self.days))[:, None], self.finishing)
        return days.T

    @cached_property
    def is_ready_in_time(self) -> Flags:
        """Says, by product and day, whether that day's output enters the stock by the last day."""
        return self.ready_days < len(self.days)

    @cached_property
    def demand(self) -> Ints:
        """The ticks that fall due, by product and day. Day 0 has those overdue at the start too."""
        return self.book.tiers.sum(axis=0)

    @cached_property
    def available(self) -> Ints:
        """The working minutes, by extruder and day."""
        return np.array([clock.available for clock in self.clocks])

    @cached_property
    def wanted(self) -> Ints:
        """The ticks of output that each product needs over all days, waste included."""
        demand = self.demand.sum(axis=1)
        sales = self.sales.sum(axis=1)
        arrivals = self.arrivals.sum(axis=1)
        goods = wanted_goods(demand, sales, arrivals, self.stores)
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
        is_sold_in_outlets = self.sales.any(axis=1).astype(bool)
        return self.stores.has_totals | is_limited | is_sold_in_outlets

    @property
    def per_lateness(self) -> int:
        """What one unit of priority 1 counts for each day that it is late."""
        return self.per_unit * self.book.per_priority

    @cached_property
    def listed_layouts(self) -> dict[tuple[int, tuple[int, ...]], Setup]:
        """The layouts that a lock has listed as batches, by their extruder and lanes."""
        names = self.products.tolist()
        layouts = {}
        for batch, setup in self.listed.items():
            lanes = [names[lane] for lane in setup.products]
            if is_layout_name(batch, self.extruders[setup.extruder], lanes):
                layouts[setup.extruder, tuple(sorted(setup.products))] = setup
        return layouts

    def layout(self, extruder: int, products: Iterable[int]) -> Setup | None:
        """Returns the setup with a lane for each of the products, or None if they do not fit."""
        lanes = tuple(sorted(products))
        if listed := self.listed_layouts.get((extruder, lanes)):
            return listed
        machine = self.machines[extruder]
        return machine.layout(lanes) if machine else None

    @classmethod
    def of(cls, plant: Plant) -> Self:
        """Returns the plant with positions for its names, and ticks for its quantities."""
        tables = all_tables(plant)
        names = _Names.of(tables)
        ticks, per_unit = in_ticks(plant)
        shifts = shifts_of(tables["calendar"])
        clocks = _clocks(tables["calendar"], names, shifts, plant.carry_over)
        equipment = _equipment(plant, names, ticks["rate"], per_unit)
        orders = _orders(plant, ticks, names)
        plenty = _plenty(ticks, equipment.top_rates, clocks)
        dtype = _number_type(plant, names, orders, plenty)
        goods = _goods(tables, names, ticks, orders, plenty, dtype)
        unopened = cls(
            products=names.products,
            extruders=names.extruders,
            days=names.days,
            films=names.films,
            unit=plant.unit,
            per_unit=per_unit,
            aim=plant.aim,
            carry_over=plant.carry_over,
            shifts=shifts,
            clocks=clocks,
            machines=equipment.machines,
            openings=(),
            listed=equipment.listed,
            fixed=_fixed_runs(tables["fixed_runs"], names, equipment.listed),
            film_change=film_change_minutes(tables, names.films),
            product_film=equipment.product_film,
            width=equipment.width,
            grammage=equipment.grammage,
            top_rates=equipment.top_rates.astype(dtype),
            book=goods.book,
            sales=goods.sales,
            arrivals=goods.arrivals,
            finishing=_finishing(plant, dtype),
            stores=goods.stores,
        )
        # An opening layout is found by `layout`, which needs the rest of the plant.
        return replace(unopened, openings=_openings(unopened, equipment.extruder_rows))


class _Names(NamedTuple):
    """The names that a plant's positions stand for."""

    products: "pd.Index[Any]"
    extruders: "pd.Index[Any]"
    days: "pd.Index[Any]"
    films: "pd.Index[Any]"

    @classmethod
    def of(cls, tables: Tables) -> Self:
        calendar = tables["calendar"]
        return cls(
            products=pd.Index(tables["products"]["product"]),
            extruders=pd.Index(calendar["extruder"].unique()),
            days=pd.Index(calendar["date"].unique()).sort_values(),
            films=films_of(tables),
        )


class _Equipment(NamedTuple):
    """What the extruders can run, and how fast. Most fields are those of `ScaledPlant`."""

    extruder_rows: pd.DataFrame
    """Each extruder's row of the extruders table, which is empty if it has none."""
    product_film: Ints
    width: Floats
    grammage: Floats
    machines: tuple[Machine | None, ...]
    listed: dict[str, Setup]
    top_rates: Ints


class _GoodsAndStores(NamedTuple):
    """What leaves and enters the stores whatever runs. The fields are those of `ScaledPlant`."""

    book: Book
    sales: Ints
    arrivals: Ints
    stores: Stores


def _positions(names: "pd.Index[Any]", cells: Iterable[Any]) -> Ints:
    """Returns where each cell stands among the names."""
    return names.get_indexer(pd.Index(list(cells)))


def _clocks(
    calendar: pd.DataFrame,
    names: _Names,
    shifts: dict[tuple[str, pd.Timestamp], Shifts],
    carry_over: bool,
) -> tuple[Clock, ...]:
    available = np.zeros((len(names.extruders), len(names.days)), dtype=np.int64)
    extruders = _positions(names.extruders, calendar["extruder"])
    days = names.days.searchsorted(calendar["date"])
    np.add.at(available, (extruders, days), calendar["minutes"].to_numpy(dtype=np.int64))
    dates = names.days.tolist()
    clocks = []
    for name, minutes in zip(names.extruders, available, strict=True):
        daily_shifts = [shifts.get((name, date)) for date in dates]
        days_touch = map(
            is_round_the_clock, pairwise(daily_shifts), pairwise(dates), pairwise(minutes.tolist())
        )
        joins_next = np.array([*days_touch, False]) & carry_over
        clocks.append(Clock.of(minutes, joins_next))
    return tuple(clocks)


def _equipment(plant: Plant, names: _Names, lane_rates: Ints, per_unit: int) -> _Equipment:
    tables = all_tables(plant)
    products = tables["products"]
    product_film = film_numbers(names.films, products.get("film", [""] * len(products)))
    sizes = products.reindex(columns=["width", "grammage"]).astype(float)
    width = sizes["width"].to_numpy()
    grammage = sizes["grammage"].to_numpy()
    rows = tables["extruders"].set_index("extruder").reindex(names.extruders)
    machines = _machines(rows, products, product_film, plant.unit, per_unit)
    listed = _listed(tables["batches"], lane_rates, names, product_film)
    top_rates = _top_rates(machines, listed.values(), grammage)
    return _Equipment(rows, product_film, width, grammage, machines, listed, top_rates)


def _machines(
    rows: pd.DataFrame, products: pd.DataFrame, product_film: Ints, unit: str, per_unit: int
) -> tuple[Machine | None, ...]:
    """Returns a machine for each extruder that sets rates and can take a product, else None."""
    machines: list[Machine | None] = [None] * len(rows)
    for extruder, row in enumerate(rows.to_dict("records")):
        if pd.isna(row["max_width"]):
            continue
        figures = extruder_in(row)
        if not figures.sets_rates:
            continue
        usable, tube = tube_of(figures, products)
        if tube:
            machines[extruder] = Machine(
                extruder=extruder,
                figures=figures,
                changeover=int(row["changeover"]),
                min_run=max(int(row["min_run"]), 1),
                products=usable,
                tube=tube,
                product_film=product_film,
                unit=unit,
                per_unit=per_unit,
            )
    return tuple(machines)


def _listed(
    lanes: pd.DataFrame, lane_rates: Ints, names: _Names, product_film: Ints
) -> dict[str, Setup]:
    """Returns the setup of each batch in the table of lanes, by its name."""
    lane_products = _positions(names.products, lanes["product"])
    rows_of_batch = lanes.groupby("batch", sort=False).indices
    listed = {}
    for first_lane in lanes.drop_duplicates("batch").to_dict("records"):
        batch = first_lane["batch"]
        rows = rows_of_batch[batch]
        products = tuple(lane_products[rows].tolist())
        listed[batch] = Setup(
            extruder=names.extruders.tolist().index(first_lane["extruder"]),
            products=products,
            rates=tuple(lane_rates[rows].tolist()),
            film=int(product_film[products[0]]),
            changeover=int(first_lane["changeover"]),
            min_run=max(int(first_lane["min_run"]), 1),
            listed=batch,
        )
    return listed


def _top_rates(
    machines: tuple[Machine | None, ...], listed: Iterable[Setup], grammage: Floats
) -> Ints:
    """Returns the ticks a minute that no setup exceeds, by extruder and product."""
    rates = np.zeros((len(machines), len(grammage)), dtype=object)
    for machine in filter(None, machines):
        grammages = np.nan_to_num(grammage[machine.products])
        distinct, positions = np.unique(grammages, return_inverse=True)
        grams = np.array(
            [most_grams_an_hour(machine.figures, value) for value in distinct], dtype=object
        )
        rates[machine.extruder, machine.products] = machine.in_ticks(grams)[positions]
    for setup in listed:
        batch_rates = np.zeros(len(grammage), dtype=object)
        np.add.at(batch_rates, list(setup.products), np.array(setup.rates, dtype=object))
        rates[setup.extruder] = np.maximum(rates[setup.extruder], batch_rates)
    return rates


def _orders(plant: Plant, ticks: dict[str, Ints], names: _Names) -> pd.DataFrame:
    """Returns the rows that are not set aside, with their due day and their amounts in ticks."""
    table = all_tables(plant)["orders"]
    share = Fraction(f"{plant.tolerance:.9f}") / 100
    whole_order = np.maximum(ticks["tolerance_base"], ticks["demand"])
    tolerated = whole_order * share.numerator // share.denominator
    orders = pd.DataFrame(
        {
            "product": _positions(names.products, table["product"]),
            "date": table["date"],
            # A date that the calendar skips counts as the working day before it.
            "due": names.days.searchsorted(table["date"], side="right") - 1,
            "priority": table.get("priority", 1.0),
            "amount": ticks["demand"],
            "tolerated": np.minimum(tolerated, ticks["demand"]),
            "sales": ticks["outlet_sales"],
        }
    )
    return orders[orders["date"] <= names.days[-1]]


def _plenty(ticks: dict[str, Ints], top_rates: Ints, clocks: tuple[Clock, ...]) -> int:
    """Returns more ticks than the plant can ever hold."""
    minutes = sum(int(clock.starts[-1]) for clock in clocks)
    most_made = (ticks["rate"].sum() + top_rates.max()) * minutes
    opening = ticks["opening_outlet"].sum() + ticks["opening_stock"].sum()
    arriving = ticks["amount"].sum()
    return most_made + opening + arriving + 1


def _number_type(plant: Plant, names: _Names, orders: pd.DataFrame, plenty: int) -> type:
    """Returns int64 if no figure of a schedule can overflow it, and else Python's own numbers."""
    asked_for = orders["amount"].sum() + orders["sales"].sum()
    largest_sum = (plenty * len(names.products) + asked_for) * len(names.days)
    weights, _ = whole_weights(orders["priority"])
    largest_weighted = largest_sum * weights.max(initial=1)
    _, all_parts = good_shares(plant)
    largest_in_parts = (plenty + asked_for) * all_parts
    return np.int64 if max(largest_weighted, largest_in_parts) < INT64_ROOM else object


def _goods(
    tables: Tables,
    names: _Names,
    ticks: dict[str, Ints],
    orders: pd.DataFrame,
    plenty: int,
    dtype: type,
) -> _GoodsAndStores:
    book = Book.of(orders[orders["amount"] > 0], len(names.products), len(names.days), dtype)
    sales = _sales(orders, names, dtype)
    arrivals = _arrivals(tables["arrivals"], ticks["amount"].astype(dtype), names)
    demand = book.tiers.sum(axis=0)
    without_runs = Goods(arrivals.T, demand.T, sales.T, Stores.of(ticks, plenty, dtype))
    return _GoodsAndStores(book, sales, arrivals, with_room_for_arrivals(without_runs))


def _sales(orders: pd.DataFrame, names: _Names, dtype: type) -> Ints:
    """Returns the outlet sales by product and day. Those before the first day are over."""
    sales: Ints = np.zeros((len(names.products), len(names.days)), dtype)
    coming = orders[orders["due"] >= 0]
    np.add.at(sales, (coming["product"], coming["due"]), coming["sales"].to_numpy(dtype))
    return sales


def _arrivals(table: pd.DataFrame, amounts: Ints, names: _Names) -> Ints:
    """Returns the arrivals by product and day, without those after the last day.

    A date that the calendar skips counts as the working day after it.
    """
    products = _positions(names.products, table["product"])
    days = names.days.searchsorted(table["date"])
    with_day_after = np.zeros((len(names.products), len(names.days) + 1), amounts.dtype)
    np.add.at(with_day_after, (products, days), amounts)
    return with_day_after[:, :-1]


def _finishing(plant: Plant, dtype: type) -> Finishing:
    products = all_tables(plant)["products"]
    lead_days = products.get("lead_days", pd.Series(0, products.index)).to_numpy(np.int64)
    good_parts, all_parts = good_shares(plant)
    return Finishing(lead_days, good_parts.astype(dtype), np.full(len(products), all_parts, dtype))


def _fixed_runs(table: pd.DataFrame, names: _Names, listed: dict[str, Setup]) -> tuple[Run, ...]:
    days = _positions(names.days, table["date"]).tolist()
    rows = zip(days, table["batch"], table["minutes"], strict=True)
    return tuple(Run(day, listed[batch], int(minutes)) for day, batch, minutes in rows)


def _openings(plant: ScaledPlant, rows: pd.DataFrame) -> tuple[Mounted, ...]:
    """Returns what is on each extruder at the start, from its row of the extruders table."""
    films = film_numbers(plant.films, rows["opening_film"].fillna("")).tolist()
    unfinished = rows.reindex(columns=["opening_changeover"]).fillna(0)["opening_changeover"]
    openings = []
    for extruder, batch in enumerate(rows["opening_batch"].fillna("")):
        setup = _opening_setup(plant, extruder, batch)
        film = setup.film if setup and films[extruder] == NO_FILM else films[extruder]
        openings.append(Mounted(setup, film, int(unfinished.iloc[extruder])))
    return tuple(openings)


def _opening_setup(plant: ScaledPlant, extruder: int, batch: str) -> Setup | None:
    """Returns the listed batch or the layout of this name.

    An opening layout that no longer fits its extruder cannot go on, and counts for nothing.
    """
    if batch in plant.listed:
        return plant.listed[batch]
    lanes = lanes_named(batch, str(plant.extruders[extruder]), plant.products)
    if not lanes:
        return None
    return plant.layout(extruder, _positions(plant.products, lanes).tolist())
