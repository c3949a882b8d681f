"""The one reader of product lists, for uploads, pasted text, the command line and the API."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem, quoted
from mbptm.base.settings import LIMITS, UNITS
from mbptm.batch.data import COLUMNS, QUANTITIES, Batch
from mbptm.files.cells import Cells, read_cells
from mbptm.files.headers import SURE, fit
from mbptm.files.limits import stated_limits
from mbptm.files.numbers import MARKS
from mbptm.files.rows import listed
from mbptm.files.sheet import flags, text_array
from mbptm.files.source import Book, Source, open_book
from mbptm.files.table import Choices, Layout, Table, find_table
from mbptm.files.vocabulary import VOCABULARY, plain
from mbptm.words.labels import label

PRODUCT_LIST = Layout(
    required=("product", "rate", "demand"),
    expected=("outlet_limit", "stock_limit"),
    optional=("lanes", "in_batch", "unit"),
)


@dataclass(frozen=True)
class ProductList:
    """What a file holds."""

    settings: dict[str, Any]
    """The arguments of `Batch` that the file states: its units, and limits if it has any."""
    notices: tuple[Notice, ...]
    """All that was assumed or left out."""
    decimal: str
    """The file's number style: "point" or "comma"."""
    _batch: Batch = field(repr=False)

    @property
    def products(self) -> pd.DataFrame:
        return self._batch.products

    def batch(self, **settings: Any) -> Batch:
        """The list as a batch. Limits given here replace the file's; units that it states stay."""
        units = {name: value for name, value in self.settings.items() if name not in LIMITS}
        return self._batch.replace(**settings | units)


def read_products(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> ProductList:
    """Read a product list from a path, from bytes, or from an open file.

    The options settle what the file leaves open. `columns` maps our column names to the file's
    headers or letters, or to None for "absent". `decimal` is "point" or "comma".
    Raises `InputError` with every problem found.
    """
    if decimal is not None and (problems := checks.choice(decimal, "decimal", tuple(MARKS))):
        raise InputError(problems)
    reading = ProductReading(open_book(source, encoding), sheet, columns, decimal)
    if reading.batch is None:
        raise InputError(reading.problems)
    return ProductList(
        reading.settings, tuple(reading.notices), reading.cells.decimal, reading.batch
    )


class ProductReading:
    """A product list as far as it can be read. `batch` is None if there are `problems`.

    Raises `InputError` if there is no table, or its columns are not settled.
    """

    def __init__(
        self, book: Book, sheet: str | None, choices: Choices | None, decimal: str | None
    ) -> None:
        table = find_table(book, PRODUCT_LIST, sheet, choices)
        self.cells = cells = read_cells(table, ("rate", *QUANTITIES), ("lanes",), decimal)
        self.notices = book.notices + _layout_notices(book, cells.table) + cells.notices
        self.notices += _empty_notices(cells)

        self.settings: dict[str, Any] = {**stated_limits(book, cells.unit.measure)}
        if cells.unit.measure:
            self.settings["unit"] = cells.unit.measure if cells.unit.measure in UNITS else "units"
        if cells.unit.period:
            self.settings["rate_per"] = cells.unit.period

        self.names, self.ticks = cells.names("product"), _ticks(cells.table)
        self.batch: Batch | None = None
        found: tuple[Problem, ...] = ()
        try:
            batch = Batch(self._numbers(), **self.settings)
            self.batch = None if cells.problems else batch
        except InputError as error:
            found = error.problems
        problems = cells.problems + _unexplained(found, cells)
        self.problems = [cells.table.located(problem) for problem in problems]

    def _numbers(self) -> pd.DataFrame:
        """The table for `Batch`, which reports a cell that could not be read as no number."""
        table: dict[str, Any] = dict.fromkeys(COLUMNS, np.nan)
        for name, values in self.cells.values.items():
            table[name] = np.nan_to_num(values) if name == "demand" else values
            if (unread := self.cells.unread(name)).any():
                table[name] = np.where(unread, "?", table[name].astype(object))
        return pd.DataFrame(table | {"product": self.names, "in_batch": self.ticks}, copy=False)


def _unexplained(found: tuple[Problem, ...], cells: Cells) -> list[Problem]:
    """Leaves out the cells and rows of which the reader has said, more exactly, what is wrong."""
    places = {(problem.row, problem.column) for problem in cells.problems if problem.row}

    def explained(problem: Problem) -> bool:
        if places & {(problem.row, problem.column), (problem.row, None)}:
            return True
        if problem.kind != "not_a_number" or not problem.row or not cells.problems:
            return False
        readings, row = cells.readings[problem.column or ""], problem.row - 1
        return not np.isnan(np.fmax(readings.point[row], readings.comma[row]))

    return [problem for problem in found if not explained(problem)]


def _ticks(table: Table) -> Any:
    """True, False or the cell's text. Where only ticks are written, an empty cell means no."""
    if "in_batch" not in table.columns:
        return np.ones(len(table.rows), dtype=bool)
    cells = table.cells("in_batch")
    texts = pc.unique(cells).to_pylist()
    yes, no = (
        flags(pc.is_in(cells, text_array([t for t in texts if plain(t) in VOCABULARY[answer]])))
        for answer in ("yes", "no")
    )
    empty = flags(pc.equal(cells, ""))
    ticks = yes | (empty & bool(no.any() or not yes.any()))
    unknown = ~(yes | no | empty)
    return np.where(unknown, "?", ticks.astype(object)) if unknown.any() else ticks


def _layout_notices(book: Book, table: Table) -> list[Notice]:
    notices = []
    if table.sheet.name and len(book.sheets) > 1:
        notices.append(Notice("sheet", {"sheet": quoted(table.sheet.name)}))
    if guesses := [
        f"{table.title(at)} = {label(name)}"
        for name, at in table.columns.items()
        if 0 < fit(table.headers[at], name) < SURE and name != "product"
    ]:
        notices.append(Notice("columns_guessed", {"columns": listed(guesses)}))
    return notices


def _empty_notices(cells: Cells) -> list[Notice]:
    notices = []
    for name in QUANTITIES:
        if name not in cells.readings:
            notices.append(Notice("no_limit_column", {"column": name}))
        elif count := int(cells.readings[name].empty.sum()):
            kind = "empty_demand" if name == "demand" else "empty_limit"
            notices.append(Notice(kind, {"column": name, "count": count}))
    if "in_batch" in cells.table.columns and (out := int((_ticks(cells.table) == 0).sum())):
        notices.append(Notice("unticked", {"count": out}))
    return notices
