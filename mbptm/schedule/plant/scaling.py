"""The steps by which a plant's tables become the arrays of a `ScaledPlant`."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import INT64_ROOM, Floats, Ints
from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.lanes.tube import most_grams_an_hour
from mbptm.schedule.plant.book import OrderBook
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.goods import Finishing, Stores, with_room_for_arrivals
from mbptm.schedule.plant.machines import extruder_in, film_numbers, films_of
from mbptm.schedule.plant.routes import Routes, waits_at_a_centre
from mbptm.schedule.plant.setups import (
    Changing,
    Machine,
    Setup,
    Sizes,
    tube_of,
)
from mbptm.schedule.plant.shifts import Shifts, is_round_the_clock
from mbptm.schedule.plant.tables import Tables
from mbptm.schedule.plant.ticks import good_shares
from mbptm.schedule.rules.centres import days_to_stock
from mbptm.schedule.rules.changeovers import NO_WEB, STEPS_A_MINUTE, STEPS_A_MM
from mbptm.schedule.rules.clock import Clock
from mbptm.schedule.rules.totals import Goods


class Names(NamedTuple):
    """The names that a plant's positions stand for."""

    products: "pd.Index[Any]"
    extruders: "pd.Index[Any]"
    days: "pd.Index[Any]"
    films: "pd.Index[Any]"

    @classmethod
    def of(cls, tables: Tables) -> Self:
        """Returns the names in a plant's tables. Days are in their order."""
        calendar = tables["calendar"]
        return cls(
            products=pd.Index(tables["products"]["product"]),
            extruders=pd.Index(calendar["extruder"].unique()),
            days=pd.Index(calendar["date"].unique()).sort_values(),
            films=films_of(tables),
        )


class Equipment(NamedTuple):
    """What the extruders can run, and how fast. Most fields are those of `ScaledPlant`."""

    extruder_rows: pd.DataFrame
    """Each extruder's row of the extruders table, which is empty if it has none."""
    product_film: Ints
    width: Floats
    grammage: Floats
    machines: tuple[Machine | None, ...]
    listed: dict[str, Setup]
    top_rates: Ints


class GoodsAndStores(NamedTuple):
    """What leaves and enters the stores whatever runs. The fields are those of `ScaledPlant`."""

    book: OrderBook
    sales: Ints
    arrivals: Ints
    stores: Stores


def positions_among(names: "pd.Index[Any]", cells: Iterable[Any]) -> Ints:
    """Returns where each cell stands among the names."""
    return names.get_indexer(pd.Index(list(cells)))


def clocks_of(
    calendar: pd.DataFrame,
    names: Names,
    shifts: dict[tuple[str, pd.Timestamp], Shifts],
    carry_over: bool,
) -> tuple[Clock, ...]:
    """Returns each extruder's working minutes, and which of its days join the next."""
    available = np.zeros((len(names.extruders), len(names.days)), dtype=np.int64)
    extruders = positions_among(names.extruders, calendar["extruder"])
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


def equipment_of(plant: Plant, names: Names, ticks: dict[str, Ints], per_unit: int) -> Equipment:
    """Returns the extruders' machines and listed batches, with their rates in ticks a minute."""
    tables = all_tables(plant)
    products = tables["products"]
    product_film = film_numbers(names.films, products.get("film", [""] * len(products)))
    measures = products.reindex(columns=["width", "grammage"]).astype(float)
    width = measures["width"].to_numpy()
    grammage = measures["grammage"].to_numpy()
    width_steps = np.rint(np.nan_to_num(width, nan=NO_WEB) * STEPS_A_MM).astype(np.int64)
    sizes = Sizes(width_steps.tolist(), ticks["min_lot"].tolist())
    rows = tables["extruders"].set_index("extruder").reindex(names.extruders)
    machines = _machines(rows, products, product_film, sizes, plant.unit, per_unit)
    trims = rows["trim"].fillna(0).tolist()
    listed = {
        batch: sizes.completed(setup, trims[setup.extruder])
        for batch, setup in _listed(tables["batches"], ticks["rate"], names, product_film).items()
    }
    top_rates = _top_rates(machines, listed.values(), grammage)
    return Equipment(rows, product_film, width, grammage, machines, listed, top_rates)


def _machines(
    rows: pd.DataFrame,
    products: pd.DataFrame,
    product_film: Ints,
    sizes: Sizes,
    unit: str,
    per_unit: int,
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
                sizes=sizes,
                unit=unit,
                per_unit=per_unit,
            )
    return tuple(machines)


def _listed(
    lanes: pd.DataFrame, lane_rates: Ints, names: Names, product_film: Ints
) -> dict[str, Setup]:
    """Returns the setup of each batch in the table of lanes, by its name."""
    lane_products = positions_among(names.products, lanes["product"])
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


