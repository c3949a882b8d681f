"""The one reader, for uploads, pasted text, the command line and the Python interface."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np

from mbptm.base import checks
from mbptm.base.problems import MOST_PROBLEMS, InputError, Notice, Problem, quoted
from mbptm.base.settings import UNITS
from mbptm.files.kind import Kind, Model
from mbptm.files.limits import stated_limits
from mbptm.files.notation.dates import ORDERS
from mbptm.files.notation.numbers import MARKS
from mbptm.files.sheets.source import Book, Source, open_books
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import Choices, match_columns
from mbptm.files.tables.finding import find_sheets
from mbptm.files.tables.rows.choosing import data_rows
from mbptm.files.tables.table import SUSPECTS, Table
from mbptm.files.tables.values.agreement import in_one_spelling, in_one_unit, with_iso_dates
from mbptm.files.tables.values.cells import Values, typed_values
from mbptm.files.tables.values.details import WALLS, Film, with_details
from mbptm.files.tables.values.weighing import by_weight

Result = TypeVar("Result")
_OF_THE_FILM = ("grammage", "thickness", "density")
_LONG, _START = 100_000, 5_000


@dataclass(frozen=True)
class Options:
    """What the user has settled. None leaves a choice to the reader."""

    sheet: str | None = None
    columns: Mapping[str, Choices] = field(default_factory=dict)
    """By table."""
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    skip_hidden: bool = False
    walls: str | None = None
    density: float | None = None

    def __post_init__(self) -> None:
        problems = checks.choice(self.decimal or "point", "decimal", tuple(MARKS))
        problems += checks.choice(self.walls or "one", "walls", tuple(WALLS))
        problems += checks.number(self.density, "density", checks.SIZE)[1]
        if problems := problems + checks.choice(self.date_order or ORDERS[0], "date_order", ORDERS):
            raise InputError(problems)


@dataclass(frozen=True)
class Kept:
    """What is there already, so that files may hold only some of the tables."""

    unit: str | None
    names: Mapping[str, Collection[str]] = field(default_factory=dict)
    """Products, extruders and the calendar's dates, by column."""
    piece_weights: Mapping[str, float] = field(default_factory=dict)
    choices: Mapping[str, Choices] = field(default_factory=dict)
    """Of columns, by the headers for which they were made."""


@dataclass(frozen=True)
class Reading(Generic[Model]):
    """Files as far as they could be read. There are no `values` while a question is open."""

    books: dict[str, Book]
    tables: dict[str, Table]
    problems: list[Problem]
    values: dict[str, Values] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    model: Model | None = None

    @property
    def doubts(self) -> list[Problem]:
        """What keeps rare columns from being used."""
        return [
            values.table.located(each)
            for values in self.values.values()
            for each in values.table.layout.form.placed(values.doubts)
        ]

    @property
    def blocking(self) -> list[Problem]:
        """A list from which a batch is yet to be chosen needs no rates and no ticks."""
        is_catalogue = any(
            each.table.layout.form.alone and "width" in each.columns
            for each in self.values.values()
        )
        waived = [("empty", "rate"), ("none_in_batch", None)] if is_catalogue else []
        return [each for each in self.problems if (each.kind, each.column) not in waived]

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
    books, tables = dict[str, Book](), dict[str, Table]()
    names, film = kept.names if kept else {}, Film(options.walls, options.density)

    def typed(table: Table) -> Values:
        return with_details(typed_values(table), film)

    try:
        books = open_books(files, options.encoding)
        sheets, notices = find_sheets(books, kind.layouts, options.sheet)
        headed = _each(kind, sheets, lambda name: find_header(sheets[name], kind.layouts[name]))
        tables = _matched(kind, headed, options, kept or Kept(None))
        _refuse_if_unsettled(kind, tables, whole=not kept)
        _refuse_if_hopeless(kind, tables)
        rows = _each(kind, tables, lambda name: data_rows(tables[name], options.skip_hidden))
        values = {name: typed(table) for name, table in rows.items()}
        stays = kept if kept and not kind.is_new(values) else Kept(None)
        values = in_one_unit(by_weight(values, typed, stays.unit, stays.piece_weights), stays.unit)
        values = in_one_spelling(values, names)
        values = with_iso_dates(values, options.date_order, names.get("date", ()))
        settings = _settings(kind, books, values)
    except InputError as error:
        return Reading(books, tables, list(error.problems))
    model, problems = _checked(kind, values, settings)
    return Reading(
        books, tables, problems, values, settings, _notices(books, notices, values), model
    )


def _each(
    kind: Kind[Any], tables: Mapping[str, object], stage: Callable[[str], Result]
) -> dict[str, Result]:
    """One stage for every table, so that their problems come together."""
    done, problems = {}, list[Problem]()
    for name in tables:
        try:
            done[name] = stage(name)
        except InputError as error:
            problems += kind.layouts[name].form.placed(list(error.problems))
    if problems:
        raise InputError(problems)
    return done


def _matched(
    kind: Kind[Any], headed: Mapping[str, Table], options: Options, kept: Kept
) -> dict[str, Table]:
    """The products table comes first, and its names show which column names them in the others."""
    products = kept.names.get("product", ())

    def match(name: str) -> Table:
        nonlocal products
        choices = {**kept.choices.get(_headers(headed[name]), {}), **options.columns.get(name, {})}
        table = replace(match_columns(headed[name], choices, products), chosen=tuple(choices))
        if name == "products" and "product" in table.columns:
            products = table.cells("product")[:SUSPECTS].to_pylist()
        return replace(table, decimal=options.decimal)

    return _each(kind, headed, match)


def _headers(table: Table) -> str:
    return "|".join([table.layout.form.name, *table.headers]) if table.header_row >= 0 else ""


def _refuse_if_unsettled(kind: Kind[Any], tables: Mapping[str, Table], *, whole: bool) -> None:
    problems = [Problem("table_missing", table=name) for name in kind.lacks(tables) if whole]
    for table in tables.values():
        problems += table.layout.form.placed(list(table.questions))
    if problems or not tables:
        raise InputError(problems or [Problem("no_plant_table")])


def _refuse_if_hopeless(kind: Kind[Any], tables: Mapping[str, Table]) -> None:
    """The start of a long list shows in a moment whether it has more problems than are listed."""
    for name, table in tables.items():
        if table.layout.form.alone and len(table.rows) > _LONG:
            start = data_rows(table.taking(np.arange(_START)), skip_hidden=True)
            problems = _checked(kind, {name: typed_values(start)}, {})[1]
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
    kind: Kind[Model], tables: Mapping[str, Values], settings: Mapping[str, Any]
) -> tuple[Model | None, list[Problem]]:
    model = None
    problems = [
        each for name in tables for each in kind.layouts[name].form.placed(tables[name].problems)
    ]
    if not kind.lacks(tables):
        given = {name: values.as_numbers() for name, values in tables.items()}
        model, problems = kind.checked({**given, **settings}, problems)

    def column_number(problem: Problem) -> int:
        return ([None, *kind.layouts[kind.table_of(problem)].columns, problem.column]).index(
            problem.column
        )

    first = InputError(sorted(problems, key=column_number)).problems
    located = (tables[kind.table_of(each)].table.located(each) for each in first)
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
