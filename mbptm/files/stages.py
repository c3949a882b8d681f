"""The stages of `reading.read`, in its order. Each does one step for all tables of the files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from mbptm.base.problems import InputError, Notice, Problem, quoted
from mbptm.base.settings import UNITS
from mbptm.files.kind import Kind
from mbptm.files.limits import stated_limits
from mbptm.files.recipes.following import follow
from mbptm.files.recipes.guessing import Guess, guess
from mbptm.files.recipes.recipe import Recipe
from mbptm.files.recipes.tally import Tally, notices_of, tally_of
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.source import OpenedFile
from mbptm.files.tables.finding import FoundSheets, find_list, find_tables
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
from mbptm.files.tables.values.weighing import by_weight, piece_weights
from mbptm.schedule.plant.codes import same_products

Result = TypeVar("Result")


def find_sheets(
    books: Mapping[str, OpenedFile], kind: Kind[Any], options: Options, kept: Kept
) -> FoundSheets:
    """Returns which sheet holds which of the plan's tables."""
    if len(kind.layouts) == 1:
        [layout] = kind.layouts.values()
        return find_list(books, layout, options, kept)
    return find_tables(books, kind.readable, options, kept)


def guess_recipes(
    found: FoundSheets, kind: Kind[Any], options: Options, kept: Kept
) -> dict[str, Guess]:
    """Returns the recipe for each table, with what is unsure about it.

    The products table comes first, and its names show which column names them in the others.
    """
    products = kept.products

    def guess_for(name: str) -> Guess:
        nonlocal products
        said = found.said.get(found.title_of(name), Recipe(name, partial=True))
        guessed = guess(found.tables[name], kind.readable[name], options.over(said), products)
        if name == "products":
            products = index_of(guessed.table)
        return guessed

    return _for_each_table(found.tables, kind, guess_for)


def follow_recipes(guesses: Mapping[str, Guess], kind: Kind[Any]) -> dict[str, Table]:
    """Returns each table's rows of data, with the notices of its guess."""

    def rows_of(name: str) -> Table:
        guessed = guesses[name]
        rows = follow(guessed.recipe, guessed.table.sheet, kind.readable[name])
        return replace(rows, notices=guessed.table.notices + rows.notices)

    return _for_each_table(guesses, kind, rows_of)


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

    def values_in(table: Table) -> Values:
        return with_details(
            typed_values(table), FilmAnswers(table.recipe.walls, table.recipe.density)
        )

    not_made = None if options.skip_unknown else kept.not_made
    tables = with_known_products(tables, kept, not_made)
    values = {name: values_in(table) for name, table in tables.items()}
    return by_weight(values, values_in, kept.unit, kept.piece_weights)


def reconcile_tables(tables: dict[str, Values], kept: Kept) -> dict[str, Values]:
    """Returns the tables in agreement on their unit, opening stock, names and dates."""
    tables = in_one_unit(tables, kept.unit)
    tables = in_one_period(tables)
    tables = with_stock_report(tables)
    tables = in_one_spelling(tables, kept.names)
    return with_iso_dates(tables, kept.names.get("date", ()))


def tally_amounts(tables: Mapping[str, Values], kept: Kept) -> dict[str, Tally]:
    """Returns the lines and the amounts that were read and left out, of each table of amounts."""
    unit = kept.unit or first_measure(tables) or "kg"
    grams = piece_weights(tables, kept.piece_weights)
    return {
        name: tally_of(values, unit, grams)
        for name, values in tables.items()
        if values.table.layout.amount
    }


def with_notices_of_tallies(
    tables: Mapping[str, Values], guesses: Mapping[str, Guess], tallies: Mapping[str, Tally]
) -> dict[str, Values]:
    """Returns the tables with notices of the values that were left out, or are in doubt."""
    noted = {
        name: tables[name].noting(*notices_of(guesses[name], tallies[name])) for name in tallies
    }
    return {**tables, **noted}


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
