"""Cuts the runs of one film anew, with layouts that a linear program's dual prices ask for.

It is the column generation of Gilmore and Gomory. It sees no changeovers, so it wins where a
well-filled web saves more minutes than they take.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import highspy
import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.lanes.tube import Tube
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Machine, Run, Setup
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.linear import SLACK
from mbptm.schedule.result import Result
from mbptm.schedule.search.sequence import Sequence

_LEAST_GAIN = 0.02
"""Runs are left alone unless the best rates could save this share of their minutes."""
_NEW_LAYOUTS = 8
"""The most layouts that one round of pricing adds."""
_MOST_CELLS = 5_000_000
"""The most lanes times products times webs that the pricing may look at."""
_ROUND_WORK = 1.5e-3
_WORK_A_CELL = 5e-9


class _Lot(NamedTuple):
    """A run, however many days it lasts."""

    setup: Setup
    minutes: int


def recut(plant: ScaledPlant, result: Result, deadline: Deadline) -> list[Run] | None:
    """Returns runs that make the same in fewer minutes, or None if it finds none.

    They lie end to end, so they may overfill a store.
    """
    needed_by = _needed_by(plant, result)
    runs: list[Run] = []
    has_gained = False
    for extruder, machine in enumerate(plant.machines):
        rows = [run for run in result.runs if run.setup.extruder == extruder]
        lots: list[_Lot] = []
        is_shorter = False
        for block in _blocks(rows, needed_by):
            as_they_are = _as_lots(block)
            better = machine and _shorter_lots(plant, machine, as_they_are, deadline)
            lots += better or as_they_are
            is_shorter |= bool(better)
        runs += _end_to_end(plant, extruder, lots) if is_shorter else rows
        has_gained |= is_shorter
    return runs if has_gained else None


def _needed_by(plant: ScaledPlant, result: Result) -> Ints:
    """Returns the next day on which an order takes a product's film, by product and day."""
    book = plant.book
    last_day = len(plant.days) - 1
    film_days = result.complete - plant.finishing.lead_days[book.product]
    film_days = np.clip(film_days, 0, last_day).astype(np.int64)
    days = np.full(plant.demand.shape, last_day)
    days[book.product, film_days] = film_days
    return np.minimum.accumulate(days[:, ::-1], axis=1)[:, ::-1]


def _blocks(rows: list[Run], needed_by: Ints) -> Iterator[list[Run]]:
    """Yields the runs in stretches of one film, within which their order matters to no customer."""
    block: list[Run] = []
    ends_by = 0
    for row in rows:
        if block and (row.setup.film != block[0].setup.film or row.day > ends_by):
            yield block
            block = []
        needed = int(needed_by[list(row.setup.products), row.day].min())
        ends_by = min(ends_by, needed) if block else needed
        block.append(row)
    if block:
        yield block


def _as_lots(rows: list[Run]) -> list[_Lot]:
    by_setup = groupby(rows, key=lambda row: row.setup)
    return [_Lot(setup, sum(row.minutes for row in parts)) for setup, parts in by_setup]


def _minutes_of(lots: list[_Lot]) -> int:
    return sum(lot.setup.changeover + lot.minutes for lot in lots)


def _shorter_lots(
    plant: ScaledPlant, machine: Machine, lots: list[_Lot], deadline: Deadline
) -> list[_Lot] | None:
    """Returns lots that make as much in fewer minutes, changeovers included, or None."""
    if len(lots) < 2 or any(lot.setup.listed for lot in lots):
        return None
    output = Counter[int]()
    for setup, minutes in lots:
        for product, rate in zip(setup.products, setup.rates, strict=True):
            output[product] += rate * minutes
    products = np.array(sorted(output))
    amounts = np.array([min(output[product], plant.wanted[product]) for product in products], float)
    top_rates = plant.top_rates[machine.extruder, products].astype(float)
    least_minutes = (amounts / top_rates).sum()
    if least_minutes >= (1 - _LEAST_GAIN) * sum(lot.minutes for lot in lots):
        return None
    master = _Master(products, amounts / top_rates, top_rates)
    tube = machine.tube.only(machine.products.searchsorted(products))
    cells = tube.most_lanes * len(products) * tube.widest
    layouts = [lot.setup for lot in lots]
    if cells > _MOST_CELLS:
        return None
    while master.add_if_they_pay(layouts) and not deadline.has_passed:
        deadline.spend(_ROUND_WORK + _WORK_A_CELL * cells)
        best_lanes = _most_valuable(tube, master.prices)
        layouts = list(
            filter(None, (machine.layout(products[lanes].tolist()) for lanes in best_lanes))
        )
    shorter = master.lots()
    return shorter if shorter and _minutes_of(shorter) < _minutes_of(lots) else None


