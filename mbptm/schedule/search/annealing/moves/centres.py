"""The move that lets one product pass others at the centres."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.places import needy_or_any_product
from mbptm.schedule.search.annealing.randomness import coin, random_below, random_offset
from mbptm.schedule.search.annealing.records import Chain
from mbptm.schedule.search.annealing.trial import touch

_FOR_A_NEEDY_PRODUCT = 1 / 2
_MOST_MAKING_WAY = 3


@compiled
def rebook(chain: Chain) -> bool:
    """Books a product anew, and after it a few that had jobs where it could use the time."""
    product = needy_or_any_product(chain, _FOR_A_NEEDY_PRODUCT)
    if not chain.data.products[product].has_steps:
        return False
    touch(chain, product)
    make_way_for(chain, product)
    return True


@compiled
def make_way_for(chain: Chain, number: int) -> None:
    """Touches a few products with jobs at one of this one's centres, shortly before it is due."""
    product = chain.data.products[number]
    route = chain.data.routes[number]
    chain.trial.rebooks_all = True
    if not product.order_count:
        return
    step = random_below(chain, route.step_count)
    order = chain.data.orders[product.first_order + random_below(chain, product.order_count)]
    due = order.due if coin(chain) else chain.current.levels[number].short_day
    for _ in range(1 + random_below(chain, _MOST_MAKING_WAY)):
        day = due - (route.step_count - 1 - step) - abs(random_offset(chain))
        _touch_one_working(chain, route.steps[step].centre, max(day, 0))


@compiled
def _touch_one_working(chain: Chain, centre: int, day: int) -> None:
    """Touches a random product that has a job at the centre on this day, if there is one."""
    count = chain.data.product_count
    number = random_below(chain, count)
    for _ in range(count):
        number = number + 1 if number + 1 < count else 0
        chain.tally.product_days += 1
        route = chain.data.routes[number]
        for step in range(route.step_count):
            is_there = route.steps[step].centre == centre
            if is_there and chain.current.bookings[number].seconds[step, day]:
                touch(chain, number)
                return
