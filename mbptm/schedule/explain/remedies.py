"""Finds the extra minutes and room that put a late order on time, and tries each in full."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints, divided_up
from mbptm.base.settings import MINUTES_A_DAY
from mbptm.schedule.aims import aim_of
from mbptm.schedule.aims.aim import FlowTargets, deadlines_for
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.booking.queues import booked
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.explain.causes import late_amounts
from mbptm.schedule.explain.chances import Chance, Chances, goods_added_by
from mbptm.schedule.explain.waits import Lack, Waits
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Result, busy_minutes, production_of, with_changeovers
from mbptm.schedule.rules.clock import Clock
from mbptm.schedule.rules.finishing import film_day, output_for

_TRIED = 4
"""For each late order, so many runs are tried longer, and so many new ones."""
_WORK = 60_000
"""The trials are at most this over the plant's products times days, which is about a second."""
_LEAST_SIZE = 500
"""A plant with fewer products times days counts as this large."""
_COLUMNS = ["product", "date", "extruder", "day", "minutes", "room"]


class Remedy(NamedTuple):
    """What the plant needs more of for an order to be on time. The lesser remedy is the better."""

    room: int
    """The ticks of stock limits, or of the stock total if that needs more."""
    minutes: int
    """The working minutes that the extruder needs more of on the day."""
    extruder: int
    day: int


def remedy_table(plant: ScaledPlant, result: Result) -> pd.DataFrame:
    """Returns the best remedy of each late product and day that has one.

    The earliest are tried first, until the trials are used up. A remedy at the centres needs no
    trial, and has a row for each of them.
    """
    chances = Chances(plant, result)
    trials_left = _WORK // max(plant.demand.size, _LEAST_SIZE)
    rows: list[dict[str, Any]] = []
    waits = Waits(plant, result)
    for day, product in np.argwhere(late_amounts(plant, result).T > 0).tolist():
        late = {"product": plant.products[product], "date": plant.days[day]}
        lacks, has_film = waits.hold_of(product, day)
        if has_film:
            rows += [late | _at_a_centre(plant, lack) for lack in lacks]
        if has_film or lacks or trials_left <= 0:
            continue
        extra_runs = list(_extra_runs(plant, result, chances, product, day))
        trials_left -= len(extra_runs)
        remedies = (_remedy_by(plant, result, product, day, run) for run in extra_runs)
        if best := min(filter(None, remedies), default=None):
            rows.append(late | _on_an_extruder(plant, best))
    dates = plant.days.dtype
    columns = [*_COLUMNS, "centre"] if plant.routes else _COLUMNS
    table = pd.DataFrame(rows, columns=columns)
    return table.astype({"product": "str", "date": dates, "day": dates, "room": float})


def _on_an_extruder(plant: ScaledPlant, remedy: Remedy) -> dict[str, Any]:
    return {
        "extruder": plant.extruders[remedy.extruder],
        "day": plant.days[remedy.day],
        "minutes": remedy.minutes,
        "room": remedy.room / plant.per_unit,
    }


def _at_a_centre(plant: ScaledPlant, lack: Lack) -> dict[str, Any]:
    centre = plant.routes.centres[lack.centre]
    return {"centre": centre, "day": plant.days[lack.day], "minutes": lack.minutes, "room": 0}


def _extra_runs(
    plant: ScaledPlant, result: Result, chances: Chances, product: int, day: int
) -> Iterator[Run]:
    """Yields the minutes that would make what is lacking, where a day has room for them."""
    last_day = int(film_day(day, plant.finishing.of(product)))
    if last_day < 0:
        return
    lacking = _lacking_output(plant, result, product, day)
    spare = np.maximum(MINUTES_A_DAY - plant.available, 0) + chances.free

    def runs_that_fit(candidates: Iterator[Chance]) -> Iterator[Run]:
        for chance in candidates:
            minutes = max(divided_up(lacking, chance.setup.rate_of(product)), chance.needs.in_all)
            if chance.needs.changeover + minutes <= spare[chance.setup.extruder, chance.day]:
                yield Run(chance.day, chance.setup, minutes)

    rates = plant.top_rates[:, product]
    fastest_first = np.argsort(-rates, kind="stable").tolist()
    able = [
        extruder
        for extruder in fastest_first
        if rates[extruder] * spare[extruder, last_day] >= lacking
    ]
    new_runs = (
        chance
        for extruder in able[:_TRIED]
        for chance in chances.new_runs(product, last_day, extruder)
    )
    yield from islice(runs_that_fit(chances.longer_runs(product, last_day)), _TRIED)
    yield from islice(runs_that_fit(new_runs), _TRIED)


