"""The five conditions that a batch time must meet, and the longest time that each allows.

Three of them share one form: what the products make beyond some free room of their own must fit
a common room. docs/model.md proves that the five are necessary and sufficient.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from mbptm.base.exact import Flags, Ints, times
from mbptm.batch.scaled import NO_LIMIT, Scaled

Picked = slice | npt.NDArray[np.intp]


@dataclass(frozen=True)
class Condition:
    """A condition that the minute after `longest_time` breaks.

    `kind` is time_limit, product_space, combined_total, outlet_total or stock_total. That minute
    would take `needed` of room where there is `available`; for the time limit both are minutes.
    """

    kind: str
    product: str | None
    longest_time: int
    needed: float
    available: float


@dataclass(frozen=True)
class Overflow:
    """Σ max(0, rate·T − free) ≤ room, over the products that `members` picks."""

    members: Picked
    rate: Ints
    free: Ints
    room: int

    def amounts(self, minutes: int) -> Ints:
        return np.maximum(times(self.rate, minutes) - self.free, 0)

    def exceeded(self, minutes: int) -> bool:
        return int(self.amounts(minutes).sum()) > self.room

    @cached_property
    def full_at(self) -> Fraction:
        """The moment when the room is exactly used up.

        Newton's method on a convex, piecewise linear function. Counting any set of products as
        overflowing gives an upper bound; those that do not overflow by then drop out, until
        none does.
        """
        rate, free = self.rate, self.free
        last_minute = free // rate
        while True:
            moment = Fraction(self.room + int(free.sum()), int(rate.sum()))
            minute = math.floor(moment)
            keep = last_minute <= minute
            close = np.flatnonzero(last_minute == minute)
            keep[close] = (
                free[close].astype(object) * moment.denominator
                <= rate[close].astype(object) * moment.numerator
            )
            if keep.all():
                return moment
            kept = np.flatnonzero(keep)
            rate, free, last_minute = rate[kept], free[kept], last_minute[kept]


def overflow(batch: Scaled, own_limits: list[Ints], totals: list[int]) -> Overflow | None:
    """Output beyond demand and `own_limits` must fit `totals`. None if that can never fail."""
    limited = np.ones(len(batch.rate), dtype=bool)
    for limit in own_limits:
        limited &= limit != NO_LIMIT
    if NO_LIMIT in totals or not limited.any():
        return None
    members = _where(limited)
    free = sum(own_limits, batch.demand)
    return Overflow(members, batch.rate[members], free[members], sum(totals))


def _where(flags: Flags) -> Picked:
    """Usually every product has its limits, and a slice then spares copying each array."""
    return slice(None) if flags.all() else np.flatnonzero(flags)


class Conditions:
    """Every condition that can stop a batch."""

    def __init__(self, batch: Scaled) -> None:
        self.batch = batch
        shared = {
            "combined_total": overflow(batch, [], [batch.outlet_total, batch.stock_total]),
            "outlet_total": overflow(batch, [batch.stock_limit], [batch.outlet_total]),
            "stock_total": overflow(batch, [batch.outlet_limit], [batch.stock_total]),
        }
        self.shared = {kind: each for kind, each in shared.items() if each}
        self.spaced = _where((batch.outlet_limit != NO_LIMIT) & (batch.stock_limit != NO_LIMIT))
        """The products whose own room can run out."""
        self.space = (batch.outlet_limit + batch.stock_limit)[self.spaced]
        self._rate = batch.rate[self.spaced]
        self._free = batch.demand[self.spaced] + self.space
        self.product_times: Ints = self._free // self._rate

    @cached_property
    def moments(self) -> dict[str, Fraction]:
        """When each condition that is not one product's own runs out."""
        limit = (
            {} if self.batch.max_time == NO_LIMIT else {"time_limit": Fraction(self.batch.max_time)}
        )
        return limit | {kind: each.full_at for kind, each in self.shared.items()}

    def longest_time(self) -> int | None:
        """The most whole minutes that meet every condition; None if nothing stops the batch."""
        bounds = [] if self.batch.max_time == NO_LIMIT else [self.batch.max_time]
        if self.product_times.size:
            bounds.append(int(self.product_times.min()))
        time = min(bounds, default=None)
        # Testing a condition is cheaper than solving it, and most hold.
        for shared in self.shared.values():
            if time is None or shared.exceeded(time):
                time = math.floor(shared.full_at)
        return time

    def binding(self, time: int) -> tuple[Condition, ...]:
        """The conditions that allow the feasible `time` and no minute more, the tightest first."""
        batch = self.batch
        found = [
            (float(self.shared[each.kind].full_at), each) for each in self.overfilled(time + 1)
        ]
        if time == batch.max_time:
            found.insert(0, (float(time), Condition("time_limit", None, time, time + 1, time)))
        tight = np.flatnonzero(self.product_times == time)
        for name, rate, free, space in zip(
            batch.names.array[self.spaced][tight] if tight.size else [],
            *(values[tight].tolist() for values in (self._rate, self._free, self.space)),
            strict=True,
        ):
            needed = batch.quantity(rate * (time + 1) - free + space)
            condition = Condition("product_space", name, time, needed, batch.quantity(space))
            found.append((free / rate, condition))
        return tuple(condition for _, condition in sorted(found, key=lambda pair: pair[0]))

    def overfilled(self, minutes: int) -> list[Condition]:
        """The shared conditions that `minutes` breaks, with the room that it would need."""
        broken = [kind for kind, shared in self.shared.items() if shared.exceeded(minutes)]
        return [self._condition(kind, minutes - 1) for kind in broken]

    def concerned(self, time: int) -> "pd.Series[str]":
        rows = np.arange(len(self.batch.rate))
        kinds = np.full(len(rows), None)
        for kind, shared in self.shared.items():
            if shared.exceeded(time + 1):
                kinds[rows[shared.members][shared.amounts(time + 1) > 0]] = kind
        kinds[rows[self.spaced][self.product_times == time]] = "product_space"
        return pd.Series(kinds, dtype="str")

    def table(self) -> pd.DataFrame:
        """kind, product and longest_time of every condition, tightest first."""
        moments = list(self.moments.values())
        exact = np.concatenate([np.array(moments, float), self._free / self._rate]).astype(float)
        whole: list[Any] = [math.floor(moment) for moment in moments]
        shared = pd.DataFrame({"kind": list(self.moments), "longest_time": whole})
        own = pd.DataFrame(
            {
                "kind": "product_space",
                "product": self.batch.names.array[self.spaced],
                "longest_time": self.product_times,
            }
        )
        table = pd.concat([shared, own] if moments else [own], ignore_index=True).infer_objects()
        order = np.argsort(exact, kind="stable")
        return table[["kind", "product", "longest_time"]].iloc[order].reset_index(drop=True)

    def _condition(self, kind: str, time: int) -> Condition:
        shared, quantity = self.shared[kind], self.batch.quantity
        needed = quantity(shared.amounts(time + 1).sum())
        return Condition(kind, None, time, needed, quantity(shared.room))
