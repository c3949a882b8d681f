"""How goods pass through factory stock and the outlets.

A `store` has a product's `opening_stock`, `opening_outlet`, `stock_limit`, `outlet_limit` and
`min_stock`. Amounts are in ticks, and an array's first axis is the day.
"""

from typing import Any

import numpy as np


def stock_shortfall(last_stock: Any, store: Any) -> Any:
    """Returns what the last day's stock lacks of the minimum."""
    return np.maximum(store.min_stock - last_stock, 0)


def stock_needed(wanted: Any, supply: Any, store: Any, needed: Any, at_the_end: Any = 0) -> None:
    """Fills `needed` with the stock at each day's end without which a later day would be short.

    `wanted` is what is to leave the stock on each day, and `supply` what enters it.
    `at_the_end` is what is to be left on the last day.
    """
    last = len(supply) - 1
    needed[last] = np.minimum(at_the_end, store.stock_limit)
    for day in range(last, 0, -1):
        short = needed[day] + wanted[day] - supply[day]
        needed[day - 1] = np.minimum(np.maximum(short, 0), store.stock_limit)


def follow_stores(
    supply: Any, demand: Any, sales: Any, store: Any, least: Any, most: Any, levels: Any
) -> None:
    """Fills `levels.shipped`, `.outlet` and `.spare`, which is the stock less the open orders.

    Only spare goods are shipped, so orders come first. The outlets get what they can sell, as long
    as `least` stays in stock. They get what they can hold of anything above `most`. What is above
    the stock limit they get in any case, even if that overfills them.
    """
    spare = store.opening_stock
    outlet = store.opening_outlet
    for day in range(len(supply)):
        spare = spare + supply[day] - demand[day]
        outlet_after_sales = outlet - sales[day]
        to_sell = np.minimum(spare - least[day], -outlet_after_sales)
        to_hold = np.minimum(spare - most[day], store.outlet_limit - outlet_after_sales)
        overflow = np.maximum(spare - store.stock_limit, 0)
        shipped = np.maximum(np.maximum(to_sell, to_hold), overflow)
        spare = spare - shipped
        outlet = np.maximum(outlet_after_sales + shipped, 0)
        levels.shipped[day] = shipped
        levels.spare[day] = spare
        levels.outlet[day] = outlet


def stock_after_holding(supply: Any, store: Any, levels: Any, held: Any, stock: Any) -> None:
    """Fills `stock` with the factory stock at each day's end, from the `levels` of `follow_stores`.

    That is what is spare or, as far as there are goods, what is `held` back from open orders.
    """
    level = store.opening_stock
    for day in range(len(supply)):
        on_hand = level + supply[day] - levels.shipped[day]
        kept = np.minimum(np.minimum(held[day], on_hand), store.stock_limit)
        level = np.maximum(levels.spare[day], kept)
        stock[day] = level
