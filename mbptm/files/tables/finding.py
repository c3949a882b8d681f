"""Finds out which sheet or file holds which table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from mbptm.base.problems import InputError, Notice, Problem, quoted, refusal
from mbptm.files.notation.headers import SURE, fit
from mbptm.files.notation.vocabulary import VOCABULARY, plain, words
from mbptm.files.recipes.recipe import NOT_USED, Recipe
from mbptm.files.recipes.recognising import recognised
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.source import OpenedFile
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import match_columns
from mbptm.files.tables.rows.places import place_columns
from mbptm.files.tables.table import Layout, Table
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
    N_("Film by week"),
    N_("Jobs"),
)

_NOT_FOUND = ("column_unknown", "column_missing")
_OF_A_PRODUCTS_TABLE = {"outlet_limit", "stock_limit", "opening_outlet", "film", "width"}


@dataclass(frozen=True)
class FoundSheets:
    """The sheets of some files, and the table that each is taken for."""

    tables: dict[str, list[Sheet]] = field(default_factory=dict)
    """For each table that was found, the sheets in which to look for it."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    """A plant's sheets that hold anything, by title."""
    taken_for: dict[str, str] = field(default_factory=dict)
    """The table of each title that is settled. It is `NOT_USED` where the user has said so."""
    problems: list[Problem] = field(default_factory=list)
    """A problem for each table that several sheets seem to hold."""
    said: dict[str, Recipe] = field(default_factory=dict)
    """What the user has settled of a sheet, now or earlier, by its title."""

    def title_of(self, table: str) -> str:
        """Returns the title of the sheet that holds a table. That of a product list is empty."""
        return next((title for title, name in self.taken_for.items() if name == table), "")

    @property
    def unplaced(self) -> list[str]:
        """Returns the titles of the sheets that fit no table, and that the user has not placed."""
        return [title for title in self.sheets if title not in self.taken_for]

    @property
    def notices(self) -> list[Notice]:
        """Returns a notice of the sheets that are not read, for a user who is not asked."""
        unused = [quoted(title) for title in self.sheets if not self.taken_for.get(title)]
        return [Notice("files_unused", {"names": ", ".join(unused)})] if unused else []


def find_list(
    books: Mapping[str, OpenedFile], layout: Layout, options: Options, kept: Kept
) -> FoundSheets:
    """Returns the sheets of one file that may hold a product list: all, or the one so named."""
    [book] = books.values()
    table, sheet_name = layout.form.name, options.sheet
    sheets = list(book.sheets)
    if sheet_name is not None:
        sheets = [sheet for sheet in sheets if plain(sheet.name) == plain(sheet_name)]
        if not sheets:
            names = ", ".join(quoted(sheet.name) for sheet in book.sheets if sheet.name) or "-"
            problem = Problem("no_such_sheet", value=sheet_name, details={"sheets": names})
            raise InputError([problem])
    filled = [sheet for sheet in sheets if sheet.filled.any()]
    if not filled:
        raise refusal("empty_file")
    by_name = {sheet.name: sheet for sheet in filled}
    earlier = recognised(by_name, kept.recipes, {table: layout})
    if said := options.recipes.get("") or next(iter(earlier.values()), None):
        name = said.sheet if options.recipes else next(iter(earlier))
        return FoundSheets({table: [by_name[name]] if name in by_name else filled}, said={"": said})
    return FoundSheets({table: filled})


def find_tables(
    books: Mapping[str, OpenedFile],
    layouts: Mapping[str, Layout],
    options: Options,
    kept: Kept,
) -> FoundSheets:
    """Returns which sheet is which of a plant's tables."""
    sheets = _by_title(books)
    said = _said(sheets, layouts, options, kept)
    taken_for = {title: recipe.table for title, recipe in said.items()}
    free = {title: sheet for title, sheet in sheets.items() if title not in taken_for}
    wanted = {name: layout for name, layout in layouts.items() if name not in taken_for.values()}
    fits = _fits(free, layouts, bool(kept.products.names) or "products" not in wanted)
    taken_for |= _recognised(fits, wanted)

    tables = {}
    problems = []
    for name in layouts:
        titles = [title for title, table in taken_for.items() if table == name]
        if len(titles) > 1:
            names = ", ".join(map(quoted, titles))
            problems.append(Problem("table_twice", details={"names": names}, table=name))
        elif titles:
            tables[name] = [sheets[titles[0]]]
    return FoundSheets(tables, sheets, taken_for, problems, said)


def _by_title(books: Mapping[str, OpenedFile]) -> dict[str, Sheet]:
    """Returns the sheets that hold anything, but not our own results, which are no input.

    The title of a file's only sheet has the file's name as well.
    """
    ours = {name for english in _OUR_SHEETS for name in in_every_language(english)}
    sheets: dict[str, Sheet] = {}
    for file, book in books.items():
        filled = [sheet for sheet in book.sheets if sheet.filled.any()]
        for sheet in filled:
            name = f"{Path(file).stem} {sheet.name}".strip() if len(filled) == 1 else sheet.name
            if name not in ours:
                title = f"{name} ({file})" if name in sheets else name
                sheets[title] = replace(sheet, name=title)
    return sheets


