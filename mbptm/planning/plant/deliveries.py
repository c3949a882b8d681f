"""What closing a day has delivered, and what to do when the ERP's export still lists it.

An ERP lists an order until it is invoiced. Taken for new, it would be extruded a second time.
"""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from mbptm.base.exact import DECIMALS
from mbptm.files.notation.typed import number_text
from mbptm.planning.draft import Draft
from mbptm.schedule.plant.data import Plant

DELIVERED = "delivered"
"""The state of a delivery that no export has listed since its day was closed."""
BACK = "back"
"""The state of one that an export has listed again, and whose order is open again."""
LEFT = "left"
"""The state of one that an export has listed again, but whose goods are gone."""

_PUT_BACK = 1
_TAKE_OFF = -1
"""These are the signs with which a delivery's amount is added to its order or to the stock."""


class Delivery(NamedTuple):
    """What closing took off one order. Amounts are in the plant's unit."""

    order: str
    product: str
    date: str
    amount: float
    written_off: float
    """The part of the amount that was within the tolerance, and for which no goods left."""
    stock_after: float
    """The product's stock after the last closing."""
    is_counted: bool = False
    """Whether a stock report has come since, which already has its goods if they are there."""
    state: str = DELIVERED
    """One of `DELIVERED`, `BACK` and `LEFT`."""

    @property
    def goods(self) -> float:
        """The part of the amount that was taken from stock."""
        return max(self.amount - self.written_off, 0)


class _Orders:
    """A draft's orders as numbers. They go by their number or, where there is none, by date."""

    def __init__(self, draft: Draft[Plant]) -> None:
        self._table: pd.DataFrame = draft.given.arguments["orders"]
        self._has_numbers = has_order_numbers(self._table)

    def key_of(self, delivery: Delivery) -> tuple[str, str]:
        """Returns the product, and the number or date, by which a delivery's order is known."""
        return delivery.product, getattr(delivery, self._column_for(delivery))

    def rows_of(self, delivery: Delivery) -> pd.DataFrame:
        product, number_or_date = self.key_of(delivery)
        rows = self._table[self._table["product"] == product]
        return rows[rows[self._column_for(delivery)] == number_or_date]

    def demand_of(self, delivery: Delivery) -> float:
        return self.rows_of(delivery)["demand"].sum()

    def _column_for(self, delivery: Delivery) -> str:
        return "order" if delivery.order and self._has_numbers else "date"


def has_order_numbers(orders: pd.DataFrame) -> bool:
    """Says whether any row of a table of orders has an order's number."""
    return "order" in orders and bool(orders["order"].ne("").any())


def deliveries_in(draft: Draft[Plant], *states: str) -> list[Delivery]:
    """Returns the deliveries that the draft remembers, or those in the given states."""
    deliveries = [Delivery(**fields) for fields in draft.deliveries]
    if not states:
        return deliveries
    return [delivery for delivery in deliveries if delivery.state in states]


def after_closing(draft: Draft[Plant], delivered: pd.DataFrame) -> Draft[Plant]:
    """Returns a draft whose day was just closed, with the memory of what that delivered.

    `delivered` has the columns order, product, date, amount and written_off.
    """
    # An order that is back is an open order like any other.
    by_order = {
        (delivery.order, delivery.product, delivery.date): delivery
        for delivery in deliveries_in(draft, DELIVERED, LEFT)
    }
    for row in delivered.to_dict("records"):
        key = (row["order"], row["product"], f"{row['date']:%Y-%m-%d}")
        earlier = by_order.get(key, Delivery(*key, amount=0, written_off=0, stock_after=0))
        by_order[key] = earlier._replace(
            amount=earlier.amount + row["amount"],
            written_off=earlier.written_off + row["written_off"],
            is_counted=False,
        )
    stock = draft.opening_stock
    deliveries = [
        delivery._replace(stock_after=stock.get(delivery.product, 0), state=DELIVERED)
        for delivery in by_order.values()
    ]
    return _remembering(draft, deliveries)


def with_export(
    old: Draft[Plant], new: Draft[Plant], *, has_orders: bool, has_stock: bool
) -> Draft[Plant]:
    """Returns the new draft, into which orders or stock were opened, with nothing to make twice.

    The goods of an order that is listed again are put back in stock. Where a stock report has
    come, it decides: if it lacks the goods, they have left, and the order is left out.
    """
    deliveries = deliveries_in(old)
    if not deliveries:
        return new
    if has_stock:
        deliveries = [delivery._replace(is_counted=True) for delivery in deliveries]
    if has_orders:
        # The new export replaces the last one, so first undo what that one brought back.
        were_back = [delivery for delivery in deliveries if delivery.state == BACK]
        new = _with_goods(new, were_back, _TAKE_OFF)
        deliveries = _listed_again(deliveries, old, new)
        new = _with_goods(new, deliveries, _PUT_BACK)
    new = _remembering(new, deliveries)
    if has_orders or has_stock:
        new = _in_other_state(new, _not_in_the_report(new))
    return new


