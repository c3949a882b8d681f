"""The plant and a schedule as plain arrays, which is all that compiled code can work on."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numba
import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.layouts import Layout, in_ticks, lane_rates
from mbptm.schedule.runs import Run, extruder_of
from mbptm.schedule.scaled import ScaledPlant

Function = TypeVar("Function", bound=Callable[..., Any])

# A run is a row of these, and then of a product and a rate for each lane.
MINUTES, TAKEN, FILM, CHANGEOVER, MIN_RUN, KEY, LANES, FIRST_LANE = range(8)
# What is kept of each product at each day's end.
BACKLOG, STOCK, OUTLET, MOVABLE = range(4)
# What is summed over the whole schedule.
LATE, OVERFULL, TOTALS_OVERFULL, CHANGING, RUNNING, KEPT = range(6)
# An extruder's figures.
NARROWEST, WIDEST, TRIM, MOST_LANES, MELTED, SPEED, OWN_CHANGEOVER, OWN_MIN_RUN = range(8)
_MOST_LANES, _MOST_RUNS, _SPARE_RUNS = 32, 40, 4


def compiled(function: Function) -> Function:
    """Nothing here allocates, so Numba need not count references, which would take most time."""
    return numba.njit(
        function, nogil=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True
    )


class Facts(NamedTuple):
    available: Ints
    figures: Floats
    takes: Flags
    """By extruder and product: whether it can be in a layout there."""
    listed: Floats
    """Each listed batch as a run, one extruder's after another's."""
    listed_from: Ints
    opening: Floats
    """The run before each extruder's first."""
    film_change: Ints
    carry_over: bool
    film: Ints
    width: Floats
    grammage: Floats
    key: Floats
    """A random number for each product. A layout is known by their sum."""
    by_film: Ints
    """The products that have a width, one film's after another's."""
    film_from: Ints
    per_gram: float
    """Ticks a minute at 1 g/h."""
    tiers: Floats
    """By product, day and tier."""
    weights: Floats
    """By product and tier, in units of the least priority."""
    later_demand: Floats
    sales: Floats
    opening_levels: Floats
    limits: Floats
    totals: Floats
    fixed: Floats
    """By extruder, day and place: the key and the minutes, or 0."""
    earlier: Floats
    """The runs to keep, by extruder, day and place."""
    earlier_count: Ints


class State(NamedTuple):
    runs: Floats
    """By extruder, day and place."""
    run_count: Ints
    made: Floats
    levels: Floats
    """By product and day; the last product stands for all together."""
    costs: Floats
    """By product: `LATE` and `OVERFULL`."""
    sums: Floats
    best_runs: Floats
    best_count: Ints
    best_sums: Floats
    # A move's trial, and what takes it back.
    days: Ints
    """The extruder, day and former count of each day that it touched."""
    products: Ints
    touched: Ints
    """How many days and products."""
    day_touched: Flags
    product_touched: Flags
    former_runs: Floats
    change: Floats
    new_levels: Floats
    new_costs: Floats
    new_sums: Floats
    spare: Floats
    """Two runs, to build and swap in."""
    needed: Floats
    """For one product, by day and tier: the stock that the tiers above it will need."""
    overdue: Floats


def least_weight(plant: ScaledPlant) -> float:
    counted = plant.weights[(plant.weights > 0) & plant.tiers.any(axis=2)].astype(float)
    return float(counted.min()) if counted.size else 1.0


def facts_of(plant: ScaledPlant, earlier: Sequence[Run] = ()) -> Facts:
    extruders, products = len(plant.extruders), len(plant.products)
    figures, takes = np.zeros((extruders, OWN_MIN_RUN + 1)), np.zeros((extruders, products), bool)
    for extruder, machine in enumerate(plant.machines):
        if machine and machine.products.size:
            each, takes[extruder, machine.products] = machine.figures, True
            fitting = each.max_width // plant.width[machine.products].min()
            lanes = min(each.lanes or np.inf, fitting, _MOST_LANES)
            melted, speed = (each.throughput or np.inf) * 1000, each.speed or 0
            figures[extruder] = (
                each.min_width,
                each.max_width,
                each.trim,
                lanes,
                melted,
                speed,
                machine.changeover,
                machine.min_run,
            )
    lanes = max(figures[:, MOST_LANES].max(), np.count_nonzero(plant.rate, axis=0).max(initial=1))
    batches = np.argsort(plant.extruder, kind="stable")
    listed = np.zeros((len(batches), FIRST_LANE + 2 * int(lanes)))
    for row, batch in zip(listed, batches.tolist(), strict=True):
        _fill(row, plant, batch, np.zeros(0))
    opening = np.zeros((extruders, listed.shape[1]))
    opening[:, FILM], opening[:, KEY] = plant.opening_film, -1 - plant.opening_batch
    usable = np.flatnonzero(takes.any(axis=0))
    by_film = usable[np.argsort(plant.product_film[usable], kind="stable")]
    demand, nothing = plant.demand.astype(float), np.zeros(products)
    a_million = np.array([10**6], dtype=object)
    keys = np.random.default_rng(0).integers(1, 2**44, products).astype(float)
    fixed = _placed(plant, list(map(Run._make, plant.fixed.tolist())), keys, listed.shape[1])[0]
    earlier_runs, earlier_count = _placed(plant, earlier, keys, listed.shape[1])
    return Facts(
        available=plant.available,
        figures=figures,
        takes=takes,
        listed=listed,
        listed_from=np.searchsorted(plant.extruder[batches], np.arange(extruders + 1)),
        opening=opening,
        film_change=plant.film_change,
        carry_over=plant.carry_over,
        film=plant.product_film,
        width=plant.width,
        grammage=plant.grammage,
        key=keys,
        by_film=by_film,
        film_from=np.searchsorted(plant.product_film[by_film], np.arange(len(plant.films) + 1)),
        per_gram=float(in_ticks(plant, a_million)[0]) / 10**6 if usable.size else 0.0,
        tiers=plant.tiers.astype(float).transpose(1, 2, 0).copy(),
        weights=plant.weights.astype(float).T.copy() / least_weight(plant),
        later_demand=demand.sum(axis=1, keepdims=True) - demand.cumsum(axis=1),
        sales=plant.sales.astype(float),
        opening_levels=np.column_stack([nothing, plant.opening_stock, plant.opening_outlet]).astype(
            float
        ),
        limits=np.column_stack([nothing, plant.stock_limit, plant.outlet_limit]).astype(float),
        totals=np.array([0, plant.stock_total, plant.outlet_total], dtype=float),
        fixed=fixed[..., [KEY, MINUTES]].copy(),
        earlier=earlier_runs,
        earlier_count=earlier_count,
    )


