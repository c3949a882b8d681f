"""A move is made on copies of the lines that it changes, priced, and then kept or forgotten."""

from mbptm.base.exact import Floats
from mbptm.schedule.rules.clock import minutes_on
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.counting import count_product, totals_overfull
from mbptm.schedule.search.annealing.records import (
    COSTS,
    DAYS,
    GATE,
    OPEN_LINES,
    PRODUCT_COSTS,
    TOTALS_OVERFULL,
    Chain,
    Levels,
    Line,
    Run,
)
from mbptm.schedule.search.annealing.timing import end_of


@compiled
def copy_line(source: Line, target: Line) -> None:
    """Makes `target` the same as `source`."""
    target.extruder, target.count = source.extruder, source.count
    target.same_head = target.same_tail = 0
    for cost in range(COSTS):
        target.costs[cost] = source.costs[cost]
    for place in range(source.count):
        target.runs[place] = source.runs[place]


@compiled
def open_line(chain: Chain, extruder: int) -> Line:
    """Returns the trial's copy of the extruder's line. A move may open `OPEN_LINES` of them."""
    trial = chain.trial
    for at in range(trial.line_count):
        if trial.lines[at].extruder == extruder:
            return trial.lines[at]
    line = trial.lines[min(trial.line_count, OPEN_LINES - 1)]
    copy_line(chain.schedule.lines[extruder], line)
    line.same_head = line.same_tail = line.count
    trial.line_count += 1
    return line


@compiled
def touch(chain: Chain, product: int) -> Levels:
    """Returns the trial's copy of the product's levels, which is then counted anew."""
    trial = chain.trial
    if not trial.place_of[product]:
        made, old = trial.levels[trial.product_count].made, chain.schedule.levels[product].made
        for day in range(DAYS):
            made[day] = old[day]
        trial.products[trial.product_count] = product
        trial.product_count += 1
        trial.place_of[product] = trial.product_count
    return trial.levels[trial.place_of[product] - 1]


@compiled
def move_order(chain: Chain, source: int, target: int) -> None:
    """Moves an order from one place in the sequence to another."""
    sequence = chain.schedule.sequence
    step = 1 if target > source else -1
    for place in range(source, target, step):
        sequence[place], sequence[place + step] = sequence[place + step], sequence[place]


@compiled
def priced(chain: Chain, costs: Floats, first: int, end: int) -> float:
    """Returns the price of some of the costs, in units of the temperature."""
    price = 0.0
    for cost in range(first, end):
        price += chain.steering.prices[cost] * costs[cost]
    return price


@compiled
def is_affordable(chain: Chain, allowed: float) -> bool:
    """Counts the trial, whose lines are laid out. Says whether it costs at most `allowed` more."""
    trial, schedule = chain.trial, chain.schedule
    for at in range(trial.line_count):
        new, old = trial.lines[at], schedule.lines[trial.lines[at].extruder]
        allowed += priced(chain, old.costs, PRODUCT_COSTS, COSTS)
        allowed -= priced(chain, new.costs, PRODUCT_COSTS, COSTS)
        _note_output(chain, old, new)
    # With all that could be saved counted first, a hopeless trial ends at its first bad product.
    allowed += priced(chain, schedule.costs, TOTALS_OVERFULL, COSTS)
    for at in range(trial.product_count):
        allowed += priced(chain, schedule.levels[trial.products[at]].costs, 0, PRODUCT_COSTS)
    for at in range(trial.product_count):
        if allowed < 0:
            return False
        count_product(chain, chain.plant.products[trial.products[at]], trial.levels[at])
        allowed -= priced(chain, trial.levels[at].costs, 0, PRODUCT_COSTS)
    trial.totals_overfull = 0
    if chain.plant.has_totals and allowed >= 0:
        _count_totals(chain)
    return allowed >= chain.steering.prices[TOTALS_OVERFULL] * trial.totals_overfull


