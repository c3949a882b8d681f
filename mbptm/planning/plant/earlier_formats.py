"""Brings a plant that was stored in formats 1 to 5 into today's form."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import pandas as pd

from mbptm.base.problems import InputError
from mbptm.planning.draft import Draft, numbered
from mbptm.planning.plant.scheduled import schedule_in
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.plant.setups import is_layout_name
from mbptm.schedule.record.amounts import exact
from mbptm.schedule.record.entries import (
    Closed,
    Counted,
    Entry,
    LineId,
    Listed,
    Moment,
    Passed,
    Shipped,
)
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.tracking import tables
from mbptm.schedule.tracking.projecting import with_entries
from mbptm.schedule.tracking.reconciling import reconciled

Delivery = Mapping[str, Any]
"""What closing took off an order: order, product, date, amount, written_off, is_counted and state.

The state is "delivered" until an export lists the order again. It is then "back" if the order is
open again and its goods are in stock, and "left" if they are gone all the same.
"""


def without_listed_layouts(draft: Draft[Plant]) -> Draft[Plant]:
    """Returns the draft without the batches that were listed only to lock a layout.

    They stay if the schedule would differ without them, as it does if their rates were edited.
    """
    batches = draft.tables["batches"]
    names = [
        batch
        for batch, lanes in batches.groupby("batch")
        if is_layout_name(str(batch), lanes["extruder"].iloc[0], lanes["product"])
    ]
    if not names:
        return draft
    shorter = draft.with_tables(batches=numbered(batches[~batches["batch"].isin(names)]))
    with suppress(InputError):
        before, after = schedule_in(draft), schedule_in(shorter)
        if before and after and before.runs.equals(after.runs) and before.flows.equals(after.flows):
            return shorter
    return draft


def with_deliveries_in_the_record(draft: Draft[Plant]) -> Draft[Plant]:
    """Returns a draft without problems with a record that ends in its tables.

    That record begins on the evening before its first day, when the remembered goods left.
    """
    plant = draft.model
    products = set(plant.tables["products"]["product"])
    deliveries = [delivery for delivery in draft.deliveries if delivery["product"] in products]
    opening = reconciled(_before_they_left(plant, deliveries))
    plant = with_entries(opening, _last_closing(plant, opening, deliveries))
    return draft.labelled(memory=memory_of(plant), deliveries=())


def _goods(delivery: Delivery) -> float:
    return max(float(delivery["amount"] - delivery["written_off"]), 0)


def _before_they_left(plant: Plant, deliveries: Sequence[Delivery]) -> Plant:
    """Returns the plant with the delivered orders open, and their goods in stock."""
    products = plant.tables["products"].set_index("product")
    orders = plant.tables["orders"].to_dict("records")
    for delivery in deliveries:
        if delivery["state"] == "back":
            continue
        products.loc[delivery["product"], "opening_stock"] += _goods(delivery)
        line: dict[Any, Any] = {name: delivery[name] for name in ("order", "product")}
        line["date"] = pd.Timestamp(delivery["date"])
        rows = [row for row in orders if all(row.get(name, "") == line[name] for name in line)]
        if not rows:
            rows = [{**line, "demand": 0}]
            orders += rows
        rows[0]["demand"] += delivery["amount"]
    table = pd.DataFrame(orders) if orders else plant.tables["orders"]
    return plant.replace(products=products.reset_index(), orders=table)


def _last_closing(plant: Plant, opening: Plant, deliveries: Sequence[Delivery]) -> Iterator[Entry]:
    """Yields the entries that lead from the `opening` to the plant as it was stored."""
    ledger = ledger_of(memory_of(opening).record)
    ids = tables.product_ids(opening, ledger)
    at = Moment.end_of(plant.tables["calendar"]["date"].min().date() - timedelta(days=1))
    yield Passed(at=at, source="assumed")
    yield Closed(at=at, source="assumed")
    for delivery in deliveries:
        day = date.fromisoformat(delivery["date"])
        line = LineId(delivery["order"], ids[delivery["product"]], day)
        # An order that is back may have come with another date.
        alike = [known for known in ledger.book.lines if line.order and known[:2] == line[:2]]
        yield Shipped(
            at=at,
            source="planner" if delivery["state"] == "left" else "assumed",
            line=alike[0] if alike and line not in alike else line,
            amount=exact(_goods(delivery)),
            may_lack=exact(delivery["written_off"]),
        )
    if any(delivery["state"] == "back" for delivery in deliveries):
        rows = tuple(line.as_row(line.listed) for line in ledger.book.lines.values())
        yield Listed(at=at, source="file", rows=rows)
    if any(delivery["is_counted"] for delivery in deliveries):
        yield Counted(at=at, source="file", amounts=tables.levels(plant, "stock", ids))
