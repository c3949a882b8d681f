"""Fills a chain from a plant and some runs, and reads its best runs out again."""

import mmap
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.lanes.tube import RATE_STEPS
from mbptm.schedule.aims import aim_of
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Run, Setup
from mbptm.schedule.result import Result, busy_minutes
from mbptm.schedule.rules.changeovers import STEPS_A_MM
from mbptm.schedule.rules.clock import minutes_on
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.annealing.compiling import layout_of
from mbptm.schedule.search.annealing.loading_centres import load_centres
from mbptm.schedule.search.annealing.ranks import least_weight
from mbptm.schedule.search.annealing.records import (
    EARLIER_RUNS,
    GATE,
    LANES,
    NO_KEY,
    OUTPUTS,
    SETUPS,
)

CHAIN = layout_of(records.Chain)
_DAY = attrgetter("day")
_UNLIMITED = 1e300
_KEY_BITS = 55
"""The bits of a product's key: so few that the keys of a layout's lanes add up within 64 bits."""

Fields = Any
"""A NumPy record, whose fields Python reads and writes by name."""


class LoadError(Exception):
    """The error for valid runs that a chain cannot hold."""


class Loaded(NamedTuple):
    """A chain, and what is needed to read it."""

    chain: Fields
    """An array of one `records.Chain`."""
    staying: list[Setup]
    """The setups at the first places of its pool."""


class _Entry(NamedTuple):
    """A run or a gate of a line, before it is laid out."""

    setup: int
    day: int
    is_locked: bool
    minutes: int = 0


def load_chain(plant: ScaledPlant, first: Result, earlier: Sequence[Run], *, gated: bool) -> Loaded:
    """Returns a chain that begins at the `first` schedule, and has the `earlier` runs to keep.

    If it is `gated`, every day begins with a gate. Raises `LoadError` if the runs are too many.
    """
    start = first.runs
    # Memory that is never written to is never taken, so a small plant pays only for itself.
    # `np.zeros` would ask for huge pages, of which each written byte takes 2 MB.
    chain = np.frombuffer(mmap.mmap(-1, CHAIN.itemsize), CHAIN)
    fields = chain[0]
    listed = sorted(plant.listed.values(), key=lambda setup: setup.extruder)
    in_use = [run.setup for run in (*start, *earlier)]
    staying = list(dict.fromkeys([*listed, *in_use]))
    if len(staying) > SETUPS // 2:
        raise LoadError
    keys = np.random.default_rng(0).integers(1, 2**_KEY_BITS, len(plant.products))
    _load_plant(fields["data"], plant)
    _load_products(fields["data"]["products"], plant, keys)
    _load_orders(fields["data"]["orders"], plant)
    if plant.routes:
        load_centres(fields, plant, first.worked)
    _load_setups(fields["setups"], plant, staying, keys)
    place_of = {setup: place for place, setup in enumerate(staying)}
    for extruder in range(len(plant.extruders)):
        extruder_fields = fields["data"]["extruders"][extruder]
        _load_extruder(extruder_fields, plant, extruder, listed, keys)
        _load_earlier_keys(extruder_fields, plant, extruder, earlier, keys)
        for lines, runs in (
            (fields["current"]["lines"], []),
            (fields["best"]["lines"], start),
            (fields["earlier"], earlier or start),
        ):
            _load_line(lines[extruder], plant, extruder, runs, place_of, gated)
    fields["data"]["has_earlier"] = bool(earlier)
    order_count = len(plant.book.row)
    fields["current"]["sequence"][:order_count] = np.lexsort((first.complete, plant.book.product))
    fields["flow"]["unlimited"] = _UNLIMITED
    return Loaded(chain, staying)


