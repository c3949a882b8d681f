"""Books one product's film into the time that the other products leave at the centres.

An order that can be on time is booked as late as that allows. Its film can then come any time
before, and the early hours stay free for orders that need them. Any other order is booked as early
as it can go. Outside the chain, `booking.queues` pulls all jobs forward.
"""

from mbptm.schedule.rules.centres import amount_within, job_seconds
from mbptm.schedule.rules.finishing import film_for, good_output
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.records import (
    Booking,
    Chain,
    ProductData,
    ProductState,
    RouteData,
)

_PASSES_A_STEP = 4
"""Booking a step is so many times the work of counting a product's supply."""


@compiled
def book(chain: Chain, number: int, levels: ProductState, booking: Booking) -> None:
    """Fills `booking` with jobs for the product's orders, and takes their time from the centres."""
    product = chain.data.products[number]
    route = chain.data.routes[number]
    days = chain.data.day_count
    chain.tally.product_days += days * (_PASSES_A_STEP * route.step_count + product.order_count)
    for step in range(route.step_count):
        chain.pipeline.arrived_used[step] = 0
        for day in range(days):
            booking.worked[step, day] = booking.seconds[step, day] = 0

    ordered = film_so_far = 0.0
    for place in range(product.first_order, product.first_order + product.order_count):
        order = chain.data.orders[chain.current.sequence[place]]
        due = max(order.due, 0)
        ordered += order.amount
        film = film_for(ordered - route.given[due], product) - film_so_far
        if film <= 0:
            continue
        film_so_far += film
        _begin_order(chain, route, levels, booking, film)
        has_its_film = levels.covered[due] >= ordered
        if not (has_its_film and _book_backward(chain, route, booking, due)):
            _book_forward(chain, route, booking, due)
        for step in range(1, route.step_count):
            to_work = chain.pipeline.to_work
            chain.pipeline.arrived_used[step] += to_work[step] - to_work[step - 1]


@compiled
def has_film_for(chain: Chain, route: RouteData, levels: ProductState, booking: Booking) -> bool:
    """Says whether all film is at the first step by the day of its job."""
    queue = 0.0
    for day in range(chain.data.day_count):
        if day >= route.first_wait:
            queue += levels.made[day - route.first_wait]
        queue -= booking.worked[0, day]
        if queue + route.steps[0].arrived[day] < 0:
            return False
    return True


@compiled
def note_finished(chain: Chain, product: ProductData, route: RouteData, booking: Booking) -> None:
    """Fills `chain.pipeline.finished` from the jobs of the last step."""
    goods = 0.0
    for day in range(chain.data.day_count):
        goods += good_output(booking.worked[route.step_count - 1, day], product)
        chain.pipeline.finished[day] = route.given[day] + goods


@compiled
def _begin_order(
    chain: Chain, route: RouteData, levels: ProductState, booking: Booking, film: float
) -> None:
    """Sets what each step has to work for an order of this much film, and the film that is left."""
    pipeline = chain.pipeline
    last_day = chain.data.day_count - 1
    for step in range(route.step_count - 1, -1, -1):
        pipeline.to_work[step] = film
        film -= min(route.steps[step].arrived[last_day] - pipeline.arrived_used[step], film)
    queue = 0.0
    for day in range(last_day + 1):
        if day >= route.first_wait:
            queue += levels.made[day - route.first_wait]
        queue -= booking.worked[0, day]
        pipeline.film_left[day] = queue + route.steps[0].arrived[day]
    for day in range(last_day - 1, -1, -1):
        pipeline.film_left[day] = min(pipeline.film_left[day], pipeline.film_left[day + 1])


@compiled
def _book_backward(chain: Chain, route: RouteData, booking: Booking, due: int) -> bool:
    """Books the order from its due day back. Says whether it fits; if not, nothing is booked."""
    pipeline = chain.pipeline
    done = pipeline.done
    last = route.step_count - 1
    done[: last + 1] = 0
    day = due
    while day >= 0 and pipeline.to_work[0] - done[0] <= pipeline.film_left[day]:
        is_booked = True
        # A step works today what the next one takes on later days, so the first step comes first.
        for step in range(last + 1):
            wanted = pipeline.to_work[step]
            if step < last:
                wanted = min(wanted, done[step + 1])
            added = _add(chain, route, booking, step, day, wanted - done[step])
            pipeline.added[step, day] = added
            done[step] += added
            is_booked &= done[step] == pipeline.to_work[step]
        if is_booked:
            return True
        day -= 1
        if pipeline.to_work[last] - done[last] > route.room:
            break
    for undone in range(day + 1, due + 1):
        for step in range(last + 1):
            amount = booking.worked[step, undone] - pipeline.added[step, undone]
            set_job(chain, route, booking, step, undone, amount)
    return False


@compiled
def _book_forward(chain: Chain, route: RouteData, booking: Booking, due: int) -> None:
    """Books as much of the order as can be in stock by the last day, each part at the earliest."""
    pipeline = chain.pipeline
    done = pipeline.done
    days = chain.data.day_count
    last = route.step_count - 1
    done[: last + 1] = 0
    for day in range(days):
        # A step works today what the one before did on earlier days, so the last step comes first.
        for step in range(last, -1, -1):
            there = pipeline.film_left[day]
            if step:
                arrived = route.steps[step].arrived[day] - pipeline.arrived_used[step]
                share = pipeline.to_work[step] - pipeline.to_work[step - 1]
                there = done[step - 1] + min(max(arrived, 0.0), share)
            if step == last and day < due:
                there = min(there, route.room)
            if day + last - step < days:
                wanted = min(there, pipeline.to_work[step]) - done[step]
                done[step] += _add(chain, route, booking, step, day, wanted)
        if done[last] == pipeline.to_work[last]:
            return


@compiled
def _add(
    chain: Chain, route: RouteData, booking: Booking, step: int, day: int, wanted: float
) -> float:
    """Adds as much of the wanted film to a job as its day has time for. Returns how much."""
    free = chain.current.free[route.steps[step].centre, day]
    if wanted <= 0 or free <= 0:
        return 0.0
    so_far = booking.worked[step, day]
    amount = amount_within(so_far + wanted, free + booking.seconds[step, day], route.steps[step])
    if amount <= so_far:
        return 0.0
    set_job(chain, route, booking, step, day, amount)
    return amount - so_far


@compiled
def set_job(
    chain: Chain, route: RouteData, booking: Booking, step: int, day: int, amount: float
) -> None:
    """Gives a job another amount, and keeps its centre's free time in step."""
    seconds = job_seconds(amount, route.steps[step])
    chain.current.free[route.steps[step].centre, day] += booking.seconds[step, day] - seconds
    booking.worked[step, day] = amount
    booking.seconds[step, day] = seconds
