"""The one reader, for uploads, pasted text, the command line and the Python interface."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np

from mbptm.base.problems import MOST_PROBLEMS, InputError, Notice, Problem, quoted
from mbptm.base.settings import UNITS
from mbptm.files.kind import Kind, Model
from mbptm.files.limits import stated_limits
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.source import Book, Source, open_books
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import HINTS, match_columns
from mbptm.files.tables.finding import Found, Said, find_list, find_tables
from mbptm.files.tables.rows.choosing import data_rows
from mbptm.files.tables.rows.products import (
    UNKNOWN_ITEM,
    by_product,
    index_of,
    without_those_of_unknown_items,
)
from mbptm.files.tables.table import Layout, Table
from mbptm.files.tables.values.agreement import in_one_spelling, in_one_unit, with_iso_dates
from mbptm.files.tables.values.cells import Values, typed_values
from mbptm.files.tables.values.details import Film, with_details
from mbptm.files.tables.values.stock import with_stock_report
from mbptm.files.tables.values.weighing import by_weight
from mbptm.schedule.plant.codes import ProductIndex

Result = TypeVar("Result")
_OF_THE_FILM = ("grammage", "thickness", "density")
_LONG, _START = 100_000, 5_000


@dataclass(frozen=True)
class Reading(Generic[Model]):
    """Files as far as they could be read. There are no `values` while a question is open."""

    books: dict[str, Book]
    found: Found
    tables: dict[str, Table]
    problems: list[Problem]
    values: dict[str, Values] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    model: Model | None = None
    is_new: bool = False
    """Whether the files start a new plan, and do not go into the one that is there."""

    @property
    def hints(self) -> list[Problem]:
        """The optional columns that are in doubt."""
        return [
            each
            for table in self.tables.values()
            for each in table.layout.form.placed(list(table.questions))
            if each.kind in HINTS
        ]

    @property
    def doubts(self) -> list[Problem]:
        """What keeps rare columns from being used."""
        return [
            values.table.located(each)
            for values in self.values.values()
            for each in values.table.layout.form.placed(values.doubts)
        ]

    @property
    def film_questions(self) -> list[Problem]:
        """What must be known before a thickness gives a grammage."""
        return [each for each in self.doubts if each.kind in ("walls_unknown", "density_unknown")]

    @property
    def blocking(self) -> list[Problem]:
        """A list from which a batch is yet to be chosen needs no rates and no ticks."""
        is_catalogue = any(
            each.table.layout.form.alone and "width" in each.columns
            for each in self.values.values()
        )
        waived = [("empty", "rate"), ("none_in_batch", None)] if is_catalogue else []
        problems = [each for each in self.problems if (each.kind, each.column) not in waived]
        # The page asks about these once the files are open.
        return [each for each in problems if (each.table, each.kind) != UNKNOWN_ITEM]

    @property
    def choices(self) -> dict[str, dict[str, int | None]]:
        """The user's, to be kept for the next file with the same headers."""
        return {
            _headers(table): {
                name: {**table.columns, **table.rare}.get(name) for name in table.chosen
            }
            for table in self.tables.values()
            if table.chosen and _headers(table) and not table.dated
        }

    @property
    def decimal(self) -> str:
        return "comma" if any(each.decimal == "comma" for each in self.values.values()) else "point"


def read(
    files: Mapping[str, Source], kind: Kind[Model], options: Options, kept: Kept | None = None
) -> Reading[Model]:
    """Returns the files as far as they can be read. Without `kept`, they must be a whole plan."""
    books, found, tables = dict[str, Book](), Found(), dict[str, Table]()
    must_be_whole, kept = kept is None, kept or Kept()

    def typed(table: Table) -> Values:
        return with_details(typed_values(table), Film(options.walls, options.density))

    try:
        books = open_books(files, options.encoding)
        found = _found(books, kind, options, kept)
        headed = _each(
            kind, found.tables, lambda name: find_header(found.tables[name], kind.readable[name])
        )
        tables = _matched(kind, headed, options, kept)
        _refuse_if_unsettled(kind, found, tables, options, whole=must_be_whole)
        _refuse_if_hopeless(kind, tables)
        rows = _each(kind, tables, lambda name: data_rows(tables[name], options.skip_hidden))
        is_new = _starts_a_new_plan(kind, rows, kept)
        stays = Kept() if is_new else kept
        rows = by_product(rows, stays.products, None if options.skip_unknown else kept.not_made)
        values = {name: typed(table) for name, table in rows.items()}
        values = by_weight(values, typed, stays.unit, stays.piece_weights)
        values = in_one_unit(values, stays.unit)
        values = with_stock_report(values)
        values = in_one_spelling(values, stays.names)
        values = with_iso_dates(values, options.date_order, stays.names.get("date", ()))
        settings = _settings(kind, books, values)
    except InputError as error:
        return Reading(books, found, tables, list(error.problems))
    model, problems = _checked(kind, values, settings, stays.products)
    notices = _notices(books, found.notices, values)
    return Reading(books, found, tables, problems, values, settings, notices, model, is_new)


def _found(books: Mapping[str, Book], kind: Kind[Any], options: Options, kept: Kept) -> Found:
    if len(kind.layouts) == 1:
        return find_list(books, next(iter(kind.layouts)), options.sheet)
    said = Said(options.tables, kept.sheets)
    return find_tables(books, kind.readable, said, has_products=bool(kept.products.names))


