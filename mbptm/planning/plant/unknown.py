"""Orders for things that are not in the products table: freight, resale or a new product."""

from dataclasses import replace

import pandas as pd

from mbptm.files.notation.typed import number_text
from mbptm.files.tables.rows.products import UNKNOWN_ITEM, item_mark
from mbptm.planning.draft import Draft, numbered
from mbptm.schedule.plant.codes import CodeAndName
from mbptm.schedule.plant.data import Plant


def unknown_items(draft: Draft[Plant]) -> dict[str, int]:
    """Returns each item that is ordered but is no product, with the count of its order lines."""
    counts = draft.tables["orders"]["product"].value_counts()
    unknown = [
        problem for problem in draft.problems if (problem.table, problem.kind) == UNKNOWN_ITEM
    ]
    items = [problem.value or "" for problem in unknown]
    return {item: int(counts.get(item, 1)) for item in items}


def without_items(draft: Draft[Plant], items: list[str]) -> Draft[Plant]:
    """Returns the draft without the items' orders, today's and those of later exports."""
    orders = draft.tables["orders"]
    rest = numbered(orders[~orders["product"].isin(items)])
    not_made = list(dict.fromkeys([*draft.not_made, *items]))
    return replace(draft.with_tables(orders=rest), not_made=not_made)


def with_product(draft: Draft[Plant], item: str) -> Draft[Plant]:
    """Returns the draft with a row for the item in its products table, to be filled in."""
    products = draft.tables["products"]
    orders = draft.tables["orders"]
    code, name = CodeAndName.in_cell(item)
    is_name_taken = name in set(products["product"])
    if not name or is_name_taken:
        name = item
    row = {"product": name}
    if code:
        row["code"] = code
    if on_hand := draft.other_stock.get(item_mark(item)):
        row["opening_stock"] = number_text(on_hand)
    products = pd.concat([products, pd.DataFrame([row])])
    return draft.with_tables(
        products=numbered(products.fillna("").astype("str")),
        orders=orders.assign(product=orders["product"].replace(item, name)),
    )
