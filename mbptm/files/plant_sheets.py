"""Which sheet or file is which of a plant's tables, and where that table lies in it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mbptm.base.problems import InputError, Problem, quoted
from mbptm.files.dates import readings
from mbptm.files.headers import SURE, candidates, fit, is_irrelevant
from mbptm.files.sheet import Sheet, letter, number_like
from mbptm.files.source import Book
from mbptm.files.table import Choices, Layout, Table, find_table, holds_numbers
from mbptm.files.vocabulary import VOCABULARY, words

LAYOUTS = {
    "batches": Layout(
        ("batch", "extruder", "product", "rate"), ("changeover", "min_run"), ("lanes", "unit")
    ),
    "calendar": Layout(("extruder", "date", "minutes")),
    "orders": Layout(("product", "date", "demand"), ("outlet_sales",), ("unit",)),
    "products": Layout(
        ("product",), ("outlet_limit", "stock_limit", "opening_outlet", "opening_stock"), ("unit",)
    ),
}
_DAY_WITHOUT_YEAR = re.compile(r"\d{1,2}[-/. ](\d{1,2}|[^\W\d]{3,})\.?")


def named_sheets(book: Book, file_name: str) -> list[Sheet]:
    """A file with one sheet goes by the file's name as well."""
    filled = [sheet for sheet in book.sheets if sheet.filled.any()]
    if len(filled) == 1:
        return [replace(filled[0], name=f"{file_name} {filled[0].name}".strip())]
    return filled


def assigned(sheets: Sequence[Sheet]) -> tuple[dict[str, Sheet], list[Sheet]]:
    """The tables, by the sheet's or the file's name or else by its headers; and what is left."""
    found, free = {}, dict(enumerate(sheets))
    for by_name in (True, False):
        for name in LAYOUTS:
            if name in found:
                continue
            named = [at for at in free if set(words(free[at].name)) & VOCABULARY["tables"][name]]
            fitting = [at for at in (named if by_name else free) if _fits(free[at], name)]
            if by_name and not fitting:
                fitting = [at for at in named if not any(_fits(free[at], n) for n in LAYOUTS)]
            if len(fitting) > 1:
                names = ", ".join(quoted(free[at].name) for at in fitting)
                raise InputError([Problem("table_twice", details={"names": names}, table=name)])
            if fitting:
                found[name] = free.pop(fitting[0])
    return found, list(free.values())


def table_in(sheet: Sheet, name: str, choices: Choices) -> Table:
    if name == "orders" and (by_date := _one_column_a_date(sheet)):
        return by_date
    table = find_table(Book([sheet]), LAYOUTS[name], None, choices)
    amounts = candidates(table.headers, ["quantity"]).get("quantity", [])
    if name == "orders" and "demand" not in {*table.columns, *choices} and len(amounts) == 1:
        return find_table(Book([sheet]), LAYOUTS[name], None, {**choices, "demand": amounts[0]})
    # In a plant, a column just called "Stock" is as likely what is there as what fits.
    doubts = [
        Problem("column_perhaps", column, details={"columns": table.title(at)})
        for column, at in table.columns.items()
        if column.endswith("_limit")
        and column not in choices
        and fit(table.headers[at], column) < SURE
    ]
    sure = {k: at for k, at in table.columns.items() if k not in [each.column for each in doubts]}
    return replace(table, columns=sure, questions=table.questions + doubts)


def dated_columns(table: Table) -> dict[str, str]:
    """For orders with one column a date: each such column's name, and its header."""
    ours = LAYOUTS["orders"].names
    return {name: table.headers[at] for name, at in table.columns.items() if name not in ours}


def _fits(sheet: Sheet, name: str) -> bool:
    try:
        table = table_in(sheet, name, {})
    except InputError:
        return False
    missing = {each.column for each in table.questions} & set(LAYOUTS[name].required)
    return not missing and len(table.columns) > 1


def _one_column_a_date(sheet: Sheet) -> Table | None:
    rows = np.flatnonzero(sheet.filled.any(axis=1))
    for row in rows[:20].tolist():
        headers = sheet.row(row)
        fits = candidates(headers, ("product", "date", "outlet_sales", "unit"))
        if "date" in fits and "product" in fits:
            return None
        dated = [
            at
            for at, header in enumerate(headers)
            if any(readings(header)) or _DAY_WITHOUT_YEAR.fullmatch(header)
        ]
        corner = (
            len(dated) > 1 and not headers[0] and not any(map(number_like, headers[: dated[0]]))
        )
        if dated and ("product" in fits or corner):
            columns = {"product": 0} | {name: positions[0] for name, positions in fits.items()}
            table = Table(sheet, row, headers, rows[rows > row], columns, [])
            # Other numbers count as orders too, so that a mistyped date is a problem and no loss.
            dated += [
                at
                for at in table.used()
                if at not in columns.values() and _may_be_orders(table, at)
            ]
            return replace(
                table, columns=columns | {f"column {letter(at)}": at for at in sorted(dated)}
            )
    return None


def _may_be_orders(table: Table, position: int) -> bool:
    header = table.headers[position]
    return (
        "total" not in words(header)
        and not is_irrelevant(header)
        and holds_numbers(table, position)
    )
