"""Which of the plant's products each row of orders, stock or batches is about."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.checks import loosely
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.files.notation.names import guarded
from mbptm.files.sheets.text import text_array
from mbptm.files.tables.table import SUSPECTS, Table
from mbptm.files.tables.values.cells import names_in
from mbptm.files.tables.values.stock import STOCK
from mbptm.schedule.plant.codes import CodeAndName, ProductIndex, same_code

UNKNOWN_ITEM = ("orders", "unknown_product")
"""The table and the kind of the problem of an order for something that the plant does not make."""
_RESPELT_SHOWN = 3


def by_product(
    tables: dict[str, Table], kept: ProductIndex, not_made: Collection[str] | None
) -> dict[str, Table]:
    """Returns a plant's tables with its products' own names, and without other items.

    Orders are left out only for the items that are `not_made`; None stands for all others.
    """
    named = dict(tables)
    if "products" in tables:
        named["products"] = _with_distinct_names(tables["products"])
    index = index_of(named["products"]) if "products" in tables else kept
    for name, table in tables.items():
        if name != "products" and not table.layout.form.alone and "product" in table.columns:
            named[name] = _with_product_names(table, index)
    if "orders" in named:
        named["orders"] = _without_other_items(named["orders"], index, not_made)
    if STOCK.name in named:
        named[STOCK.name] = _without_other_items(named[STOCK.name], index, None)
    return named


def index_of(products: Table) -> ProductIndex:
    """Returns the names and codes in a products table that is being read."""
    named = products.taking(np.arange(min(len(products.rows), SUSPECTS)))
    columns = {"product", "code"} & {*named.columns, *named.rare}
    if "product" not in columns:
        return ProductIndex()
    return ProductIndex.of({name: names_in(named, name) for name in columns})


def _with_product_names(table: Table, index: ProductIndex) -> Table:
    """Returns the table with the plant's own name of each product in its product column.

    A row about anything else keeps both its code and its name there.
    """
    written = names_in(table, "product")
    codes = _codes(table, index)
    said = [CodeAndName(*pair) for pair in zip(codes, written, strict=True)]
    products = {each: _product(each, index) for each in dict.fromkeys(said)}
    names = pd.Series([products[each] for each in said], dtype="str")

    overruled = {
        each for each, name in products.items() if index.named(each.name) not in (None, name)
    }
    is_overruled = np.array([each in overruled for each in said], dtype=bool)
    table = table.noting(*table.naming("code_decides", is_overruled), *_respellings(products))
    return table if names.equals(written) else _renamed(table, names)


def _with_distinct_names(products: Table) -> Table:
    """An ERP may give two codes one description. Each then has its code after its name."""
    if "code" not in products.rare:
        return products
    names, codes = names_in(products, "product"), names_in(products, "code")
    is_shared = (codes.groupby(names).transform("nunique") > 1) & names.ne("") & codes.ne("")
    if not is_shared.any():
        return products
    return _renamed(products, names.mask(is_shared, names + " (" + codes + ")"))


def _renamed(table: Table, names: "pd.Series[str]") -> Table:
    cells = guarded(text_array(names)).to_pylist() if table.sheet.separator else names.tolist()
    sheet = table.sheet.with_cells(table.rows, table.columns["product"], cells)
    return replace(table.from_rows("product", table.rows), sheet=sheet)


def _codes(table: Table, index: ProductIndex) -> list[str]:
    """Returns each row's code. A column without any of the plant's codes is of something else."""
    if "code" not in table.rare:
        return [""] * len(table.rows)
    has_own = table.sheet.filled[table.rows, table.rare["code"]]
    rows = np.where(has_own, table.rows, table.places("product")[0])
    codes = names_in(table.from_rows("code", rows), "code")
    is_of_products = not index.names or any(map(index.with_code, codes.unique()))
    return codes.tolist() if is_of_products else [""] * len(codes)


def _product(said: CodeAndName, index: ProductIndex) -> str:
    found = index.find_both(said) if said.code else index.find(said.name)
    return found or str(said)


def _respellings(products: dict[CodeAndName, str]) -> list[Notice]:
    pairs = [
        f"{quoted(said.name)} = {quoted(name)}"
        for said, name in products.items()
        if not said.code and said.name != name and loosely(said.name) == loosely(name)
    ]
    return [Notice("respelt", {"names": listed(pairs, _RESPELT_SHOWN)})] if pairs else []


def _without_other_items(table: Table, index: ProductIndex, only: Collection[str] | None) -> Table:
    """Leaves out the rows about what the plant does not make: all, or `only` those so named."""
    names = names_in(table, "product")
    others = [name for name in names.unique() if name and name not in index.names]
    if only is not None:
        marks = {*map(item_mark, only)}
        others = [name for name in others if item_mark(name) in marks]
    if not others:
        return table
    notice = Notice("not_made", {"count": len(others), "names": listed([*map(quoted, others)])})
    return table.taking(~names.isin(others).to_numpy(), notice)


def without_those_of_unknown_items(
    problems: list[Problem], ordered: "pd.Series[str]", index: ProductIndex
) -> list[Problem]:
    """Leaves out the other problems of freight lines and the like, which may yet be left out."""
    if not index.names:
        return problems
    rows = {*(np.flatnonzero(~ordered.isin([*index.names, ""])) + 1).tolist()}
    return [
        each
        for each in problems
        if each.table != "orders" or each.row not in rows or each.column == "product"
    ]


def item_mark(text: str) -> str:
    """Returns what stays the same of an item from one export to the next: its code, or its name."""
    code, name = CodeAndName.in_cell(text)
    return same_code(code or name)