def _load_plant(fields: Fields, plant: ScaledPlant) -> None:
    fields["day_count"] = len(plant.days)
    fields["product_count"] = len(plant.products)
    fields["extruder_count"] = len(plant.extruders)
    fields["carry_over"] = plant.carry_over
    fields["serves_whole_orders"] = aim_of(plant).serves_whole_orders
    fields["has_totals"] = plant.stores.has_totals
    fields["stock_total"] = plant.stores.stock_total
    fields["outlet_total"] = plant.stores.outlet_total
    fields["has_steps"] = bool(plant.routes)
    if any(plant.machines):
        decimals, fields["rate_above"], fields["rate_below"] = RATE_STEPS[plant.unit]
        fields["rate_ticks"] = plant.per_unit // 60 // 10**decimals

    film_count = len(plant.films) + 1  # Having no film counts as one more.
    films = _film_number(plant, plant.product_film)
    first_of_film = np.searchsorted(np.sort(films), np.arange(film_count + 1))
    fields["by_film"][: len(films)] = np.argsort(films, kind="stable")
    fields["first_of_film"][: len(first_of_film)] = first_of_film
    fields["film_change"][:film_count, :film_count] = plant.film_change


def _load_products(all_products: Fields, plant: ScaledPlant, keys: Ints) -> None:
    book = plant.book
    day_count = len(plant.days)
    products = all_products[: len(plant.products)]
    products["film"] = _film_number(plant, plant.product_film)
    products["key"] = keys
    products["first_order"] = book.first_of[:-1]
    products["order_count"] = np.diff(book.first_of)
    products["wanted"] = plant.wanted
    products["min_lot"] = plant.min_lot
    products["web_steps"] = np.rint(np.nan_to_num(plant.width) * STEPS_A_MM)
    for name, figures in (plant.stores._asdict() | plant.finishing._asdict()).items():
        if name in products.dtype.names:
            products[name] = figures
    products["stock_limit"] = plant.room_for_output
    products["has_steps"] = plant.routes.has_steps
    products["total_demand"] = plant.demand.sum(axis=1)
    products["total_sales"] = plant.sales.sum(axis=1)
    products["demand"][:, :day_count] = plant.demand
    products["sales"][:, :day_count] = plant.sales
    products["arrivals"][:, :day_count] = plant.coming
    for product, fields in enumerate(products):
        tiers = np.flatnonzero(book.tiers[:, product].any(axis=1))
        weights = book.tier_weights[tiers, product] / least_weight(plant)
        fields["tier_count"] = len(tiers)
        fields["tier_weights"][: len(tiers)] = weights
        fields["tiers"][: len(tiers), :day_count] = book.tiers[tiers, product]


def _load_orders(all_orders: Fields, plant: ScaledPlant) -> None:
    book = plant.book
    orders = all_orders[: len(book.row)]
    per_delay = book.per_delay / book.per_priority * least_weight(plant)
    orders["due"] = book.due
    orders["counted"] = book.parts[COUNTED]
    orders["amount"] = book.parts.sum(axis=0)
    orders["once"] = book.once / per_delay
    orders["daily"] = book.daily / per_delay


def _film_number(plant: ScaledPlant, film: Any) -> Any:
    """Returns a film's number in a chain, where `NO_FILM` has the one after the last film's."""
    return np.where(film == NO_FILM, len(plant.films), film)


def _key(plant: ScaledPlant, setup: Setup, keys: Ints) -> int:
    """Returns the sum of a layout's lanes' keys, or a number below 0 for any other batch."""
    if not setup.listed:
        return int(keys[list(setup.products)].sum()) or 1
    return -1 - list(plant.listed).index(setup.listed)


def _load_setups(pool: Fields, plant: ScaledPlant, staying: list[Setup], keys: Ints) -> None:
    next_output = 0
    for place, setup in enumerate(staying):
        products = list(dict.fromkeys(setup.products))
        fields = pool["all"][place]
        fields["key"] = _key(plant, setup, keys)
        fields["film"] = _film_number(plant, setup.film)
        fields["changeover"] = setup.changeover
        fields["min_run"] = setup.min_run
        fields["web"] = setup.web
        fields["lot_minutes"] = setup.lot_minutes
        fields["is_listed"] = bool(setup.listed)
        fields["first_output"] = next_output
        fields["output_count"] = len(products)
        for product in products:
            output = pool["outputs"][next_output]
            output["product"] = product
            output["lanes"] = setup.products.count(product)
            output["rate"] = setup.rate_of(product)
            next_output += 1
    pool["staying_count"] = pool["used_count"] = len(staying)
    reused = pool["all"][len(staying) :]
    reused["first_output"] = next_output + OUTPUTS * np.arange(SETUPS - len(staying))


