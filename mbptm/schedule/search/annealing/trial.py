"""What a move does to a schedule: noted as it is made, then counted, then kept or taken back."""

from random import random

from mbptm.base.exact import Floats
from mbptm.schedule.search.annealing.state import (
    BACKLOG,
    CHANGEOVER,
    CHANGING,
    FILM,
    FIRST_LANE,
    KEPT,
    KEY,
    LANES,
    LATE,
    MIN_RUN,
    MINUTES,
    MOVABLE,
    OUTLET,
    OVERFULL,
    RUNNING,
    STOCK,
    TAKEN,
    TOTALS_OVERFULL,
    Facts,
    State,
    compiled,
)

DAYS, PRODUCTS = range(2)


@compiled
def pick(count: int) -> int:
    return int(random() * count)


@compiled
def copy_run(source: Floats, target: Floats) -> None:
    for at in range(FIRST_LANE + 2 * int(source[LANES])):
        target[at] = source[at]


@compiled
def touch(state: State, extruder: int, day: int) -> None:
    """A move calls it before it changes a day."""
    if state.day_touched[extruder, day]:
        return
    entry = state.touched[DAYS]
    state.touched[DAYS] += 1
    state.day_touched[extruder, day] = True
    state.days[entry, 0], state.days[entry, 1] = extruder, day
    state.days[entry, 2] = state.run_count[extruder, day]
    for place in range(state.run_count[extruder, day]):
        copy_run(state.runs[extruder, day, place], state.former_runs[entry, place])


@compiled
def settle(facts: Facts, state: State) -> bool:
    """Gives each touched day its changeovers, and cuts its runs to fit. False if they cannot."""
    entry = 0
    while entry < state.touched[DAYS]:
        extruder, day = state.days[entry, 0], state.days[entry, 1]
        entry += 1
        if not _fit_day(facts, state, extruder, day):
            return False
        following = day + 1
        while following < state.run_count.shape[1] and not state.run_count[extruder, following]:
            following += 1
        if following < state.run_count.shape[1]:
            first = state.runs[extruder, following, 0]
            taken, least = _needs(facts, _run_before(facts, state, extruder, following), first)
            if taken != first[TAKEN] or least > first[MINUTES]:
                touch(state, extruder, following)
    return True


@compiled
def _run_before(facts: Facts, state: State, extruder: int, day: int) -> tuple[float, float]:
    """Its key and its film."""
    for earlier in range(day - 1, -1, -1):
        if state.run_count[extruder, earlier]:
            run = state.runs[extruder, earlier, state.run_count[extruder, earlier] - 1]
            return run[KEY], run[FILM]
    return facts.opening[extruder, KEY], facts.opening[extruder, FILM]


@compiled
def _needs(facts: Facts, before: tuple[float, float], run: Floats) -> tuple[float, float]:
    """The run's changeover and its least minutes."""
    key, film = before
    if facts.carry_over and key == run[KEY]:
        return 0.0, 1.0
    return run[CHANGEOVER] + facts.film_change[int(film), int(run[FILM])], run[MIN_RUN]


@compiled
def _fit_day(facts: Facts, state: State, extruder: int, day: int) -> bool:
    runs, count = state.runs[extruder, day], state.run_count[extruder, day]
    before, first_least = _run_before(facts, state, extruder, day), 0.0
    excess, fixed = float(-facts.available[extruder, day]), 0
    while fixed < len(runs) and facts.fixed[extruder, day, fixed, 1]:
        if fixed >= count or runs[fixed, KEY] != facts.fixed[extruder, day, fixed, 0]:
            return False
        runs[fixed, MINUTES] = facts.fixed[extruder, day, fixed, 1]
        fixed += 1
    for place in range(count):
        for earlier in range(place):
            if runs[earlier, KEY] == runs[place, KEY]:
                return False
        runs[place, TAKEN], least = _needs(facts, before, runs[place])
        if place < fixed and least > runs[place, MINUTES]:
            return False
        first_least = first_least if place else least
        runs[place, MINUTES] = max(runs[place, MINUTES], least)
        excess += runs[place, TAKEN] + runs[place, MINUTES]
        before = runs[place, KEY], runs[place, FILM]
    start = pick(count) if excess > 0 else 0
    for turn in range(count - fixed if excess > 0 else 0):
        place = fixed + (start + turn) % (count - fixed)
        cut = min(excess, runs[place, MINUTES] - (runs[place, MIN_RUN] if place else first_least))
        runs[place, MINUTES] -= cut
        excess -= cut
    return excess <= 0


@compiled
def count_trial(facts: Facts, state: State) -> None:
    """Fills `new_sums`."""
    for at in range(len(state.sums)):
        state.new_sums[at] = state.sums[at]
    for entry in range(state.touched[DAYS]):
        extruder, day = state.days[entry, 0], state.days[entry, 1]
        _add_runs(facts, state, state.former_runs[entry], state.days[entry, 2], extruder, day, -1.0)
        _add_runs(
            facts,
            state,
            state.runs[extruder, day],
            state.run_count[extruder, day],
            extruder,
            day,
            1.0,
        )
    totals = state.new_levels[-1]
    _copy_levels(state.levels[-1], totals)
    for entry in range(state.touched[PRODUCTS]):
        _follow(facts, state, state.products[entry])
    overfull = 0.0
    for day in range(len(totals)):
        room = facts.totals[OUTLET] - totals[day, OUTLET]
        kept = totals[day, STOCK] - min(totals[day, MOVABLE], max(room, 0.0))
        overfull += max(-room, 0.0) + max(kept - facts.totals[STOCK], 0.0)
    state.new_sums[TOTALS_OVERFULL] = overfull