def state_of(plant: ScaledPlant, facts: Facts, start: list[Run]) -> State:
    """It holds the runs, and has yet to be counted."""
    days, products, width = len(plant.days), len(plant.products), facts.listed.shape[1]
    runs, count = _placed(plant, start, facts.key, width)
    levels, costs, sums = (
        np.zeros((products + 1, days, MOVABLE + 1)),
        np.zeros((products, 2)),
        np.zeros(KEPT + 1),
    )
    return State(
        runs=runs,
        run_count=count,
        made=np.zeros((products, days)),
        levels=levels,
        costs=costs,
        sums=sums,
        best_runs=runs.copy(),
        best_count=0 * count,
        best_sums=sums + np.inf,
        days=np.zeros((count.size, 3), np.int64),
        products=np.zeros(products, np.int64),
        touched=np.zeros(2, np.int64),
        day_touched=count < 0,
        product_touched=np.zeros(products, bool),
        former_runs=np.zeros((count.size, *runs.shape[2:])),
        change=np.zeros((products, days)),
        new_levels=levels.copy(),
        new_costs=costs.copy(),
        new_sums=sums.copy(),
        spare=np.zeros((2, width)),
        needed=np.zeros((days, len(plant.tiers))),
        overdue=np.zeros(len(plant.tiers)),
    )


def _placed(
    plant: ScaledPlant, given: Sequence[Run], keys: Floats, width: int
) -> tuple[Floats, Ints]:
    """The runs by extruder, day and place, and how many each day has."""
    shortest = [
        *(plant.changeover + plant.min_run),
        *(each.changeover + each.min_run for each in plant.machines if each),
    ]
    places = min(
        plant.available.max() // min(shortest, default=1) + 1,
        len(plant.products) + len(plant.batches) + _SPARE_RUNS,
        _MOST_RUNS,
    )
    runs, count = np.zeros((*plant.available.shape, places, width)), 0 * plant.available
    for run in given:
        at = extruder_of(plant, run), run.day
        fits = not isinstance(run.batch, Layout) or FIRST_LANE + 2 * len(run.batch.lanes) <= width
        if fits and count[at] < places:
            _fill(row := runs[at][count[at]], plant, run.batch, keys)
            row[MINUTES] = run.minutes
            count[at] += 1
    return runs, count


def runs_in(runs: Floats, count: Ints) -> list[Run]:
    found = []
    for extruder, day, place in np.argwhere(np.arange(runs.shape[2]) < count[..., None]).tolist():
        run = runs[extruder, day, place]
        lanes = run[FIRST_LANE::2][: int(run[LANES])].astype(int).tolist()
        batch = int(-1 - run[KEY]) if run[KEY] < 0 else Layout(extruder, tuple(sorted(lanes)))
        found.append(Run(day, batch, int(run[MINUTES])))
    return found


def _fill(run: Floats, plant: ScaledPlant, batch: int | Layout, keys: Floats) -> None:
    if isinstance(batch, Layout):
        machine, products, rates = (
            plant.machines[batch.extruder],
            np.array(batch.lanes),
            lane_rates(plant, batch),
        )
        assert machine
        own = (
            plant.product_film[products[0]],
            machine.changeover,
            machine.min_run,
            keys[products].sum(),
        )
    else:
        products = np.flatnonzero(plant.rate[:, batch])
        rates = plant.rate[products, batch]
        own = plant.film[batch], plant.changeover[batch], plant.min_run[batch], -1 - batch
    run[FILM:FIRST_LANE] = *own, len(products)
    run[FIRST_LANE : FIRST_LANE + 2 * len(products)] = np.column_stack([products, rates]).ravel()
