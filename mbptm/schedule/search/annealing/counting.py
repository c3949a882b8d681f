"""What a product's output costs: late and lacking orders, excess, and overfull stores."""

from mbptm.base.exact import Floats
from mbptm.schedule.rules.deliveries import completion_day, serve_by_priority
from mbptm.schedule.rules.finishing import film_day, good_output
from mbptm.schedule.rules.goals import delay_of
from mbptm.schedule.rules.output import unordered_output
from mbptm.schedule.rules.stores import follow_stores, stock_needed, stock_shortfall
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.records import (
    LATE,
    MISSING,
    OVERFULL,
    SHORTFALL,
    UNMADE,
    UNORDERED,
    Chain,
    ProductData,
    ProductState,
)

_PASSES_FOR_STORES = 2
"""Following the stores through the days is so many times the work of counting the supply."""


@compiled
def count_product(chain: Chain, product: ProductData, levels: ProductState) -> None:
    """Works out the rest of `levels` from what is made on each day, if no centre makes it wait."""
    days = chain.data.day_count
    supply = chain.flow.supply[:days]
    _count_supply(product, levels, supply)
    levels.short_day = days - 1
    levels.costs[SHORTFALL] = levels.costs[OVERFULL] = levels.costs[MISSING] = 0
    chain.tally.product_days += days
    # Most products never get enough goods to reach their limit.
    can_overflow = levels.covered[days - 1] > product.stock_limit or chain.data.has_totals
    if can_overflow or product.total_sales:
        _count_stores(chain, product, supply, levels)
        supply = chain.flow.for_orders[:days]
    spare_at_the_end = levels.covered[days - 1] - product.total_demand
    levels.costs[UNMADE] = max(-spare_at_the_end, 0.0)
    levels.costs[SHORTFALL] += stock_shortfall(max(spare_at_the_end, 0.0), product)
    if chain.data.serves_whole_orders:
        count_delay(chain, product, levels.covered[:days], levels)
        if can_overflow and levels.costs[MISSING] and not product.has_steps:
            _count_held_stock(chain, product, supply, levels)
        return
    chain.tally.product_days += _PASSES_FOR_STORES * days
    weights = product.tier_weights[: product.tier_count]
    levels.costs[LATE] = serve_by_priority(supply, product.tiers, weights, product, chain.flow)
    for day in range(days):
        levels.stock[day] = chain.flow.stock[day]


@compiled
def _count_supply(product: ProductData, levels: ProductState, supply: Floats) -> None:
    """Fills `supply` with what enters the stock on each day, and counts what is made too much."""
    in_time = too_late = 0.0
    covered = product.opening_stock
    for day in range(len(supply)):
        extruded_on = film_day(day, product)
        made = levels.made[extruded_on] if extruded_on >= 0 else 0.0
        in_time += made
        supply[day] = good_output(made, product) + product.arrivals[day]
        covered += supply[day]
        levels.covered[day] = covered
    for day in range(max(film_day(len(supply), product), 0), len(supply)):
        too_late += levels.made[day]
    levels.excess = in_time - product.wanted
    levels.costs[UNORDERED] = unordered_output(in_time, too_late, product.wanted)


@compiled
def _count_stores(chain: Chain, product: ProductData, supply: Floats, levels: ProductState) -> None:
    """Counts the product's stock and outlets, and leaves the rest in `chain.flow.for_orders`.

    Goods stay in stock while there is room, except those that sell and that no order needs.
    """
    flow = chain.flow
    chain.tally.product_days += _PASSES_FOR_STORES * len(supply)
    stock_needed(product.demand, supply, product, flow.least, product.min_stock)
    follow_stores(supply, product.demand, product.sales, product, flow.least, flow.unlimited, flow)
    shipped = outlet_over = 0.0
    for day in range(len(supply)):
        shipped += flow.shipped[day]
        flow.for_orders[day] = supply[day] - flow.shipped[day]
        levels.covered[day] -= shipped
        outlet_over_before = outlet_over
        outlet_over = max(flow.outlet[day] - product.outlet_limit, 0.0)
        levels.costs[OVERFULL] += max(outlet_over - outlet_over_before, 0.0)
        levels.stock[day] = max(flow.spare[day], 0.0)
        levels.outlet[day] = flow.outlet[day] - outlet_over
        unneeded = max(flow.spare[day] - flow.least[day], 0.0)
        levels.movable[day] = min(unneeded, product.outlet_limit - levels.outlet[day])
    if chain.data.serves_whole_orders:
        sold = product.opening_outlet + shipped - flow.outlet[len(supply) - 1]
        levels.costs[SHORTFALL] = product.total_sales - sold


@compiled
def count_delay(chain: Chain, product: ProductData, covered: Floats, levels: ProductState) -> None:
    """Counts the costs `LATE` and `MISSING` for the aim "on-time", from the goods so far by day.

    `MISSING` gives the search a slope, and a reason to deliver the tolerated part on time too.
    """
    counted_so_far = ordered_so_far = delay = missing = 0.0
    for place in range(product.first_order, product.first_order + product.order_count):
        order = chain.data.orders[chain.current.sequence[place]]
        counted_so_far += order.counted
        ordered_so_far += order.amount
        complete = completion_day(covered, order.due, counted_so_far)
        chain.flow.complete[place] = complete
        delay += delay_of(complete - order.due, order.once, order.daily)
        in_full = completion_day(covered, order.due, ordered_so_far)
        for day in range(max(order.due, 0), in_full):
            weight = order.daily + order.once if day == order.due else order.daily
            levels.short_day = day
            missing_share = min((ordered_so_far - covered[day]) / order.amount, 1.0)
            missing += weight * missing_share
    levels.costs[LATE] = delay
    levels.costs[MISSING] = missing


@compiled
def _count_held_stock(
    chain: Chain, product: ProductData, supply: Floats, levels: ProductState
) -> None:
    """Counts the room of goods that wait for an order while an earlier one is open."""
    flow = chain.flow
    days = len(supply)
    chain.tally.product_days += days * days // 2
    for day in range(days - 1):
        flow.wanted[:days] = 0
        for place in range(product.first_order, product.first_order + product.order_count):
            order = chain.data.orders[chain.current.sequence[place]]
            if order.due > day and flow.complete[place] < days:
                flow.wanted[flow.complete[place]] += order.counted
        stock_needed(flow.wanted[day:], supply[day:], product, flow.held)
        levels.stock[day] = max(levels.stock[day], flow.held[0])
        # `held` begins at this day, so its second entry is tomorrow's.
        needed_tonight = flow.held[1] + flow.wanted[day + 1] - supply[day + 1]
        levels.costs[OVERFULL] += max(needed_tonight - product.stock_limit, 0.0)


@compiled
def totals_overfull(chain: Chain, totals: ProductState) -> float:
    """Returns the ticks by which the two totals are exceeded, summed over the days."""
    over = 0.0
    for day in range(chain.data.day_count):
        outlet_room = chain.data.outlet_total[day] - totals.outlet[day]
        moved = min(totals.movable[day], max(outlet_room, 0.0))
        staying = totals.stock[day] - moved
        over += max(-outlet_room, 0.0) + max(staying - chain.data.stock_total[day], 0.0)
    return over