@compiled
def _note_output(chain: Chain, old: Line, new: Line) -> None:
    """Runs that make what they made before, on the same days, are passed over."""
    first = 0
    while first < min(old.count, new.count) and _make_the_same(old.runs[first], new.runs[first]):
        first += 1
    for back in range(1, max(old.count, new.count) - first + 1):
        old_place, new_place = old.count - back, new.count - back
        has_both = min(old_place, new_place) >= first
        if has_both and _make_the_same(old.runs[old_place], new.runs[new_place]):
            continue
        if old_place >= first:
            _add_output(chain, old.extruder, old.runs[old_place], -1.0)
        if new_place >= first:
            _add_output(chain, new.extruder, new.runs[new_place], 1.0)


@compiled
def _make_the_same(one: Run, other: Run) -> bool:
    if one.setup != other.setup:
        return False
    if one.setup == GATE:
        return True
    if one.minutes != other.minutes:
        return False
    return end_of(one) == end_of(other) or one.day == one.last_day == other.day == other.last_day


@compiled
def _add_output(chain: Chain, extruder: int, run: Run, sign: float) -> None:
    if run.setup == GATE:
        return
    setup, clock = chain.setups.all[run.setup], chain.plant.extruders[extruder]
    for at in range(setup.first_output, setup.first_output + setup.outputs):
        output = chain.setups.outputs[at]
        levels = touch(chain, output.product)
        for day in range(run.day, run.last_day + 1):
            minutes = minutes_on(clock, day, run.start + run.changeover, end_of(run))
            levels.made[day] += sign * minutes * output.rate


@compiled
def _count_totals(chain: Chain) -> None:
    trial = chain.trial
    totals = trial.totals
    _copy_stores(chain, chain.schedule.totals, totals)
    for at in range(trial.product_count):
        new, old = trial.levels[at], chain.schedule.levels[trial.products[at]]
        for day in range(chain.plant.day_count):
            totals.stock[day] += new.stock[day] - old.stock[day]
            totals.outlet[day] += new.outlet[day] - old.outlet[day]
            totals.movable[day] += new.movable[day] - old.movable[day]
    trial.totals_overfull = totals_overfull(chain, totals)


@compiled
def _copy_stores(chain: Chain, source: Levels, target: Levels) -> None:
    for day in range(chain.plant.day_count):
        target.stock[day] = source.stock[day]
        target.outlet[day] = source.outlet[day]
        target.movable[day] = source.movable[day]


@compiled
def keep_trial(chain: Chain) -> None:
    """Makes the counted trial the chain's schedule."""
    trial, schedule = chain.trial, chain.schedule
    for at in range(trial.line_count):
        new = trial.lines[at]
        _replace_costs(schedule.costs, schedule.lines[new.extruder].costs, new.costs)
        copy_line(new, schedule.lines[new.extruder])
        chain.best.is_behind[new.extruder] = True
    for at in range(trial.product_count):
        levels, old = trial.levels[at], schedule.levels[trial.products[at]]
        _replace_costs(schedule.costs, old.costs, levels.costs)
        old.excess, old.short_day = levels.excess, levels.short_day
        for day in range(chain.plant.day_count):
            old.made[day] = levels.made[day]
            old.covered[day] = levels.covered[day]
        if chain.plant.has_totals:
            _copy_stores(chain, levels, old)
    if chain.plant.has_totals:
        _copy_stores(chain, trial.totals, schedule.totals)
        schedule.costs[TOTALS_OVERFULL] = trial.totals_overfull
    chain.setups.free_count -= trial.new_setups
    chain.best.has_other_sequence |= trial.moved_from != trial.moved_to
    trial.moved_from = trial.moved_to


@compiled
def _replace_costs(total: Floats, old: Floats, new: Floats) -> None:
    for cost in range(TOTALS_OVERFULL):
        total[cost] += new[cost] - old[cost]
        old[cost] = new[cost]


@compiled
def end_trial(chain: Chain) -> None:
    """Forgets all of the trial that was not kept."""
    trial = chain.trial
    move_order(chain, trial.moved_to, trial.moved_from)
    for at in range(trial.product_count):
        trial.place_of[trial.products[at]] = 0
    trial.line_count = trial.product_count = trial.new_setups = 0
    trial.moved_from = trial.moved_to = 0
