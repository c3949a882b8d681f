"""Works out what follows from runs: where their output goes, and how good that is."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Flows, Result, busy_minutes, production_of, supply_of
from mbptm.schedule.rules.deliveries import serve_by_priority
from mbptm.schedule.rules.goals import ON_TIME, Scores, delay_of
from mbptm.schedule.rules.output import unordered_output
from mbptm.schedule.rules.stores import stock_needed, stock_shortfall
from mbptm.schedule.rules.totals import Goods


class Wishes(NamedTuple):
    """The choices that runs leave open. The rules make each one that is None.

    A wish is met as far as the goods and the limits allow.
    """

    stock: Ints | None = None
    """The ticks that are to stay in stock and not go to the outlets, by product and day."""
    held: Ints | None = None
    """The ticks that are to stay in stock even though orders are open, by product and day."""
    deadlines: Ints | None = None
    """The day by which each part is to be delivered, by part and order. Only "on-time" has them."""


NO_WISHES = Wishes()
"""Leaves every choice to the rules."""


def deadlines_for(plant: ScaledPlant, complete: Ints) -> Ints:
    """Returns the `Wishes.deadlines` by which each order is complete on its day in `complete`.

    Tolerated parts can wait, so their deadline is the day after the last.
    """
    return np.stack([complete, np.full_like(complete, len(plant.days))])


def evaluate_runs(plant: ScaledPlant, runs: Iterable[Run], wishes: Wishes = NO_WISHES) -> Result:
    """Returns all that follows from runs that have their changeovers and fit their days."""
    in_order = tuple(sorted(runs, key=lambda run: (run.day, run.setup.extruder)))
    flows = flows_of(plant, production_of(plant, in_order), wishes)
    rests = rests_of(plant, flows.delivered, wishes.deadlines)
    days_open = (rests[COUNTED] > 0).sum(axis=1)
    complete = np.maximum(days_open, plant.book.day)
    scores = _scores(plant, in_order, flows, rests, complete)
    goals = tuple(getattr(scores, name) for name in plant.goals)
    return Result(in_order, flows, rests, complete, scores, goals)


def flows_of(plant: ScaledPlant, production: Ints, wishes: Wishes) -> Flows:
    """Returns where this output goes. `production` is in ticks, by product and day."""
    supply = supply_of(plant, production)
    # The rules take the day as their first axis.
    goods = Goods(supply.T, plant.demand.T, plant.sales.T, plant.stores)
    targets = goods.usual_targets()
    if wishes.stock is not None:
        targets = targets._replace(least=wishes.stock.T, most=wishes.stock.T)
    held = _held_back(plant, goods.supply, goods.levels(targets).shipped, wishes)
    levels = goods.levels_within_totals(targets._replace(held=held))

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


def _held_back(plant: ScaledPlant, supply: Ints, shipped: Ints, wishes: Wishes) -> Ints:
    """Returns the stock that open orders must leave for later ones, by day and product."""
    if wishes.held is not None:
        return wishes.held.T
    if plant.aim != ON_TIME and len(plant.book.tiers) > 1:
        return _held_for_priorities(plant, supply - shipped)
    if wishes.deadlines is not None:
        return _held_for_deadlines(plant, supply, wishes.deadlines)
    return np.zeros_like(supply)


def _held_for_priorities(plant: ScaledPlant, for_orders: Ints) -> Ints:
    """Returns the stock that waits for weightier orders. Both arrays are by day and product."""
    book = plant.book
    tiers = book.tiers.transpose(0, 2, 1)  # By tier, day and product.
    served = SimpleNamespace(
        stock=np.zeros_like(for_orders),
        wanted=np.zeros_like(for_orders),
        needed=np.zeros_like(tiers),
        overdue=np.zeros_like(book.tier_weights),
    )
    serve_by_priority(for_orders, tiers, book.tier_weights, plant.stores, served)
    spare = plant.stores.opening_stock + np.cumsum(for_orders - plant.demand.T, axis=0)
    return np.where(served.stock > spare, served.stock, 0)


def _held_for_deadlines(plant: ScaledPlant, supply: Ints, deadlines: Ints) -> Ints:
    """Returns the stock that orders not yet due need for their deadlines, by day and product."""
    book = plant.book
    held = np.zeros_like(supply)
    needed = np.zeros_like(supply)
    products = np.broadcast_to(book.product, book.parts.shape)
    has_deadline = deadlines < len(plant.days)
    for day in range(len(plant.days) - 1):
        is_coming = (book.due > day) & has_deadline
        wanted = np.zeros_like(supply)
        np.add.at(wanted, (deadlines[is_coming], products[is_coming]), book.parts[is_coming])
        stock_needed(wanted[day:], supply[day:], plant.stores, needed[day:])
        held[day] = needed[day]
    return held


def rests_of(plant: ScaledPlant, delivered: Ints, deadlines: Ints | None) -> Ints:
    """Returns what is left of every order, by part, order and day, as in `Result.rests`.

    `delivered` is in ticks, by product and day. The parts of a product's orders queue for it by
    their tier or, with the aim "on-time", by their `deadlines`.
    """
    book = plant.book
    parts = len(book.parts)
    days = delivered.shape[1]
    turn = deadlines if plant.aim == ON_TIME else book.tier
    if turn is None:
        turn = np.tile(book.day, parts)
    # One queue holds all parts of all orders, product after product.
    products = np.tile(book.product, parts)
    queue = np.lexsort((turn.ravel(), products))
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
    lost_sales = (plant.sales - flows.sold).sum() if plant.aim == ON_TIME else 0
    unordered = _unordered(plant, flows.production)
    running = sum(run.minutes for run in runs)
    changeovers = sum(run.changeover for run in runs)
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
        machine_time=running + changeovers + unordered / plant.mean_top_rate,
        finish=int(_end_moments(plant, runs).sum()),
    )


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