def changing_of(equipment: Equipment, unit: str, per_unit: int) -> tuple[Changing, ...]:
    """Returns what changeovers cost each extruder. Amounts without a unit are taken as kg."""
    columns = ["widening", "narrowing", "changeover_scrap"]
    figures = equipment.extruder_rows.reindex(columns=columns).astype(float).fillna(0)
    units_a_kg = Fraction(GRAMS["kg"]) / Fraction(str(GRAMS.get(unit, GRAMS["kg"])))
    return tuple(
        Changing(
            widening=round(widening * STEPS_A_MINUTE),
            narrowing=round(narrowing * STEPS_A_MINUTE),
            scrap=Fraction(f"{scrap:.9f}") * units_a_kg * per_unit / MINUTES_IN["hour"],
        )
        for widening, narrowing, scrap in figures.itertuples(index=False)
    )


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


def orders_in_ticks(plant: Plant, ticks: dict[str, Ints], names: Names) -> pd.DataFrame:
    """Returns the rows that are not set aside, with their due day and their amounts in ticks."""
    table = all_tables(plant)["orders"]
    share = Fraction(f"{plant.tolerance:.9f}") / 100
    whole_order = np.maximum(ticks["tolerance_base"], ticks["demand"])
    tolerated = whole_order * share.numerator // share.denominator
    orders = pd.DataFrame(
        {
            "product": positions_among(names.products, table["product"]),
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


def plenty_of(ticks: dict[str, Ints], top_rates: Ints, clocks: tuple[Clock, ...]) -> int:
    """Returns more ticks than the plant can ever hold."""
    minutes = sum(int(clock.starts[-1]) for clock in clocks)
    most_made = (ticks["rate"].sum() + top_rates.max()) * minutes
    opening = ticks["opening_outlet"].sum() + ticks["opening_stock"].sum()
    arriving = ticks["amount"].sum()
    return most_made + opening + arriving + 1


def number_type(
    plant: Plant, names: Names, equipment: Equipment, orders: pd.DataFrame, plenty: int
) -> type:
    """Returns int64 if no amount of a schedule can overflow it, and else Python's own numbers."""
    asked_for = orders["amount"].sum() + orders["sales"].sum()
    lane_counts = [len(setup.products) for setup in equipment.listed.values()]
    lane_counts += [machine.tube.most_lanes for machine in filter(None, equipment.machines)]
    # A product without a limit has `plenty` for it, and the room of a setup's lanes is added up.
    all_lanes = plenty * max(lane_counts, default=1) + asked_for
    all_days = (plenty + asked_for) * len(names.days)
    _, all_parts = good_shares(plant)
    largest_in_parts = (plenty + asked_for) * all_parts
    largest = max(all_lanes, all_days, largest_in_parts)
    return np.int64 if largest < INT64_ROOM else object


def goods_and_stores(
    tables: Tables,
    names: Names,
    ticks: dict[str, Ints],
    orders: pd.DataFrame,
    plenty: int,
    dtype: type,
) -> GoodsAndStores:
    """Returns the orders, sales, arrivals and stores as arrays of this type of number."""
    book = OrderBook.of(orders[orders["amount"] > 0], len(names.products), len(names.days), dtype)
    sales = _sales(orders, names, dtype)
    arrivals = _arrivals(tables["arrivals"], ticks["amount"].astype(dtype), names)
    demand = book.tiers.sum(axis=0)
    without_runs = Goods(arrivals.T, demand.T, sales.T, Stores.of(ticks, plenty, dtype))
    return GoodsAndStores(book, sales, arrivals, with_room_for_arrivals(without_runs))


def _sales(orders: pd.DataFrame, names: Names, dtype: type) -> Ints:
    """Returns the outlet sales by product and day. Those before the first day are over."""
    sales: Ints = np.zeros((len(names.products), len(names.days)), dtype)
    coming = orders[orders["due"] >= 0]
    np.add.at(sales, (coming["product"], coming["due"]), coming["sales"].to_numpy(dtype))
    return sales


def _arrivals(table: pd.DataFrame, amounts: Ints, names: Names) -> Ints:
    """Returns the goods that arrive in stock by product and day, but none after the last day.

    A date that the calendar skips counts as the working day after it.
    """
    amounts = np.where(waits_at_a_centre(table), 0, amounts).astype(amounts.dtype)
    products = positions_among(names.products, table["product"])
    days = names.days.searchsorted(table["date"])
    with_day_after = np.zeros((len(names.products), len(names.days) + 1), amounts.dtype)
    np.add.at(with_day_after, (products, days), amounts)
    return with_day_after[:, :-1]


def finishing_of(plant: Plant, routes: Routes, dtype: type) -> Finishing:
    """Returns each product's lead days and share of good output. Without columns, none is lost."""
    products = all_tables(plant)["products"]
    lead_days = products.get("lead_days", pd.Series(0, products.index)).to_numpy(np.int64)
    lead_days = days_to_stock(lead_days, routes.step_counts)
    good_parts, all_parts = good_shares(plant)
    return Finishing(lead_days, good_parts.astype(dtype), np.full(len(products), all_parts, dtype))
