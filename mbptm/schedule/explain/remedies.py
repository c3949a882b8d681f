"""For a late order: extra minutes and room with which it would be on time, each tried in full."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints, divided_up
from mbptm.base.settings import MINUTES_A_DAY
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import Wishes, evaluate_runs
from mbptm.schedule.explain.causes import late_amounts
from mbptm.schedule.explain.chances import Chance, Chances
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Result, busy_minutes, production_of, supply_of, with_changeovers
from mbptm.schedule.rules.clock import Clock
from mbptm.schedule.rules.finishing import film_day, output_for
from mbptm.schedule.rules.goals import ON_TIME

_TRIED = 4
"""For each late order, so many runs are tried longer, and so many new ones."""
_WORK = 60_000
_LEAST_SIZE = 500
"""The trials are at most `_WORK` over the plant's products times days, which is about a second."""


class Remedy(NamedTuple):
    """Less is better."""

    room: int
    """The ticks of stock limits, or of the stock total if that needs more."""
    minutes: int
    extruder: int
    day: int


def remedy_table(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns the best remedy of each late product and day that has one. The earliest are tried."""
    chances, rows = Chances(plant, result), []
    trials = _WORK // max(plant.demand.size, _LEAST_SIZE)
    for day, product in np.argwhere(late_amounts(plant, result).T > 0).tolist():
        if trials <= 0:
            break
        extra = list(_extra_runs(plant, result, chances, product, day))
        trials -= len(extra)
        tried = (_tried(plant, result, product, day, run) for run in extra)
        if best := min(filter(None, tried), default=None):
            names = plant.products[product], plant.days[day], plant.extruders[best.extruder]
            rows.append((*names, plant.days[best.day], best.minutes, best.room / plant.per_unit))
    table = pd.DataFrame(rows, columns=["product", "date", "extruder", "day", "minutes", "room"])
    dates = plant.days.dtype
    return table.astype({"product": "str", "date": dates, "day": dates, "room": float})


def _extra_runs(
    plant: ScaledPlant, result: Result, chances: Chances, product: int, day: int
) -> Iterator[Run]:
    """Yields the minutes that would make what is lacking, where a day has room for them."""
    own = plant.book.of_product(product)
    # Served whole, these orders need not wait for older ones.
    is_served = plant.book.day[own] == day if plant.aim == ON_TIME else plant.book.day[own] <= day
    finishing = plant.finishing.of(product)
    lacking = int(output_for(result.rests[COUNTED, own, day][is_served].sum(), finishing))
    if (day := int(film_day(day, finishing))) < 0:
        return
    spare = np.maximum(MINUTES_A_DAY - plant.available, 0) + chances.free

    def with_room(found: Iterator[Chance]) -> Iterator[Run]:
        for chance in found:
            minutes = max(divided_up(lacking, chance.setup.rate_of(product)), chance.needs.least)
            if chance.needs.changeover + minutes <= spare[chance.setup.extruder, chance.day]:
                yield Run(chance.day, chance.setup, minutes)

    rates = plant.top_rates[:, product]
    fastest_first = np.argsort(-rates, kind="stable").tolist()
    able = [each for each in fastest_first if rates[each] * spare[each, day] >= lacking][:_TRIED]
    new = (chance for extruder in able for chance in chances.new_runs(product, day, extruder))
    yield from islice(with_room(chances.longer_runs(product, day)), _TRIED)
    yield from islice(with_room(new), _TRIED)


def _tried(plant: ScaledPlant, result: Result, product: int, day: int, extra: Run) -> Remedy | None:
    minutes = {(run.day, run.setup): run.minutes for run in result.runs}
    minutes[extra.day, extra.setup] = minutes.get((extra.day, extra.setup), 0) + extra.minutes
    runs = [Run(*slot, minutes[slot]) for slot in sorted(minutes, key=lambda slot: slot[0])]
    extruder, stores = extra.setup.extruder, plant.stores
    endless = (stores.plenty + sum(extra.setup.rates) * extra.minutes) * len(plant.products)
    roomy = replace(
        _with_minutes(plant, extruder, extra.day, MINUTES_A_DAY + plant.available.max()),
        stores=stores._replace(stock_limit=0 * stores.stock_limit + endless, stock_total=endless),
    )
    runs = with_changeovers(roomy, runs)
    new = evaluate_runs(roomy, runs, _same_shipments(plant, result, product, day, extra))

    busy, available = (
        int(busy_minutes(plant, runs)[extruder, extra.day]),
        plant.available[extruder, extra.day],
    )
    limits = np.maximum(new.flows.stock.max(axis=1), stores.stock_limit)
    total = max(new.flows.stock.sum(axis=0).max(), stores.stock_total)
    eased = replace(
        _with_minutes(plant, extruder, extra.day, max(busy, available)),
        stores=stores._replace(stock_limit=limits, stock_total=total),
    )
    helps = not late_amounts(plant, new)[product, day] and (new.complete <= result.complete).all()
    if not helps or busy > max(MINUTES_A_DAY, available) or broken_rules(eased, new):
        return None
    room = int(max((limits - stores.stock_limit).sum(), total - stores.stock_total))
    more_minutes = max(busy - int(available), 0)
    return Remedy(room, more_minutes, extruder, extra.day) if room or more_minutes else None


def _with_minutes(plant: ScaledPlant, extruder: int, day: int, minutes: int) -> ScaledPlant:
    clocks = list(plant.clocks)
    available = clocks[extruder].available.copy()
    available[day] = minutes
    clocks[extruder] = Clock.of(available, clocks[extruder].joins_next)
    return replace(plant, clocks=tuple(clocks))


def _same_shipments(
    plant: ScaledPlant, result: Result, product: int, day: int, extra: Run
) -> Wishes:
    """The outlets get what they got before, and the rest stays in stock."""
    flows, book = result.flows, plant.book
    more: Ints = np.cumsum(supply_of(plant, production_of(plant, [extra])) - plant.arrivals, axis=1)
    stock = np.maximum(flows.stock - flows.backlog + more, 0)
    deadlines = np.where((book.product == product) & (book.day == day), day, result.complete)
    return Wishes(stock, deadlines=np.stack([deadlines, np.full_like(deadlines, len(plant.days))]))
