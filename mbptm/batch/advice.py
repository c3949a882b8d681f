"""The least extra space that lets a batch run for a given time. docs/model.md has the proof."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mbptm.base import checks
from mbptm.base.checks import Rule
from mbptm.base.exact import LARGEST, Ints, divided_up, first_come
from mbptm.base.problems import InputError, refusal
from mbptm.batch.changes import Change, applied, raised, raised_total
from mbptm.batch.data import Batch, scaled
from mbptm.batch.scaled import NO_LIMIT, Scaled, capped
from mbptm.batch.solver import refuse_huge_output


@dataclass(frozen=True, eq=False)
class Advice:
    """The limits to raise so that a batch runs for a given time. `advise` returns it.

    Attributes:
        target: The minutes to reach.
        changes: A `Change` for each limit to raise. There is none if the batch runs that long.

    Example:
        >>> products = mbptm.read_products("sample_data/paper-2.csv")
        >>> batch = products.batch(outlet_total=1000, stock_total=3000, max_time=100)
        >>> advice = mbptm.advise(batch, 60)
        >>> advice.target, [change.limit for change in advice.changes]
        (60, ['stock_total'])
    """

    target: int
    changes: tuple[Change, ...]
    _before: Batch = field(repr=False)

    @cached_property
    def batch(self) -> Batch:
        """Returns the batch with the changes made, which can run for `target` minutes."""
        return applied(self._before, self.changes)


def advise(batch: Batch, target: float) -> Advice:
    """Finds the limits to raise, by the least sum, so that the batch can run `target` minutes.

    Args:
        batch: The batch as it is.
        target: The whole minutes that it should run.

    Returns:
        The changes, and the batch with those made.

    Raises:
        InputError: The target is not a positive whole number, or is too far to plan exactly.

    Example:
        >>> products = mbptm.read_products("sample_data/paper-2.csv")
        >>> batch = products.batch(outlet_total=1000, stock_total=3000, max_time=100)
        >>> advice = mbptm.advise(batch, 60)
        >>> advice.changes
        (Change(limit='stock_total', product=None, old=3000, new=3500),)
        >>> mbptm.solve(batch).time, mbptm.solve(advice.batch).time
        (55, 60)
    """
    checked, problems = checks.number(target, "target", Rule(positive=True, whole=True))
    if checked is None:
        raise InputError(problems)
    minutes = int(checked)
    refuse_huge_output(batch, minutes)
    in_ticks = scaled(batch)
    changes = _as_changes(in_ticks, _least_extra_space(in_ticks, minutes))
    if any(change.new > LARGEST for change in changes):
        raise refusal("target_too_far", minutes=minutes)
    if batch.max_time is not None and minutes > batch.max_time:
        changes.insert(0, Change("max_time", None, batch.max_time, minutes))
    return Advice(minutes, tuple(changes), batch)


def time_to_meet_demand(batch: Batch) -> int:
    """Returns the whole minutes after which every product has met its demand, limits apart."""
    in_ticks = scaled(batch)
    return int(divided_up(in_ticks.demand, in_ticks.rate).max())


class _ExtraSpace(NamedTuple):
    """The ticks to add to each total, and by product to each limit. A total's may be below 0."""

    totals: dict[str, int]
    product_limits: dict[str, Ints]


def _least_extra_space(batch: Scaled, minutes: int) -> _ExtraSpace:
    surplus = batch.surplus(minutes)
    over_outlet_limit = surplus - capped(surplus, batch.outlet_limit)
    over_stock_limit = surplus - capped(surplus, batch.stock_limit)
    # A product's shortfall is what neither of its own limits has room for.
    shortfall = over_outlet_limit - capped(over_outlet_limit, batch.stock_limit)
    all_shortfall = int(shortfall.sum())
    all_surplus = int(surplus.sum())
    outlet_total = all_surplus if batch.outlet_total == NO_LIMIT else batch.outlet_total
    stock_total = all_surplus if batch.stock_total == NO_LIMIT else batch.stock_total

    # What each store has left once it holds all that can go nowhere else, shortfalls apart.
    outlets_left = outlet_total - (int(over_stock_limit.sum()) - all_shortfall)
    stock_left = stock_total - (int(over_outlet_limit.sum()) - all_shortfall)

    # Shortfalls use room that is left before any is added: in stock first, which the plant owns.
    shortfall_beyond_stock = all_shortfall - max(stock_left, 0)
    shortfall_to_outlets = max(min(shortfall_beyond_stock, outlets_left), 0)
    shortfall_to_stock = all_shortfall - shortfall_to_outlets

    more_outlet_total = max(-outlets_left, 0)
    beyond_both_totals = all_surplus - (outlet_total + more_outlet_total) - stock_total
    more_stock_total = max(shortfall_to_stock - stock_left, beyond_both_totals)
    more_outlet_limit = first_come(shortfall, shortfall_to_outlets)
    return _ExtraSpace(
        {"outlet_total": more_outlet_total, "stock_total": more_stock_total},
        {"outlet_limit": more_outlet_limit, "stock_limit": shortfall - more_outlet_limit},
    )


def _as_changes(batch: Scaled, extra: _ExtraSpace) -> list[Change]:
    changes = [
        raised_total(batch, total, ticks) for total, ticks in extra.totals.items() if ticks > 0
    ]
    for column, ticks in extra.product_limits.items():
        rows = np.flatnonzero(ticks)
        changes += raised(batch, column, rows, ticks[rows])
    return changes
