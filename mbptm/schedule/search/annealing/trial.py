"""A move is made on copies of the lines that it changes, priced, and then kept or forgotten."""

from mbptm.base.exact import Floats
from mbptm.schedule.rules.clock import minutes_on
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.counting import count_product, totals_overfull
from mbptm.schedule.search.annealing.rebooking import (
    book_next,
    forget_bookings,
    keep_bookings,
    release_changed,
)
from mbptm.schedule.search.annealing.records import (
    COSTS,
    GATE,
    OPEN_LINES,
    PRODUCT_COSTS,
    TOTALS_OVERFULL,
    Chain,
    Line,
    Node,
    ProductState,
)
from mbptm.schedule.search.annealing.setups import output_places
from mbptm.schedule.search.annealing.timing import end_of


@compiled
def copy_line(source: Line, target: Line) -> None:
    """Makes `target` the same as `source`, with all its places counted as changed."""
    target.extruder = source.extruder
    target.count = source.count
    target.same_head = target.same_tail = 0
    for cost in range(COSTS):
        target.costs[cost] = source.costs[cost]
    for place in range(source.count):
        target.runs[place] = source.runs[place]


@compiled
def open_line(chain: Chain, extruder: int) -> Line:
    """Returns the trial's copy of the extruder's line. A move may open `OPEN_LINES` of them."""
    trial = chain.trial
    for opened in range(trial.line_count):
        if trial.lines[opened].extruder == extruder:
            return trial.lines[opened]
    line = trial.lines[min(trial.line_count, OPEN_LINES - 1)]
    copy_line(chain.current.lines[extruder], line)
    line.same_head = line.same_tail = line.count
    trial.line_count += 1
    return line


@compiled
def touch(chain: Chain, product: int) -> ProductState:
    """Returns the trial's copy of the product's levels, which is then counted anew."""
    trial = chain.trial
    if not trial.place_of[product]:
        made = trial.levels[trial.product_count].made
        made_before = chain.current.levels[product].made
        for day in range(chain.data.day_count):
            made[day] = made_before[day]
        trial.products[trial.product_count] = product
        trial.product_count += 1
        trial.place_of[product] = trial.product_count
    return trial.levels[trial.place_of[product] - 1]


@compiled
def move_order(chain: Chain, source: int, target: int) -> None:
    """Moves an order from one place in the sequence to another."""
    sequence = chain.current.sequence
    step = 1 if target > source else -1
    for place in range(source, target, step):
        sequence[place], sequence[place + step] = sequence[place + step], sequence[place]


@compiled
def _price_of(chain: Chain, costs: Floats, first: int, end: int) -> float:
    """Returns the price of the costs from `first` to before `end`, in units of the temperature."""
    price = 0.0
    for cost in range(first, end):
        price += chain.steering.prices[cost] * costs[cost]
    return price


@compiled
def is_affordable(chain: Chain, allowed: float) -> bool:
    """Counts the trial, whose lines are laid out. Says whether it costs at most `allowed` more."""
    trial = chain.trial
    current = chain.current
    for opened in range(trial.line_count):
        new = trial.lines[opened]
        old = current.lines[new.extruder]
        allowed += _price_of(chain, old.costs, PRODUCT_COSTS, COSTS)
        allowed -= _price_of(chain, new.costs, PRODUCT_COSTS, COSTS)
        _note_output(chain, old, new)
    # With all that could be saved counted first, a hopeless trial ends at its first bad product.
    allowed += _price_of(chain, current.costs, TOTALS_OVERFULL, COSTS)
    for touched in range(trial.product_count):
        old_levels = current.levels[trial.products[touched]]
        allowed += _price_of(chain, old_levels.costs, 0, PRODUCT_COSTS)
    for touched in range(trial.product_count):
        if allowed < 0:
            return False
        levels = trial.levels[touched]
        count_product(chain, chain.data.products[trial.products[touched]], levels)
        allowed -= _price_of(chain, levels.costs, 0, PRODUCT_COSTS)
    trial.totals_overfull = 0
    if chain.data.has_totals and allowed >= 0:
        _count_totals(chain)
    allowed -= chain.steering.prices[TOTALS_OVERFULL] * trial.totals_overfull
    # Waits only add to the price, so most trials have ended before their film is booked.
    if chain.data.has_steps and chain.best.is_found and allowed >= 0:
        release_changed(chain)
        while trial.booked_count < trial.released_count and allowed >= 0:
            allowed -= book_next(chain)
    return allowed >= 0


