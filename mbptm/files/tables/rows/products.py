"""Finds out which of the plant's products each row of orders, stock or batches is about."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.checks import is_among, loosely
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.files.notation.names import guarded
from mbptm.files.settled import Kept
from mbptm.files.sheets.text import text_array
from mbptm.files.tables.table import SUSPECTS, Table
from mbptm.files.tables.values.agreement import respelling_notice
from mbptm.files.tables.values.cells import names_in
from mbptm.files.tables.values.stock import STOCK
from mbptm.schedule.plant.codes import CodeAndName, ProductIndex, same_code

UNKNOWN_ITEM = ("orders", "unknown_product")
"""The table and the kind of the problem of an order for something that the plant does not make."""


def with_known_products(
    tables: dict[str, Table], kept: Kept, not_made: Collection[str] | None
) -> dict[str, Table]:
    """Returns a plant's tables with its products' own names, and without other items.

    Orders are left out only for the items that are `not_made`; None stands for all others.
    """
    named = dict(tables)
    index = kept.products
    if "products" in tables:
        named["products"] = _with_distinct_names(tables["products"])
        index = index_of(named["products"])
        if kept.is_running:
            index = index.followed_by(kept.products)
    for name, table in tables.items():
        if name != "products" and not table.layout.form.alone and "product" in table.columns:
            aside = tuple((kind, _with_product_names(rows, index)) for kind, rows in table.aside)
            left_out = tuple(
                (why, _with_product_names(rows, index)) for why, rows in table.left_out
            )
            named[name] = replace(_with_product_names(table, index), aside=aside, left_out=left_out)
    if "orders" in named:
        named["orders"] = _without_other_items(named["orders"], index, only=not_made)
    if "steps" in named:
        named["steps"] = _without_other_items(named["steps"], index, only=None)
    if STOCK.name in named:
        report = named[STOCK.name]
        is_other_item = ~is_among(names_in(report, "product"), [*index.names, ""]).to_numpy()
        report = report.noting_aside("other", is_other_item)
        named[STOCK.name] = _without_other_items(report, index, only=None)
    return named


def index_of(products: Table) -> ProductIndex:
    """Returns the names and codes in a products table that is being read."""
    if "product" not in products.positions:
        return ProductIndex()
    first_rows = products.taking(np.arange(min(len(products.rows), SUSPECTS)))
    columns = {"product", "code"} & products.positions.keys()
    return ProductIndex.of({name: names_in(first_rows, name) for name in columns})


def _with_product_names(table: Table, index: ProductIndex) -> Table:
    """Returns the table with the plant's own name of each product in its product column.

    A row about anything else keeps both its code and its name there.
    """
    written = names_in(table, "product")
    codes = _codes(table, index)
    items = [CodeAndName(code, name) for code, name in zip(codes, written, strict=True)]
    products = {item: _product(item, index) for item in dict.fromkeys(items)}
    names = pd.Series([products[item] for item in items], dtype="str")

    # The code decides where the name beside it is another product's.
    overruled = {
        item for item, product in products.items() if index.named(item.name) not in (None, product)
    }
    is_overruled = np.array([item in overruled for item in items], dtype=bool)
    table = table.pointing_out("code_decides", is_overruled).noting(*_respellings(products))
    return table if names.equals(written) else _renamed(table, names)


def _with_distinct_names(products: Table) -> Table:
    """Adds the code to each name that two codes share, as an ERP's descriptions may."""
    if "code" not in products.rare:
        return products
    names = names_in(products, "product")
    codes = names_in(products, "code")
    is_shared = (codes.groupby(names).transform("nunique") > 1) & names.ne("") & codes.ne("")
    if not is_shared.any():
        return products
    return _renamed(products, names.mask(is_shared, names + " (" + codes + ")"))


def _renamed(table: Table, names: "pd.Series[str]") -> Table:
    # The names are read again as the file's cells, so they are written as a file would have them.
    cells = guarded(text_array(names)).to_pylist() if table.sheet.separator else names.tolist()
    sheet = table.sheet.with_cells(table.rows, table.columns["product"], cells)
    return replace(table.from_rows("product", table.rows), sheet=sheet)


def _codes(table: Table, index: ProductIndex) -> list[str]:
    """Returns each row's code. A column without any of the plant's codes is of something else."""
    if "code" not in table.rare:
        return [""] * len(table.rows)
    has_own = table.sheet.filled[table.rows, table.rare["code"]]
    rows = np.where(has_own, table.rows, table.addresses("product").rows)
    codes = names_in(table.from_rows("code", rows), "code")
    is_of_products = not index.names or any(map(index.with_code, codes.unique()))
    return codes.tolist() if is_of_products else [""] * len(codes)


def _product(item: CodeAndName, index: ProductIndex) -> str:
    """Returns the plant's name of an item, or its code and name if it is none of the products."""
    product = index.find_both(item) if item.code else index.find(item.name)
    return product or str(item)


def _respellings(products: dict[CodeAndName, str]) -> list[Notice]:
    spellings = {
        item.name: product
        for item, product in products.items()
        if not item.code and item.name != product and loosely(item.name) == loosely(product)
    }
    return [respelling_notice(spellings)] if spellings else []


def _without_other_items(table: Table, index: ProductIndex, only: Collection[str] | None) -> Table:
    """Leaves out the rows about what the plant does not make: all, or `only` those so named."""
    names = names_in(table, "product")
    others = [name for name in names.unique() if name and name not in index.names]
    if only is not None:
        marks = set(map(item_mark, only))
        others = [name for name in others if item_mark(name) in marks]
    if not others:
        return table
    notice = Notice("not_made", {"count": len(others), "names": listed([*map(quoted, others)])})
    return table.dropping("not_made", is_among(names, others).to_numpy()).noting(notice)


def without_problems_of_unknown_items(
    problems: list[Problem], ordered: "pd.Series[str]", index: ProductIndex
) -> list[Problem]:
    """Leaves out the other problems of freight lines and the like, which may yet be left out.

    `ordered` has the product of each row of the orders table.
    """
    if not index.names:
        return problems
    is_unknown = ~is_among(ordered, [*index.names, ""])
    unknown_rows = set((np.flatnonzero(is_unknown) + 1).tolist())
    return [
        problem
        for problem in problems
        if problem.table != "orders"
        or problem.row not in unknown_rows
        or problem.column == "product"
    ]


def item_mark(text: str) -> str:
    """Returns what stays the same of an item from one export to the next: its code, or its name."""
    code, name = CodeAndName.in_cell(text)
    return same_code(code or name)
