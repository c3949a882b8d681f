"""The centres' part of a trial: which products are booked anew, and what their waits cost.

The centres' free time is changed in place, and put right if the trial is forgotten.
"""

from mbptm.schedule.search.annealing.booking import book, has_film_for, note_finished, set_job
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.counting import count_delay
from mbptm.schedule.search.annealing.records import (
    LATE,
    MISSING,
    PRODUCT_COSTS,
    UNMADE,
    Booking,
    Chain,
    ProductState,
)


@compiled
def release_changed(chain: Chain) -> None:
    """Takes the jobs of the touched products out of the centres, unless they still serve."""
    trial = chain.trial
    for touched in range(trial.product_count):
        number = trial.products[touched]
        if not chain.data.products[number].has_steps:
            continue
        levels = trial.levels[touched]
        booking = chain.current.bookings[number]
        chain.tally.product_days += chain.data.day_count
        is_on_time = not _lacks_anything(levels) and not _lacks_anything(
            chain.current.levels[number]
        )
        may_stay = is_on_time and not trial.rebooks_all
        if not (may_stay and has_film_for(chain, chain.data.routes[number], levels, booking)):
            release(chain, number)


@compiled
def release(chain: Chain, number: int) -> None:
    """Takes the jobs of a touched product out of the centres. It is booked anew in its turn."""
    trial = chain.trial
    _give_time(chain, number, chain.current.bookings[number], 1.0)
    trial.released[trial.released_count] = number
    trial.released_count += 1


@compiled
def book_next(chain: Chain) -> float:
    """Books the next released product. Returns the price of its waits at the centres."""
    trial = chain.trial
    number = trial.released[trial.booked_count]
    levels = trial.levels[trial.place_of[number] - 1]
    booking = trial.bookings[trial.booked_count]
    trial.booked_count += 1
    book(chain, number, levels, booking)
    return _count_waits(chain, number, levels, booking)


@compiled
def keep_bookings(chain: Chain) -> None:
    """Makes the trial's bookings the chain's."""
    trial = chain.trial
    for place in range(trial.booked_count):
        number = trial.released[place]
        copy_booking(chain, number, trial.bookings[place], chain.current.bookings[number])
        chain.best.has_other_booking[number] = True
    trial.released_count = trial.booked_count = 0


@compiled
def forget_bookings(chain: Chain) -> None:
    """Gives the centres the jobs back that they had before the trial."""
    trial = chain.trial
    for place in range(trial.released_count):
        number = trial.released[place]
        if place < trial.booked_count:
            _give_time(chain, number, trial.bookings[place], 1.0)
        _give_time(chain, number, chain.current.bookings[number], -1.0)
    trial.released_count = trial.booked_count = 0
    trial.rebooks_all = False


@compiled
def count_loaded_bookings(chain: Chain) -> None:
    """Counts the time and the waits of the jobs that the chain was loaded with."""
    current = chain.current
    for number in range(chain.data.product_count):
        route = chain.data.routes[number]
        if not chain.data.products[number].has_steps:
            continue
        booking = current.bookings[number]
        for step in range(route.step_count):
            for day in range(chain.data.day_count):
                set_job(chain, route, booking, step, day, booking.worked[step, day])
        levels = current.levels[number]
        for cost in range(PRODUCT_COSTS):
            current.costs[cost] -= levels.costs[cost]
        _count_waits(chain, number, levels, booking)
        for cost in range(PRODUCT_COSTS):
            current.costs[cost] += levels.costs[cost]
        chain.best.has_other_booking[number] = True


@compiled
def copy_booking(chain: Chain, number: int, source: Booking, target: Booking) -> None:
    """Makes `target` the same as `source`, which are both of this product."""
    for step in range(chain.data.routes[number].step_count):
        for day in range(chain.data.day_count):
            target.worked[step, day] = source.worked[step, day]
            target.seconds[step, day] = source.seconds[step, day]


@compiled
def _lacks_anything(levels: ProductState) -> bool:
    return levels.costs[LATE] + levels.costs[MISSING] + levels.costs[UNMADE] > 0


@compiled
def _count_waits(chain: Chain, number: int, levels: ProductState, booking: Booking) -> float:
    """Counts the product's orders again, by what its jobs finish. Returns the rise in price."""
    product = chain.data.products[number]
    prices = chain.steering.prices
    costs = levels.costs
    before = prices[LATE] * costs[LATE] + prices[MISSING] * costs[MISSING]
    before += prices[UNMADE] * costs[UNMADE]
    note_finished(chain, product, chain.data.routes[number], booking)
    finished = chain.pipeline.finished[: chain.data.day_count]
    count_delay(chain, product, finished, levels)
    costs[UNMADE] = max(costs[UNMADE], product.total_demand - finished[-1])
    after = prices[LATE] * costs[LATE] + prices[MISSING] * costs[MISSING]
    return after + prices[UNMADE] * costs[UNMADE] - before


@compiled
def _give_time(chain: Chain, number: int, booking: Booking, sign: float) -> None:
    route = chain.data.routes[number]
    for step in range(route.step_count):
        free = chain.current.free[route.steps[step].centre]
        for day in range(chain.data.day_count):
            free[day] += sign * booking.seconds[step, day]
