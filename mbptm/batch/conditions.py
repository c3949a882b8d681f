"""The five conditions that a batch time must meet, and the longest time that each allows.

Three of them share one form: what the products make beyond some free room of their own must fit
a common room. docs/model.md proves that the five are necessary and sufficient.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from mbptm.base.exact import Flags, Ints, times
from mbptm.batch.scaled import NO_LIMIT, Scaled

Picked = slice | npt.NDArray[np.intp]
"""An index that picks some of a batch's products from an array that has them all."""


@dataclass(frozen=True)
class Condition:
    """A limit that lets a batch run for `longest_time`, and not a minute more.

    Attributes:
        kind: Which limit it is. "time_limit" is the machine's time, and "product_space" one
            product's outlet and stock limits together. "combined_total" is both totals together.
            "outlet_total" must take what stock cannot, and "stock_total" what the outlets cannot.
        product: The product whose space runs out, or None for the other kinds.
        longest_time: The most whole minutes that the condition allows.
        needed: The room that one more minute would take, in the batch's unit.
        available: The room that there is. For the time limit, this and `needed` are minutes.

    Example:
        >>> products = mbptm.read_products("sample_data/paper-2.csv")
        >>> batch = products.batch(outlet_total=1000, stock_total=3000, max_time=100)
        >>> [condition] = mbptm.solve(batch).binding
        >>> condition.kind, condition.longest_time, condition.needed, condition.available
        ('combined_total', 55, 4100, 4000)
    """

    kind: str
    product: str | None
    longest_time: int
    needed: float
    available: float


@dataclass(frozen=True)
class Overflow:
    """A shared condition: Σ max(0, rate·T − free) ≤ room, over some of the products."""

    members: Picked
    """The products that can overflow into the room."""
    rate: Ints
    """The ticks that each member makes in a minute."""
    free: Ints
    """The ticks that each member can make before it needs the common room."""
    room: int
    """The ticks that the common room holds."""

    def amounts(self, minutes: int) -> Ints:
        """Returns the ticks that each member puts into the common room in `minutes`."""
        return np.maximum(times(self.rate, minutes) - self.free, 0)

    def exceeded(self, minutes: int) -> bool:
        """Says whether running for `minutes` overfills the room."""
        return int(self.amounts(minutes).sum()) > self.room

    @cached_property
    def full_at(self) -> Fraction:
        """Returns the moment, in minutes, when the room is exactly used up.

        Newton's method on a convex, piecewise linear function. Counting any set of products as
        overflowing gives an upper bound; those that do not overflow by then drop out, until
        none does.
        """
        rate = self.rate
        free = self.free
        last_free_minute = free // rate
        while True:
            moment = Fraction(self.room + int(free.sum()), int(rate.sum()))
            minute = math.floor(moment)
            overflows = last_free_minute <= minute
            # Whole minutes decide for most products. Only the rest need slow, exact fractions.
            undecided = np.flatnonzero(last_free_minute == minute)
            overflows[undecided] = (
                free[undecided].astype(object) * moment.denominator
                <= rate[undecided].astype(object) * moment.numerator
            )
            if overflows.all():
                return moment
            kept = np.flatnonzero(overflows)
            rate = rate[kept]
            free = free[kept]
            last_free_minute = last_free_minute[kept]


def _overflow(batch: Scaled, own_limits: list[Ints], totals: list[int]) -> Overflow | None:
    """Returns the condition that output beyond demand and `own_limits` must fit `totals`.

    It is None if that can never fail.
    """
    is_limited = np.ones(len(batch.rate), dtype=bool)
    for limit in own_limits:
        is_limited &= limit != NO_LIMIT
    if NO_LIMIT in totals or not is_limited.any():
        return None
    members = _picked(is_limited)
    free = sum(own_limits, start=batch.demand)
    return Overflow(members, batch.rate[members], free[members], sum(totals))


def _picked(flags: Flags) -> Picked:
    """Returns an index of the flagged products.

    Usually every product has its limits, and a slice then spares copying each array.
    """
    return slice(None) if flags.all() else np.flatnonzero(flags)


class _Binding(NamedTuple):
    moment: float
    """The minutes, with their fraction, at which the condition runs out."""
    condition: Condition