def _load_extruder(
    fields: Fields, plant: ScaledPlant, extruder: int, listed: list[Setup], keys: Ints
) -> None:
    for name in ("starts", "stops", "least_restart"):
        by_day = getattr(plant.clocks[extruder], name)
        fields[name][: len(by_day)] = by_day
    opening = plant.openings[extruder]
    fields["opening_key"] = _key(plant, opening.setup, keys) if opening.setup else NO_KEY
    fields["opening_film"] = _film_number(plant, opening.film)
    fields["opening_changeover"] = opening.changeover_left
    fields["opening_min_run"] = opening.min_run_left
    fields["opening_web"] = opening.web
    fields["opening_lot"] = opening.lot_left
    for name, figure in plant.changing[extruder]._asdict().items():
        fields[name] = float(figure)
    fields["first_listed"] = sum(setup.extruder < extruder for setup in listed)
    fields["listed_count"] = sum(setup.extruder == extruder for setup in listed)
    fields["makes"][: len(plant.products)] = plant.top_rates[extruder] > 0
    fields["top_rate"] = plant.extruder_rates[extruder]
    machine = plant.machines[extruder]
    if machine:
        tube = machine.tube
        fields["changeover"] = machine.changeover
        fields["min_run"] = machine.min_run
        fields["most_lanes"] = min(tube.most_lanes, LANES)
        fields["trim"] = tube.trim
        fields["trim_steps"] = round(machine.figures.trim * STEPS_A_MM)
        fields["narrowest"] = tube.narrowest
        fields["widest"] = tube.widest
        fields["melted"], fields["hours"] = tube.melted.as_integer_ratio()
        fields["widths"][machine.products] = tube.widths
        fields["hauled"][machine.products] = tube.hauled


def _load_earlier_keys(
    fields: Fields, plant: ScaledPlant, extruder: int, earlier: Sequence[Run], keys: Ints
) -> None:
    for run in earlier:
        count = fields["earlier_counts"][run.day]
        if run.setup.extruder == extruder and count < EARLIER_RUNS:
            fields["earlier_keys"][run.day, count] = _key(plant, run.setup, keys)
            fields["earlier_counts"][run.day] += 1


def _load_line(
    line: Fields,
    plant: ScaledPlant,
    extruder: int,
    all_runs: Sequence[Run],
    place_of: dict[Setup, int],
    gated: bool,
) -> None:
    """Fills an empty line with the extruder's runs, and with gates.

    A gate stands where the runs wait, around locked days, and without carry-over everywhere.
    """
    runs = [run for run in all_runs if run.setup.extruder == extruder]
    locked = {(run.day, run.setup) for run in plant.fixed if run.setup.extruder == extruder}
    locked_days = {day for day, _ in locked}
    has_time_left = busy_minutes(plant, runs)[extruder] < plant.clocks[extruder].available
    last_day = max((run.day for run in runs), default=0)
    runs_by_day = {day: list(on_it) for day, on_it in groupby(sorted(runs, key=_DAY), key=_DAY)}
    entries = []
    for day in range(len(plant.days)):
        is_locked = day in locked_days or day - 1 in locked_days or not plant.carry_over
        is_after_a_wait = has_time_left[day - 1] and day <= last_day
        if day > 0 and (gated or is_locked or is_after_a_wait):
            entries.append(_Entry(GATE, day, is_locked))
        for run in runs_by_day.get(day, []):
            is_fixed_run = (day, run.setup) in locked
            entries.append(_Entry(place_of[run.setup], day, is_fixed_run, run.minutes))
    entries.append(_Entry(GATE, day=len(plant.days), is_locked=True))
    if len(entries) > records.RUNS:
        raise LoadError

    line["extruder"] = extruder
    line["count"] = len(entries)
    nodes = line["runs"][: len(entries)]
    for name in _Entry._fields:
        nodes[name] = [getattr(entry, name) for entry in entries]
    nodes["last_day"] = nodes["day"]


