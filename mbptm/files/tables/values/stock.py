"""Reads what is in stock at the start, from a stock report or from the products table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.checks import Rule
from mbptm.base.exact import DECIMALS, Floats
from mbptm.base.forms import Column, Form
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.files.notation.numbers import read_numbers, unmistakably_written
from mbptm.files.tables.values.cells import Values
from mbptm.schedule.plant.tables import MOST_ROWS

STOCK = Form(
    "stock",
    (Column("product", "names"), Column("on_hand", Rule(empty=0), "quantity")),
    if_empty=None,
    most_rows=MOST_ROWS,
    needed=False,
)
"""A stock report. It is no table of the plant: it sets the products' opening stock."""


def with_stock_report(tables: dict[str, Values]) -> dict[str, Values]:
    """Returns the tables with the report's stock in the products table, and none below 0."""
    if STOCK.name in tables:
        tables = {**tables, STOCK.name: _one_row_a_product(tables[STOCK.name])}
    if "products" not in tables:
        return tables
    products = tables["products"]
    if STOCK.name in tables:
        stock = stock_of(tables[STOCK.name], products.columns["product"])
        problems = [problem for problem in products.problems if problem.column != "opening_stock"]
        products = _with_numbers(replace(products, problems=problems), "opening_stock", stock)
    for name in ("opening_stock", "opening_outlet"):
        products = _not_below_zero(products, name)
    return {**tables, "products": products}


def stock_of(report: Values, products: "pd.Series[str]") -> Floats:
    """Returns the stock of each of these products. One that the report does not list has none."""
    on_hand = pd.Series(report.columns["on_hand"], report.columns["product"])
    return on_hand.reindex(products.str.strip(), fill_value=0).to_numpy(dtype=float)


def _one_row_a_product(report: Values) -> Values:
    """Adds up the rows of warehouses and lots. One's minus is another's unbooked transfer."""
    products = report.columns["product"]
    on_hand = pd.Series(report.columns["on_hand"])
    sums = on_hand.groupby(products, sort=False).sum().round(DECIMALS)
    already_told = {notice.kind for notice in report.notices}

    nameless = np.flatnonzero(products.eq("") & (on_hand > 0)).tolist()
    problems = report.problems + [Problem("empty", "product", index + 1) for index in nameless]
    if sums.empty and "not_made" in already_told:
        problems.append(Problem("stock_of_others"))
    repeated = int((products.value_counts() > 1).sum())
    if repeated and "places_added" not in already_told:
        report = report.noting(Notice("rows_added", {"count": repeated}))

    summed = replace(
        report, columns={"product": pd.Series(sums.index, dtype="str")}, problems=problems
    )
    summed = _with_numbers(summed, "on_hand", sums.to_numpy())
    return _not_below_zero(summed, "on_hand")


def _not_below_zero(values: Values, name: str) -> Values:
    if name not in values.columns:
        return values
    is_negative = values.columns[name] < 0
    if not is_negative.any():
        return values
    names = listed([*map(quoted, values.columns["product"][is_negative])])
    values = values.with_column(name, np.where(is_negative, 0, values.columns[name]))
    return values.noting(Notice("negative_stock", {"names": names}))


def _with_numbers(values: Values, name: str, numbers: Floats) -> Values:
    """Returns the values with a column of numbers, as though the file had written them."""
    readings = {**values.readings, name: read_numbers(unmistakably_written(numbers))}
    return replace(values.with_column(name, numbers), readings=readings)
