"""Chooses where the output of given runs goes."""

from collections.abc import Iterator, Sequence

import numpy as np

from mbptm.base.exact import SHOWN_DECIMALS, Ints
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import NO_WISHES, Wishes, deadlines_for, evaluate_runs, flows_of
from mbptm.schedule.fitting.sequencing import completion_days, days_for_tolerated_parts
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.polish import polished
from mbptm.schedule.result import Result, production_of
from mbptm.schedule.rules.goals import ON_TIME


def with_flows_by_rule(
    plant: ScaledPlant, runs: Sequence[Run], earlier: Wishes, sequence: Ints | None = None
) -> Result:
    """Returns the best of the rules' flows and the `earlier` ones. It is valid if any is.

    `sequence` is a turn of the orders to start from, in place of that of the earlier deadlines.
    """
    results = [
        evaluate_runs(plant, runs, wishes) for wishes in _choices(plant, runs, earlier, sequence)
    ]
    ranked = sorted(results, key=lambda result: _rank(plant, result))
    return next((result for result in ranked if not broken_rules(plant, result)), ranked[0])


def _rank(plant: ScaledPlant, result: Result) -> tuple[object, ...]:
    """Returns what flows by rule are compared on. Less is better.

    Shortfall and stock are left to `with_best_flows`, which keeps flows that are as good.
    """
    return result.goals if plant.aim == ON_TIME else (result.scores.lateness,)


def _choices(
    plant: ScaledPlant, runs: Sequence[Run], earlier: Wishes, sequence: Ints | None
) -> Iterator[Wishes]:
    """Yields the wishes that are worth trying. Between equally good ones, the first is taken."""
    if plant.aim != ON_TIME:
        if earlier.stock is not None:
            yield earlier
        yield NO_WISHES
        return
    book = plant.book
    if sequence is None:
        turn = book.day if earlier.deadlines is None else earlier.deadlines[COUNTED]
        sequence = np.lexsort((turn, book.product))
    flows = flows_of(plant, production_of(plant, runs), NO_WISHES)
    for_orders = flows.to_stock - flows.shipped
    covered = plant.stores.opening_stock[:, None] + np.cumsum(for_orders, axis=1)
    complete = completion_days(book, covered, sequence)
    if book.parts[TOLERATED].any():
        in_full = days_for_tolerated_parts(book, covered, complete)
        yield Wishes(deadlines=np.stack([complete, in_full]))
    yield Wishes(deadlines=deadlines_for(plant, complete))
    # Where goods cannot wait in stock, another turn or other shipments may be better.
    if plant.has_stores.any() and earlier.stock is not None:
        yield earlier


def with_best_flows(plant: ScaledPlant, valid: Result, deadline: Deadline) -> Result:
    """Returns the runs of a valid schedule, with flows that no linear program betters."""
    if plant.aim == ON_TIME:
        return _with_best_flows_for_whole_orders(plant, valid)
    best = valid
    for better in polished(plant, valid, deadline, flows_only=True):
        best = better
    # The grams that closing a day rounds are no reason for other flows.
    grams = plant.demand.size * plant.per_unit // 10**SHOWN_DECIMALS
    is_as_late = valid.scores.lateness == best.scores.lateness
    is_as_short = valid.scores.shortfall <= best.scores.shortfall + grams
    has_as_much_stock = valid.scores.stock <= best.scores.stock + grams
    return valid if is_as_late and is_as_short and has_as_much_stock else best


def _with_best_flows_for_whole_orders(plant: ScaledPlant, valid: Result) -> Result:
    """Returns the schedule with the rules' flows, if they are valid and at least as good."""
    if not plant.has_stores.any():
        return valid
    stock = valid.flows.stock
    as_they_are = Wishes(stock, held=stock, deadlines=np.stack([valid.complete, valid.complete]))
    by_rule = with_flows_by_rule(plant, valid.runs, as_they_are)
    is_as_good = by_rule.goals <= valid.goals and not broken_rules(plant, by_rule)
    return by_rule if is_as_good else valid
