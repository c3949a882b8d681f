"""Fills a chain from a plant and some runs, and reads its best runs out again."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.lanes.tube import RATE_STEPS
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Setup
from mbptm.schedule.result import busy_minutes
from mbptm.schedule.rules.clock import minutes_on
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.annealing.compiling import layout_of
from mbptm.schedule.search.annealing.records import EARLIER_RUNS, GATE, LANES, OUTPUTS, SETUPS

CHAIN = layout_of(records.Chain)
_UNLIMITED = 1e300
_KEY_BITS = 55
"""The keys of a layout's lanes still add up within 64 bits."""

Fields = Any
"""A NumPy record, whose fields Python reads and writes by name."""


class Loaded(NamedTuple):
    """A chain, and what is needed to read it."""

    chain: Fields
    """An array of one `records.Chain`."""
    staying: list[Setup]
    """The setups at the first places of its pool."""


def load_chain(
    plant: ScaledPlant, start: Sequence[Run], earlier: Sequence[Run], *, gated: bool
) -> Loaded:
    """Returns a chain that begins at the runs `start`, and has the `earlier` ones to keep.

    If it is `gated`, every day begins with a gate.
    """
    chain = np.zeros(1, CHAIN)
    fields = chain[0]
    listed = sorted(plant.listed.values(), key=lambda setup: setup.extruder)
    staying = list(dict.fromkeys([*listed, *(run.setup for run in (*start, *earlier))]))
    keys = np.random.default_rng(0).integers(1, 2**_KEY_BITS, len(plant.products))
    _load_plant(fields["plant"], plant, keys)
    _load_setups(fields["setups"], plant, staying, keys)
    place_of = {setup: place for place, setup in enumerate(staying)}
    for number in range(len(plant.extruders)):
        _load_extruder(fields["plant"]["extruders"][number], plant, number, listed, keys, earlier)
        for lines, runs in (
            (fields["schedule"]["lines"], []),
            (fields["best"]["lines"], start),
            (fields["earlier"], earlier or start),
        ):
            _load_line(lines[number], plant, number, runs, place_of, gated)
    fields["plant"]["has_earlier"] = bool(earlier)
    fields["schedule"]["sequence"][: len(plant.book.row)] = np.arange(len(plant.book.row))
    fields["flow"]["unlimited"] = _UNLIMITED
    return Loaded(chain, staying)


def least_weight(plant: ScaledPlant) -> float:
    """Returns the weight of the least priority, in which the chain counts lateness and delay."""
    return float(plant.book.weight.min()) if len(plant.book.weight) else 1.0


def _load_plant(fields: Fields, plant: ScaledPlant, keys: Ints) -> None:
    count, days, films = len(plant.products), len(plant.days), len(plant.films)
    book, stores = plant.book, plant.stores
    fields["day_count"] = days
    fields["product_count"] = count
    fields["extruder_count"] = len(plant.extruders)
    fields["carry_over"] = plant.carry_over
    fields["serves_whole_orders"] = plant.aim == ON_TIME
    fields["has_totals"] = stores.has_totals
    fields["stock_total"] = stores.stock_total
    fields["outlet_total"] = stores.outlet_total
    if any(plant.machines):
        decimals, fields["rate_above"], fields["rate_below"] = RATE_STEPS[plant.unit]
        fields["rate_ticks"] = plant.per_unit // 60 // 10**decimals
    film = _film(plant, plant.product_film)
    fields["by_film"][:count] = np.argsort(film, kind="stable")
    fields["first_of_film"][: films + 2] = np.searchsorted(np.sort(film), np.arange(films + 2))
    fields["film_change"][: films + 1, : films + 1] = plant.film_change

    products = fields["products"][:count]
    products["film"] = film
    products["key"] = keys
    products["first_order"] = book.first_of[:-1]
    products["orders"] = np.diff(book.first_of)
    products["wanted"] = plant.wanted
    products["has_stores"] = plant.has_stores
    for name, figures in (stores._asdict() | plant.finishing._asdict()).items():
        if name in products.dtype.names:
            products[name] = figures
    products["total_demand"] = plant.demand.sum(axis=1)
    products["total_sales"] = plant.sales.sum(axis=1)
    products["demand"][:, :days] = plant.demand
    products["sales"][:, :days] = plant.sales
    products["arrivals"][:, :days] = plant.arrivals
    for number, product in enumerate(products):
        own = np.flatnonzero(book.tiers[:, number].any(axis=1))
        product["tier_count"] = len(own)
        product["tier_weights"][: len(own)] = book.tier_weights[own, number] / least_weight(plant)
        product["tiers"][: len(own), :days] = book.tiers[own, number]

    orders = fields["orders"][: len(book.row)]
    per_delay = book.per_delay / book.per_priority * least_weight(plant)
    orders["due"] = book.due
    orders["counted"] = book.parts[COUNTED]
    orders["amount"] = book.parts.sum(axis=0)
    orders["once"] = book.once / per_delay
    orders["daily"] = book.daily / per_delay


def _film(plant: ScaledPlant, film: Any) -> Any:
    """In a chain, no film has the number after the last film's."""
    return np.where(film == NO_FILM, len(plant.films), film)


