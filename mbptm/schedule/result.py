"""Runs, and all that follows from them. Amounts are in ticks."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Run, Setup
from mbptm.schedule.rules import changeovers
from mbptm.schedule.rules.centres import days_to_first_step
from mbptm.schedule.rules.finishing import good_output
from mbptm.schedule.rules.goals import Scores


class Flows(NamedTuple):
    """Where the goods go. Every array is in ticks, by product and day."""

    production: Ints
    """What is extruded, waste included."""
    to_stock: Ints
    """What enters the stock: good output that is ready, and arrivals."""
    delivered: Ints
    """What leaves the stock for orders."""
    shipped: Ints
    """What leaves the stock for the outlets."""
    sold: Ints
    """What the outlets sell."""
    stock: Ints
    """What the factory holds at the day's end."""
    outlet: Ints
    """What the outlets hold at the day's end."""
    backlog: Ints
    """What is due and not yet delivered at the day's end."""


class Result(NamedTuple):
    """A schedule as numbers. It may break a limit of the stores, which the audit finds."""

    runs: tuple[Run, ...]
    """The runs, sorted by day and extruder, and then in running order."""
    worked: Ints
    """The film that goes through each step of the routes, by step and day."""
    flows: Flows
    rests: Ints
    """What has yet to be delivered at the day's end, by part, order of the book, and day."""
    complete: Ints
    """The day by which each order is complete, or the day after the last if it never is."""
    scores: Scores
    goals: tuple[Any, ...]
    """The scores that the plant's aim asks for, in its order."""


class Needs(NamedTuple):
    """What a run takes before it, and the least that it must run."""

    changeover: int
    """The minutes of its changeover."""
    least: int
    """The fewest minutes that it must run."""
    goes_on: bool
    """Whether it just continues the run before it."""
    lot: int = 0
    """The minutes that it must run for its least lots, with the rows that go on from it."""

    @property
    def in_all(self) -> int:
        """The fewest minutes that it must run if nothing goes on from it."""
        return max(self.least, self.lot)

    def least_if_cut(self, minutes: int) -> int:
        """Returns the fewest minutes to which a row of these can be cut, whatever follows it."""
        return max(self.least, min(self.lot, minutes))


def needs_of(plant: ScaledPlant, before: Mounted, setup: Setup) -> Needs:
    """Returns what a run of the setup needs after what is on its extruder."""
    goes_on = changeovers.goes_on(plant.carry_over, before.setup, before.min_run_left, setup)
    for_the_width = changeovers.width_change(before.web, setup.web, plant.changing[setup.extruder])
    changeover = changeovers.changeover_minutes(
        goes_on, before.changeover_left, setup, before.film, plant.film_change, for_the_width
    )
    least = changeovers.least_minutes(goes_on, before.min_run_left, setup)
    lot = changeovers.lot_minutes(goes_on, before.lot_left, setup)
    return Needs(int(changeover), least, goes_on, lot)


def mounted_after(run: Run, needs: Needs) -> Mounted:
    """Returns what the run leaves on its extruder."""
    changeover_left = needs.changeover - run.changeover
    min_run_left = max(needs.least - run.minutes, 0)
    lot_left = max(needs.lot - run.minutes, 0)
    return Mounted(run.setup, run.setup.film, changeover_left, min_run_left, lot_left)


def with_needs(plant: ScaledPlant, runs: Iterable[Run]) -> list[tuple[Run, Needs]]:
    """Returns each run with what it needs. The runs are in running order for each extruder."""
    mounted = list(plant.openings)
    pairs = []
    for run in runs:
        needs = needs_of(plant, mounted[run.setup.extruder], run.setup)
        mounted[run.setup.extruder] = mounted_after(run, needs)
        pairs.append((run, needs))
    return pairs


def with_changeovers(plant: ScaledPlant, runs: Iterable[Run]) -> list[Run]:
    """Returns the runs, each with as much of its changeover as its day has left."""
    mounted = list(plant.openings)
    minutes_left = plant.available.copy()
    timed_runs = []
    for run in runs:
        extruder = run.setup.extruder
        needs = needs_of(plant, mounted[extruder], run.setup)
        free = max(int(minutes_left[extruder, run.day]), 0)
        timed = run._replace(changeover=min(needs.changeover, free))
        timed_runs.append(timed)
        minutes_left[extruder, run.day] -= timed.changeover + timed.minutes
        mounted[extruder] = mounted_after(timed, needs)
    return timed_runs


def busy_minutes(plant: ScaledPlant, runs: Iterable[Run]) -> Ints:
    """Returns the minutes of runs and changeovers, by extruder and day."""
    busy = np.zeros_like(plant.available)
    for run in runs:
        busy[run.setup.extruder, run.day] += run.changeover + run.minutes
    return busy


def orders_on_time(plant: ScaledPlant, result: Result) -> int:
    """Returns how many orders are complete on their day."""
    is_order = plant.book.parts[COUNTED] > 0  # A tolerated rest alone is no order any more.
    is_on_time = result.complete <= plant.book.due
    return int((is_order & is_on_time).sum())


def production_of(plant: ScaledPlant, runs: Iterable[Run]) -> Ints:
    """Returns the ticks that the runs extrude, waste included, by product and day."""
    production = np.zeros_like(plant.demand)
    for day, setup, minutes, _ in runs:
        for product, rate in zip(setup.products, setup.rates, strict=True):
            production[product, day] += rate * int(minutes)
    return production


def finished_goods(plant: ScaledPlant, production: Ints) -> Ints:
    """Returns the goods that this output becomes, by product and the day of its extrusion."""
    return good_output(production.T, plant.finishing).T


def earliest_supply(plant: ScaledPlant, production: Ints) -> Ints:
    """Returns what would enter the stock, by product and day, if no centre made film wait."""
    good = finished_goods(plant, production)
    products, days = np.nonzero(plant.is_ready_in_time)
    supply = plant.coming.copy()
    supply[products, plant.ready_days[products, days]] += good[products, days]
    return supply


def supply_of(plant: ScaledPlant, production: Ints, worked: Ints) -> Ints:
    """Returns what enters the stock, by product and day, if the steps have `worked` so."""
    supply = earliest_supply(plant, production)
    routes = plant.routes
    products = np.flatnonzero(routes.has_steps)
    last_steps = routes.first_of[products + 1] - 1
    finished = good_output(worked[last_steps].T, plant.finishing.of(products)).T
    supply[products] = plant.arrivals[products] + finished
    return supply


def film_arriving(plant: ScaledPlant, production: Ints, worked: Ints) -> Ints:
    """Returns the film that joins each step's queue, by step and day."""
    routes = plant.routes
    arriving = routes.arriving.copy()
    waits = days_to_first_step(plant.finishing.lead_days, routes.step_counts)
    for product in np.flatnonzero(routes.has_steps).tolist():
        first, *later = routes.of_product(product)
        in_time = arriving[first, waits[product] :]
        in_time += production[product, : len(in_time)]
        for position in later:
            arriving[position, 1:] += worked[position - 1, :-1]
    return arriving
