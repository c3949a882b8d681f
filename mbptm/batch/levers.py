"""What changing one thing alone can gain, for all products at once.

A lever is one value that can be raised, or one product that can be taken out of the batch. It
eases some conditions, and the batch then runs until another one binds.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from mbptm.base.exact import INT64_ROOM, LARGEST, Flags, Ints, divided_up
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.changes import Change, raised, raised_total
from mbptm.batch.conditions import Conditions, Overflow
from mbptm.batch.data import scaled
from mbptm.batch.scaled import Scaled
from mbptm.batch.solver import LARGEST_OUTPUT, Plan
from mbptm.batch.split import output

_SHARED = ("combined_total", "outlet_total", "stock_total")

# The conditions that each lever eases. Between equal gains, this order decides.
_EASED_BY_BATCH_LIMIT = {
    "max_time": ("time_limit",),
    "stock_total": ("combined_total", "stock_total"),
    "outlet_total": ("combined_total", "outlet_total"),
}
# Each of these also eases the product's own space.
_EASED_BY_PRODUCT_COLUMN = {
    "stock_limit": ("outlet_total",),
    "outlet_limit": ("stock_total",),
    "demand": _SHARED,
    "in_batch": _SHARED,
}
_RAISED_COLUMNS = ("stock_limit", "outlet_limit", "demand")


@dataclass(frozen=True)
class Lever:
    """The least change of one value that gains all that this value can.

    If it gains nothing, it lifts a binding condition, but another binds in the same minute.
    """

    change: Change
    time: int
    """The minutes that the batch runs after the change."""
    gain: int
    """The minutes by which that is longer than before."""
    to_demand: float
    """The output that then goes to demand, in the batch's unit."""
    demand_met: float
    """The share of all demand that is then met, from 0 to 1."""


class _Candidate(NamedTuple):
    """A lever in whole numbers, before it is known to be among the best."""

    limit: str
    row: int | None
    """The product's row, or None for a limit of the batch."""
    time: int
    extra: int
    """The ticks to add, or the minutes for the time limit."""


def raises(plan: Plan, most: int) -> list[Lever]:
    """Returns up to `most` levers that raise a value, the one that gains the most minutes first."""
    search = _Search.of(plan)
    candidates = []
    for limit in _EASED_BY_BATCH_LIMIT:
        candidates += search.batch_candidates(limit)
    for column in _RAISED_COLUMNS:
        candidates += search.product_candidates(column, most)
    return _best(plan, candidates, most)


def removals(plan: Plan, most: int) -> list[Lever]:
    """Returns up to `most` levers that take a product out while the others keep their rates."""
    return _best(plan, _Search.of(plan).product_candidates("in_batch", most), most)


def _best(plan: Plan, candidates: list[_Candidate], most: int) -> list[Lever]:
    candidates.sort(key=lambda candidate: -candidate.time)
    best = [_as_lever(plan, candidate) for candidate in candidates[:most]]
    return [lever for lever in best if lever.change.new <= LARGEST]


def horizon(conditions: Conditions) -> int:
    """Returns minutes beyond which no condition that is left lets the batch run.

    So a lever that reaches beyond them leaves no condition at all.
    """
    batch = conditions.batch
    bounds = [batch.max_time, int(conditions.product_times.max(initial=0))]
    for overflow in conditions.shared.values():
        time_if_alone = (overflow.room + overflow.free) // overflow.rate
        bounds.append(int(time_if_alone.max()))
    longest_exact_time = LARGEST_OUTPUT * batch.per_unit // int(batch.rate.max())
    return min(max(bounds), longest_exact_time)


def stand_in_time(time: int) -> int:
    """Returns the time to aim for where a limit would help without end.

    It is twice `time`, and at least an hour more.
    """
    return time + max(time, MINUTES_IN["hour"])


