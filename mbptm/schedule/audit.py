"""A second, plain statement of every rule, against which each schedule is held.

It works in whole numbers, from the plant as numbers, and imports none of `rules`.
"""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import Setup
from mbptm.schedule.result import Result

_IN_GRAMS: dict[str, Fraction | int] = {"g": 1, "kg": 1000, "t": 10**6, "lb": Fraction("453.59237")}
_SHORTEST_RESTART = 10

Checks = Iterator[tuple[str, object]]
"""Each rule's name, and whether it holds: as one value, or as an array of them."""


def broken_rules(plant: ScaledPlant, result: Result) -> list[str]:
    """Returns the names of the rules that the schedule breaks."""
    checks = [*_check_setups(plant, result), *_check_flows(plant, result)]
    checks += _check_orders(plant, result)
    for extruder in range(len(plant.extruders)):
        own = [run for run in result.runs if run.setup.extruder == extruder]
        checks += _check_days(plant, extruder, own)
        checks += _check_changeovers(plant, extruder, own)
    broken = (rule for rule, holds in checks if holds is not True and not np.all(holds))  # type: ignore[call-overload]
    return list(dict.fromkeys(broken))


def scraps_of_runs(plant: ScaledPlant, result: Result) -> list[Run]:
    """Returns the runs that go on after a stop for only a few minutes, and are not locked.

    A planner may make such a run, but the search must not.
    """
    locked = {(run.day, run.setup) for run in plant.fixed}
    before = [opening.setup for opening in plant.openings]
    scraps = []
    for run in result.runs:
        extruder = run.setup.extruder
        clock = plant.clocks[extruder]
        goes_on = plant.carry_over and before[extruder] == run.setup
        follows_a_stop = run.day == 0 or not clock.joins_next[run.day - 1]
        is_short = run.minutes + run.changeover < _SHORTEST_RESTART <= clock.available[run.day]
        if goes_on and follows_a_stop and is_short and (run.day, run.setup) not in locked:
            scraps.append(run)
        before[extruder] = run.setup
    return scraps


def _check_setups(plant: ScaledPlant, result: Result) -> Checks:
    for setup in {run.setup for run in result.runs}:
        if setup.listed:
            yield "listed batch", plant.listed.get(setup.listed) == setup
        elif _fits(plant, setup):
            yield "lane rates", _lane_rates(plant, setup) == list(setup.rates)
        else:
            yield "layout", False


def _fits(plant: ScaledPlant, layout: Setup) -> bool:
    machine, lanes = plant.machines[layout.extruder], list(layout.products)
    if not machine or layout.film < 0 or {*plant.product_film[lanes].tolist()} != {layout.film}:
        return False
    figures = machine.figures
    web = sum(map(_exact, [*plant.width[lanes].tolist(), figures.trim]))
    return (
        _exact(figures.min_width) <= web <= _exact(figures.max_width)
        and len(lanes) <= (figures.lanes or math.inf)
        and figures.runs(plant.films[layout.film])
        and (layout.changeover, layout.min_run) == (machine.changeover, machine.min_run)
    )


def _lane_rates(plant: ScaledPlant, layout: Setup) -> list[Fraction]:
    machine = plant.machines[layout.extruder]
    assert machine
    figures = machine.figures
    widths = [_exact(plant.width[lane]) for lane in layout.products]
    web = sum(widths) + _exact(figures.trim)
    kg_an_hour = [_exact(figures.throughput)] if figures.throughput else []
    if figures.speed:
        grammage = _exact(plant.grammage[layout.products[0]])
        kg_an_hour.append(web * grammage * _exact(figures.speed) * 60 / 10**6)
    grams_a_mm = min(kg_an_hour) * 1000 / web
    rates = [Fraction(math.floor(width * grams_a_mm)) / _IN_GRAMS[plant.unit] for width in widths]
    if plant.unit == "lb":
        rates = [Fraction(math.floor(rate * 1000), 1000) for rate in rates]
    return [rate * plant.per_unit / 60 for rate in rates]


@lru_cache(maxsize=4096)
def _exact(value: float) -> Fraction:
    return Fraction(f"{value:.14g}")


def _check_days(plant: ScaledPlant, extruder: int, runs: list[Run]) -> Checks:
    yield "days in order", all(one.day <= other.day for one, other in pairwise(runs))
    fixed = [run for run in plant.fixed if run.setup.extruder == extruder]
    for day, available in enumerate(plant.clocks[extruder].available.tolist()):
        today = [run for run in runs if run.day == day]
        yield "nothing is negative", all(min(run.minutes, run.changeover) >= 0 for run in today)
        yield "no empty run", all(run.minutes or run.changeover for run in today)
        yield "extruder's day", sum(run.changeover + run.minutes for run in today) <= available
        yield "once a day", len({run.setup for run in today}) == len(today)
        first = [(run.setup, run.minutes) for run in fixed if run.day == day]
        yield "fixed runs", [(run.setup, run.minutes) for run in today[: len(first)]] == first


