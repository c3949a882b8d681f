"""What changing one thing alone can gain, for all products at once."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from mbptm.base.exact import INT64_ROOM, LARGEST, Flags, Ints
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.changes import Change, raised, raised_total
from mbptm.batch.conditions import Conditions, Overflow
from mbptm.batch.data import scaled
from mbptm.batch.scaled import Scaled
from mbptm.batch.solver import LARGEST_OUTPUT, Plan
from mbptm.batch.split import output

_SHARED = ("combined_total", "outlet_total", "stock_total")

# The conditions that each lever eases. Between equal gains, this order decides.
_OF_THE_BATCH = {
    "max_time": ("time_limit",),
    "stock_total": ("combined_total", "stock_total"),
    "outlet_total": ("combined_total", "outlet_total"),
}
_OF_A_PRODUCT = {
    "stock_limit": ("outlet_total",),
    "outlet_limit": ("stock_total",),
    "demand": _SHARED,
    "in_batch": _SHARED,
}


@dataclass(frozen=True)
class Lever:
    """The least change of one value that gains all that this value can.

    If it gains nothing, it lifts a binding condition, but another binds in the same minute.
    """

    change: Change
    time: int
    gain: int
    to_demand: float
    demand_met: float


class _Found(NamedTuple):
    limit: str
    row: int | None
    time: int
    extra: int


def levers(plan: Plan, most: int) -> list[Lever]:
    """The `most` levers that gain the most minutes."""
    search = _Search.of(plan)
    found = [each for limit in _OF_THE_BATCH for each in search.of_the_batch(limit)]
    found += [each for limit in _OF_A_PRODUCT for each in search.of_products(limit, most)]
    found.sort(key=lambda each: -each.time)
    ranked = (_lever(plan, *each) for each in found[:most])
    return [lever for lever in ranked if lever.change.new <= LARGEST]


def furthest(conditions: Conditions) -> int:
    """No condition that is left allows longer. A lever that reaches beyond leaves none."""
    batch = conditions.batch
    ends = [
        int(((each.room + each.free) // each.rate).max()) for each in conditions.shared.values()
    ]
    end = max(batch.max_time, int(conditions.product_times.max(initial=0)), *ends)
    return min(end, LARGEST_OUTPUT * batch.per_unit // int(batch.rate.max()))


def stand_in(time: int) -> int:
    """The time to aim for where a limit would help without end."""
    return time + max(time, MINUTES_IN["hour"])


class _Load(NamedTuple):
    """A shared condition that can be read off for many times at once."""

    room: int
    starts: Ints
    """The minutes after which the products overflow, in order."""
    rate_sums: Ints
    free_sums: Ints
    rate: Ints
    """For every product of the batch, as is `free`."""
    free: Ints

    @classmethod
    def of(cls, shared: Overflow, products: int, dtype: Any) -> Self:
        last_minute = shared.free // shared.rate
        order = np.argsort(last_minute)
        rate_sums = np.cumsum(np.append(0, shared.rate[order]), dtype=dtype)
        free_sums = np.cumsum(np.append(0, shared.free[order]), dtype=dtype)
        rate, free = np.zeros((2, products), dtype=dtype)
        rate[shared.members], free[shared.members] = shared.rate, shared.free
        return cls(shared.room, last_minute[order], rate_sums, free_sums, rate, free)

    def excess(self, minutes: Ints) -> Ints:
        """How far the room is exceeded."""
        overflowing = np.searchsorted(self.starts, minutes)
        return self.rate_sums[overflowing] * minutes - self.free_sums[overflowing] - self.room

    def fits_without(self, rows: Ints, minutes: Ints) -> Flags:
        share = np.maximum(self.rate[rows] * minutes - self.free[rows], 0)
        return np.asarray(self.excess(minutes) <= share, dtype=bool)


class _Search(NamedTuple):
    batch: Scaled
    time: int
    endless: int
    dtype: Any
    loads: dict[str, _Load]
    allowed: dict[str, int]
    """The time that each shared condition allows, as `own` is that of each product's room."""
    own: Ints

    @classmethod
    def of(cls, plan: Plan) -> Self:
        batch = scaled(plan.batch)
        conditions, count = Conditions(batch), len(batch.rate)
        endless = furthest(conditions) + 1
        largest = int(batch.rate.sum()) * stand_in(endless)
        dtype = np.int64 if largest < INT64_ROOM and batch.rate.dtype != object else object
        loads = {kind: _Load.of(each, count, dtype) for kind, each in conditions.shared.items()}
        allowed = {kind: math.floor(moment) for kind, moment in conditions.moments.items()}
        own = np.full(count, endless, dtype=dtype)
        own[conditions.spaced] = np.minimum(conditions.product_times, endless)
        return cls(batch, plan.time, endless, dtype, loads, allowed, own)

    def of_the_batch(self, limit: str) -> list[_Found]:
        eased = [kind for kind in _OF_THE_BATCH[limit] if kind in self.allowed]
        if all(self.allowed[kind] > self.time for kind in eased):
            return []
        time = min(self._allowed_by_others(eased), int(self.own.min()))
        time = stand_in(self.time) if time == self.endless else time
        aim = np.array([max(time, self.time + 1)], dtype=self.dtype)
        if limit == "max_time":
            return [_Found(limit, None, time, int(aim[0]) - self.time)]
        return [_Found(limit, None, time, max(self.loads[kind].excess(aim)[0] for kind in eased))]

    def of_products(self, limit: str, most: int) -> list[_Found]:
        batch, eased = self.batch, [kind for kind in _OF_A_PRODUCT[limit] if kind in self.loads]
        if limit == "in_batch" and len(batch.rate) == 1:
            return []
        loads = [self.loads[kind] for kind in eased]
        rows = self._that_lift_a_condition(eased)
        time = self._times_without(rows, loads, self._allowed_by_others(eased))
        if limit == "in_batch":
            rows, time = rows[time < self.endless], time[time < self.endless]
        time = np.where(time == self.endless, stand_in(self.time), time)

        aim = np.maximum(time, self.time + 1)
        room = (batch.demand + batch.outlet_limit + batch.stock_limit)[rows]
        extra = np.where(self.own[rows] < aim, batch.rate[rows] * aim - room, 0)
        for load in loads:
            extra = np.maximum(extra, np.where(load.fits_without(rows, aim), load.excess(aim), 0))
        # Between equal gains, the smaller change; for a product taken out, the fewer orders lost.
        cost = batch.demand[rows] if limit == "in_batch" else extra
        best = np.lexsort((cost.astype(float), -time.astype(float)))[:most]
        return [_Found(limit, int(rows[at]), int(time[at]), int(extra[at])) for at in best]

    def _allowed_by_others(self, eased: list[str]) -> int:
        others = [time for kind, time in self.allowed.items() if kind not in eased]
        return min([self.endless, *others])

    def _that_lift_a_condition(self, eased: list[str]) -> Ints:
        rows = np.arange(len(self.own))
        lifts = self.own == self.time
        next_minute = np.array([self.time + 1], dtype=self.dtype)
        for kind in eased:
            if self.allowed[kind] == self.time:
                lifts |= self.loads[kind].fits_without(rows, next_minute)
        return rows[lifts]

    def _times_without(self, rows: Ints, loads: list[_Load], bound: int) -> Ints:
        """For each row, the longest time if its product had no part in `loads`: a bisection."""
        first, second = np.partition(np.append(self.own, self.endless), 1)[:2]
        high = np.minimum(np.where(self.own[rows] == first, second, first), bound)
        high = high.astype(self.dtype)
        low = np.full(len(rows), self.time, dtype=self.dtype)
        while (low < high).any():
            middle = (low + high + 1) // 2
            fits = np.all([load.fits_without(rows, middle) for load in loads], axis=0)
            low, high = np.where(fits, middle, low), np.where(fits, high, middle - 1)
        return low


def _lever(plan: Plan, limit: str, row: int | None, time: int, extra: int) -> Lever:
    batch = scaled(plan.batch)
    demand = batch.demand.astype(object if extra >= INT64_ROOM else batch.demand.dtype)
    if limit == "max_time":
        change = Change(limit, None, plan.time, plan.time + extra)
    elif row is None:
        change = raised_total(batch, limit, extra)
    elif limit == "in_batch":
        change, demand[row] = Change(limit, batch.names.array[row], True, False), 0
    else:
        [change] = raised(batch, limit, np.array([row]), np.array([extra], dtype=object))
        if limit == "demand":
            demand[row] += -(-extra // batch.step) * batch.step
    met, ordered = int(np.minimum(output(batch, time), demand).sum()), int(demand.sum())
    return Lever(
        change, time, time - plan.time, batch.quantity(met), met / ordered if ordered else 1
    )
