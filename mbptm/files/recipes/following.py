"""Follows a recipe, from a sheet to the rows of data that it holds."""

from dataclasses import replace

from mbptm.files.recipes.recipe import Recipe, Reference
from mbptm.files.sheets.sheet import Sheet, letter
from mbptm.files.tables.rows.choosing import data_rows
from mbptm.files.tables.table import Layout, Table, filled_rows


def follow(recipe: Recipe, sheet: Sheet, layout: Layout) -> Table:
    """Returns the rows of data in a sheet, with our columns where the recipe has them."""
    return data_rows(laid_out(recipe, sheet, layout))


def laid_out(recipe: Recipe, sheet: Sheet, layout: Layout) -> Table:
    """Returns all rows under the recipe's header, whether or not they are data."""
    if recipe.across and not sheet.across:
        sheet = sheet.transposed()
    headers = list(recipe.headers)

    def position_of(column: Reference) -> int:
        return column if isinstance(column, int) else headers.index(column)

    header_row = (recipe.header_row or 0) - 1
    rows = filled_rows(sheet)
    rows = rows[rows > header_row][int(recipe.units_below) :]
    positions = {
        name: position_of(column) for name, column in recipe.columns.items() if column is not None
    }
    filtering = [position_of(each.column) for each in recipe.filters]
    table = Table(layout, sheet, header_row, headers, rows, recipe=recipe).with_positions(positions)
    return replace(
        table,
        dated=recipe.date_columns,
        filtering={letter(position): position for position in filtering},
        decimal=recipe.decimal,
    )
