"""Makes given runs valid in a plant that has changed, by cutting them as little as it can."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from mbptm.base.exact import SHOWN_DECIMALS, Ints
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.layouts import Layout, numbers_of, with_layouts
from mbptm.schedule.runs import Candidate, Run, followed
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.budget import Budget
from mbptm.schedule.search.formulation import LATENESS, SLACK, with_orders_first
from mbptm.schedule.search.polish import polished, with_these_runs
from mbptm.schedule.search.program import load

_SECONDS = 20
_CUT_PRICE = 0.01
"""Of a minute that is cut, against the lateness of a minute's output."""

Slot = tuple[int, int]
"""A day and a batch."""
Minutes = dict[Slot, int]
"""In running order for each extruder."""


def fitted(
    plant: ScaledPlant, runs: list[Run], stock: Ints | None = None, firm: Collection[Run] = ()
) -> Candidate:
    """With the plant's fixed runs, and the `firm` ones among these, at exactly their minutes.

    `stock` is what the runs left in stock before. Raises `InputError` for a fixed or a firm run
    that cannot hold.
    """
    plant = with_layouts(plant, (run.batch for run in runs if isinstance(run.batch, Layout)))
    numbers = numbers_of(plant)

    def by_slot(some: Collection[Run]) -> Minutes:
        return {
            (day, numbers[batch] if isinstance(batch, Layout) else batch): time
            for day, batch, time in some
        }

    fixed = by_slot(list(map(Run._make, plant.fixed.tolist())))
    exact, needed = by_slot(firm) | fixed, dict[Slot, Slot]()
    wanted = fixed | by_slot(runs) | fixed
    while True:
        wanted, staying = _within_days(plant, wanted, exact, needed), {*exact, *needed}
        if (found := _followed(plant, wanted, stock)).is_valid:
            break
        if (cut := _within_stores(found, staying, exact)) and (found := cut).is_valid:
            break
        if not cut or (shorter := _long_enough(cut, wanted, staying)) == wanted:
            raise InputError([_overfilling(found, wanted, exact, needed)])
        wanted = shorter
    *_, best = found, *polished(found, Budget(_SECONDS).until(1), flows_only=True)
    # The grams that closing a day rounds are no reason for other flows.
    grams = plant.demand.size * plant.per_unit // 10**SHOWN_DECIMALS
    is_as_good = found.goals[0] == best.goals[0] and found.goals[-1] <= best.goals[-1] + grams
    return found if is_as_good else best


def _followed(plant: ScaledPlant, wanted: Minutes, stock: Ints | None = None) -> Candidate:
    runs = [Run(*slot, time) for slot, time in wanted.items()]
    return followed(plant, runs, 0 * plant.demand + plant.plenty if stock is None else stock)


def _within_days(
    plant: ScaledPlant, wanted: Minutes, exact: Minutes, needed: dict[Slot, Slot]
) -> Minutes:
    """A run that fits only if it goes on from the day before gets a short run to go on from.

    Those are added to `needed`, each with the run that needs it.
    """
    days = defaultdict[tuple[int, int], Minutes](dict)
    for slot, time in wanted.items():
        days[plant.extruder[slot[1]], slot[0]][slot] = time
    for extruder in range(len(plant.extruders)):
        working, at = np.flatnonzero(plant.available[extruder]).tolist(), 0
        opening = plant.opening_batch[extruder], plant.opening_film[extruder]
        while at < len(plant.days):
            ran = [batch for day in range(at) for _, batch in days[extruder, day]]
            before = (ran[-1], plant.film[ran[-1]]) if ran else opening
            try:
                days[extruder, at] = _within_day(plant, days[extruder, at], before, exact, needed)
                at += 1
            except InputError:
                first = next(iter(days[extruder, at]))
                at = max((day for day in working if day < at), default=-1)
                bridge = at, first[1]
                if (
                    at < 0
                    or bridge in needed
                    or not (first in exact or first in needed)
                    or bridge in exact
                ):
                    raise
                needed[bridge] = needed.get(first, first)
                days[extruder, at][bridge] = days[extruder, at].pop(bridge, 1)
    return {slot: time for day in days.values() for slot, time in day.items()}


