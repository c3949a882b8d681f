"""A second, plain statement of every rule, against which each schedule is held.

It works in whole numbers, from the plant as numbers, and imports none of `rules`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from mbptm.base.exact import Flags, Ints
from mbptm.lanes.extruder import Extruder
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Run, Setup
from mbptm.schedule.result import Result

_IN_GRAMS: dict[str, Fraction | int] = {"g": 1, "kg": 1000, "t": 10**6, "lb": Fraction("453.59237")}
_SHORTEST_RESTART = 10
_DAYS_FOR_BEING_LATE = 3
_MINUTES_AN_HOUR = 60
_SECONDS_A_MINUTE = 60
_MM_A_METRE = 1000
_STEPS_A_POUND = 1000
"""A rate in lb/h is rounded down to one of these steps."""
_LAYOUTS_KEPT = 16_384

Checks = Iterator[tuple[str, Any]]
"""Each rule's name, and whether it holds: as one value, or as an array of them."""


def broken_rules(plant: ScaledPlant, result: Result) -> list[str]:
    """Returns the names of the rules that the schedule breaks."""
    checks = [*_check_setups(plant, result), *_check_flows(plant, result)]
    checks += _check_deliveries(plant, result)
    checks += _check_late_orders(plant, result)
    checks += _check_centres(plant, result)
    runs_by_extruder: list[list[Run]] = [[] for _ in plant.extruders]
    for run in result.runs:
        runs_by_extruder[run.setup.extruder].append(run)
    for extruder, runs in enumerate(runs_by_extruder):
        checks += _check_days(plant, extruder, runs)
        checks += _check_changeovers(plant, extruder, runs)
    # Most answers are a plain True, which is much quicker to see than to pass to NumPy.
    broken = (rule for rule, holds in checks if holds is not True and not np.all(holds))
    return list(dict.fromkeys(broken))


def scraps_of_runs(plant: ScaledPlant, result: Result) -> list[Run]:
    """Returns the runs that go on after a stop for only a few minutes, and are not locked.

    A planner may make such a run, but the search must not.
    """
    locked = {(run.day, run.setup) for run in plant.fixed}
    last_setups = [opening.setup for opening in plant.openings]
    scraps = []
    for run in result.runs:
        extruder = run.setup.extruder
        clock = plant.clocks[extruder]
        goes_on = plant.carry_over and last_setups[extruder] == run.setup
        if run.day == 0:
            follows_a_stop = not plant.openings[extruder].min_run_left
        else:
            follows_a_stop = not clock.joins_next[run.day - 1]
        is_short = run.minutes + run.changeover < _SHORTEST_RESTART <= clock.available[run.day]
        is_locked = (run.day, run.setup) in locked
        if goes_on and follows_a_stop and is_short and not is_locked:
            scraps.append(run)
        last_setups[extruder] = run.setup
    return scraps


def _check_setups(plant: ScaledPlant, result: Result) -> Checks:
    films = plant.films.tolist()
    for setup in {run.setup for run in result.runs}:
        if setup.listed:
            yield "listed batch", plant.listed.get(setup.listed) == setup
        elif setup.film != NO_FILM and _fits(plant, setup, films[setup.film]):
            yield "lane rates", _lane_rates(plant, setup) == setup.rates
        else:
            yield "layout", False


def _fits(plant: ScaledPlant, layout: Setup, film: str) -> bool:
    """Says whether the layout is of this one film, and is one that its extruder can run."""
    machine = plant.machines[layout.extruder]
    if not machine or {plant.product_film[lane] for lane in layout.products} != {layout.film}:
        return False
    figures = machine.figures
    return (
        _is_within_tube(figures, _widths(plant, layout))
        and len(layout.products) <= (figures.lanes or math.inf)
        and figures.runs(film)
        and layout.changeover == machine.changeover
        and layout.min_run == machine.min_run
    )


def _widths(plant: ScaledPlant, layout: Setup) -> tuple[float, ...]:
    return tuple(float(plant.width[lane]) for lane in layout.products)


# Fractions are slow, and a large schedule has thousands of layouts that each edit audits again.
@lru_cache(maxsize=_LAYOUTS_KEPT)
def _is_within_tube(figures: Extruder, widths: tuple[float, ...]) -> bool:
    return _exact(figures.min_width) <= _web(widths, figures.trim) <= _exact(figures.max_width)


