"""Works out what follows from runs: where their output goes, and how good that is."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from mbptm.base.exact import Ints, as_whole
from mbptm.schedule.aims import aim_of
from mbptm.schedule.aims.aim import NO_TARGETS, FlowTargets
from mbptm.schedule.booking.queues import booked
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Flows, Result, busy_minutes, production_of, supply_of
from mbptm.schedule.rules.goals import Scores, delay_of
from mbptm.schedule.rules.output import unordered_output
from mbptm.schedule.rules.stores import stock_shortfall
from mbptm.schedule.rules.totals import Goods


def evaluate_runs(
    plant: ScaledPlant, runs: Iterable[Run], targets: FlowTargets = NO_TARGETS
) -> Result:
    """Returns all that follows from runs that have their changeovers and fit their days.

    What the targets have `worked` is taken as it is, so it must be a booking of these very runs.
    """
    in_order = tuple(sorted(runs, key=lambda run: (run.day, run.setup.extruder)))
    production = production_of(plant, in_order)
    worked = booked(plant, production) if targets.worked is None else targets.worked
    flows = flows_of(plant, production, worked, targets)
    rests = rests_of(plant, flows.delivered, targets.deadlines)
    days_open = (rests[COUNTED] > 0).sum(axis=1)
    complete = np.maximum(days_open, plant.book.day)
    scores = _scores(plant, in_order, flows, rests, complete)
    goals = tuple(getattr(scores, name) for name in plant.goals)
    return Result(in_order, worked, flows, rests, complete, scores, goals)


def flows_of(plant: ScaledPlant, production: Ints, worked: Ints, targets: FlowTargets) -> Flows:
    """Returns where this output goes. `production` is in ticks, by product and day."""
    supply = supply_of(plant, production, worked)
    # The rules take the day as their first axis.
    goods = Goods(supply.T, plant.demand.T, plant.sales.T, plant.stores)
    in_stock = goods.usual_targets()
    if targets.stock is not None:
        stock = as_whole(targets.stock.T, supply.dtype)
        in_stock = in_stock._replace(least=stock, most=stock)
    if targets.held is None:
        usually_shipped = goods.levels(in_stock).shipped
        held = aim_of(plant).held_back(plant, goods.supply, usually_shipped, targets.deadlines)
    else:
        held = as_whole(targets.held.T, supply.dtype)
    levels = goods.levels_within_totals(in_stock._replace(held=held))

    shipped = levels.shipped.T
    stock = levels.stock.T
    outlet = levels.outlet.T
    stock_gain = np.diff(stock, prepend=plant.stores.opening_stock[:, None])
    outlet_gain = np.diff(outlet, prepend=plant.stores.opening_outlet[:, None])
    return Flows(
        production=production,
        to_stock=supply,
        delivered=supply - shipped - stock_gain,
        shipped=shipped,
        sold=shipped - outlet_gain,
        stock=stock,
        outlet=outlet,
        backlog=stock - levels.spare.T,
    )


def rests_of(plant: ScaledPlant, delivered: Ints, deadlines: Ints | None) -> Ints:
    """Returns what is left of every order, by part, order and day, as in `Result.rests`.

    `delivered` is in ticks, by product and day. The parts of a product's orders queue for it as
    the aim says.
    """
    book = plant.book
    parts = len(book.parts)
    days = delivered.shape[1]
    positions = aim_of(plant).queue_positions(plant, deadlines)
    # One queue holds all parts of all orders, product after product.
    products = np.tile(book.product, parts)
    queue = np.lexsort((positions.ravel(), products))
    product = products[queue]
    first_day = np.tile(book.day, parts)[queue]
    first_of_product = np.searchsorted(product, product)
    rest = book.parts.ravel()[queue]
    rests = np.zeros((len(rest), days), rest.dtype)
    for day in range(days):
        claim = np.where(first_day <= day, rest, 0)
        claims_ahead = np.cumsum(claim) - claim
        ahead_in_product = claims_ahead - claims_ahead[first_of_product]
        on_offer = np.maximum(delivered[product, day] - ahead_in_product, 0)
        rest = rest - np.minimum(on_offer, claim)
        rests[queue, day] = rest
    return rests.reshape(*book.parts.shape, days)


def _scores(
    plant: ScaledPlant, runs: tuple[Run, ...], flows: Flows, rests: Ints, complete: Ints
) -> Scores:
    book = plant.book
    overdue = np.where(book.is_due, rests[COUNTED], 0).sum(axis=1)
    below_minimum = stock_shortfall(flows.stock[:, -1], plant.stores).sum()
    lost_sales = aim_of(plant).lost_sales(plant, flows)
    unordered = _unordered(plant, flows.production)
    running = sum(run.minutes for run in runs)
    changeovers = sum(run.changeover for run in runs)
    scrap = changeover_scrap(plant, runs)
    return Scores(
        lateness=int((overdue * book.weight).sum()),
        delay=int(delay_of(complete - book.due, book.once, book.daily).sum()),
        unmade=int(flows.backlog[:, -1].sum()),
        shortfall=int(below_minimum + lost_sales),
        unordered=unordered,
        stock=int(flows.stock.sum()),
        running=running,
        changeovers=changeovers,
        idle=int(plant.available.sum()) - running,
        machine_time=running + changeovers + (unordered + scrap) / plant.mean_top_rate,
        finish=int(_end_moments(plant, runs).sum()),
    )


def changeover_scrap(plant: ScaledPlant, runs: Iterable[Run]) -> Fraction:
    """Returns the ticks of scrap that these runs' changeovers make."""
    minutes = [0] * len(plant.extruders)
    for run in runs:
        minutes[run.setup.extruder] += run.changeover
    by_extruder = zip(plant.changing, minutes, strict=True)
    return sum((changing.scrap * its_minutes for changing, its_minutes in by_extruder), Fraction(0))


def _unordered(plant: ScaledPlant, production: Ints) -> int:
    """Returns the ticks of all products' output that nothing needs."""
    in_time = np.where(plant.is_ready_in_time, production, 0).sum(axis=1)
    too_late = production.sum(axis=1) - in_time
    return int(unordered_output(in_time, too_late, plant.wanted).sum())


def _end_moments(plant: ScaledPlant, runs: tuple[Run, ...]) -> Ints:
    """Returns the moment at which each extruder's last run ends, or 0 if it has none."""
    busy = busy_minutes(plant, runs)
    day_starts = np.array([clock.starts[:-1] for clock in plant.clocks])
    return np.where(busy > 0, day_starts + busy, 0).max(axis=1)
