"""What a planner should know about the goods after the extruder, in sentences."""

import pandas as pd

from mbptm.base.problems import listed
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.revising.later_orders import orders_needing_film
from mbptm.schedule.rules.stores import stock_shortfall
from mbptm.words.amounts import amount, day
from mbptm.words.catalogue import _, ngettext

_ROUNDING = 0.01
"""Closing a day rounds amounts, so a store may be off by this much without a word."""


def below_minimum(schedule: Schedule) -> str:
    """Returns which products end below their minimum stock, or nothing if none does."""
    scaled, result = numbers_of(schedule)
    last_stock = result.flows.stock[:, -1]
    is_below = stock_shortfall(last_stock, scaled.stores) > _ROUNDING * scaled.per_unit
    if not is_below.any():
        return ""
    products = _planned_products(schedule).assign(stock=last_stock / scaled.per_unit)
    unit = schedule.plant.unit
    named = [
        _(
            "{product} ({stock} of {minimum})",
            product=row["product"],
            stock=amount(row["stock"], unit),
            minimum=amount(row["min_stock"], unit),
        )
        for row in products[is_below].reset_index().to_dict("records")
    ]
    return _("Below the minimum stock on the last day: {products}.", products=listed(named))


def _planned_products(schedule: Schedule) -> pd.DataFrame:
    """Returns the rows of the products that the schedule's arrays have, by their names."""
    products = schedule.plant.tables["products"].set_index("product")
    return products.loc[numbers_of(schedule).scaled.products]


def overfilled_by_arrivals(schedule: Schedule) -> str:
    """Returns a warning if arrivals have taken a store above its limit, or else nothing."""
    if "arrivals" not in schedule.plant.tables:
        return ""
    names = [
        *_above_limits(schedule, "stock", _("the stock total")),
        *_above_limits(schedule, "outlet", _("the outlet total")),
    ]
    if not names:
        return ""
    return _(
        "The arrivals need more room than there is, so the limit is raised for: {names}.",
        names=listed(names),
    )


def _above_limits(schedule: Schedule, store: str, name_of_total: str) -> list[str]:
    """Returns the products that pass their limit in a store, and its total if that is passed.

    A store that opens above a limit has the opening amount for its limit.
    """
    products = _planned_products(schedule)
    levels = schedule.flows.pivot(index="date", columns="product", values=store)[products.index]
    opening = products[f"opening_{store}"]
    room = products[f"{store}_limit"].clip(lower=opening)
    names = products.index[levels.max() > room + _ROUNDING].tolist()
    total = getattr(schedule.plant, f"{store}_total")
    if total is not None:
        total_room = max(total, opening.sum())
        if levels.sum(axis=1).max() > total_room + _ROUNDING:
            names.append(name_of_total)
    return names


def film_due_in_the_calendar(plant: Plant, *, with_names: bool = True) -> str:
    """Returns which later orders need their film by the calendar's last day, or nothing."""
    orders = orders_needing_film(plant).sort_values("date", kind="stable")
    if orders.empty:
        return ""
    if not with_names:
        return ngettext(
            "{count} order is due after the last day, but its film is needed by then.",
            "{count:,} orders are due after the last day, but their film is needed by then.",
            len(orders),
        )
    numbers = orders.get("order", pd.Series("", orders.index))
    named = [
        f"{number} {product} ({day(date)})".strip()
        for number, product, date in zip(numbers, orders["product"], orders["date"], strict=True)
    ]
    return ngettext(
        "{count} order is due after the last day, but its film is needed by then: {orders}.",
        "{count:,} orders are due after the last day, but their film is needed by then: {orders}.",
        len(named),
        orders=listed(named),
    )
