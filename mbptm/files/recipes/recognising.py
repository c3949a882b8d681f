"""Finds the remembered recipe that is meant for a sheet, by the sheet's headers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from mbptm.base.problems import InputError
from mbptm.files.notation import dates
from mbptm.files.notation.vocabulary import plain
from mbptm.files.recipes.recipe import NOT_USED, Recipe
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.table import SAMPLED, SEARCHED_ROWS, Layout, filled_rows


def recognised(
    sheets: Mapping[str, Sheet], recipes: Sequence[Recipe], layouts: Mapping[str, Layout]
) -> dict[str, Recipe]:
    """Returns the recipe of each sheet that has one, with the row in which its header is today.

    Two exports may share their headers, such as open orders and closed ones. Then names decide.
    """
    fitting = {
        title: [found for each in recipes if (found := _fitted(each, sheet, layouts))]
        for title, sheet in sheets.items()
    }
    layouts_seen = [_words_in(its_own[0].headers) for its_own in fitting.values() if its_own]
    by_title = {}
    for title, its_own in fitting.items():
        namesakes = [recipe for recipe in its_own if _is_same_name(recipe.sheet, title)]
        is_unique = len(its_own) == 1 and layouts_seen.count(_words_in(its_own[0].headers)) == 1
        if namesakes or is_unique:
            by_title[title] = (namesakes or its_own)[-1]
    return by_title


def remembering(earlier: Sequence[Recipe], used: Sequence[Recipe]) -> list[Recipe]:
    """Returns the earlier recipes, with those just used in place of any for the same layout."""

    def is_replaced(old: Recipe) -> bool:
        return any(
            _words_in(old.headers) == _words_in(new.headers)
            and (old.table == new.table or not old.sheet or _is_same_name(old.sheet, new.sheet))
            for new in used
        )

    return [*(old for old in earlier if not is_replaced(old)), *used]


def not_used(sheet: Sheet) -> Recipe:
    """Returns the recipe that passes such a sheet over. Its row with the most words tells it."""
    wordiest = max(_top_rows(sheet).values(), key=lambda cells: len(_words_in(cells)))
    return Recipe(NOT_USED, sheet.name, tuple(wordiest))


def _fitted(recipe: Recipe, sheet: Sheet, layouts: Mapping[str, Layout]) -> Recipe | None:
    """Returns the recipe with today's row of its header, or None if the sheet has another."""
    wanted = _words_in(recipe.headers)
    if not wanted:
        is_as_wide = len(recipe.headers) == sheet.at.shape[1]
        return recipe if is_as_wide and _is_same_name(recipe.sheet, sheet.name) else None
    top_rows = _top_rows(sheet.transposed() if recipe.across else sheet)
    for row, cells in top_rows.items():
        if _words_in(cells) == wanted:
            return recipe.changed(header_row=row + 1)
    # A header may have been put together from two rows, or from a row and its units.
    has_a_part = any(cell in wanted[0] for cells in top_rows.values() for cell in _words_in(cells))
    if has_a_part and recipe.table in layouts:
        with suppress(InputError):
            table = find_header([sheet], layouts[recipe.table])
            if _words_in(table.headers) == wanted:
                return recipe.changed(header_row=table.header_row + 1, across=table.sheet.across)
    return None


def _top_rows(sheet: Sheet) -> dict[int, list[str]]:
    rows = filled_rows(sheet)[:SEARCHED_ROWS].tolist()
    return {row: sheet.text.take(sheet.at[row, :SAMPLED]).to_pylist() for row in rows}


def _words_in(headers: Iterable[str]) -> list[str]:
    """Returns the headers that stay the same from day to day: no dates, numbers or empty cells."""
    worded = [cell for cell in [*headers][:SAMPLED] if cell[:1].isalpha()]
    return [cell for cell in worded if not (re.search(r"\d", cell) and dates.is_date(cell))]


def _is_same_name(first: str, second: str) -> bool:
    """Says whether two files have one name, apart from a date or a number in it."""
    return re.sub(r"[\W\d_]", "", plain(first)) == re.sub(r"[\W\d_]", "", plain(second))
