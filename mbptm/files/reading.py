"""The one reader, for uploads, pasted text, the command line and the Python interface.

Start at `read`, which lists the stages.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from mbptm.base.problems import InputError, Notice, Problem
from mbptm.files import checking, stages
from mbptm.files.kind import Kind, Model
from mbptm.files.recipes.guessing import Guess
from mbptm.files.recipes.recipe import NOT_USED, Recipe
from mbptm.files.recipes.recognising import not_used
from mbptm.files.recipes.tally import Tally
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.source import OpenedFile, Source, open_books
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS
from mbptm.files.tables.finding import FoundSheets
from mbptm.files.tables.rows.products import UNKNOWN_ITEM
from mbptm.files.tables.values.cells import Values

_FILM_COLUMNS = ("grammage", "thickness", "density")
_FILM_QUESTIONS = ("walls_unknown", "density_unknown")
_ONLY_OF_A_BATCH = (("empty", "rate"), ("none_in_batch", None))
"""The kind and the column of each problem that a batch has, but a catalogue does not."""


def read(
    files: Mapping[str, Source],
    kind: Kind[Model],
    options: Options,
    kept: Kept | None = None,
    *,
    whole: bool = False,
) -> "Reading[Model]":
    """Returns the files as far as they can be read. Their faults are in its `problems`.

    Args:
        files: The content of each file, by the file's name.
        kind: The kind of plan that the files should hold: a batch or a plant.
        options: What the user has settled about the files.
        kept: What the plan that is open has already.
        whole: Whether the files must be a whole plan. Without `kept`, they always must.
    """
    must_be_whole = whole or kept is None
    kept = kept or Kept()
    # If a stage fails, the page shows what the earlier ones have found.
    books: dict[str, OpenedFile] = {}
    found = FoundSheets()
    guesses: dict[str, Guess] = {}
    try:
        books = open_books(files, options.encoding)
        found = stages.find_sheets(books, kind, options, kept)
        guesses = stages.guess_recipes(found, kind, options, kept)
        checking.refuse_if_unsettled(guesses, found, kind, options, must_be_whole=must_be_whole)
        checking.refuse_if_hopeless(guesses, kind)
        rows = stages.follow_recipes(guesses, kind)
        is_new = stages.starts_a_new_plan(rows, kind, kept)
        if is_new:
            kept = Kept(not_made=kept.not_made)
        values = stages.read_values(rows, options, kept)
        tallies = stages.tally_amounts(values, kept)
        values = stages.with_notices_of_tallies(values, guesses, tallies)
        values = stages.reconcile_tables(values, kept)
        settings = stages.read_settings(books, values, kind)
    except InputError as error:
        return Reading(books, found, guesses, list(error.problems))
    model, problems = checking.make_model(values, settings, kind, kept.products)
    notices = stages.gather_notices(books, found, values)
    return Reading(
        books, found, guesses, problems, values, tallies, settings, notices, model, is_new, kept
    )


@dataclass(frozen=True)
class Reading(Generic[Model]):
    """Some files, as far as they could be read.

    Attributes:
        books: The sheets of each file, by the file's name.
        found: Which sheet holds which table.
        guesses: The recipe of each table and what is unsure about it, by the table's name.
        problems: All that is wrong or must be asked, with the files' own row numbers.
        values: The values of each table, by its name. There are none while a question is open.
        tallies: The lines and the amounts that were read and left out, by the table's name.
        settings: The model's arguments that the files state: units and limits.
        notices: All that was assumed or left out.
        model: The batch or the plant, if the files are a whole plan without problems.
        is_new: Whether the files start a new plan, and do not go into the one that is open.
        kept: What the files were read against.
    """

    books: dict[str, OpenedFile]
    found: FoundSheets
    guesses: dict[str, Guess]
    problems: list[Problem]
    values: dict[str, Values] = field(default_factory=dict)
    tallies: dict[str, Tally] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    model: Model | None = None
    is_new: bool = False
    kept: Kept = field(default_factory=Kept)

    @property
    def hints(self) -> list[Problem]:
        """Returns the questions about optional columns, which the user need not answer."""
        return [
            question
            for table in (guess.table for guess in self.guesses.values())
            for question in table.layout.form.placed(list(table.questions))
            if question.kind in OPTIONAL_QUESTIONS
        ]

    @property
    def doubts(self) -> list[Problem]:
        """Returns the problems that keep rare columns from being used."""
        return [
            values.table.located(doubt)
            for values in self.values.values()
            for doubt in values.table.layout.form.placed(values.doubts)
        ]

    @property
    def film_questions(self) -> list[Problem]:
        """Returns what must be answered before a thickness gives a grammage."""
        return [doubt for doubt in self.doubts if doubt.kind in _FILM_QUESTIONS]

    @property
    def blocking(self) -> list[Problem]:
        """Returns the problems that keep the files from being opened.

        A catalogue, from which a batch is yet to be chosen, needs no rates and no ticks. About
        orders for unknown items, the page asks once the files are open.
        """
        is_catalogue = any(
            values.table.layout.form.alone and "width" in values.columns
            for values in self.values.values()
        )
        waived = _ONLY_OF_A_BATCH if is_catalogue else ()
        return [
            problem
            for problem in self.problems
            if (problem.kind, problem.column) not in waived
            and (problem.table, problem.kind) != UNKNOWN_ITEM
        ]

    @property
    def recipes(self) -> list[Recipe]:
        """Returns how each sheet was read, to remember for the next file with its headers."""
        unused = [title for title, table in self.found.taken_for.items() if table == NOT_USED]
        passed_over: list[Recipe] = [not_used(self.found.sheets[title]) for title in unused]
        return [*(guess.recipe for guess in self.guesses.values()), *passed_over]

    def unanswered(self, table: str) -> dict[int, list[str]]:
        """Returns the values that the user must say count or not, by their column's position."""
        if table not in self.tallies:
            return {}
        filters = self.guesses[table].recipe.filters
        by_position = zip(filters, self.tallies[table].read_by_value.items(), strict=True)
        values = {
            position: [value for value in read if its_filter.counts(value) is None]
            for its_filter, (position, read) in by_position
        }
        return {position: asked for position, asked in values.items() if asked}

    @property
    def decimal(self) -> str:
        """Returns "comma" if any table has decimal commas, and otherwise "point"."""
        has_commas = any(values.decimal == "comma" for values in self.values.values())
        return "comma" if has_commas else "point"


def is_about_hidden_rows(notice: Notice) -> bool:
    """Says whether a notice tells that hidden rows were read, in a list or in a plant's table."""
    unwrapped = notice.details.get("notice", notice)
    return bool(unwrapped.kind == "hidden_rows")


def doubts_that_matter(doubts: list[Problem], has_speed: bool) -> list[Problem]:
    """Returns the doubts that keep lanes from being planned.

    Only an extruder with a speed needs the grammage.
    """
    return [doubt for doubt in doubts if has_speed or doubt.column not in _FILM_COLUMNS]
