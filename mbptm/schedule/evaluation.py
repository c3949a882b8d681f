"""Works out what follows from runs: where their output goes, and how good that is."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints, first_come
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Flows, Result, busy_minutes, production_of
from mbptm.schedule.rules.deliveries import serve_by_priority
from mbptm.schedule.rules.goals import ON_TIME, Scores, delay_of
from mbptm.schedule.rules.output import unordered_output
from mbptm.schedule.rules.stores import follow_stores, stock_after_holding, stock_needed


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


class _Levels(NamedTuple):
    """The arrays that `follow_stores` fills, by day and product."""

    shipped: Ints
    spare: Ints
    outlet: Ints


def evaluate_runs(plant: ScaledPlant, runs: Iterable[Run], wishes: Wishes = NO_WISHES) -> Result:
    """Returns all that follows from runs that have their changeovers and fit their days."""
    in_order = tuple(sorted(runs, key=lambda run: (run.day, run.setup.extruder)))
    flows = flows_of(plant, production_of(plant, in_order), wishes)
    rests = rests_of(plant, flows.delivered, wishes.deadlines)
    complete = np.maximum((rests[COUNTED] > 0).sum(axis=1), plant.book.day)
    scores = _scores(plant, in_order, flows, rests, complete)
    return Result(in_order, flows, rests, complete, scores, scores.goals(plant.aim))


def flows_of(plant: ScaledPlant, production: Ints, wishes: Wishes) -> Flows:
    """Returns where this output goes."""
    # The rules take the day as their first axis.
    supply, stores = production.T, plant.stores
    needed = np.zeros_like(supply)
    stock_needed(plant.demand.T, supply, stores, needed)
    least, most = needed.copy(), np.zeros_like(supply) + stores.stock_limit
    if wishes.stock is not None:
        least, most = wishes.stock.T.copy(), wishes.stock.T.copy()
    levels = _Levels(*np.zeros((3, *supply.shape), supply.dtype))
    stock = np.zeros_like(supply)

    def follow() -> None:
        follow_stores(supply, plant.demand.T, plant.sales.T, stores, least, most, levels)

    follow()
    held = _held_back(plant, supply, levels.shipped, wishes)
    # Each round brings one more day within the totals, or finds that it cannot.
    for _ in range(2 * len(plant.days) + 1):
        np.maximum(least, held, out=least)
        np.maximum(most, held, out=most)
        follow()
        stock_after_holding(supply, stores, levels, held, stock)
        if not _eased_totals(plant, levels, stock, needed, least, most, held):
            break

    shipped, outlet, stock = levels.shipped.T, levels.outlet.T, stock.T
    delivered = production - shipped - np.diff(stock, prepend=stores.opening_stock[:, None])
    sold = shipped - np.diff(outlet, prepend=stores.opening_outlet[:, None])
    return Flows(production, delivered, shipped, sold, stock, outlet, stock - levels.spare.T)


def _held_back(plant: ScaledPlant, supply: Ints, shipped: Ints, wishes: Wishes) -> Ints:
    """Returns the stock that open orders must leave for later ones, by day and product."""
    book = plant.book
    if wishes.held is not None:
        return wishes.held.T.copy()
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


def _eased_totals(
    plant: ScaledPlant,
    levels: _Levels,
    stock: Ints,
    needed: Ints,
    least: Ints,
    most: Ints,
    held: Ints,
) -> bool:
    """Changes the wishes of the first day that breaks a total. Says whether it could."""
    stores = plant.stores
    over_in_stock = stock.sum(axis=1) - stores.stock_total
    over_in_outlets = levels.outlet.sum(axis=1) - stores.outlet_total
    broken = np.flatnonzero((over_in_stock > 0) | (over_in_outlets > 0))
    if not broken.size:
        return False
    day = broken[0]
    level, outlet = stock[day], levels.outlet[day]
    if over_in_outlets[day] > 0:
        could_stay = np.minimum(np.minimum(levels.shipped[day], outlet), stores.stock_limit - level)
        staying = first_come(could_stay, over_in_outlets[day])
        most[day] = np.where(staying > 0, level + staying, most[day])
        return bool(staying.any())

    spare = np.maximum(levels.spare[day], 0)
    outlet_before = levels.outlet[day - 1] if day else stores.opening_outlet
    could_sell = np.maximum(plant.sales[:, day] - outlet_before - levels.shipped[day], 0)
    selling = np.minimum(np.where(level > spare, 0, spare), could_sell)
    movable = np.minimum(spare - selling, stores.outlet_limit - outlet)
    movable = np.where(level > spare, 0, np.maximum(movable, 0))
    unneeded = np.clip(spare - selling - needed[day], 0, movable)
    # What no order needs leaves first, then what was held back, and last what orders need later.
    room = -over_in_outlets[day]
    unneeded = first_come(unneeded, room)
    movable = first_come(movable - unneeded, room - unneeded.sum())
    offers = np.stack([unneeded, level - spare, selling, movable])
    leaving = first_come(offers.ravel(), over_in_stock[day]).reshape(offers.shape).sum(axis=0)
    for wish in (least, most, held):
        wish[day] = np.where(leaving > 0, np.minimum(wish[day], level - leaving), wish[day])
    return bool(leaving.any())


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
    unordered = int(unordered_output(flows.production.sum(axis=1), plant.wanted).sum())
    busy = busy_minutes(plant, runs)
    day_starts = np.array([clock.starts[:-1] for clock in plant.clocks])
    return Scores(
        lateness=int((overdue * book.weight).sum()),
        delay=int(delay_of(complete - book.due, book.once, book.daily).sum()),
        unmade=int(flows.backlog[:, -1].sum()),
        shortfall=int((plant.sales - flows.sold).sum()),
        unordered=unordered,
        stock=int(flows.stock.sum()),
        running=running,
        changeovers=changeovers,
        idle=int(plant.available.sum()) - running,
        machine_time=running + changeovers + unordered / plant.mean_top_rate,
        finish=int(np.where(busy > 0, day_starts + busy, 0).max(axis=1).sum()),
    )