@lru_cache(maxsize=_LAYOUTS_KEPT)
def _web(widths: tuple[float, ...], trim: float) -> Fraction:
    return sum(map(_exact, widths)) + _exact(trim)


def _lane_rates(plant: ScaledPlant, layout: Setup) -> tuple[Fraction | int, ...]:
    """Returns the ticks a minute that each lane must make, from the extruder's own figures."""
    machine = plant.machines[layout.extruder]
    assert machine
    grammage = float(plant.grammage[layout.products[0]]) if machine.figures.speed else 0
    grams = _lane_grams(machine.figures, _widths(plant, layout), grammage)
    return tuple(_ticks_a_minute(each, plant.unit, plant.per_unit) for each in grams)


@lru_cache(maxsize=_LAYOUTS_KEPT)
def _lane_grams(figures: Extruder, widths: tuple[float, ...], grammage: float) -> list[int]:
    """Returns the whole grams that each lane makes in an hour."""
    web = _web(widths, figures.trim)
    limits = []  # On what the whole web makes, in g/h.
    if figures.throughput:
        limits.append(_exact(figures.throughput) * _IN_GRAMS["kg"])
    if figures.speed:
        square_metres_an_hour = web / _MM_A_METRE * _exact(figures.speed) * _MINUTES_AN_HOUR
        limits.append(square_metres_an_hour * _exact(grammage))
    grams_a_mm = min(limits) / web
    return [math.floor(_exact(width) * grams_a_mm) for width in widths]


@lru_cache(maxsize=_LAYOUTS_KEPT)
def _ticks_a_minute(grams_an_hour: int, unit: str, per_unit: int) -> Fraction | int:
    rate = Fraction(grams_an_hour) / _IN_GRAMS[unit]
    if unit == "lb":
        rate = Fraction(math.floor(rate * _STEPS_A_POUND), _STEPS_A_POUND)
    ticks = rate * per_unit / _MINUTES_AN_HOUR
    return ticks.numerator if ticks.denominator == 1 else ticks


@lru_cache(maxsize=4096)
def _exact(value: float) -> Fraction:
    """Returns a float as the decimal number that it was written as."""
    return Fraction(f"{value:.14g}")


def _check_days(plant: ScaledPlant, extruder: int, runs: list[Run]) -> Checks:
    yield "days in order", all(earlier.day <= later.day for earlier, later in pairwise(runs))
    fixed = [run for run in plant.fixed if run.setup.extruder == extruder]
    by_day = defaultdict(list)
    for run in runs:
        by_day[run.day].append(run)
    for day, available in enumerate(plant.clocks[extruder].available.tolist()):
        today = by_day[day]
        yield "nothing is negative", all(min(run.minutes, run.changeover) >= 0 for run in today)
        yield "no empty run", all(run.minutes or run.changeover for run in today)
        yield "extruder's day", sum(run.changeover + run.minutes for run in today) <= available
        yield "once a day", len({run.setup for run in today}) == len(today)
        locked = [(run.setup, run.minutes) for run in fixed if run.day == day]
        first_runs = [(run.setup, run.minutes) for run in today[: len(locked)]]
        yield "fixed runs", first_runs == locked


def _check_changeovers(plant: ScaledPlant, extruder: int, runs: list[Run]) -> Checks:
    """Yields the checks of each run's changeover and minimum.

    With carry-over, the rows of one setup that follow each other are one run.
    """
    opening = plant.openings[extruder]
    flowing_on = _days_that_flow_on(plant, extruder, runs)
    if plant.carry_over:
        whole_runs = [list(rows) for _, rows in groupby(runs, lambda run: run.setup)]
    else:
        whole_runs = [[run] for run in runs]
    if opening.min_run_left:
        yield "run under way", [(run.day, run.setup) for run in runs[:1]] == [(0, opening.setup)]
    may_go_on = plant.carry_over or opening.min_run_left
    if opening.lot_left:
        yield "lot under way", [run.setup for run in runs[:1]] == [opening.setup]
    film = opening.film
    before = opening.setup
    for number, rows in enumerate(whole_runs):
        setup = rows[0].setup
        minutes = sum(row.minutes for row in rows)
        if may_go_on and number == 0 and setup == opening.setup:
            changeover = opening.changeover_left
            least = max(opening.min_run_left, 1)
            yield "least lot", minutes >= opening.lot_left
        else:
            changeover = setup.changeover + int(plant.film_change[film, setup.film])
            changeover += _width_change(plant, before, setup)
            least = setup.min_run
            yield "least lot", _makes_its_lots(plant, setup, minutes)
        film = setup.film
        before = setup
        unbroken = _first_stretch(rows, flowing_on)
        after_a_break = rows[len(unbroken) :]
        runs_too_soon = any(row.minutes and later.changeover for row, later in pairwise(rows))
        yield "changeover", sum(row.changeover for row in rows) == changeover
        yield "changeover in one stretch", not any(row.changeover for row in after_a_break)
        yield "changeover first", not runs_too_soon
        yield "minimum run", sum(row.minutes for row in unbroken) >= least


