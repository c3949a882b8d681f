"""What a plant's tables say, in the record's terms."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.plant import remembered
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.record.amounts import NOTHING, exact
from mbptm.schedule.record.entries import Mounted, OrderRow
from mbptm.schedule.record.ledger import Ledger
from mbptm.schedule.record.lines import SAME_LINE, Line, paired
from mbptm.schedule.record.queues import Waiting

ProductIds = Mapping[str, str]
"""The record's id of each product, by its name in the tables."""


class Opening(NamedTuple):
    """The columns of the extruders table that say what is on an extruder at the start."""

    opening_batch: str = ""
    opening_film: str = ""
    opening_changeover: int = 0
    opening_min_run: int = 0
    opening_lot: int = 0

    @classmethod
    def of(cls, mounted: Mounted | None) -> "Opening":
        """Returns the cells that say the same as an entry."""
        if not mounted:
            return cls()
        owed = mounted.changeover_left, mounted.min_run_left, mounted.lot_left
        return cls(mounted.batch, mounted.film, *owed)


def product_ids(plant: Plant, ledger: Ledger) -> dict[str, str]:
    """Returns the id of each of the plant's products that the ledger knows, by name."""
    return remembered.product_ids(all_tables(plant)["products"], ledger)


def order_rows(orders: pd.DataFrame, ids: ProductIds) -> dict[int, OrderRow]:
    """Returns the rows that order anything, by their index."""
    ordering = orders[orders["demand"] > 0]
    return {
        index: OrderRow(
            order=row.get("order", ""),
            product=ids[row["product"]],
            date=row["date"].date(),
            amount=exact(row["demand"]),
            customer=row.get("customer", ""),
            priority=row.get("priority"),
            tolerance_base=_if_stated(row.get("tolerance_base")),
        )
        for index, row in zip(ordering.index, ordering.to_dict("records"), strict=True)
    }


def _if_stated(amount: float | None) -> Decimal | None:
    return None if amount is None or pd.isna(amount) else exact(amount)


def lines_of(rows: Mapping[int, OrderRow], ledger: Ledger) -> dict[int, Line]:
    """Returns the open line that each row stands for, if there is one, by the row's index."""
    return paired({line: line.as_row(line.open) for line in open_lines(ledger)}, rows, SAME_LINE)


def open_lines(ledger: Ledger) -> list[Line]:
    """Returns the lines of which anything is still to be delivered."""
    return [line for line in ledger.book.lines.values() if line.open]


def levels(plant: Plant, store: str, ids: ProductIds) -> dict[str, Decimal]:
    """Returns what "stock" or "outlet" opens with, by product."""
    products = all_tables(plant)["products"]
    rows = zip(products["product"], products[f"opening_{store}"], strict=True)
    return {ids[name]: exact(level) for name, level in rows}


def arriving(plant: Plant, ids: ProductIds) -> dict[str, Waiting]:
    """Returns the arrivals by product, centre and day. Finished goods have the centre ""."""
    by_product: dict[str, Waiting] = {}
    for row in all_tables(plant)["arrivals"].to_dict("records"):
        if row["amount"]:
            by_centre = by_product.setdefault(ids[row["product"]], {})
            by_day = by_centre.setdefault(row.get("centre", ""), {})
            day = row["date"].date()
            by_day[day] = by_day.get(day, NOTHING) + exact(row["amount"])
    return by_product


def on_their_way(ledger: Ledger) -> dict[str, Waiting]:
    """Returns what `arriving` does, from the record."""
    by_product = ledger.stock.queues.waiting
    for product, by_day in ledger.stock.arriving.items():
        by_product[product] = {"": by_day, **by_product.get(product, {})}
    return by_product


def openings(plant: Plant) -> dict[str, Opening]:
    """Returns what is on each extruder that has a row in the extruders table."""
    rows = all_tables(plant)["extruders"].set_index("extruder")
    cells = rows.reindex(columns=Opening._fields, fill_value=0).itertuples()
    return {
        extruder: Opening(batch, film, *map(int, owed)) for extruder, batch, film, *owed in cells
    }