@compiled
def _add_runs(
    facts: Facts, state: State, runs: Floats, count: int, extruder: int, day: int, sign: float
) -> None:
    for place in range(count):
        for earlier in range(facts.earlier_count[extruder, day]):
            state.new_sums[KEPT] += sign * (
                facts.earlier[extruder, day, earlier, KEY] == runs[place, KEY]
            )
        minutes = sign * runs[place, MINUTES]
        state.new_sums[RUNNING] += minutes
        state.new_sums[CHANGING] += sign * runs[place, TAKEN]
        for at in range(FIRST_LANE, FIRST_LANE + 2 * int(runs[place, LANES]), 2):
            product = int(runs[place, at])
            state.change[product, day] += minutes * runs[place, at + 1]
            if not state.product_touched[product]:
                state.product_touched[product] = True
                state.products[state.touched[PRODUCTS]] = product
                state.touched[PRODUCTS] += 1


@compiled
def _follow(facts: Facts, state: State, product: int) -> None:
    """Goods stay in stock while there is room, except those that no later order needs."""
    old, new, totals = state.levels[product], state.new_levels[product], state.new_levels[-1]
    held, outlet = facts.opening_levels[product, STOCK], facts.opening_levels[product, OUTLET]
    stock_limit, outlet_limit = facts.limits[product, STOCK], facts.limits[product, OUTLET]
    late = overfull = 0.0
    _count_needs(facts, state, product)
    for day in range(len(old)):
        held += state.made[product, day] + state.change[product, day]
        new[day, BACKLOG] = 0
        for tier in range(len(state.overdue)):
            due = state.overdue[tier] + facts.tiers[product, day, tier]
            delivered = min(max(held - state.needed[day, tier], 0.0), due)
            held, state.overdue[tier] = held - delivered, due - delivered
            new[day, BACKLOG] += facts.weights[product, tier] * state.overdue[tier]
        unneeded = max(held - facts.later_demand[product, day], 0.0)
        outlet -= facts.sales[product, day]
        shipped = max(held - stock_limit, min(unneeded, max(-outlet, 0.0)))
        held, outlet = held - shipped, max(outlet + shipped, 0.0)
        overfull += max(outlet - outlet_limit, 0.0)
        outlet = min(outlet, outlet_limit)
        new[day, STOCK], new[day, OUTLET] = held, outlet
        new[day, MOVABLE] = min(max(unneeded - shipped, 0.0), outlet_limit - outlet)
        late += new[day, BACKLOG]
        for level in range(MOVABLE + 1):
            totals[day, level] += new[day, level] - old[day, level]
    state.new_costs[product, LATE], state.new_costs[product, OVERFULL] = late, overfull
    state.new_sums[LATE] += late - state.costs[product, LATE]
    state.new_sums[OVERFULL] += overfull - state.costs[product, OVERFULL]


@compiled
def _count_needs(facts: Facts, state: State, product: int) -> None:
    for tier in range(len(state.overdue)):
        state.overdue[tier] = 0
    for day in range(len(state.needed) - 1 if len(state.overdue) > 1 else 0, 0, -1):
        short = -state.made[product, day] - state.change[product, day]
        for tier in range(1, len(state.overdue)):
            short += facts.tiers[product, day, tier - 1]
            needed = max(state.needed[day, tier] + short, 0.0)
            state.needed[day - 1, tier] = min(needed, facts.limits[product, STOCK])


@compiled
def _copy_levels(source: Floats, target: Floats) -> None:
    for day in range(len(source)):
        for level in range(MOVABLE + 1):
            target[day, level] = source[day, level]


@compiled
def end_trial(state: State, keep: bool) -> None:
    for entry in range(state.touched[DAYS]):
        extruder, day = state.days[entry, 0], state.days[entry, 1]
        state.day_touched[extruder, day] = False
        if not keep:
            state.run_count[extruder, day] = state.days[entry, 2]
            for place in range(state.days[entry, 2]):
                copy_run(state.former_runs[entry, place], state.runs[extruder, day, place])
    for entry in range(state.touched[PRODUCTS]):
        product = state.products[entry]
        state.product_touched[product] = False
        for day in range(state.made.shape[1]):
            state.made[product, day] += keep * state.change[product, day]
            state.change[product, day] = 0
        if keep:
            _copy_levels(state.new_levels[product], state.levels[product])
            state.costs[product, LATE] = state.new_costs[product, LATE]
            state.costs[product, OVERFULL] = state.new_costs[product, OVERFULL]
    if keep:
        _copy_levels(state.new_levels[-1], state.levels[-1])
        for at in range(len(state.sums)):
            state.sums[at] = state.new_sums[at]
    state.touched[DAYS] = state.touched[PRODUCTS] = 0