class _Load(NamedTuple):
    """A shared condition that can be read off for many times at once. Amounts are in ticks."""

    room: int
    starts: Ints
    """The minutes after which the products overflow, in order."""
    rate_sums: Ints
    """At position n, the rate of the first n products to overflow."""
    free_sums: Ints
    """At position n, the free room of the first n products to overflow."""
    rate: Ints
    """The rate of every product of the batch, with 0 for those that never overflow."""
    free: Ints
    """The free room of every product, likewise."""

    @classmethod
    def of(cls, overflow: Overflow, product_count: int, dtype: Any) -> Self:
        starts = overflow.free // overflow.rate
        earliest_first = np.argsort(starts)
        rate = np.zeros(product_count, dtype=dtype)
        rate[overflow.members] = overflow.rate
        free = np.zeros(product_count, dtype=dtype)
        free[overflow.members] = overflow.free
        return cls(
            room=overflow.room,
            starts=starts[earliest_first],
            rate_sums=np.cumsum(np.append(0, overflow.rate[earliest_first]), dtype=dtype),
            free_sums=np.cumsum(np.append(0, overflow.free[earliest_first]), dtype=dtype),
            rate=rate,
            free=free,
        )

    def excess(self, minutes: Ints) -> Ints:
        """Returns how far each of the times exceeds the room; below 0 if room is left."""
        overflowing = np.searchsorted(self.starts, minutes)
        return self.rate_sums[overflowing] * minutes - self.free_sums[overflowing] - self.room

    def fits_without(self, rows: Ints, minutes: Ints) -> Flags:
        """Says for each row whether the other products fit the room at that row's time."""
        share = np.maximum(self.rate[rows] * minutes - self.free[rows], 0)
        return np.asarray(self.excess(minutes) <= share, dtype=bool)


