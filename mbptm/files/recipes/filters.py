"""Guesses which columns say whether a row counts, and what each of their values means."""

import pyarrow.compute as pc

from mbptm.files.notation.headers import is_known, is_of_something_else
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.recipes.recipe import Filter, Recipe, reference_to
from mbptm.files.tables.columns import statuses
from mbptm.files.tables.columns.preferences import holds_dates
from mbptm.files.tables.rows.places import place_columns
from mbptm.files.tables.table import SAMPLED, Table

MOST_VALUES = 30
"""Of a column with more values, such as lots or customers, new ones count without a question."""
_MOST_UNKNOWN_STATUSES = 8
"""A column under an unknown header could be a status if it has no more values than this."""


def proposed_filters(
    rows: Table, recipe: Recipe, *, is_first_time: bool
) -> tuple[Recipe, dict[int, list[str]]]:
    """Returns the recipe with a filter for each such column, and the new values by position.

    A new value whose meaning is not known stays in neither of its filter's lists, as a question.
    """
    said = {each.column: each for each in recipe.filters}
    surely = statuses.status_columns(rows) + (place_columns(rows) if _is_stock(rows) else [])
    new_values = {}
    for position in rows.used()[:SAMPLED]:
        column = reference_to(position, rows.headers)
        is_free = position not in (*rows.positions.values(), *rows.dated)
        may_be_guessed = is_free and column not in recipe.ignored
        is_sure = column in said or (may_be_guessed and position in surely)
        if not is_sure and not (may_be_guessed and _could_be_a_status(rows, position)):
            continue
        values: list[str] = pc.unique(rows.column(position)).to_pylist()
        its_filter = said.get(column) or _empty_filter(rows, position, len(values))
        decided = (*its_filter.counted, *its_filter.left_out)
        unseen = [value for value in values if value not in decided]
        meanings = _meanings(rows, position, unseen, is_sure=is_sure and _is_exact(rows, position))
        if not is_sure and is_first_time:
            # The review shows such a column's values, and that is question enough.
            closed = statuses.closed_texts(rows, position)
            meanings = {value: True for value in unseen if value not in closed} | meanings
        if its_filter.others != "ask":
            exceptions = [value for value, counts in meanings.items() if not counts]
            meanings = {value: False for value in exceptions if its_filter.counts(value)}
            unseen = list(meanings)
        for value, counts in meanings.items():
            its_filter = its_filter.deciding(value, counts=counts)
        recipe = recipe.with_filter(its_filter)
        if unseen := list(filter(None, unseen)):
            new_values[position] = unseen
    return recipe, new_values


def is_known_to_count(rows: Table, position: int, value: str) -> bool:
    """Says whether the vocabulary has a value as open, or as a place of goods for sale."""
    return _meanings(rows, position, [value], is_sure=True).get(value, False)


def _is_stock(rows: Table) -> bool:
    return rows.layout.amount == "on_hand"


def _is_exact(rows: Table, position: int) -> bool:
    """Says whether a header is of the line's own status. An invoice's may say "Completed" too."""
    return _is_stock(rows) or not statuses.is_of_another_status(rows, position)


def _empty_filter(rows: Table, position: int, value_count: int) -> Filter:
    column = reference_to(position, rows.headers)
    if statuses.holds_closing_dates(rows, position):
        return Filter(column, counted=("",), others="leave out")
    is_of_lots = _is_stock(rows) and rows.header_words(position) & VOCABULARY["lots"]
    return Filter(column, others="count" if is_of_lots or value_count > MOST_VALUES else "ask")


def _meanings(rows: Table, position: int, values: list[str], *, is_sure: bool) -> dict[str, bool]:
    """Returns whether each value counts, for those that the vocabulary tells."""
    if _is_stock(rows) and position in place_columns(rows):
        sums = [value for value in values if set(words(value)) & VOCABULARY["all_places"]]
        has_single_places = len(sums) < len(rows.distinct(position))
        return {
            value: not set(words(value)) & VOCABULARY["not_for_sale"]
            and not (has_single_places and value in sums)
            for value in values
        }
    if _is_stock(rows):
        held = {value: False for value in values if set(words(value)) & VOCABULARY["not_for_sale"]}
        free = [value for value in values if set(words(value)) <= VOCABULARY["for_sale"]]
        return dict.fromkeys(free, True) | held
    closed = statuses.closed_texts(rows, position) if is_sure else []
    return {
        value: value not in closed
        for value in values
        if value in closed or statuses.says_open(rows, position, value)
    }


def _could_be_a_status(rows: Table, position: int) -> bool:
    """Says whether a column has words for closed lines, or a few unknown ones that come again."""
    if rows.holds_numbers(position) or rows.holds_units(position):
        return False
    values = set(rows.distinct(position))
    if not _is_stock(rows) and statuses.closed_texts(rows, position):
        return True
    header = rows.headers[position]
    says_type = set(words(header)) <= VOCABULARY["header_words"]["type"]
    is_explained = not says_type and (is_known(header) or is_of_something_else(header))
    if is_explained or holds_dates(rows, position):
        return False
    is_filled = rows.sheet.filled[rows.rows]
    # Rows that go on from the one above leave its cells empty.
    if values and (is_filled[:, rows.used()[0]] & ~is_filled[:, position]).any():
        values.add("")
    return 1 < len(values) <= min(_MOST_UNKNOWN_STATUSES, len(rows.rows) - 1)
