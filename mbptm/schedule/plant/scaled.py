"""A plant as arrays of whole numbers. Quantities are in ticks, as for one batch."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.plant import openings, scaling
from mbptm.schedule.plant.book import OrderBook
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.goods import Finishing, Stores
from mbptm.schedule.plant.machines import film_change_minutes
from mbptm.schedule.plant.narrowing import narrowed
from mbptm.schedule.plant.relations import LARGE_PRODUCT_DAYS
from mbptm.schedule.plant.routes import Routes
from mbptm.schedule.plant.setups import (
    Changing,
    Machine,
    Mounted,
    Run,
    Setup,
)
from mbptm.schedule.plant.shifts import Shifts, shifts_of
from mbptm.schedule.plant.ticks import in_ticks
from mbptm.schedule.rules.clock import Clock
from mbptm.schedule.rules.finishing import good_output, output_for, ready_day
from mbptm.schedule.rules.goals import goals_of
from mbptm.schedule.rules.output import wanted_goods


@dataclass(frozen=True)
class ScaledPlant:
    """A plant in the form that the search, the rules and the audit work with.

    Products, extruders, days and films go by their positions in the four indexes of their names.
    Of a long list it has only the products that are planned, so a position is not a table's row.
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
    changing: tuple[Changing, ...]
    """Each extruder's width change and changeover scrap."""
    min_lot: Ints
    """The fewest ticks of each product that a run may make."""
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
    routes: Routes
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
        """The first day on which a day's output can enter the stock, by product and day."""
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
    def total_demand(self) -> Ints:
        """The ticks that fall due on all days together, by product."""
        return self.demand.sum(axis=1)

    @cached_property
    def available(self) -> Ints:
        """The working minutes, by extruder and day."""
        return np.array([clock.available for clock in self.clocks])

    @cached_property
    def coming(self) -> Ints:
        """The arrivals, with the goods of the film at the centres on their earliest day."""
        coming = self.arrivals.copy()
        for position, day in np.argwhere(self.routes.arriving > 0).tolist():
            step = self.routes.steps[position]
            if day + step.to_go < len(self.days):
                film = self.routes.arriving[position, day]
                goods = good_output(film, self.finishing.of(step.product))
                coming[step.product, day + step.to_go] += goods
        return coming

    @cached_property
    def wanted(self) -> Ints:
        """The ticks of output that each product needs over all days, waste included."""
        sales = self.sales.sum(axis=1)
        arrivals = self.coming.sum(axis=1)
        goods = wanted_goods(self.total_demand, sales, arrivals, self.stores)
        return output_for(goods, self.finishing)

    @cached_property
    def extruder_rates(self) -> list[int]:
        """The ticks a minute that each extruder makes at best, of all its lanes together."""
        tops: list[int] = self.top_rates.max(axis=1).tolist()
        for setup in self.listed.values():
            tops[setup.extruder] = max(tops[setup.extruder], sum(setup.rates))
        return tops

    @cached_property
    def mean_top_rate(self) -> Fraction:
        """The mean of the `extruder_rates`, of the extruders that can make anything."""
        working = [top for top in self.extruder_rates if top] or [1]
        return Fraction(sum(working), len(working))

    @cached_property
    def has_stores(self) -> Flags:
        """Says for each product whether a limit, a total or its outlets can make any difference."""
        is_limited = self.stores.stock_limit < self.stores.plenty
        is_sold_in_outlets = self.sales.any(axis=1).astype(bool)
        return self.stores.has_totals | is_limited | is_sold_in_outlets

    @cached_property
    def room_for_output(self) -> Ints:
        """Each product's stock limit, or plenty if its film can wait at a centre."""
        return np.where(self.routes.has_steps, self.stores.plenty, self.stores.stock_limit)

    @cached_property
    def equipment(self) -> list[list[Machine | Setup]]:
        """All that states a changeover and a minimum run, by extruder: its machine and batches."""
        equipment: list[list[Machine | Setup]] = [[*filter(None, [one])] for one in self.machines]
        for setup in self.listed.values():
            equipment[setup.extruder].append(setup)
        return equipment

    @property
    def is_large(self) -> bool:
        """Says whether a linear program of its flows would take too much time and memory."""
        return self.demand.size > LARGE_PRODUCT_DAYS

    @property
    def per_lateness(self) -> int:
        """What one unit of priority 1 counts for each day that it is late."""
        return self.per_unit * self.book.per_priority

    @property
    def has_firm_runs(self) -> bool:
        """Says whether every schedule must have some runs: locked ones, or ones under way."""
        return bool(self.fixed) or any(
            opening.min_run_left or opening.lot_left for opening in self.openings
        )

    @property
    def has_width_changes(self) -> bool:
        """Says whether another width of web can take any extruder time."""
        return any(changing.widening or changing.narrowing for changing in self.changing)

    def layout(self, extruder: int, products: Iterable[int]) -> Setup | None:
        """Returns the setup with a lane for each of the products, or None if they do not fit."""
        [layout] = self.layouts(extruder, [products])
        return layout

    def layouts(self, extruder: int, wanted: Sequence[Iterable[int]]) -> list[Setup | None]:
        """Returns the `layout` of each of many lists of products, which is much quicker at once."""
        machine = self.machines[extruder]
        return machine.layouts(wanted) if machine else [None] * len(wanted)

    @classmethod
    def of(cls, plant: Plant, running: Iterable[str] = ()) -> Self:
        """Returns the plant with positions for its names, and ticks for its quantities.

        `running` are the products of runs that are to be fitted into it.
        Raises `InputError` for a locked layout that does not fit its extruder.
        """
        plant = narrowed(plant, running)
        tables = all_tables(plant)
        names = scaling.Names.of(tables)
        ticks, per_unit = in_ticks(plant)
        shifts = shifts_of(tables["calendar"])
        clocks = scaling.clocks_of(tables["calendar"], names, shifts, plant.carry_over)
        equipment = scaling.equipment_of(plant, names, ticks, per_unit)
        orders = scaling.orders_in_ticks(plant, ticks, names)
        plenty = scaling.plenty_of(ticks, equipment.top_rates, clocks)
        dtype = scaling.number_type(plant, names, equipment, orders, plenty)
        goods = scaling.goods_and_stores(tables, names, ticks, orders, plenty, dtype)
        routes = Routes.of(tables, names.days, ticks, dtype)
        finishing = scaling.finishing_of(plant, routes, dtype)
        fixed = openings.fixed_runs(tables["fixed_runs"], names, equipment)
        mounted = openings.as_stated(names, equipment)
        mounted = openings.owing_what_fits(
            mounted, clocks, fixed, goods, finishing, carry_over=plant.carry_over
        )
        return cls(
            products=names.products,
            extruders=names.extruders,
            days=names.days,
            films=names.films,
            unit=plant.unit,
            per_unit=per_unit,
            aim=plant.aim,
            carry_over=plant.carry_over,
            shifts=shifts,
            clocks=tuple(map(openings.clock_from, mounted, clocks)),
            machines=equipment.machines,
            openings=mounted,
            listed=equipment.listed,
            fixed=fixed,
            film_change=film_change_minutes(tables, names.films),
            changing=scaling.changing_of(equipment, plant.unit, per_unit),
            min_lot=ticks["min_lot"],
            product_film=equipment.product_film,
            width=equipment.width,
            grammage=equipment.grammage,
            top_rates=equipment.top_rates.astype(dtype),
            book=goods.book,
            sales=goods.sales,
            arrivals=goods.arrivals,
            finishing=finishing,
            routes=routes,
            stores=goods.stores,
        )