class _Master:
    """The fewest minutes in which the layouts so far make each product's amount.

    A product's row counts in minutes at its top rate, which keeps the figures near 1.
    """

    def __init__(self, products: Ints, amounts: Floats, top_rates: Floats) -> None:
        self._products = products
        self._top_rates = top_rates
        self._layouts: list[Setup] = []
        self._highs = highspy.Highs()
        self._highs.silent()
        for amount in amounts:
            self._highs.addRow(amount, np.inf, 0, np.zeros(0, np.int32), np.zeros(0))
        self.prices: Floats = np.ones(len(products))
        """The minutes that one more tick of each product would take."""

    def add_if_they_pay(self, layouts: list[Setup]) -> bool:
        """Adds the layouts that would save minutes, solves again, and says whether any did."""
        count_before = len(self._layouts)
        for layout in layouts:
            rates = np.zeros(len(self._products))
            np.add.at(
                rates, self._products.searchsorted(layout.products), np.array(layout.rates, float)
            )
            is_first = count_before == 0
            if (is_first or rates @ self.prices > 1 + SLACK) and layout not in self._layouts:
                rows = np.flatnonzero(rates)
                self._highs.addCol(1, 0, np.inf, len(rows), rows, (rates / self._top_rates)[rows])
                self._layouts.append(layout)
        if len(self._layouts) == count_before:
            return False
        self._highs.run()
        self.prices = np.array(self._highs.getSolution().row_dual) / self._top_rates
        return True

    def lots(self) -> list[_Lot]:
        """Returns the solution, with its minutes rounded up."""
        minutes = self._highs.getSolution().col_value
        return [
            _Lot(layout, max(math.ceil(length - SLACK), layout.min_run))
            for layout, length in zip(self._layouts, minutes, strict=True)
            if length > SLACK
        ]


def _most_valuable(tube: Tube, prices: Floats) -> Iterator[list[int]]:
    """Yields the lanes of the layouts whose minute is worth most, as positions in the tube.

    It is a knapsack for each number of lanes and each width of the web.
    """
    widths = tube.widths.astype(np.int64)
    values = prices * widths
    room = tube.widest - tube.trim
    # Both are by product and by the width of all lanes.
    width_before = np.arange(room + 1) - widths[:, None]
    lane_values = np.where(width_before >= 0, values[:, None], -np.inf)
    best = np.append(0, np.full(room, -np.inf))
    worth = []
    last_lanes = []
    for _ in range(tube.most_lanes):
        with_one_more = best[np.maximum(width_before, 0)] + lane_values
        last_lanes.append(with_one_more.argmax(axis=0))
        best = with_one_more.max(axis=0)
        worth.append(best)
    webs = np.maximum(np.arange(room + 1) + tube.trim, 1)
    grams_a_step = np.minimum(float(tube.melted) / webs, float((tube.hauled / widths).max()))
    worth_an_hour = np.where(webs >= tube.narrowest, np.array(worth) * grams_a_step, -np.inf)
    for place in np.argsort(-worth_an_hour, axis=None, kind="stable")[:_NEW_LAYOUTS]:
        last_lane, width = divmod(int(place), room + 1)
        if worth_an_hour[last_lane, width] <= 0:
            return
        lanes = []
        for lane in range(last_lane, -1, -1):
            lanes.append(int(last_lanes[lane][width]))
            width -= int(widths[lanes[-1]])
        yield lanes


def _end_to_end(plant: ScaledPlant, extruder: int, lots: list[_Lot]) -> list[Run]:
    """Returns the lots as runs, as far as they fit before the calendar ends."""
    sequence = Sequence(plant, extruder)
    for setup, minutes in lots:
        minutes_left = minutes
        while minutes_left > 0 and sequence.day < len(plant.days):
            needs = sequence.needs(setup)
            if not needs:
                sequence.wait_for_tomorrow()
                continue
            today = min(minutes_left, sequence.minutes_left_today - needs.changeover)
            running = max(today, needs.in_all)
            sequence.add(setup, needs.changeover, running)
            minutes_left -= running
    return sequence.rows