def _width_change(plant: ScaledPlant, before: Setup | None, setup: Setup) -> int:
    """Returns the minutes between two webs. The trim is the same in both, so the lanes decide."""
    changing = plant.changing[setup.extruder]
    if not before or not (changing.widening or changing.narrowing):
        return 0
    old, new = _widths(plant, before), _widths(plant, setup)
    if any(map(math.isnan, old + new)):
        return 0
    microns = sum(round(width * 1000) for width in new) - sum(round(width * 1000) for width in old)
    minutes_for_100_mm = Fraction(changing.widening if microns > 0 else changing.narrowing, 1000)
    return math.ceil(Fraction(abs(microns), 1000) / 100 * minutes_for_100_mm)


def _makes_its_lots(plant: ScaledPlant, setup: Setup, minutes: int) -> bool:
    made = Counter[int]()
    for product, rate in zip(setup.products, setup.rates, strict=True):
        made[product] += rate * int(minutes)
    return all(amount >= plant.min_lot[product] for product, amount in made.items())


def _days_that_flow_on(plant: ScaledPlant, extruder: int, runs: list[Run]) -> set[int]:
    """Returns the days that are busy to their last minute, and that the next day joins."""
    clock = plant.clocks[extruder]
    busy = Counter[int]()
    for run in runs:
        busy[run.day] += run.changeover + run.minutes
    return {day for day in busy if clock.joins_next[day] and busy[day] == clock.available[day]}


def _first_stretch(rows: list[Run], flowing_on: set[int]) -> list[Run]:
    """Returns a run's rows up to its first break."""
    unbroken = rows[:1]
    for before, row in pairwise(rows):
        if before.day not in flowing_on or row.day != before.day + 1:
            break
        unbroken.append(row)
    return unbroken


def _check_flows(plant: ScaledPlant, result: Result) -> Checks:
    flows = result.flows
    stores = plant.stores
    output = _output(result)
    shortfall = sum(np.maximum(stores.min_stock - flows.stock[:, -1], 0))
    if plant.aim == "on-time":
        shortfall += (plant.sales - flows.sold).sum()
    stock = _levels(stores.opening_stock, flows.to_stock - flows.delivered - flows.shipped)
    outlet = _levels(stores.opening_outlet, flows.shipped - flows.sold)

    yield "nothing is negative", all((amounts >= 0).all() for amounts in flows)
    yield "output", flows.production == output
    yield "what enters the stock", flows.to_stock == _entering_stock(plant, output, result.worked)
    yield "shortfall", result.scores.shortfall == shortfall
    yield "stock balance", flows.stock == stock
    yield "outlet balance", flows.outlet == outlet
    yield "backlog balance", flows.backlog == np.cumsum(plant.demand - flows.delivered, axis=1)
    yield "orders before outlets", (flows.backlog == 0) | (flows.shipped == 0)
    yield "outlet sales", flows.sold <= plant.sales
    yield "stock limit", flows.stock <= stores.stock_limit[:, None]
    yield "outlet limit", flows.outlet <= stores.outlet_limit[:, None]
    yield "stock total", flows.stock.sum(axis=0) <= stores.stock_total
    yield "outlet total", flows.outlet.sum(axis=0) <= stores.outlet_total


def _output(result: Result) -> Ints:
    """Returns what the runs extrude, by product and day."""
    output = np.zeros_like(result.flows.production)
    for run in result.runs:
        for product, rate in zip(run.setup.products, run.setup.rates, strict=True):
            output[product, run.day] += rate * int(run.minutes)
    return output