def best_runs(plant: ScaledPlant, loaded: Loaded) -> list[Run]:
    """Returns the runs of the chain's best schedule, in one row for each day."""
    rows: list[Run] = []
    for extruder in range(len(plant.extruders)):
        line = loaded.chain[0]["best"]["lines"][extruder]
        for run in line["runs"][: line["count"]]:
            if run["setup"] == GATE:
                continue
            setup = _setup_at(plant, loaded, extruder, int(run["setup"]))
            if setup:
                rows += _rows_by_day(plant, setup, run)
    return rows


def _setup_at(plant: ScaledPlant, loaded: Loaded, extruder: int, place: int) -> Setup | None:
    """Returns the setup at a place of the pool, or None for a layout that does not fit.

    Widths of very many digits may fit in floats, and not exactly.
    """
    if place < len(loaded.staying):
        return loaded.staying[place]
    pool = loaded.chain[0]["setups"]
    fields = pool["all"][place]
    first = fields["first_output"]
    outputs = pool["outputs"][first : first + fields["output_count"]]
    lanes = np.repeat(outputs["product"], outputs["lanes"])
    return plant.layout(extruder, lanes.tolist())


def _rows_by_day(plant: ScaledPlant, setup: Setup, run: Fields) -> Iterator[Run]:
    """Yields a row for each day on which a run of the chain has minutes."""
    clock = plant.clocks[setup.extruder]
    start = int(run["start"])
    running_from = start + int(run["changeover"])
    end = running_from + int(run["minutes"])
    for day in range(run["day"], run["last_day"] + 1):
        changeover = int(minutes_on(clock, day, start, running_from))
        minutes = int(minutes_on(clock, day, running_from, end))
        if changeover or minutes:
            yield Run(day, setup, minutes, changeover)


def best_sequence(plant: ScaledPlant, loaded: Loaded) -> Ints:
    """Returns the positions of the book's orders, in the sequence of the best schedule."""
    return loaded.chain[0]["best"]["sequence"][: len(plant.book.row)].copy()


def copy_schedules(source: Loaded, target: Loaded) -> None:
    """Gives a chain the present and the best schedule of another that was loaded alike.

    Only the parts in use are copied, since the arrays have room for the largest plant.
    """
    old = source.chain[0]
    new = target.chain[0]
    data = old["data"]
    last_product = data["products"][data["product_count"] - 1]
    order_count = last_product["first_order"] + last_product["order_count"]
    booked = data["product_count"] if data["has_steps"] else 0
    for part in ("current", "best"):
        lengths = {"levels": data["product_count"], "sequence": order_count, "bookings": booked}
        _copy_fields(old[part], new[part], lines=0, **lengths)
        for extruder in range(data["extruder_count"]):
            line = old[part]["lines"][extruder]
            _copy_fields(line, new[part]["lines"][extruder], runs=line["count"])
    pool = old["setups"]
    used = pool["used_count"]
    output_count = pool["all"][used - 1]["first_output"] + OUTPUTS
    _copy_fields(
        pool, new["setups"], free=pool["free_count"], in_use=0, all=used, outputs=output_count
    )


def _copy_fields(source: Fields, target: Fields, **lengths: int) -> None:
    """Copies a record, but of each array that is named only so many entries."""
    for name in source.dtype.names:
        if name in lengths:
            target[name][: lengths[name]] = source[name][: lengths[name]]
        else:
            target[name] = source[name]