def _check_changeovers(plant: ScaledPlant, extruder: int, runs: list[Run]) -> Checks:
    """With carry-over, the rows of one setup that follow each other are one run."""
    opening, clock = plant.openings[extruder], plant.clocks[extruder]
    busy = Counter[int]()
    for run in runs:
        busy[run.day] += run.changeover + run.minutes
    whole_runs = [[run] for run in runs]
    if plant.carry_over:
        whole_runs = [list(rows) for _, rows in groupby(runs, lambda run: run.setup)]
    film = opening.film
    for number, rows in enumerate(whole_runs):
        setup = rows[0].setup
        changeover, least = setup.changeover + plant.film_change[film, setup.film], setup.min_run
        if plant.carry_over and number == 0 and setup == opening.setup:
            changeover, least = opening.changeover_left, 1
        film = setup.film
        unbroken = rows[:1]
        for before, row in pairwise(rows):
            is_full = busy[before.day] == clock.available[before.day]
            if not (clock.joins_next[before.day] and is_full and row.day == before.day + 1):
                break
            unbroken.append(row)
        yield "changeover", sum(row.changeover for row in rows) == changeover
        yield "changeover in one stretch", not any(row.changeover for row in rows[len(unbroken) :])
        yield "changeover first", not any(a.minutes and b.changeover for a, b in pairwise(rows))
        yield "minimum run", sum(row.minutes for row in unbroken) >= least


def _check_flows(plant: ScaledPlant, result: Result) -> Checks:
    flows, stores = result.flows, plant.stores
    output = np.zeros_like(flows.production)
    for run in result.runs:
        for product, rate in zip(run.setup.products, run.setup.rates, strict=True):
            output[product, run.day] += rate * run.minutes

    def level(opening: Ints, change: Ints) -> Ints:
        return opening[:, None] + np.cumsum(change, axis=1)

    finished = plant.arrivals.copy()
    for product, day in np.argwhere(output > 0).tolist():
        lead_days, good_parts, all_parts = (int(each[product]) for each in plant.finishing)
        if day + lead_days < len(plant.days):
            good = int(output[product, day]) * good_parts // all_parts
            finished[product, day + lead_days] += good
    shortfall = sum(np.maximum(stores.min_stock - flows.stock[:, -1], 0))
    if plant.aim == "on-time":
        shortfall += (plant.sales - flows.sold).sum()

    into_stock = flows.to_stock - flows.delivered - flows.shipped
    yield "nothing is negative", all((amounts >= 0).all() for amounts in flows)
    yield "output", flows.production == output
    yield "lead days and waste", flows.to_stock == finished
    yield "shortfall", result.scores.shortfall == shortfall
    yield "stock balance", flows.stock == level(stores.opening_stock, into_stock)
    yield "outlet balance", flows.outlet == level(stores.opening_outlet, flows.shipped - flows.sold)
    yield "backlog balance", flows.backlog == np.cumsum(plant.demand - flows.delivered, axis=1)
    yield "orders before outlets", (flows.backlog == 0) | (flows.shipped == 0)
    yield "outlet sales", flows.sold <= plant.sales
    yield "stock limit", flows.stock <= stores.stock_limit[:, None]
    yield "outlet limit", flows.outlet <= stores.outlet_limit[:, None]
    yield "stock total", flows.stock.sum(axis=0) <= stores.stock_total
    yield "outlet total", flows.outlet.sum(axis=0) <= stores.outlet_total


def _check_orders(plant: ScaledPlant, result: Result) -> Checks:
    book, days = plant.book, np.arange(len(plant.days))
    received = -np.diff(result.rests, prepend=book.parts[..., None])
    by_product = np.zeros_like(result.flows.delivered)
    np.add.at(by_product, book.product, received.sum(axis=0))
    is_due = days >= book.due[:, None]
    yield "nothing is negative", (received >= 0).all() and (result.rests >= 0).all()
    yield "deliveries go to orders", by_product == result.flows.delivered
    yield "no delivery before its day", (received == 0) | is_due

    is_open = is_due & (result.rests[0] > 0)
    yield "completion", is_open == (is_due & (days < result.complete[:, None]))
    overdue = np.where(is_open, result.rests[0], 0)
    yield "lateness", result.scores.lateness == (overdue * book.weight[:, None]).sum()
    # The formula of the delay, multiplied by twice the total demand so that it stays whole.
    demands = book.parts.sum(axis=0).tolist()
    total, delay = sum(demands), 0
    for order in np.flatnonzero((result.complete > book.due) & (book.parts[0] > 0)).tolist():
        days_late = int(result.complete[order] - book.due[order])
        size = total + demands[order] * len(demands)
        delay += int(book.weight[order]) * (3 * 2 * total + days_late * size)
    yield "delay", result.scores.delay == delay
