"""Guesses the recipe for a sheet. What the user has said stands, and only the rest is guessed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mbptm.files.recipes.filters import proposed_filters
from mbptm.files.recipes.following import follow
from mbptm.files.recipes.parts import Part, hints_of_part_deliveries, possible_parts
from mbptm.files.recipes.recipe import Filter, Recipe, reference_to
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import OPTIONAL_QUESTIONS, match_columns, position_of
from mbptm.files.tables.columns.statuses import status_columns
from mbptm.files.tables.table import Layout, Table, filled_rows
from mbptm.schedule.plant.codes import ProductIndex


@dataclass(frozen=True)
class Guess:
    """A recipe, and what is unsure about it.

    Attributes:
        recipe: The whole recipe, as it would be remembered.
        said: What the user had settled of it, now or for an earlier file.
        table: All rows under the header, with the `questions` and `notices` about its columns.
        new_values: The values that the user has not seen yet, by the position of their filter.
        parts: The unused columns that could be a delivered or an open part of the amounts.
        hints: The positions of the columns that tell of part deliveries, but give no amounts.
    """

    recipe: Recipe
    said: Recipe
    table: Table
    new_values: Mapping[int, Sequence[str]] = field(default_factory=dict)
    parts: Sequence[Part] = ()
    hints: Sequence[int] = ()


def guess(sheets: Sequence[Sheet], layout: Layout, said: Recipe, products: ProductIndex) -> Guess:
    """Returns the recipe for the one of the sheets that fits best, given the known `products`."""
    table = find_header(sheets, layout, said)
    choices = dict(said.columns)
    if "status" in choices:
        said = _with_status(said, table)
        del choices["status"]
    if not said.partial:
        choices = dict.fromkeys(layout.columns) | choices
    table = match_columns(table, choices, products)
    recipe = _recipe_of(table, said)
    is_asked = any(question.kind not in OPTIONAL_QUESTIONS for question in table.questions)
    if is_asked or not layout.amount:
        return Guess(recipe, said, table)
    rows = follow(recipe.changed(filters=()), table.sheet, layout)
    recipe, new_values = proposed_filters(rows, recipe, is_first_time=said.partial)
    parts = possible_parts(rows, recipe)
    hints = hints_of_part_deliveries(
        follow(recipe, table.sheet, layout) if recipe.filters else rows, parts
    )
    return Guess(recipe, said, table, new_values, parts, hints)


def _with_status(said: Recipe, table: Table) -> Recipe:
    """Returns the recipe in which the option "status" has named the only filter, or none."""
    named = said.columns["status"]
    chosen = [] if named is None else [position_of(table, "status", named)]
    others = [position for position in status_columns(table) if position not in chosen]
    said = said.ignoring([reference_to(position, table.headers) for position in others])
    for position in chosen:
        said = said.with_filter(Filter(reference_to(position, table.headers)))
    return said


def _recipe_of(table: Table, said: Recipe) -> Recipe:
    """Returns what was said, with the table's header and columns."""

    def checked(column: str | int) -> str | int:
        return reference_to(position_of(table, "status", column), table.headers)

    rows_below = int((filled_rows(table.sheet) > table.header_row).sum())
    return said.changed(
        sheet=table.sheet.name,
        headers=tuple(table.headers),
        header_row=table.header_row + 1,
        units_below=len(table.rows) < rows_below,
        across=table.sheet.across,
        columns={name: reference_to(at, table.headers) for name, at in table.positions.items()},
        date_columns=table.dated,
        filters=tuple(each.changed(column=checked(each.column)) for each in said.filters),
        partial=False,
    )