@compiled
def _note_output(chain: Chain, old: Line, new: Line) -> None:
    """Takes the old line's output off the trial's levels, and adds the new line's.

    Runs that make what they made before, on the same days, are passed over.
    """
    shorter = min(old.count, new.count)
    same = 0
    while same < shorter and _make_the_same(old.runs[same], new.runs[same]):
        same += 1
    for from_the_end in range(1, max(old.count, new.count) - same + 1):
        old_place = old.count - from_the_end
        new_place = new.count - from_the_end
        has_both = min(old_place, new_place) >= same
        if has_both and _make_the_same(old.runs[old_place], new.runs[new_place]):
            continue
        if old_place >= same:
            _add_output(chain, old.extruder, old.runs[old_place], -1.0)
        if new_place >= same:
            _add_output(chain, new.extruder, new.runs[new_place], 1.0)


@compiled
def _make_the_same(one: Node, other: Node) -> bool:
    """Says whether two runs that are laid out make the same amounts on the same days."""
    if one.setup != other.setup:
        return False
    if one.setup == GATE:
        return True
    if one.minutes != other.minutes:
        return False
    if end_of(one) == end_of(other):
        return True
    return one.day == one.last_day == other.day == other.last_day


@compiled
def _add_output(chain: Chain, extruder: int, run: Node, sign: float) -> None:
    if run.setup == GATE:
        return
    setup = chain.setups.all[run.setup]
    clock = chain.data.extruders[extruder]
    for output_place in output_places(setup):
        output = chain.setups.outputs[output_place]
        levels = touch(chain, output.product)
        for day in range(run.day, run.last_day + 1):
            minutes = minutes_on(clock, day, run.start + run.changeover, end_of(run))
            levels.made[day] += sign * minutes * output.rate


@compiled
def _count_totals(chain: Chain) -> None:
    trial = chain.trial
    totals = trial.totals
    _copy_stores(chain, chain.current.totals, totals)
    for touched in range(trial.product_count):
        new = trial.levels[touched]
        old = chain.current.levels[trial.products[touched]]
        if chain.data.products[trial.products[touched]].has_steps:
            continue  # Its film waits until there is room.
        for day in range(chain.data.day_count):
            totals.stock[day] += new.stock[day] - old.stock[day]
            totals.outlet[day] += new.outlet[day] - old.outlet[day]
            totals.movable[day] += new.movable[day] - old.movable[day]
    trial.totals_overfull = totals_overfull(chain, totals)


@compiled
def _copy_stores(chain: Chain, source: ProductState, target: ProductState) -> None:
    for day in range(chain.data.day_count):
        target.stock[day] = source.stock[day]
        target.outlet[day] = source.outlet[day]
        target.movable[day] = source.movable[day]


@compiled
def keep_trial(chain: Chain) -> None:
    """Makes the counted trial the chain's schedule."""
    trial = chain.trial
    current = chain.current
    for opened in range(trial.line_count):
        new = trial.lines[opened]
        _replace_costs(current.costs, current.lines[new.extruder].costs, new.costs)
        copy_line(new, current.lines[new.extruder])
        chain.best.is_behind[new.extruder] = True
    for touched in range(trial.product_count):
        levels = trial.levels[touched]
        old = current.levels[trial.products[touched]]
        _replace_costs(current.costs, old.costs, levels.costs)
        old.excess = levels.excess
        old.short_day = levels.short_day
        for day in range(chain.data.day_count):
            old.made[day] = levels.made[day]
            old.covered[day] = levels.covered[day]
        if chain.data.has_totals:
            _copy_stores(chain, levels, old)
    if chain.data.has_totals:
        _copy_stores(chain, trial.totals, current.totals)
        current.costs[TOTALS_OVERFULL] = trial.totals_overfull
    keep_bookings(chain)
    chain.setups.free_count -= trial.new_setup_count
    chain.best.has_other_sequence |= trial.moved_from != trial.moved_to
    trial.moved_from = trial.moved_to  # So `end_trial` does not move the order back.


@compiled
def _replace_costs(total: Floats, old: Floats, new: Floats) -> None:
    """Overwrites the `old` costs with the `new` ones, and keeps their `total` in step."""
    for cost in range(TOTALS_OVERFULL):
        total[cost] += new[cost] - old[cost]
        old[cost] = new[cost]


@compiled
def end_trial(chain: Chain) -> None:
    """Forgets all of the trial that was not kept."""
    trial = chain.trial
    move_order(chain, trial.moved_to, trial.moved_from)
    forget_bookings(chain)
    for touched in range(trial.product_count):
        trial.place_of[trial.products[touched]] = 0
    trial.line_count = trial.product_count = trial.new_setup_count = 0
    trial.moved_from = trial.moved_to = 0