def _said(
    sheets: Mapping[str, Sheet], layouts: Mapping[str, Layout], options: Options, kept: Kept
) -> dict[str, Recipe]:
    """Returns the recipe of each title that the user has settled, now or for an earlier file."""
    said = {title: recipe for title, recipe in options.recipes.items() if title in sheets}
    for title, recipe in recognised(sheets, kept.recipes, layouts).items():
        is_taken = any(other.table == recipe.table != NOT_USED for other in said.values())
        if not is_taken:
            said.setdefault(title, recipe)
    return said


def _fits(
    sheets: Mapping[str, Sheet], layouts: Mapping[str, Layout], has_products: bool
) -> dict[str, set[str]]:
    """Returns the tables that each sheet could be, by the sheet's title."""
    fits = {}
    for title, sheet in sheets.items():
        fits[title] = {
            name
            for name in _tables_that_fit(sheet, layouts)
            if _is_named(title, name) or not layouts[name].needs_its_name
        }
    # A sheet that could be the products or a stock report is the report, if another has the former.
    sure_products = any(
        "products" in tables and STOCK.name not in tables for tables in fits.values()
    )
    if has_products or sure_products:
        for tables in fits.values():
            if STOCK.name in tables:
                tables.discard("products")
    return fits


def _recognised(fits: Mapping[str, set[str]], wanted: Mapping[str, Layout]) -> dict[str, str]:
    """Returns the table of each sheet that has a table's name, or else its headers."""
    # The headers of a table that needs few columns fit the other tables too.
    by_need = sorted(wanted, key=lambda name: (name == STOCK.name, -len(_required(wanted[name]))))
    taken_for: dict[str, str] = {}

    def take(titles: list[str], table: str) -> None:
        for title in titles:
            # "Stock of products" is a stock report.
            if not (table == "products" and _is_named(title, STOCK.name)):
                taken_for[title] = table

    for table in by_need:
        named = [title for title in fits if title not in taken_for and _is_named(title, table)]
        fitting = [title for title in named if table in fits[title]]
        is_needed = wanted[table].form.needed or "batches" not in taken_for.values()
        if not fitting and is_needed and table != STOCK.name:
            fitting = [title for title in named if fits[title] <= {"products", STOCK.name}]
        take(fitting, table)
    for table in by_need:
        if table not in taken_for.values():
            take(
                [title for title in fits if title not in taken_for and table in fits[title]], table
            )
    # A file that is named for a table is never dropped: its columns are asked about.
    for table in by_need:
        if table not in taken_for.values():
            take(
                [title for title in fits if title not in taken_for and _is_named(title, table)],
                table,
            )
    return taken_for


def _is_named(title: str, table: str) -> bool:
    return bool(set(words(title)) & VOCABULARY["tables"][table])


def _required(layout: Layout) -> set[str]:
    return {column.name for column in layout.form.columns if column.need == "required"}


def _tables_that_fit(sheet: Sheet, layouts: Mapping[str, Layout]) -> set[str]:
    """Returns the tables whose headers the sheet has. A stock report looks like others."""
    matched = {name: _as_table(sheet, layout) for name, layout in layouts.items()}
    tables = {name: table for name, table in matched.items() if table}
    if STOCK.name not in tables:
        return set(tables)
    looks_like_stock = bool(place_columns(tables[STOCK.name])) or _is_named(sheet.name, STOCK.name)
    orders = tables.get("orders")
    if orders and not orders.dated:
        has_due_dates = "date" not in orders.columns or fit(orders.header_of("date"), "date") > SURE
        if has_due_dates or "order" in orders.rare or not looks_like_stock:
            return tables.keys() - {STOCK.name}
    products = tables.get("products")
    is_catalogue = products and products.positions.keys() & _OF_A_PRODUCTS_TABLE
    if is_catalogue and not looks_like_stock:
        return tables.keys() - {STOCK.name}
    return tables.keys() - {"orders"}


def _as_table(sheet: Sheet, layout: Layout) -> Table | None:
    """Returns the sheet with its columns matched, if it has all that the table requires."""
    try:
        table = match_columns(find_header([sheet], layout), {}, ProductIndex())
    except InputError:
        return None
    missing = {question.column for question in table.questions if question.kind in _NOT_FOUND}
    ties = [question for question in table.questions if question.kind == "columns_tie"]
    # A products table may have nothing but names, films and widths.
    of_lanes = table.rare.keys() & {"film", "width"}
    column_count = len(table.columns) + len(table.dated) + len(of_lanes) + len(ties)
    return table if column_count > 1 and not missing & _required(layout) else None