class _Search(NamedTuple):
    """A plan's conditions, laid out for trying every lever."""

    batch: Scaled
    time: int
    """The plan's minutes, before any change."""
    endless: int
    """The minutes that stand for "nothing stops the batch"."""
    dtype: Any
    """The type in which no amount of the search overflows."""
    loads: dict[str, _Load]
    """The shared conditions, by kind."""
    allowed: dict[str, int]
    """The minutes that the time limit and each shared condition allow, by kind."""
    product_times: Ints
    """The minutes that each product's own space allows, up to `endless`."""

    @classmethod
    def of(cls, plan: Plan) -> Self:
        batch = scaled(plan.batch)
        conditions = Conditions(batch)
        count = len(batch.rate)
        endless = horizon(conditions) + 1
        largest_output = int(batch.rate.sum()) * stand_in_time(endless)
        fits_int64 = largest_output < INT64_ROOM and batch.rate.dtype != object
        dtype = np.int64 if fits_int64 else object
        loads = {
            kind: _Load.of(overflow, count, dtype) for kind, overflow in conditions.shared.items()
        }
        allowed = {kind: math.floor(moment) for kind, moment in conditions.moments.items()}
        product_times = np.full(count, endless, dtype=dtype)
        product_times[conditions.with_own_space] = np.minimum(conditions.product_times, endless)
        return cls(batch, plan.time, endless, dtype, loads, allowed, product_times)

    def batch_candidates(self, limit: str) -> list[_Candidate]:
        """Returns the lever of one of the batch's limits, or none if it eases nothing binding."""
        eased = [kind for kind in _EASED_BY_BATCH_LIMIT[limit] if kind in self.allowed]
        if all(self.allowed[kind] > self.time for kind in eased):
            return []
        time = min(self._allowed_by_others(eased), int(self.product_times.min()))
        if time == self.endless:
            time = stand_in_time(self.time)
        # A lever that gains nothing must still lift its condition for the next minute.
        aim = max(time, self.time + 1)
        if limit == "max_time":
            extra = aim - self.time
        else:
            at_aim = np.array([aim], dtype=self.dtype)
            extra = max(self.loads[kind].excess(at_aim)[0] for kind in eased)
        return [_Candidate(limit, None, time, extra)]

    def product_candidates(self, column: str, most: int) -> list[_Candidate]:
        """Returns the `most` best levers that change this column for one product."""
        takes_out = column == "in_batch"
        if takes_out and len(self.batch.rate) == 1:
            return []
        eased = [kind for kind in _EASED_BY_PRODUCT_COLUMN[column] if kind in self.loads]
        loads = [self.loads[kind] for kind in eased]
        rows = self._rows_that_lift_a_condition(eased)
        times = self._times_without(rows, loads, self._allowed_by_others(eased))
        if takes_out:
            is_bounded = times < self.endless
            rows = rows[is_bounded]
            times = times[is_bounded]
        times = np.where(times == self.endless, stand_in_time(self.time), times)
        extra = self._extra_room(rows, loads, aims=np.maximum(times, self.time + 1))

        # Between equal gains, the smaller change; for a product taken out, the fewer orders lost.
        cost = self.batch.demand[rows] if takes_out else extra
        best_first = np.lexsort((cost.astype(float), -times.astype(float)))
        return [
            _Candidate(column, int(rows[position]), int(times[position]), int(extra[position]))
            for position in best_first[:most]
        ]

    def _allowed_by_others(self, eased: list[str]) -> int:
        others = [time for kind, time in self.allowed.items() if kind not in eased]
        return min([self.endless, *others])

    def _rows_that_lift_a_condition(self, eased: list[str]) -> Ints:
        """Returns the products whose own space binds, or without which an eased total would not."""
        rows = np.arange(len(self.product_times))
        lifts = self.product_times == self.time
        next_minute = np.array([self.time + 1], dtype=self.dtype)
        for kind in eased:
            if self.allowed[kind] == self.time:
                lifts |= self.loads[kind].fits_without(rows, next_minute)
        return rows[lifts]

    def _times_without(self, rows: Ints, loads: list[_Load], bound: int) -> Ints:
        """Returns for each row the longest time if its product had no part in `loads`.

        It is a bisection for all rows at once, up to `bound` and the other products' own space.
        """
        shortest, runner_up = np.partition(np.append(self.product_times, self.endless), 1)[:2]
        others_allow = np.where(self.product_times[rows] == shortest, runner_up, shortest)
        high = np.minimum(others_allow, bound).astype(self.dtype)
        low = np.full(len(rows), self.time, dtype=self.dtype)
        while (low < high).any():
            middle = (low + high + 1) // 2
            fits = np.all([load.fits_without(rows, middle) for load in loads], axis=0)
            low = np.where(fits, middle, low)
            high = np.where(fits, high, middle - 1)
        return low

    def _extra_room(self, rows: Ints, loads: list[_Load], aims: Ints) -> Ints:
        """Returns for each row the ticks of room that its product lacks to run until its aim."""
        batch = self.batch
        most_output = (batch.demand + batch.outlet_limit + batch.stock_limit)[rows]
        lacks_space = self.product_times[rows] < aims
        extra = np.where(lacks_space, batch.rate[rows] * aims - most_output, 0)
        for load in loads:
            relief = np.where(load.fits_without(rows, aims), load.excess(aims), 0)
            extra = np.maximum(extra, relief)
        return extra


def _as_lever(plan: Plan, candidate: _Candidate) -> Lever:
    batch = scaled(plan.batch)
    demand = _demand_after(batch, candidate)
    met = int(np.minimum(output(batch, candidate.time), demand).sum())
    ordered = int(demand.sum())
    return Lever(
        change=_as_change(plan, candidate),
        time=candidate.time,
        gain=candidate.time - plan.time,
        to_demand=batch.quantity(met),
        demand_met=met / ordered if ordered else 1,
    )


def _as_change(plan: Plan, candidate: _Candidate) -> Change:
    batch = scaled(plan.batch)
    limit, row, _, extra = candidate
    if limit == "max_time":
        return Change(limit, None, plan.time, plan.time + extra)
    if row is None:
        return raised_total(batch, limit, extra)
    if limit == "in_batch":
        return Change(limit, batch.names.array[row], True, False)
    [change] = raised(batch, limit, np.array([row]), np.array([extra], dtype=object))
    return change


def _demand_after(batch: Scaled, candidate: _Candidate) -> Ints:
    """Returns each product's demand in ticks once the lever is pulled."""
    demand = batch.demand.astype(object if candidate.extra >= INT64_ROOM else batch.demand.dtype)
    if candidate.limit == "in_batch":
        demand[candidate.row] = 0
    elif candidate.limit == "demand":
        demand[candidate.row] += divided_up(candidate.extra, batch.step) * batch.step
    return demand
