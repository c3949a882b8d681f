"""Which sheet or file holds which table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mbptm.base.problems import InputError, Notice, Problem, quoted, refusal
from mbptm.files.notation.headers import SURE, fit
from mbptm.files.notation.vocabulary import VOCABULARY, plain, words
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.source import Book
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import match_columns
from mbptm.files.tables.rows.places import place_columns
from mbptm.files.tables.table import SAMPLED, Layout, Table
from mbptm.files.tables.values.stock import STOCK
from mbptm.schedule.plant.codes import ProductIndex
from mbptm.words.catalogue import N_, in_every_language

_OUR_SHEETS = (
    N_("Summary"),
    N_("Runs"),
    N_("Daily flows"),
    N_("Late"),
    N_("Lanes"),
    N_("Limits"),
    N_("Order list"),
    N_("Film needed"),
)

NOT_USED = ""
_SEARCHED_ROWS = 50
_NOT_FOUND = ("column_unknown", "column_missing")
_OF_A_PRODUCTS_TABLE = {"outlet_limit", "stock_limit", "opening_outlet", "film", "width"}


@dataclass(frozen=True)
class Found:
    """The sheets of some files, and the table that each is taken for."""

    tables: dict[str, list[Sheet]] = field(default_factory=dict)
    """For each table that was found, the sheets in which to look for it."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    """A plant's sheets that hold anything, by title."""
    taken_for: dict[str, str] = field(default_factory=dict)
    """The table of each title that is settled. It is `NOT_USED` where the user has said so."""
    problems: list[Problem] = field(default_factory=list)

    @property
    def unplaced(self) -> list[str]:
        """The titles of the sheets that fit no table, and of which the user has said nothing."""
        return [title for title in self.sheets if title not in self.taken_for]

    @property
    def notices(self) -> list[Notice]:
        """What a user is told who is not asked."""
        unused = [quoted(title) for title in self.sheets if not self.taken_for.get(title)]
        return [Notice("files_unused", {"names": ", ".join(unused)})] if unused else []


class Said(NamedTuple):
    """The user's word on which sheet is which table."""

    now: Mapping[str, str]
    """By the sheet's title."""
    earlier: Mapping[str, str]
    """By the `signature` of the sheet."""


def find_list(books: Mapping[str, Book], table: str, wanted: str | None) -> Found:
    """Returns the sheets of one file that may hold a product list."""
    [book] = books.values()
    return Found({table: _filled(book, wanted)})


def find_tables(
    books: Mapping[str, Book], layouts: Mapping[str, Layout], said: Said, has_products: bool
) -> Found:
    """Returns which sheet is which of a plant's tables.

    `has_products` says whether the files go into a plant that has its products already.
    """
    sheets = _titled(books)
    taken_for = {title: table for title, table in said.now.items() if title in sheets}
    signatures = {title: signature(sheet) for title, sheet in sheets.items()}
    for title, own in signatures.items():
        table = said.earlier.get(own) if own else None
        # Two exports may share their headers, such as open orders and closed ones.
        is_unique = list(signatures.values()).count(own) == 1
        is_free = table == NOT_USED or table not in taken_for.values()
        if table is not None and is_unique and is_free:
            taken_for.setdefault(title, table)
    free = {title: sheet for title, sheet in sheets.items() if title not in taken_for}
    wanted = {name: each for name, each in layouts.items() if name not in taken_for.values()}
    taken_for |= _recognised(free, layouts, wanted, has_products)

    tables, problems = {}, []
    for name in layouts:
        titles = [title for title, table in taken_for.items() if table == name]
        if len(titles) > 1:
            names = ", ".join(map(quoted, titles))
            problems.append(Problem("table_twice", details={"names": names}, table=name))
        elif titles:
            tables[name] = [sheets[titles[0]]]
    return Found(tables, sheets, taken_for, problems)


def signature(sheet: Sheet) -> str:
    """Returns what tells one export from another, day after day: its row with the most words."""
    rows = np.flatnonzero(sheet.filled.any(axis=1))[:_SEARCHED_ROWS].tolist()
    lines = (sheet.text.take(sheet.at[row, :SAMPLED]).to_pylist() for row in rows)
    worded = [[cell for cell in line if cell[:1].isalpha()] for line in lines]
    longest: list[str] = max(worded, key=len, default=[])
    return "|".join(longest)


