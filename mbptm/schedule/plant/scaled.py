"""A plant as arrays of whole numbers. Quantities are in ticks, as for one batch."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.plant import scaling
from mbptm.schedule.plant.book import OrderBook
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.goods import Finishing, Stores
from mbptm.schedule.plant.machines import film_change_minutes, film_numbers
from mbptm.schedule.plant.setups import (
    NO_FILM,
    Machine,
    Mounted,
    Setup,
    is_layout_name,
    lanes_named,
)
from mbptm.schedule.plant.shifts import Shifts, shifts_of
from mbptm.schedule.plant.ticks import in_ticks
from mbptm.schedule.rules.clock import Clock
from mbptm.schedule.rules.finishing import output_for, ready_day
from mbptm.schedule.rules.goals import goals_of
from mbptm.schedule.rules.output import wanted_goods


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
    book: OrderBook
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
        names = scaling.Names.of(tables)
        ticks, per_unit = in_ticks(plant)
        shifts = shifts_of(tables["calendar"])
        clocks = scaling.clocks_of(tables["calendar"], names, shifts, plant.carry_over)
        equipment = scaling.equipment_of(plant, names, ticks["rate"], per_unit)
        orders = scaling.orders_in_ticks(plant, ticks, names)
        plenty = scaling.plenty_of(ticks, equipment.top_rates, clocks)
        dtype = scaling.number_type(plant, names, orders, plenty)
        goods = scaling.goods_and_stores(tables, names, ticks, orders, plenty, dtype)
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
            finishing=scaling.finishing_of(plant, dtype),
            stores=goods.stores,
        )
        # An opening layout is found by `layout`, which needs the rest of the plant.
        return replace(unopened, openings=_openings(unopened, equipment.extruder_rows))


def _fixed_runs(
    table: pd.DataFrame, names: scaling.Names, listed: dict[str, Setup]
) -> tuple[Run, ...]:
    days = scaling.positions_among(names.days, table["date"]).tolist()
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
    return plant.layout(extruder, scaling.positions_among(plant.products, lanes).tolist())
