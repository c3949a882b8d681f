"""The stages of `reading.read`, in its order. Each does one step for all tables of the files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from mbptm.base.problems import InputError, Notice, Problem, quoted
from mbptm.base.settings import UNITS
from mbptm.files.kind import Kind
from mbptm.files.limits import stated_limits
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.source import OpenedFile
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS, match_columns
from mbptm.files.tables.finding import FoundSheets, SheetChoices, find_list, find_tables
from mbptm.files.tables.rows.choosing import data_rows
from mbptm.files.tables.rows.products import index_of, with_known_products
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.agreement import (
    first_measure,
    in_one_period,
    in_one_spelling,
    in_one_unit,
    with_iso_dates,
)
from mbptm.files.tables.values.cells import Values, typed_values
from mbptm.files.tables.values.details import with_details
from mbptm.files.tables.values.films import FilmAnswers
from mbptm.files.tables.values.stock import with_stock_report
from mbptm.files.tables.values.weighing import by_weight
from mbptm.schedule.plant.codes import same_products

Result = TypeVar("Result")


def find_sheets(
    books: Mapping[str, OpenedFile], kind: Kind[Any], options: Options, kept: Kept
) -> FoundSheets:
    """Returns which sheet holds which of the plan's tables."""
    if len(kind.layouts) == 1:
        [table] = kind.layouts
        return find_list(books, table, options.sheet)
    choices = SheetChoices(now=options.tables, earlier=kept.sheets)
    return find_tables(books, kind.readable, choices, has_products=bool(kept.products.names))


def find_columns(
    found: FoundSheets, kind: Kind[Any], options: Options, kept: Kept
) -> dict[str, Table]:
    """Returns each table with its header found, and its columns matched to ours.

    The products table comes first, and its names show which column names them in the others.
    """
    headed = _for_each_table(
        found.tables, kind, lambda name: find_header(found.tables[name], kind.readable[name])
    )
    products = kept.products

    def match(name: str) -> Table:
        nonlocal products
        earlier_choices = kept.choices.get(headed[name].signature, {})
        choices = {**earlier_choices, **options.columns.get(name, {})}
        table = match_columns(headed[name], choices, products)
        if name == "products":
            products = index_of(table)
        # To open the files without an answer is to say that there is no such column.
        skipped = [
            question.column or ""
            for question in table.questions
            if question.kind in OPTIONAL_QUESTIONS
        ]
        return replace(table, chosen=(*choices, *skipped), decimal=options.decimal)

    return _for_each_table(headed, kind, match)


def find_data_rows(
    tables: Mapping[str, Table], kind: Kind[Any], options: Options
) -> dict[str, Table]:
    """Returns each table without its totals, notes and other rows that are no data."""
    return _for_each_table(tables, kind, lambda name: data_rows(tables[name], options.skip_hidden))


def starts_a_new_plan(tables: Mapping[str, Table], kind: Kind[Any], kept: Kept) -> bool:
    """Says whether the tables start a new plan, and do not go into the one that is open.

    A whole plan does, unless it is the running plant's own. So does a plant that lacks only its
    calendar, if it has other products.
    """
    lacking = kind.lacks(tables)
    if kept.unit is None or not (lacking or kept.is_running):
        return True
    if lacking not in ([], ["calendar"]):
        return False
    index = index_of(tables["products"])
    shared = same_products(kept.products.labels, index)
    return len(shared) <= min(len(index.names), len(kept.products.names)) / 2


def read_values(tables: dict[str, Table], options: Options, kept: Kept) -> dict[str, Values]:
    """Returns the numbers and names in each table's cells, with pieces weighed where need be."""
    film_answers = FilmAnswers(options.walls, options.density)

    def values_in(table: Table) -> Values:
        return with_details(typed_values(table), film_answers)

    not_made = None if options.skip_unknown else kept.not_made
    tables = with_known_products(tables, kept, not_made)
    values = {name: values_in(table) for name, table in tables.items()}
    return by_weight(values, values_in, kept.unit, kept.piece_weights)


def reconcile_tables(tables: dict[str, Values], options: Options, kept: Kept) -> dict[str, Values]:
    """Returns the tables in agreement on their unit, opening stock, names and dates."""
    tables = in_one_unit(tables, kept.unit)
    tables = in_one_period(tables)
    tables = with_stock_report(tables)
    tables = in_one_spelling(tables, kept.names)
    return with_iso_dates(tables, options.date_order, kept.names.get("date", ()))


def read_settings(
    books: Mapping[str, OpenedFile], tables: Mapping[str, Values], kind: Kind[Any]
) -> dict[str, Any]:
    """Returns the arguments of the model that the files state: its limits and its units."""
    measure = first_measure(tables)
    settings: dict[str, Any] = stated_limits(books.values(), kind.limits, measure)
    if measure:
        settings["unit"] = measure if measure in UNITS else "units"
    periods = [values.unit.period for values in tables.values() if values.unit.period]
    if periods:
        settings["rate_per"] = periods[0]
    return settings


def gather_notices(
    books: Mapping[str, OpenedFile], found: FoundSheets, tables: Mapping[str, Values]
) -> list[Notice]:
    """Returns all that the stages assumed or left out, first of the files, then table by table."""
    of_books = {str(notice): notice for book in books.values() for notice in book.notices}
    notices = [*of_books.values(), *found.notices]
    has_several_sheets = any(len(book.sheets) > 1 for book in books.values())
    for name, values in tables.items():
        if values.table.layout.form.alone:
            if values.table.sheet.name and has_several_sheets:
                notices.append(Notice("sheet", {"sheet": quoted(values.table.sheet.name)}))
            notices += values.notices
        else:
            notices += [_naming_its_table(notice, name) for notice in values.notices]
    return notices


def _naming_its_table(notice: Notice, table: str) -> Notice:
    if "table" in notice.details:
        return notice
    return Notice("in_table", {"table": table, "notice": notice})


def _for_each_table(
    names: Iterable[str], kind: Kind[Any], step: Callable[[str], Result]
) -> dict[str, Result]:
    """Returns the result of a step for each table, or raises the problems of all together."""
    results = {}
    problems: list[Problem] = []
    for name in names:
        try:
            results[name] = step(name)
        except InputError as error:
            problems += kind.readable[name].form.placed(list(error.problems))
    if problems:
        raise InputError(problems)
    return results