def _filled(book: Book, wanted: str | None) -> list[Sheet]:
    sheets = [each for each in book.sheets if wanted is None or plain(each.name) == plain(wanted)]
    if not sheets and wanted is not None:
        names = ", ".join(quoted(each.name) for each in book.sheets if each.name) or "-"
        raise InputError([Problem("no_such_sheet", value=wanted, details={"sheets": names})])
    if sheets := [each for each in sheets if each.filled.any()]:
        return sheets
    raise refusal("empty_file")


def _titled(books: Mapping[str, Book]) -> dict[str, Sheet]:
    """A file with one sheet goes by the file's name as well. Our own results are no input."""
    ours = {name for each in _OUR_SHEETS for name in in_every_language(each)}
    sheets: dict[str, Sheet] = {}
    for file, book in books.items():
        filled = [sheet for sheet in book.sheets if sheet.filled.any()]
        for sheet in filled:
            name = f"{Path(file).stem} {sheet.name}".strip() if len(filled) == 1 else sheet.name
            if name not in ours:
                title = f"{name} ({file})" if name in sheets else name
                sheets[title] = replace(sheet, name=title)
    return sheets


def _recognised(
    sheets: Mapping[str, Sheet],
    layouts: Mapping[str, Layout],
    wanted: Mapping[str, Layout],
    has_products: bool,
) -> dict[str, str]:
    """Returns the table of each sheet that has a table's name, or else its headers."""
    fits = {
        title: {
            name
            for name in _tables_that_fit(sheet, layouts)
            if _is_named(title, name) or not layouts[name].needs_its_name
        }
        for title, sheet in sheets.items()
    }
    has_products = has_products or "products" not in wanted
    if has_products or any("products" in each and STOCK.name not in each for each in fits.values()):
        fits = {
            title: each - {"products"} if STOCK.name in each else each
            for title, each in fits.items()
        }
    # The headers of a table that needs few columns fit the other tables too.
    by_need = sorted(wanted, key=lambda name: (name == STOCK.name, -len(_required(layouts[name]))))
    found: dict[str, str] = {}
    for by_name in (True, False):
        for name in (name for name in by_need if name not in found.values()):
            free = [title for title in sheets if title not in found]
            named = [title for title in free if _is_named(title, name)]
            fitting = [title for title in (named if by_name else free) if name in fits[title]]
            is_needed = layouts[name].form.needed or "batches" not in found.values()
            if by_name and not fitting and is_needed and name != STOCK.name:
                fitting = [title for title in named if fits[title] <= {"products", STOCK.name}]
            if name == "products":
                # "Stock of products" is a stock report.
                fitting = [title for title in fitting if not _is_named(title, STOCK.name)]
            found |= dict.fromkeys(fitting, name)
    return found


def _is_named(title: str, table: str) -> bool:
    return bool({*words(title)} & VOCABULARY["tables"][table])


def _required(layout: Layout) -> set[str]:
    return {column.name for column in layout.form.columns if column.need == "required"}


def _tables_that_fit(sheet: Sheet, layouts: Mapping[str, Layout]) -> set[str]:
    """Returns the tables whose headers the sheet has. A stock report looks like others."""
    matched = {name: _as_table(sheet, layout) for name, layout in layouts.items()}
    tables = {name: table for name, table in matched.items() if table}
    if STOCK.name not in tables:
        return {*tables}
    products, orders = tables.get("products"), tables.get("orders")
    has_places = bool(place_columns(tables[STOCK.name]))
    if orders and not orders.dated:
        position = orders.columns.get("date")
        is_due_date = position is None or fit(orders.headers[position], "date") > SURE
        if (
            is_due_date
            or "order" in orders.rare
            or not (has_places or _is_named(sheet.name, STOCK.name))
        ):
            return tables.keys() - {STOCK.name}
    is_catalogue = products and _OF_A_PRODUCTS_TABLE & {*products.columns, *products.rare}
    if is_catalogue and not has_places and not _is_named(sheet.name, STOCK.name):
        return tables.keys() - {STOCK.name}
    return tables.keys() - {"orders"}


def _as_table(sheet: Sheet, layout: Layout) -> Table | None:
    """Returns the sheet with its columns matched, if it has all that the table requires."""
    try:
        table = match_columns(find_header([sheet], layout), {}, ProductIndex())
    except InputError:
        return None
    missing = {each.column for each in table.questions if each.kind in _NOT_FOUND}
    # A products table may have nothing but names, films and widths.
    found = len(table.columns) + len(table.dated) + len(table.rare.keys() & {"film", "width"})
    found += sum(each.kind == "columns_tie" for each in table.questions)
    return table if found > 1 and not missing & _required(layout) else None
