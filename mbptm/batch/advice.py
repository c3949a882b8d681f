"""The least extra space that lets a batch run for a given time. docs/model.md has the proof."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mbptm.base import checks
from mbptm.base.checks import Rule
from mbptm.base.exact import LARGEST, first_come
from mbptm.base.problems import InputError, refusal
from mbptm.batch.changes import Change, applied, raised, raised_total
from mbptm.batch.data import Batch, scaled
from mbptm.batch.scaled import NO_LIMIT, Scaled, capped
from mbptm.batch.solver import refuse_huge_output


@dataclass(frozen=True, eq=False)
class Advice:
    """How to reach `target` minutes. There are no `changes` if the batch runs that long already."""

    target: int
    changes: tuple[Change, ...]
    _before: Batch = field(repr=False)

    @cached_property
    def batch(self) -> Batch:
        """The batch with the changes made."""
        return applied(self._before, self.changes)


def advise(batch: Batch, target: float) -> Advice:
    """Find the limits to raise, by the least sum, so that the batch can run `target` minutes.

    Raises `InputError` if the target is not a positive whole number.
    """
    checked, problems = checks.number(target, "target", Rule(positive=True, whole=True))
    if checked is None:
        raise InputError(problems)
    minutes, exact = int(checked), scaled(batch)
    refuse_huge_output(batch, minutes)
    changes = _more_space(exact, minutes)
    if any(change.new > LARGEST for change in changes):
        raise refusal("target_too_far", minutes=minutes)
    if batch.max_time is not None and minutes > batch.max_time:
        changes.insert(0, Change("max_time", None, batch.max_time, minutes))
    return Advice(minutes, tuple(changes), batch)


def time_to_meet_demand(batch: Batch) -> int:
    exact = scaled(batch)
    return int((-(-exact.demand // exact.rate)).max())


def _more_space(batch: Scaled, minutes: int) -> list[Change]:
    surplus = batch.surplus(minutes)
    over_outlet = surplus - capped(surplus, batch.outlet_limit)
    over_stock = surplus - capped(surplus, batch.stock_limit)
    shortfall = over_outlet - capped(over_outlet, batch.stock_limit)
    short, everything = int(shortfall.sum()), int(surplus.sum())
    outlets, stock = (
        everything if total == NO_LIMIT else total
        for total in (batch.outlet_total, batch.stock_total)
    )

    # What each store has left once it holds all that can go nowhere else, shortfalls apart.
    outlets_left = outlets - (int(over_stock.sum()) - short)
    stock_left = stock - (int(over_outlet.sum()) - short)
    # Shortfalls use room that is left before any is added: in stock first, which the plant owns.
    to_outlets = max(min(short - max(stock_left, 0), outlets_left), 0)
    more_outlets = max(-outlets_left, 0)
    more_stock = max(short - to_outlets - stock_left, everything - outlets - more_outlets - stock)

    totals = {"outlet_total": more_outlets, "stock_total": more_stock}
    changes = [raised_total(batch, name, more) for name, more in totals.items() if more > 0]
    in_outlets = first_come(shortfall, to_outlets)
    for name, more in {"outlet_limit": in_outlets, "stock_limit": shortfall - in_outlets}.items():
        rows = np.flatnonzero(more)
        changes += raised(batch, name, rows, more[rows])
    return changes
