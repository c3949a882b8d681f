"""Works out what follows from runs: where their output goes, and how good that is."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import Run, ScaledPlant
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
    """By product and day: what is to stay in stock and not go to the outlets."""
    held: Ints | None = None
    """By product and day: what is to stay in stock even though orders are open."""
    deadlines: Ints | None = None
    """By part and order, for the aim "on-time": the day by which it is to be delivered."""


NO_WISHES = Wishes()


def evaluate_runs(plant: ScaledPlant, runs: Iterable[Run], wishes: Wishes = NO_WISHES) -> Result:
    """Returns all that follows from runs that have their changeovers and fit their days."""
    in_order = tuple(sorted(runs, key=lambda run: (run.day, run.setup.extruder)))
    flows = flows_of(plant, production_of(plant, in_order), wishes)
    rests = rests_of(plant, flows.delivered, wishes.deadlines)
    complete = np.maximum((rests[COUNTED] > 0).sum(axis=1), plant.book.day)
    scores = _scores(plant, in_order, flows, rests, complete)
    goals = tuple(getattr(scores, name) for name in plant.goals)
    return Result(in_order, flows, rests, complete, scores, goals)


def flows_of(plant: ScaledPlant, production: Ints, wishes: Wishes) -> Flows:
    """Returns where this output goes."""
    supply, stores = supply_of(plant, production), plant.stores
    # The rules take the day as their first axis.
    goods = Goods(supply.T, plant.demand.T, plant.sales.T, stores)
    targets = goods.usual_targets()
    if wishes.stock is not None:
        targets = targets._replace(least=wishes.stock.T, most=wishes.stock.T)
    held = _held_back(plant, goods.supply, goods.levels(targets).shipped, wishes)
    shipped, spare, outlet, stock = (
        level.T for level in goods.levels_within_totals(targets._replace(held=held))
    )
    delivered = supply - shipped - np.diff(stock, prepend=stores.opening_stock[:, None])
    sold = shipped - np.diff(outlet, prepend=stores.opening_outlet[:, None])
    return Flows(production, supply, delivered, shipped, sold, stock, outlet, stock - spare)


def _held_back(plant: ScaledPlant, supply: Ints, shipped: Ints, wishes: Wishes) -> Ints:
    """Returns the stock that open orders must leave for later ones, by day and product."""
    book = plant.book
    if wishes.held is not None:
        return wishes.held.T
    held = np.zeros_like(supply)
    if plant.aim != ON_TIME and len(book.tiers) > 1:
        tiers = book.tiers.transpose(0, 2, 1)
        served = SimpleNamespace(
            stock=held,
            wanted=np.zeros_like(supply),
            needed=np.zeros_like(tiers),
            overdue=np.zeros_like(book.tier_weights),
        )
        serve_by_priority(supply - shipped, tiers, book.tier_weights, plant.stores, served)
        spare = plant.stores.opening_stock + np.cumsum(supply - shipped - plant.demand.T, axis=0)
        return np.where(held > spare, held, 0)
    if wishes.deadlines is not None:
        needed = np.zeros_like(supply)
        products = np.broadcast_to(book.product, book.parts.shape)
        for day in range(len(plant.days) - 1):
            later = (book.due > day) & (wishes.deadlines < len(plant.days))
            wanted = np.zeros_like(supply)
            np.add.at(wanted, (wishes.deadlines[later], products[later]), book.parts[later])
            stock_needed(wanted[day:], supply[day:], plant.stores, needed[day:])
            held[day] = needed[day]
    return held


def rests_of(plant: ScaledPlant, delivered: Ints, deadlines: Ints | None) -> Ints:
    """Shares out what each product delivers on each day. Returns what is left of every order.

    The result is by part, order and day, as in `Result.rests`.
    """
    book = plant.book
    product = np.tile(book.product, 2)
    turn = book.tier if plant.aim != ON_TIME else deadlines
    if turn is None:
        turn = np.stack([book.day, book.day])
    sequence = np.lexsort((turn.ravel(), product))
    product, first_day = product[sequence], np.tile(book.day, 2)[sequence]
    first_of_product = np.searchsorted(product, product)
    rest = book.parts.ravel()[sequence]
    rests = np.zeros((len(rest), delivered.shape[1]), rest.dtype)
    for day in range(delivered.shape[1]):
        is_open = np.where(first_day <= day, rest, 0)
        ahead = np.cumsum(is_open) - is_open
        left = delivered[product, day] - (ahead - ahead[first_of_product])
        rest = rest - np.minimum(np.maximum(left, 0), is_open)
        rests[sequence, day] = rest
    return rests.reshape(2, len(book.row), delivered.shape[1])


def _scores(
    plant: ScaledPlant, runs: tuple[Run, ...], flows: Flows, rests: Ints, complete: Ints
) -> Scores:
    book = plant.book
    is_due = book.due[:, None] <= np.arange(len(plant.days))
    overdue = np.where(is_due, rests[COUNTED], 0).sum(axis=1)
    running = sum(run.minutes for run in runs)
    changeovers = sum(run.changeover for run in runs)
    in_time = np.where(plant.is_ready_in_time, flows.production, 0).sum(axis=1)
    too_late = flows.production.sum(axis=1) - in_time
    unordered = int(unordered_output(in_time, too_late, plant.wanted).sum())
    lost_sales = (plant.sales - flows.sold).sum() if plant.aim == ON_TIME else 0
    busy = busy_minutes(plant, runs)
    day_starts = np.array([clock.starts[:-1] for clock in plant.clocks])
    return Scores(
        lateness=int((overdue * book.weight).sum()),
        delay=int(delay_of(complete - book.due, book.once, book.daily).sum()),
        unmade=int(flows.backlog[:, -1].sum()),
        shortfall=int(stock_shortfall(flows.stock[:, -1], plant.stores).sum() + lost_sales),
        unordered=unordered,
        stock=int(flows.stock.sum()),
        running=running,
        changeovers=changeovers,
        idle=int(plant.available.sum()) - running,
        machine_time=running + changeovers + unordered / plant.mean_top_rate,
        finish=int(np.where(busy > 0, day_starts + busy, 0).max(axis=1).sum()),
    )