class Conditions:
    """Every condition that can stop a batch.

    Attributes:
        batch: The batch in ticks.
        shared: The conditions on the totals that can fail, by kind.
        with_own_space: The products that have both limits, so that their own space can run out.
        product_times: For each of those products, the whole minutes that its space allows.
    """

    def __init__(self, batch: Scaled) -> None:
        self.batch = batch
        shared = {
            "combined_total": _overflow(batch, [], [batch.outlet_total, batch.stock_total]),
            "outlet_total": _overflow(batch, [batch.stock_limit], [batch.outlet_total]),
            "stock_total": _overflow(batch, [batch.outlet_limit], [batch.stock_total]),
        }
        self.shared = {kind: overflow for kind, overflow in shared.items() if overflow}

        has_both_limits = (batch.outlet_limit != NO_LIMIT) & (batch.stock_limit != NO_LIMIT)
        self.with_own_space = _picked(has_both_limits)
        self._space = (batch.outlet_limit + batch.stock_limit)[self.with_own_space]
        self._rate = batch.rate[self.with_own_space]
        self._most_output = batch.demand[self.with_own_space] + self._space
        self.product_times: Ints = self._most_output // self._rate

    @cached_property
    def moments(self) -> dict[str, Fraction]:
        """Returns the exact minutes that the time limit and each shared condition allow."""
        moments = {}
        if self.batch.max_time != NO_LIMIT:
            moments["time_limit"] = Fraction(self.batch.max_time)
        for kind, overflow in self.shared.items():
            moments[kind] = overflow.full_at
        return moments

    def time_without_totals(self) -> int | None:
        """Returns the minutes that the time limit and the products' space allow, or None."""
        bounds = []
        if self.batch.max_time != NO_LIMIT:
            bounds.append(self.batch.max_time)
        if self.product_times.size:
            bounds.append(int(self.product_times.min()))
        return min(bounds, default=None)

    def longest_time(self) -> int | None:
        """Returns the most whole minutes that meet every condition; None if nothing limits them."""
        time = self.time_without_totals()
        # Testing a condition is cheaper than solving it, and most hold.
        for overflow in self.shared.values():
            if time is None or overflow.exceeded(time):
                time = math.floor(overflow.full_at)
        return time

    def binding(self, time: int) -> tuple[Condition, ...]:
        """Returns the conditions that allow the feasible `time` and no more, the tightest first."""
        binding = []
        if time == self.batch.max_time:
            time_limit = Condition("time_limit", None, time, needed=time + 1, available=time)
            binding.append(_Binding(float(time), time_limit))
        for condition in self.overfilled(time + 1):
            binding.append(_Binding(float(self.shared[condition.kind].full_at), condition))
        binding += self._binding_spaces(time)
        binding.sort(key=lambda entry: entry.moment)
        return tuple(entry.condition for entry in binding)

    def overfilled(self, minutes: int) -> list[Condition]:
        """Returns the shared conditions that `minutes` breaks, with the room that it would need."""
        broken = []
        for kind, overflow in self.shared.items():
            if overflow.exceeded(minutes):
                needed = self.batch.quantity(overflow.amounts(minutes).sum())
                available = self.batch.quantity(overflow.room)
                broken.append(Condition(kind, None, minutes - 1, needed, available))
        return broken

    def concerned(self, time: int) -> "pd.Series[str]":
        """Returns for each product the kind of condition binding at `time` that it has a part in.

        The kind is missing where there is none. A product's own space goes before the totals.
        """
        rows = np.arange(len(self.batch.rate))
        kinds = np.full(len(rows), None)
        for kind, overflow in self.shared.items():
            if overflow.exceeded(time + 1):
                overflows = overflow.amounts(time + 1) > 0
                kinds[rows[overflow.members][overflows]] = kind
        is_full = self.product_times == time
        kinds[rows[self.with_own_space][is_full]] = "product_space"
        return pd.Series(kinds, dtype="str")

    def table(self) -> pd.DataFrame:
        """Returns the kind, product and longest_time of every condition, the tightest first."""
        table = pd.DataFrame(
            {
                "kind": "product_space",
                "product": self.batch.names.array[self.with_own_space],
                "longest_time": self.product_times,
            }
        )
        moments = list(self.moments.values())
        if moments:
            whole_minutes = [math.floor(moment) for moment in moments]
            of_the_batch = pd.DataFrame({"kind": list(self.moments), "longest_time": whole_minutes})
            table = pd.concat([of_the_batch, table], ignore_index=True)
        table = table.infer_objects()[["kind", "product", "longest_time"]]

        product_moments = self._most_output / self._rate
        all_moments = np.concatenate([np.array(moments, float), product_moments]).astype(float)
        tightest_first = np.argsort(all_moments, kind="stable")
        return table.iloc[tightest_first].reset_index(drop=True)

    def _binding_spaces(self, time: int) -> list[_Binding]:
        """Returns a condition for each product whose own space allows just `time`."""
        full = np.flatnonzero(self.product_times == time)
        if not full.size:
            return []
        binding = []
        for product, rate, most_output, space in zip(
            self.batch.names.array[self.with_own_space][full],
            self._rate[full].tolist(),
            self._most_output[full].tolist(),
            self._space[full].tolist(),
            strict=True,
        ):
            demand = most_output - space
            needed = self.batch.quantity(rate * (time + 1) - demand)
            available = self.batch.quantity(space)
            condition = Condition("product_space", product, time, needed, available)
            binding.append(_Binding(most_output / rate, condition))
        return binding