def _key(plant: ScaledPlant, setup: Setup, keys: Ints) -> int:
    lanes = tuple(sorted(setup.products))
    if not setup.listed or plant.listed_layouts.get((setup.extruder, lanes)) == setup:
        return int(keys[list(lanes)].sum()) or 1
    return -1 - list(plant.listed).index(setup.listed)


def _load_setups(fields: Fields, plant: ScaledPlant, staying: list[Setup], keys: Ints) -> None:
    first = 0
    for place, setup in enumerate(staying):
        products = list(dict.fromkeys(setup.products))
        film = _film(plant, setup.film)
        own = setup.changeover, setup.min_run, bool(setup.listed), first, len(products)
        fields["all"][place] = _key(plant, setup, keys), film, *own
        for product in products:
            fields["outputs"][first] = (
                product,
                setup.products.count(product),
                setup.rate_of(product),
            )
            first += 1
    fields["staying"] = len(staying)
    reused = fields["all"][len(staying) :]
    reused["first_output"] = first + OUTPUTS * np.arange(SETUPS - len(staying))


def _load_extruder(
    fields: Fields,
    plant: ScaledPlant,
    number: int,
    listed: list[Setup],
    keys: Ints,
    earlier: Sequence[Run],
) -> None:
    clock, opening, machine = plant.clocks[number], plant.openings[number], plant.machines[number]
    for name in ("starts", "stops", "least_restart"):
        fields[name][: len(getattr(clock, name))] = getattr(clock, name)
    fields["opening_key"] = _key(plant, opening.setup, keys) if opening.setup else 0
    fields["opening_film"] = _film(plant, opening.film)
    fields["opening_changeover"] = opening.changeover_left
    fields["first_listed"] = sum(setup.extruder < number for setup in listed)
    fields["listed"] = sum(setup.extruder == number for setup in listed)
    fields["makes"][: len(plant.products)] = plant.top_rates[number] > 0
    for run in earlier:
        count = fields["earlier_counts"][run.day]
        if run.setup.extruder == number and count < EARLIER_RUNS:
            fields["earlier_keys"][run.day, count] = _key(plant, run.setup, keys)
            fields["earlier_counts"][run.day] += 1
    if machine:
        tube = machine.tube
        fields["changeover"], fields["min_run"] = machine.changeover, machine.min_run
        fields["most_lanes"] = min(tube.most_lanes, LANES)
        fields["trim"], fields["narrowest"], fields["widest"] = (
            tube.trim,
            tube.narrowest,
            tube.widest,
        )
        fields["melted"], fields["hours"] = tube.melted.as_integer_ratio()
        fields["widths"][machine.products] = tube.widths
        fields["hauled"][machine.products] = tube.hauled


def _load_line(
    line: Fields,
    plant: ScaledPlant,
    number: int,
    runs: Sequence[Run],
    place_of: dict[Setup, int],
    gated: bool,
) -> None:
    """A gate stands where the runs wait, around locked days, and without carry-over everywhere."""
    own = [run for run in runs if run.setup.extruder == number]
    locked = {(run.day, run.setup) for run in plant.fixed if run.setup.extruder == number}
    fixed_gates = {day + after for day, _ in locked for after in (0, 1)}
    waits = busy_minutes(plant, own)[number] < plant.clocks[number].available
    last_day = max((run.day for run in own), default=0)
    entries = []
    for day in range(len(plant.days)):
        is_fixed = day in fixed_gates or not plant.carry_over
        if day and (gated or is_fixed or (waits[day - 1] and day <= last_day)):
            entries.append((GATE, 0, is_fixed, False, 0, 0, day, day))
        entries += [
            (place_of[run.setup], run.minutes, (day, run.setup) in locked, False, 0, 0, day, day)
            for run in own
            if run.day == day
        ]
    entries = entries[: records.RUNS - 1]
    entries.append((GATE, 0, True, False, 0, 0, len(plant.days), len(plant.days)))
    line["extruder"], line["count"] = number, len(entries)
    line["runs"][: len(entries)] = entries


def best_runs(plant: ScaledPlant, loaded: Loaded) -> list[Run]:
    """Returns the runs of the chain's best schedule, in one row for each day."""
    fields, runs = loaded.chain[0], []
    pool = fields["setups"]
    for number, clock in enumerate(plant.clocks):
        line = fields["best"]["lines"][number]
        for place, minutes, _, _, start, changeover, first, last in line["runs"][
            : line["count"]
        ].tolist():
            if place == GATE:
                continue
            setup = loaded.staying[place] if place < len(loaded.staying) else None
            if not setup:
                first_output, outputs = pool["all"][place].tolist()[-2:]
                made = pool["outputs"][first_output : first_output + outputs].tolist()
                setup = plant.layout(
                    number, [product for product, lanes, _ in made for _ in range(lanes)]
                )
            if not setup:
                continue  # Widths of very many digits may fit in floats, and not exactly.
            running = start + changeover
            for day in range(first, last + 1):
                changing = int(minutes_on(clock, day, start, running))
                making = int(minutes_on(clock, day, running, running + minutes))
                if changing or making:
                    runs.append(Run(day, setup, making, changing))
    return runs


def best_sequence(plant: ScaledPlant, loaded: Loaded) -> Ints:
    """Returns the positions of the book's orders, as the best schedule serves them in turn."""
    return loaded.chain[0]["best"]["sequence"][: len(plant.book.row)].copy()
