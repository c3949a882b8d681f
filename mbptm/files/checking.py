"""The checks of `reading.read`: whether to read on, and whether the values make a valid plan."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mbptm.base.problems import MOST_PROBLEMS, InputError, Problem
from mbptm.files.kind import Kind, Model
from mbptm.files.recipes.following import laid_out
from mbptm.files.recipes.guessing import Guess
from mbptm.files.settled import Options
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS
from mbptm.files.tables.finding import FoundSheets
from mbptm.files.tables.rows.choosing import data_rows
from mbptm.files.tables.rows.products import without_problems_of_unknown_items
from mbptm.files.tables.values.cells import Values, typed_values
from mbptm.schedule.plant.codes import ProductIndex

_ROWS_OF_A_LONG_LIST = 100_000
_ROWS_TRIED_FIRST = 5_000


def refuse_if_unsettled(
    guesses: Mapping[str, Guess],
    found: FoundSheets,
    kind: Kind[Any],
    options: Options,
    *,
    must_be_whole: bool,
) -> None:
    """Raises `InputError` if a table is missing, or the user must say which column is which."""
    problems = list(found.problems)
    if must_be_whole:
        lacking = kind.lacks(found.taken_for.values() or guesses)
        problems += [Problem("table_missing", table=name) for name in lacking]
    skipped = OPTIONAL_QUESTIONS if options.skip_optional else ()
    for table in (guess.table for guess in guesses.values()):
        questions = [question for question in table.questions if question.kind not in skipped]
        problems += table.layout.form.placed(questions)
    if problems:
        raise InputError(problems)
    if not guesses:
        raise InputError([Problem("no_plant_table")])


def refuse_if_hopeless(guesses: Mapping[str, Guess], kind: Kind[Any]) -> None:
    """Raises `InputError` if the start of a long list already has all the problems that are listed.

    That shows in a moment, and saves reading the rest.
    """
    for name, guess in guesses.items():
        layout = guess.table.layout
        if layout.form.alone and len(guess.table.rows) > _ROWS_OF_A_LONG_LIST:
            table = laid_out(guess.recipe.changed(skip_hidden=True), guess.table.sheet, layout)
            start = data_rows(table.taking(np.arange(_ROWS_TRIED_FIRST)))
            _, problems = make_model({name: typed_values(start)}, {}, kind, ProductIndex())
            if len(problems) >= MOST_PROBLEMS:
                raise InputError(problems)


def make_model(
    tables: Mapping[str, Values],
    settings: Mapping[str, Any],
    kind: Kind[Model],
    kept_products: ProductIndex,
) -> tuple[Model | None, list[Problem]]:
    """Returns the model if the tables make a valid one, and the problems by the files' rows."""
    problems: list[Problem] = []
    for name, values in tables.items():
        problems += kind.readable[name].form.placed(values.problems)
    model = None
    if not kind.lacks(tables):
        frames = {name: tables[name].as_numbers() for name in kind.layouts if name in tables}
        model, problems = kind.checked({**frames, **settings}, problems)
    if "orders" in tables:
        products = kept_products
        if "products" in tables:
            products = ProductIndex.of(tables["products"].columns)
        ordered = tables["orders"].columns["product"]
        problems = without_problems_of_unknown_items(problems, ordered, products)
    return model, _as_in_the_files(problems, tables, kind)


def _as_in_the_files(
    problems: list[Problem], tables: Mapping[str, Values], kind: Kind[Any]
) -> list[Problem]:
    """Returns the first problems in the order of reading, with the files' own rows and cells."""
    layouts = kind.readable

    def column_number(problem: Problem) -> int:
        # A problem of the whole row comes first, and one of a column that is not ours last.
        columns = [None, *layouts[kind.table_of(problem)].columns, problem.column]
        return columns.index(problem.column)

    def located(problem: Problem) -> Problem:
        return tables[kind.table_of(problem)].table.located(problem) if problem.row else problem

    listed = _first_by_row(sorted(problems, key=column_number))
    # One cell of a file may stand for several rows.
    distinct = {repr(problem): problem for problem in map(located, listed)}
    return _first_by_row(list(distinct.values()))


def _first_by_row(problems: list[Problem]) -> list[Problem]:
    """Returns the problems as an error lists them: by table and row, and not too many."""
    return list(InputError(problems).problems)
