"""Chooses where the output of given runs goes."""

from collections.abc import Iterator, Sequence

import numpy as np

from mbptm.base.exact import SHOWN_DECIMALS, Ints
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import NO_WISHES, Wishes, evaluate_runs, flows_of
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Result, production_of
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.programs.polish import polished
from mbptm.schedule.search.sequencing import completion_days, days_for_tolerated_parts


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
    """Shortfall and stock are left to `with_best_flows`, which keeps flows that are as good."""
    return result.goals if plant.aim == ON_TIME else (result.scores.lateness,)


def _choices(
    plant: ScaledPlant, runs: Sequence[Run], earlier: Wishes, sequence: Ints | None
) -> Iterator[Wishes]:
    """Between equally good ones, the first is taken."""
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
    covered = plant.stores.opening_stock[:, None] + np.cumsum(
        flows.to_stock - flows.shipped, axis=1
    )
    complete = completion_days(book, covered, sequence)
    if book.parts[TOLERATED].any():
        yield Wishes(
            deadlines=np.stack([complete, days_for_tolerated_parts(book, covered, complete)])
        )
    yield Wishes(deadlines=np.stack([complete, np.full_like(complete, len(plant.days))]))
    # Where goods cannot wait in stock, another turn or other shipments may be better.
    if plant.has_stores.any() and earlier.stock is not None:
        yield earlier


def with_best_flows(plant: ScaledPlant, found: Result, deadline: Deadline) -> Result:
    """Returns the runs of a valid schedule, with flows that no linear program betters."""
    if plant.aim == ON_TIME:
        earlier = Wishes(found.flows.stock, found.flows.stock, np.stack([found.complete] * 2))
        by_rule = (
            with_flows_by_rule(plant, found.runs, earlier) if plant.has_stores.any() else found
        )
        is_as_good = by_rule.goals <= found.goals and not broken_rules(plant, by_rule)
        return by_rule if is_as_good else found
    *_, best = found, *polished(plant, found, deadline, flows_only=True)
    # The grams that closing a day rounds are no reason for other flows.
    grams = plant.demand.size * plant.per_unit // 10**SHOWN_DECIMALS
    is_as_late = found.scores.lateness == best.scores.lateness
    is_as_short = found.scores.shortfall <= best.scores.shortfall + grams
    has_as_much_stock = found.scores.stock <= best.scores.stock + grams
    return found if is_as_late and is_as_short and has_as_much_stock else best