def _lacking_output(plant: ScaledPlant, result: Result, product: int, day: int) -> int:
    """Returns the ticks more to extrude for the product's orders of this day to be on time."""
    orders = plant.book.of_product(product)
    days = plant.book.day[orders]
    is_served = aim_of(plant).is_served_by(days, day)
    lacking = result.rests[COUNTED, orders, day][is_served].sum()
    return int(output_for(lacking, plant.finishing.of(product)))


def _remedy_by(
    plant: ScaledPlant, result: Result, product: int, day: int, extra: Run
) -> Remedy | None:
    """Returns the minutes and room that the extra run takes beyond the plant's own.

    It is None unless the run puts the product on time that day, and makes no order later.
    """
    trial = _without_limits(plant, result, product, day, extra)
    is_on_time = not late_amounts(plant, trial)[product, day]
    if not is_on_time or (trial.complete > result.complete).any():
        return None

    extruder = extra.setup.extruder
    available = int(plant.available[extruder, extra.day])
    busy = int(busy_minutes(plant, trial.runs)[extruder, extra.day])
    if busy > max(MINUTES_A_DAY, available):
        return None

    stores = plant.stores
    limits = np.maximum(trial.flows.stock.max(axis=1), stores.stock_limit)
    total = max(trial.flows.stock.sum(axis=0).max(), stores.stock_total)
    eased = _eased(plant, extra, max(busy, available), limits, total)
    if broken_rules(eased, trial):
        return None
    room = int(max((limits - stores.stock_limit).sum(), total - stores.stock_total))
    minutes = max(busy - available, 0)
    return Remedy(room, minutes, extruder, extra.day) if room or minutes else None


def _without_limits(
    plant: ScaledPlant, result: Result, product: int, day: int, extra: Run
) -> Result:
    """Returns the schedule with the extra run, as if its day and the stock had no end."""
    minutes = {(run.day, run.setup): run.minutes for run in result.runs}
    minutes[extra.day, extra.setup] = minutes.get((extra.day, extra.setup), 0) + extra.minutes
    runs = [Run(run_day, setup, length) for (run_day, setup), length in minutes.items()]
    runs.sort(key=lambda run: run.day)

    extra_output = sum(extra.setup.rates) * extra.minutes
    endless = plant.stores.plenty + extra_output
    limits = np.zeros_like(plant.stores.stock_limit) + endless
    roomy = _eased(plant, extra, MINUTES_A_DAY + plant.available.max(), limits, endless)
    targets = _same_shipments(plant, result, product, day, extra)
    worked = booked(roomy, production_of(roomy, runs), result.worked)
    return evaluate_runs(roomy, with_changeovers(roomy, runs), targets._replace(worked=worked))


def _eased(
    plant: ScaledPlant, extra: Run, minutes: int, stock_limit: Ints, stock_total: int
) -> ScaledPlant:
    """Returns the plant with these limits, and these working minutes on the extra run's day."""
    extruder = extra.setup.extruder
    clocks = list(plant.clocks)
    available = clocks[extruder].available.copy()
    available[extra.day] = minutes
    clocks[extruder] = Clock.of(available, clocks[extruder].joins_next)
    stores = plant.stores._replace(stock_limit=stock_limit, stock_total=stock_total)
    return replace(plant, clocks=tuple(clocks), stores=stores)


def _same_shipments(
    plant: ScaledPlant, result: Result, product: int, day: int, extra: Run
) -> FlowTargets:
    """Returns targets by which the outlets get what they got before, and the rest is stock."""
    flows = result.flows
    spare = flows.stock - flows.backlog
    products, added = goods_added_by(plant, extra)
    spare[products] += added
    stock = np.maximum(spare, 0)
    is_remedied = (plant.book.product == product) & (plant.book.day == day)
    complete = np.where(is_remedied, day, result.complete)
    return FlowTargets(stock, deadlines=deadlines_for(plant, complete))