def _within_day(
    plant: ScaledPlant,
    runs: Minutes,
    before: tuple[int, int],
    exact: Minutes,
    needed: dict[Slot, Slot],
) -> Minutes:
    """The last runs give way first."""
    if not runs:
        return runs
    (batch_on, film_on), least, busy = before, dict[Slot, int](), 0
    for slot in runs:
        day, batch = slot
        goes_on = plant.carry_over and batch == batch_on
        least[slot] = 1 if goes_on else int(plant.min_run[batch])
        busy += (
            0
            if goes_on
            else int(plant.changeover[batch] + plant.film_change[film_on, plant.film[batch]])
        )
        batch_on, film_on = batch, plant.film[batch]
    times = {slot: exact.get(slot) or max(time, least[slot]) for slot, time in runs.items()}
    available = int(plant.available[plant.extruder[batch], day])
    excess = busy + sum(times.values()) - available
    for slot in (slot for slot in reversed(runs) if slot not in exact):
        cut = min(max(excess, 0), times[slot] - least[slot])
        if excess > cut and slot not in needed:
            return _within_day(
                plant, {each: runs[each] for each in runs if each != slot}, before, exact, needed
            )
        times[slot], excess = times[slot] - cut, excess - cut
    if short := next((slot for slot in runs if times[slot] < least[slot]), None):
        raise InputError([_problem(plant, "below_min_run", short, exact, least=least[short])])
    if excess > 0:
        last = needed.get(slot := list(runs)[-1], slot)
        kind = "day_too_short" if last == slot else "no_day_before"
        raise InputError(
            [_problem(plant, kind, last, exact, needed=available + excess, available=available)]
        )
    return times


def _within_stores(found: Candidate, staying: Collection[Slot], exact: Minutes) -> Candidate | None:
    """Runs that are cut may be left shorter than their minimum. None if no cuts are enough."""
    plant, flows = found
    model, least = with_these_runs(found)
    lower, deadline = 0 * least, Budget(_SECONDS).until(1)
    for day, batch in staying:
        lower[batch, day] = exact.get((day, batch)) or least[batch, day]
    # The later a run, the easier it is to do something else about it.
    model.goals[LATENESS, model.minutes] = -_CUT_PRICE * np.linspace(2, 1, len(plant.days))
    program = load(model, deadline, orders_first=True)
    program.bound(model.minutes, lower, flows.minutes)
    if not program.solve():
        model, overdue = with_orders_first(model)
        program = load(model, deadline)
        program.bound(model.minutes, lower, flows.minutes)
        program.make_whole(overdue, np.zeros(0))
        if not program.solve():
            return None
    minutes = np.floor(program.values[model.minutes] + SLACK).astype(np.int64)
    return Candidate(plant, model.flows(plant, minutes, program.values, flows.place))


def _long_enough(found: Candidate, wanted: Minutes, staying: Collection[Slot]) -> Minutes:
    """Without the first run that was cut below its minimum; or else with the runs that are left."""
    least = with_these_runs(found)[1]
    left = {(day, batch): int(found.flows.minutes[batch, day]) for day, batch in wanted}
    gone = [
        slot
        for slot, time in left.items()
        if slot not in staying and time < max(least[slot[::-1]], 1)
    ]
    if gone:
        return {slot: time for slot, time in wanted.items() if slot != gone[0]}
    # A solver may overfill a store within its tolerance.
    return {
        slot: time - (slot not in staying)
        for slot, time in left.items()
        if slot in staying or time > 1
    }


def _overfilling(
    found: Candidate, wanted: Minutes, exact: Minutes, needed: dict[Slot, Slot]
) -> Problem:
    """Of the first run with which those that must stay no longer fit the stores."""
    plant = replace(
        found.plant, fixed=found.plant.fixed[:0], available=found.plant.available + 10**6
    )
    staying = sorted(
        (slot for slot in wanted if slot in exact or slot in needed), key=lambda slot: slot[0]
    )

    def only(count: int) -> Candidate:
        return _followed(plant, {slot: wanted[slot] for slot in staying[: count + 1]})

    last = bisect_left(
        range(len(staying) - 1),
        True,
        key=lambda at: not _within_stores(only(at), staying[: at + 1], exact),
    )
    flows, slot = only(last).flows, needed.get(staying[last], staying[last])
    over = (flows.stock > plant.stock_limit[:, None]) | (flows.outlet > plant.outlet_limit[:, None])
    if not over.any():
        return _problem(found.plant, "overfills_totals", slot, exact)
    return _problem(
        found.plant, "overfills", slot, exact, product=plant.products[np.argwhere(over)[0, 0]]
    )


def _problem(
    plant: ScaledPlant, kind: str, slot: Slot, exact: Minutes, **details: object
) -> Problem:
    rows = np.flatnonzero((plant.fixed[:, :2] == slot).all(axis=1)).tolist()
    row, table = (rows[0] + 1, "fixed_runs") if rows else (None, None)
    details["run_of"] = plant.extruders[plant.extruder[slot[1]]], plant.days[slot[0]]
    return Problem(kind, "minutes", row, str(exact[slot]), details, table)