def with_state_switched(draft: Draft[Plant], deliveries: list[Delivery]) -> Draft[Plant]:
    """Returns the draft with these orders taken as left if they are back, and the other way.

    The planner knows better than a stock report that still has the goods, so they leave too.
    """
    missing = _not_in_the_report(draft)
    still_in_stock = [
        delivery for delivery in deliveries if delivery.state == BACK and delivery not in missing
    ]

    def overruled(delivery: Delivery) -> Delivery:
        return delivery._replace(is_counted=False) if delivery in still_in_stock else delivery

    draft = _remembering(draft, map(overruled, deliveries_in(draft)))
    return _in_other_state(draft, [overruled(delivery) for delivery in deliveries])


def _in_other_state(draft: Draft[Plant], deliveries: list[Delivery]) -> Draft[Plant]:
    """Returns the draft with these deliveries between back and left, orders and stock to match."""
    for delivery in deliveries:
        sign = _TAKE_OFF if delivery.state == BACK else _PUT_BACK
        draft = _with_demand(draft, delivery, sign)
        draft = _with_goods(draft, [delivery], sign)
    other_state = {BACK: LEFT, LEFT: BACK}
    remembered = [
        delivery._replace(state=other_state[delivery.state]) if delivery in deliveries else delivery
        for delivery in deliveries_in(draft)
    ]
    return _remembering(draft, remembered)


def _listed_again(
    deliveries: list[Delivery], old: Draft[Plant], new: Draft[Plant]
) -> list[Delivery]:
    """Returns the deliveries as far as the new orders have them. The ERP knows of the others."""
    old_orders = _Orders(old)
    new_orders = _Orders(new)
    # By how much the export lists more of each order than closing left of it.
    gained: dict[tuple[str, str], float] = {}
    for delivery in deliveries:
        key = new_orders.key_of(delivery)
        if key not in gained:
            gained[key] = new_orders.demand_of(delivery) - old_orders.demand_of(delivery)
        if delivery.state == BACK:
            gained[key] += delivery.amount
    listed = []
    for delivery in deliveries:
        key = new_orders.key_of(delivery)
        amount = round(float(min(delivery.amount, gained[key])), DECIMALS)
        if amount > 0:
            gained[key] -= amount
            listed.append(delivery._replace(amount=amount, state=BACK))
    return listed


def _not_in_the_report(draft: Draft[Plant]) -> list[Delivery]:
    """Returns the orders that are back although the counted stock does not have their goods."""
    stock = draft.opening_stock
    missing = []
    for delivery in deliveries_in(draft, BACK):
        level = stock.get(delivery.product, 0)
        surplus = level - delivery.stock_after
        # A count is never quite what was planned, so the nearer of the two answers wins.
        if delivery.is_counted and surplus < delivery.goods / 2:
            missing.append(delivery)
        else:
            stock[delivery.product] = level - delivery.goods
    return missing


def _with_demand(draft: Draft[Plant], delivery: Delivery, sign: int) -> Draft[Plant]:
    """Adds the delivery's amount to its order, or takes it off. The order's row stays."""
    orders = draft.tables["orders"].copy()
    rows = _Orders(draft).rows_of(delivery)
    own_date_first = rows["date"].ne(delivery.date).argsort(kind="stable")
    demands = rows["demand"].iloc[own_date_first].fillna(0)
    still_to_add = sign * delivery.amount
    for row, demand in zip(demands.index, demands, strict=True):
        new_demand = round(max(demand + still_to_add, 0), DECIMALS)
        orders.loc[row, "demand"] = number_text(new_demand)
        still_to_add -= new_demand - demand
    return draft.with_tables(orders=orders)


def _with_goods(draft: Draft[Plant], deliveries: list[Delivery], sign: int) -> Draft[Plant]:
    """Puts the goods in stock, or takes them out, unless a report has said what is there."""
    uncounted = [delivery for delivery in deliveries if not delivery.is_counted]
    if not uncounted:
        return draft
    stock = draft.opening_stock
    products = draft.tables["products"].copy()
    for delivery in uncounted:
        level = stock.get(delivery.product, 0) + sign * delivery.goods
        level = round(max(level, 0), DECIMALS)
        stock[delivery.product] = level
        products.loc[products["product"] == delivery.product, "opening_stock"] = number_text(level)
    return draft.with_tables(products=products)


def _remembering(draft: Draft[Plant], deliveries: Iterable[Delivery]) -> Draft[Plant]:
    return draft.labelled(deliveries=[delivery._asdict() for delivery in deliveries])