def _starts_a_new_plan(kind: Kind[Any], tables: Mapping[str, Table], kept: Kept) -> bool:
    """A whole plan does, and so does all but the calendar of a plant with other products."""
    lacking = kind.lacks(tables)
    if kept.unit is None or not lacking:
        return True
    if lacking != ["calendar"]:
        return False
    names = index_of(tables["products"]).names
    return len(names & kept.products.names) * 2 <= min(len(names), len(kept.products.names))


def _each(
    kind: Kind[Any], tables: Mapping[str, object], stage: Callable[[str], Result]
) -> dict[str, Result]:
    """One stage for every table, so that their problems come together."""
    done, problems = {}, list[Problem]()
    for name in tables:
        try:
            done[name] = stage(name)
        except InputError as error:
            problems += kind.readable[name].form.placed(list(error.problems))
    if problems:
        raise InputError(problems)
    return done


def _matched(
    kind: Kind[Any], headed: Mapping[str, Table], options: Options, kept: Kept
) -> dict[str, Table]:
    """The products table comes first, and its names show which column names them in the others."""
    index = kept.products

    def match(name: str) -> Table:
        nonlocal index
        choices = {**kept.choices.get(_headers(headed[name]), {}), **options.columns.get(name, {})}
        table = match_columns(headed[name], choices, index)
        if name == "products":
            index = index_of(table)
        # To open the files without an answer is to say that there is no such column.
        skipped = [each.column or "" for each in table.questions if each.kind in HINTS]
        return replace(table, chosen=(*choices, *skipped), decimal=options.decimal)

    return _each(kind, headed, match)


def _headers(table: Table) -> str:
    return "|".join([table.layout.form.name, *table.headers]) if table.header_row >= 0 else ""


def _refuse_if_unsettled(
    kind: Kind[Any], found: Found, tables: Mapping[str, Table], options: Options, *, whole: bool
) -> None:
    lacking = kind.lacks(found.taken_for.values() or tables) if whole else []
    problems = [*found.problems, *(Problem("table_missing", table=name) for name in lacking)]
    for table in tables.values():
        asked = [
            each for each in table.questions if not (options.skip_optional and each.kind in HINTS)
        ]
        problems += table.layout.form.placed(asked)
    if problems or not tables:
        raise InputError(problems or [Problem("no_plant_table")])


def _refuse_if_hopeless(kind: Kind[Any], tables: Mapping[str, Table]) -> None:
    """The start of a long list shows in a moment whether it has more problems than are listed."""
    for name, table in tables.items():
        if table.layout.form.alone and len(table.rows) > _LONG:
            start = data_rows(table.taking(np.arange(_START)), skip_hidden=True)
            problems = _checked(kind, {name: typed_values(start)}, {}, ProductIndex())[1]
            if len(problems) >= MOST_PROBLEMS:
                raise InputError(problems)


def _settings(
    kind: Kind[Any], books: Mapping[str, Book], tables: Mapping[str, Values]
) -> dict[str, Any]:
    """The arguments of the model that the files state."""
    units = [values.unit for values in tables.values()]
    measure = next(filter(None, (unit.measure for unit in units)), None)
    settings: dict[str, Any] = stated_limits(books.values(), kind.limits, measure)
    if measure:
        settings["unit"] = measure if measure in UNITS else "units"
    if period := next(filter(None, (unit.period for unit in units)), None):
        settings["rate_per"] = period
    return settings


def _checked(
    kind: Kind[Model], tables: Mapping[str, Values], settings: Mapping[str, Any], kept: ProductIndex
) -> tuple[Model | None, list[Problem]]:
    """Returns the model if the tables make a valid one, and the problems by the files' rows."""
    model = None
    layouts: Mapping[str, Layout] = kind.readable
    problems = [
        each for name in tables for each in layouts[name].form.placed(tables[name].problems)
    ]
    if not kind.lacks(tables):
        given = {name: tables[name].as_numbers() for name in kind.layouts if name in tables}
        model, problems = kind.checked({**given, **settings}, problems)
    if "orders" in tables:
        index = ProductIndex.of(tables["products"].columns) if "products" in tables else kept
        problems = without_those_of_unknown_items(
            problems, tables["orders"].columns["product"], index
        )

    def column_number(problem: Problem) -> int:
        return [None, *layouts[kind.table_of(problem)].columns, problem.column].index(
            problem.column
        )

    first = InputError(sorted(problems, key=column_number)).problems
    located = (
        tables[kind.table_of(each)].table.located(each) if each.row else each for each in first
    )
    # One cell of a file may stand for several rows.
    return model, list(InputError({repr(each): each for each in located}.values()).problems)


def _notices(
    books: Mapping[str, Book], found: list[Notice], tables: Mapping[str, Values]
) -> list[Notice]:
    notices = (
        list({str(each): each for book in books.values() for each in book.notices}.values()) + found
    )
    for name, values in tables.items():
        if not values.table.layout.form.alone:
            notices += [
                each
                if "table" in each.details
                else Notice("in_table", {"table": name, "notice": each})
                for each in values.notices
            ]
            continue
        if values.table.sheet.name and any(len(book.sheets) > 1 for book in books.values()):
            notices.append(Notice("sheet", {"sheet": quoted(values.table.sheet.name)}))
        notices += values.notices
    return notices


def is_about_hidden_rows(notice: Notice) -> bool:
    return bool(notice.details.get("notice", notice).kind == "hidden_rows")


def in_the_way(doubts: list[Problem], has_speed: bool) -> list[Problem]:
    """Only an extruder with a speed needs the grammage."""
    return [each for each in doubts if has_speed or each.column not in _OF_THE_FILM]
