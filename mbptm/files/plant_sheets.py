"""Which sheet or file is which of a plant's tables, and where that table lies in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mbptm.files.dates import readings
from mbptm.files.headers import candidates
from mbptm.files.sheet import Sheet, letter, number_like
from mbptm.files.source import Book
from mbptm.files.table import Choices, Layout, Table, find_table
from mbptm.files.vocabulary import VOCABULARY, words
from mbptm.problems import InputError, Problem, quoted

LAYOUTS = {
    "batches": Layout(
        ("batch", "extruder", "product", "rate"), optional=("changeover", "min_run", "unit")
    ),
    "calendar": Layout(("extruder", "date", "minutes")),
    "orders": Layout(("product", "date", "demand"), optional=("outlet_sales", "unit")),
    "products": Layout(
        ("product",), ("outlet_limit", "stock_limit"), ("opening_outlet", "opening_stock", "unit")
    ),
}


def assigned(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """By the sheet's or the file's name, or else by its headers."""
    found: dict[str, Sheet] = {}
    for name in LAYOUTS:
        named = [sheet for sheet in sheets if set(words(sheet.name)) & VOCABULARY["tables"][name]]
        exact = [sheet for sheet in named if len(words(sheet.name)) == 1]
        fitting = exact or [sheet for sheet in named if _fits(sheet, name)] or named
        fitting = [
            sheet for sheet in fitting if not any(sheet is taken for taken in found.values())
        ]
        if len(fitting) > 1:
            names = ", ".join(quoted(sheet.name) for sheet in fitting)
            raise InputError([Problem("table_twice", details={"names": names}, table=name)])
        if fitting:
            found[name] = fitting[0]
    for name in LAYOUTS:
        free = (sheet for sheet in sheets if not any(sheet is taken for taken in found.values()))
        if name not in found and (sheet := next((s for s in free if _fits(s, name)), None)):
            found[name] = sheet
    return found


def table_in(sheet: Sheet, name: str, choices: Choices) -> Table:
    by_date = _one_column_a_date(sheet) if name == "orders" else None
    return by_date or find_table(Book([sheet]), LAYOUTS[name], None, choices)


def dated_columns(table: Table) -> dict[str, str]:
    """For orders with one column a date: each such column's name, and its header."""
    ours = LAYOUTS["orders"].names
    return {name: table.headers[at] for name, at in table.columns.items() if name not in ours}


def _fits(sheet: Sheet, name: str) -> bool:
    try:
        table = table_in(sheet, name, {})
    except InputError:
        return False
    return not table.questions and len(table.columns) > 1


def _one_column_a_date(sheet: Sheet) -> Table | None:
    rows = np.flatnonzero(sheet.filled.any(axis=1))
    for row in rows[:20].tolist():
        headers = sheet.row(row)
        fits = candidates(headers, ("product", "date", "outlet_sales", "unit"))
        if "date" in fits and "product" in fits:
            return None
        dated = [at for at, header in enumerate(headers) if any(readings(header))]
        if not dated:
            continue
        corner = len(dated) > 1 and not headers[0]
        if "product" in fits or (
            corner and not any(number_like(headers[at]) for at in range(dated[0]))
        ):
            columns = {"product": 0} | {name: positions[0] for name, positions in fits.items()}
            columns |= {f"column {letter(at)}": at for at in dated}
            return Table(sheet, row, headers, rows[rows > row], columns, [])
    return None


def named_sheets(book: Book, file_name: str) -> list[Sheet]:
    """A file with one sheet goes by the file's name as well."""
    filled = [sheet for sheet in book.sheets if sheet.filled.any()]
    if len(filled) == 1:
        return [replace(filled[0], name=f"{file_name} {filled[0].name}".strip())]
    return filled
