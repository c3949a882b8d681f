"""What closing a day has delivered, and what to do when the ERP's export still lists it.

An ERP lists an order until it is invoiced. Taken for new, it would be extruded a second time.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from mbptm.base.exact import DECIMALS
from mbptm.files.drafts.draft import Draft
from mbptm.files.notation.typed import limit_text
from mbptm.schedule.plant.data import Plant

DELIVERED, BACK, LEFT = "delivered", "back", "left"
"""No export has listed it since; one has, and it is open again; one has, but its goods are gone."""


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

    @property
    def goods(self) -> float:
        """The part of the amount that was taken from stock."""
        return max(self.amount - self.written_off, 0)


class _Orders:
    """A draft's orders as numbers. They go by their number or, where there is none, by date."""

    def __init__(self, draft: Draft[Plant]) -> None:
        self._table: pd.DataFrame = draft.given[0]["orders"]
        self._has_numbers = "order" in self._table and self._table["order"].ne("").any()

    def key_of(self, delivery: Delivery) -> tuple[str, str]:
        return delivery.product, getattr(delivery, self._column_for(delivery))

    def rows_of(self, delivery: Delivery) -> pd.DataFrame:
        product, mark = self.key_of(delivery)
        rows = self._table[self._table["product"] == product]
        return rows[rows[self._column_for(delivery)] == mark]

    def _column_for(self, delivery: Delivery) -> str:
        return "order" if delivery.order and self._has_numbers else "date"


def deliveries_in(draft: Draft[Plant], *states: str) -> list[Delivery]:
    """Returns the deliveries that the draft remembers, or those in the given states."""
    every = [Delivery(**fields) for fields in draft.deliveries]
    return [each for each in every if not states or each.state in states]


def after_closing(draft: Draft[Plant], delivered: pd.DataFrame) -> Draft[Plant]:
    """Returns a draft whose day was just closed, with the memory of what that delivered.

    `delivered` has the columns order, product, date, amount and written_off.
    """
    # An order that is back is an open order like any other.
    known = {each[:3]: each for each in deliveries_in(draft, DELIVERED, LEFT)}
    for row in delivered.to_dict("records"):
        key = row["order"], row["product"], f"{row['date']:%Y-%m-%d}"
        before = known.get(key, Delivery(*key, 0, 0, 0))
        known[key] = before._replace(
            amount=before.amount + row["amount"],
            written_off=before.written_off + row["written_off"],
            is_counted=False,
        )
    stock = draft.opening_stock
    return _remembering(
        draft,
        (
            each._replace(stock_after=stock.get(each.product, 0), state=DELIVERED)
            for each in known.values()
        ),
    )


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
        deliveries = [each._replace(is_counted=True) for each in deliveries]
    if has_orders:
        new = _with_goods(new, [each for each in deliveries if each.state == BACK], sign=-1)
        deliveries = _listed_again(deliveries, old, new)
        new = _with_goods(new, deliveries, sign=1)
    new = _remembering(new, deliveries)
    return _in_other_state(new, _not_in_the_report(new)) if has_orders or has_stock else new


def turned(draft: Draft[Plant], deliveries: list[Delivery]) -> Draft[Plant]:
    """Returns the draft with these orders taken as left if they are back, and the other way.

    The planner knows better than a stock report that still has the goods, so they leave too.
    """
    missing = _not_in_the_report(draft)
    overruled = {
        each: each._replace(is_counted=False)
        for each in deliveries
        if each.state == BACK and each not in missing
    }
    draft = _remembering(draft, (overruled.get(each, each) for each in deliveries_in(draft)))
    return _in_other_state(draft, [overruled.get(each, each) for each in deliveries])


def _in_other_state(draft: Draft[Plant], deliveries: list[Delivery]) -> Draft[Plant]:
    for each in deliveries:
        sign = -1 if each.state == BACK else 1
        draft = _with_goods(_with_demand(draft, each, sign), [each], sign)
    other_state = {BACK: LEFT, LEFT: BACK}
    return _remembering(
        draft,
        (
            each._replace(state=other_state[each.state]) if each in deliveries else each
            for each in deliveries_in(draft)
        ),
    )


def _listed_again(
    deliveries: list[Delivery], old: Draft[Plant], new: Draft[Plant]
) -> list[Delivery]:
    """Returns the deliveries as far as the new orders have them. The ERP knows of the others."""
    before, now = _Orders(old), _Orders(new)
    gained: dict[tuple[str, str], float] = {}
    for each in deliveries:
        key = now.key_of(each)
        gained.setdefault(
            key, now.rows_of(each)["demand"].sum() - before.rows_of(each)["demand"].sum()
        )
        if each.state == BACK:
            gained[key] += each.amount
    listed = []
    for each in deliveries:
        amount = round(float(min(each.amount, gained[now.key_of(each)])), DECIMALS)
        if amount > 0:
            gained[now.key_of(each)] -= amount
            listed.append(each._replace(amount=amount, state=BACK))
    return listed


def _not_in_the_report(draft: Draft[Plant]) -> list[Delivery]:
    """Returns the orders that are back although the counted stock does not have their goods."""
    stock, missing = draft.opening_stock, []
    for each in deliveries_in(draft, BACK):
        surplus = stock.get(each.product, 0) - each.stock_after
        # A count is never quite what was planned, so the nearer of the two answers wins.
        if each.is_counted and surplus < each.goods / 2:
            missing.append(each)
        else:
            stock[each.product] = stock.get(each.product, 0) - each.goods
    return missing


def _with_demand(draft: Draft[Plant], delivery: Delivery, sign: int) -> Draft[Plant]:
    """Adds the delivery's amount to its order, or takes it off. The order's row stays."""
    orders, change = draft.tables["orders"].copy(), sign * delivery.amount
    rows = _Orders(draft).rows_of(delivery)
    own_date_first = rows["demand"].iloc[rows["date"].ne(delivery.date).argsort(kind="stable")]
    for row, demand in zip(own_date_first.index, own_date_first.fillna(0), strict=True):
        changed = round(max(demand + change, 0), DECIMALS)
        orders.loc[row, "demand"] = limit_text(changed)
        change -= changed - demand
    return replace(draft, tables={**draft.tables, "orders": orders})


def _with_goods(draft: Draft[Plant], deliveries: list[Delivery], sign: int) -> Draft[Plant]:
    """Puts the goods in stock, or takes them out, unless a report has said what is there."""
    uncounted = [each for each in deliveries if not each.is_counted]
    if not uncounted:
        return draft
    stock, products = draft.opening_stock, draft.tables["products"].copy()
    for each in uncounted:
        level = round(max(stock.get(each.product, 0) + sign * each.goods, 0), DECIMALS)
        stock[each.product] = level
        products.loc[products["product"] == each.product, "opening_stock"] = limit_text(level)
    return replace(draft, tables={**draft.tables, "products": products})


def _remembering(draft: Draft[Plant], deliveries: Iterable[Delivery]) -> Draft[Plant]:
    return draft.labelled(deliveries=[each._asdict() for each in deliveries])