def _entering_stock(plant: ScaledPlant, output: Ints, worked: Ints) -> Ints:
    """Returns the arrivals and the good output that is ready, by product and day."""
    entering = plant.arrivals.copy()
    finishing = list(zip(*(figures.tolist() for figures in plant.finishing), strict=True))
    last_steps = {step.product: position for position, step in enumerate(plant.routes.steps)}
    for product, day in np.argwhere(output > 0).tolist():
        lead_days, good_parts, all_parts = finishing[product]
        if day + lead_days < len(plant.days) and product not in last_steps:
            good = int(output[product, day]) * good_parts // all_parts
            entering[product, day + lead_days] += good
    for product, last_step in last_steps.items():
        _, good_parts, all_parts = finishing[product]
        entering[product] += worked[last_step] * good_parts // all_parts
    return entering


def _check_centres(plant: ScaledPlant, result: Result) -> Checks:
    """Yields the checks that film is worked only once it is there, and in the centres' time."""
    routes = plant.routes
    days = len(plant.days)
    yield "nothing is negative", (result.worked >= 0).all()
    for product, positions in groupby(range(len(routes.steps)), lambda n: routes.steps[n].product):
        route = list(positions)
        leaving = result.flows.production[product]
        wait = max(1, int(plant.finishing.lead_days[product]) - len(route) + 1)
        for position in route:
            arriving = np.append(np.zeros(wait, leaving.dtype), leaving)[:days]
            queue = np.cumsum(arriving + routes.arriving[position] - result.worked[position])
            yield "film before its step", queue >= 0
            leaving = result.worked[position]
            wait = 1
    minutes: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for position, day in np.argwhere(result.worked > 0).tolist():
        step = routes.steps[position]
        running = Fraction(int(result.worked[position, day]), step.rate)
        minutes[step.centre, day] += running + Fraction(step.setup, _SECONDS_A_MINUTE)
    for (centre, day), busy in minutes.items():
        yield "centre's day", busy * _SECONDS_A_MINUTE <= int(routes.seconds[centre, day])


def _levels(opening: Ints, gains: Ints) -> Ints:
    """Returns what a store holds at each day's end, by product and day."""
    return opening[:, None] + np.cumsum(gains, axis=1)


def _is_due(plant: ScaledPlant) -> Flags:
    """Says, by order and day, whether the order is due by then.

    The scores use `OrderBook.is_due`, so the audit does not.
    """
    return np.arange(len(plant.days)) >= plant.book.due[:, None]


def _check_deliveries(plant: ScaledPlant, result: Result) -> Checks:
    book = plant.book
    received = -np.diff(result.rests, prepend=book.parts[..., None])
    by_product = np.zeros_like(result.flows.delivered)
    np.add.at(by_product, book.product, received.sum(axis=0))
    yield "nothing is negative", (received >= 0).all() and (result.rests >= 0).all()
    yield "deliveries go to orders", by_product == result.flows.delivered
    yield "no delivery before its day", (received == 0) | _is_due(plant)


def _check_late_orders(plant: ScaledPlant, result: Result) -> Checks:
    is_due = _is_due(plant)
    is_open = is_due & (result.rests[COUNTED] > 0)
    is_before_completion = np.arange(len(plant.days)) < result.complete[:, None]
    overdue = np.where(is_open, result.rests[COUNTED], 0).sum(axis=1)
    yield "completion", is_open == (is_due & is_before_completion)
    yield "lateness", result.scores.lateness == (overdue * plant.book.weight).sum()
    yield "delay", result.scores.delay == _delay(plant, result)


def _delay(plant: ScaledPlant, result: Result) -> int:
    """Returns the delay by its formula, times twice the total demand so that it stays whole."""
    book = plant.book
    demands = book.parts.sum(axis=0).tolist()
    total = sum(demands)
    for_being_late = _DAYS_FOR_BEING_LATE * 2 * total
    is_late = (result.complete > book.due) & (book.parts[COUNTED] > 0)
    delay = 0
    for order in np.flatnonzero(is_late).tolist():
        days_late = int(result.complete[order] - book.due[order])
        for_each_day = total + demands[order] * len(demands)
        delay += int(book.weight[order]) * (for_being_late + days_late * for_each_day)
    return delay
