"""The one reader, for uploads, pasted text, the command line and the Python interface.

Start at `read`, which lists the stages.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from mbptm.base.problems import InputError, Notice, Problem
from mbptm.files import checking, stages
from mbptm.files.kind import Kind, Model
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.source import OpenedFile, Source, open_books
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS
from mbptm.files.tables.finding import FoundSheets
from mbptm.files.tables.rows.products import UNKNOWN_ITEM
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.cells import Values

_FILM_COLUMNS = ("grammage", "thickness", "density")
_FILM_QUESTIONS = ("walls_unknown", "density_unknown")
_ONLY_OF_A_BATCH = (("empty", "rate"), ("none_in_batch", None))
"""The kind and the column of each problem that a batch has, but a catalogue does not."""


def read(
    files: Mapping[str, Source], kind: Kind[Model], options: Options, kept: Kept | None = None
) -> "Reading[Model]":
    """Returns the files as far as they can be read. Their faults are in its `problems`.

    Args:
        files: The content of each file, by the file's name.
        kind: The kind of plan that the files should hold: a batch or a plant.
        options: What the user has settled about the files.
        kept: What the plan that is open has already. Without it, the files must be a whole plan.
    """
    must_be_whole = kept is None
    kept = kept or Kept()
    # If a stage fails, the page shows what the earlier ones have found.
    books: dict[str, OpenedFile] = {}
    found = FoundSheets()
    tables: dict[str, Table] = {}
    try:
        books = open_books(files, options.encoding)
        found = stages.find_sheets(books, kind, options, kept)
        tables = stages.find_columns(found, kind, options, kept)
        checking.refuse_if_unsettled(tables, found, kind, options, must_be_whole=must_be_whole)
        checking.refuse_if_hopeless(tables, kind)
        rows = stages.find_data_rows(tables, kind, options)
        is_new = stages.starts_a_new_plan(rows, kind, kept)
        if is_new:
            kept = Kept(not_made=kept.not_made)
        values = stages.read_values(rows, options, kept)
        values = stages.reconcile_tables(values, options, kept)
        settings = stages.read_settings(books, values, kind)
    except InputError as error:
        return Reading(books, found, tables, list(error.problems))
    model, problems = checking.make_model(values, settings, kind, kept.products)
    notices = stages.gather_notices(books, found, values)
    return Reading(books, found, tables, problems, values, settings, notices, model, is_new, kept)


@dataclass(frozen=True)
class Reading(Generic[Model]):
    """Some files, as far as they could be read.

    Attributes:
        books: The sheets of each file, by the file's name.
        found: Which sheet holds which table.
        tables: The header and the columns of each table, by the table's name.
        problems: All that is wrong or must be asked, with the files' own row numbers.
        values: The values of each table, by its name. There are none while a question is open.
        settings: The model's arguments that the files state: units and limits.
        notices: All that was assumed or left out.
        model: The batch or the plant, if the files are a whole plan without problems.
        is_new: Whether the files start a new plan, and do not go into the one that is open.
        kept: What the files were read against.
    """

    books: dict[str, OpenedFile]
    found: FoundSheets
    tables: dict[str, Table]
    problems: list[Problem]
    values: dict[str, Values] = field(default_factory=dict)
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
            for table in self.tables.values()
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
    def choices(self) -> dict[str, dict[str, int | None]]:
        """Returns the columns that the user chose, to keep for the next file with these headers."""
        return {
            table.signature: {name: table.positions.get(name) for name in table.chosen}
            for table in self.tables.values()
            if table.chosen and table.signature and not table.dated
        }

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
