"""Finds the unused columns that could be a part of the amounts: delivered, open, or blocked."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Floats
from mbptm.base.settings import GRAMS
from mbptm.files.notation.headers import fit, is_of_something_else
from mbptm.files.notation.numbers import MARKS, read_numbers
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.recipes.recipe import Recipe, reference_to
from mbptm.files.sheets.sheet import Held
from mbptm.files.sheets.text import matches
from mbptm.files.tables.columns.amounts import measures
from mbptm.files.tables.columns.preferences import holds_dates
from mbptm.files.tables.columns.statuses import says_partial, states_what_is_open
from mbptm.files.tables.table import SAMPLED, Table, measure_in

_COLUMNS = VOCABULARY["columns"]
_PART_WORDS = _COLUMNS["delivered"]["sure"].union(
    _COLUMNS["cancelled"]["sure"], _COLUMNS["balance"]["sure"], _COLUMNS["balance"]["likely"]
)
_OVER_DELIVERY = 1.25
"""A part may be this many times its order, since bags are delivered a little over."""
_MOST_EXCEPTIONS = 0.1
_LARGE_PART = 0.1
"""A column that never reaches this share of its order is more likely a count, or a price."""
_PRICE_ROUNDING = 0.01


class Part(NamedTuple):
    """A column whose numbers lie between nothing and what was ordered."""

    position: int
    is_likely: bool
    """Whether it looks so much like an amount that no reading is safe without an answer."""


def possible_parts(rows: Table, recipe: Recipe) -> list[Part]:
    """Returns the columns that the user must be asked about."""
    name = rows.layout.open_amount
    if name not in rows.columns or rows.dated:
        return []
    is_stock = "blocked" in rows.layout.columns
    if is_stock and rows.header_words(rows.columns[name]) & VOCABULARY["for_sale"]:
        return []
    is_balance = fit(rows.header_of(name), "balance")
    if not is_stock and (is_balance or "delivered" not in rows.layout.columns):
        return []
    answered = {*recipe.ignored, *(each.column for each in recipe.filters)}
    numeric = [position for position in rows.used()[:SAMPLED] if rows.holds_numbers(position)]
    spare = [position for position in numeric if position not in rows.positions.values()]
    spare = [position for position in spare if reference_to(position, rows.headers) not in answered]
    if is_stock:
        held = [at for at in spare if rows.header_words(at) & VOCABULARY["not_for_sale"]]
        return [Part(at, is_likely=False) for at in held if np.any(_readings(rows, at))]
    numbers = {position: _readings(rows, position) for position in [*spare, rows.columns[name]]}
    ordered = numbers.pop(rows.columns[name])
    parts = []
    for position, readings in numbers.items():
        if _is_plainly_other(rows, position):
            continue
        others = [each for other in numbers if other != position for each in numbers[other]]
        shares = [_largest_share(*pair, others) for pair in product(readings, ordered)]
        if any(shares):
            is_likely = _says_amount(rows, position) or max(shares) >= _LARGE_PART
            parts.append(Part(position, is_likely))
    return parts


def hints_of_part_deliveries(rows: Table, parts: Sequence[Part]) -> list[int]:
    """Returns the columns that tell of part deliveries in no usable way, if nothing else does.

    That may be a percentage, money, or a status like "Partly shipped".
    """
    if "delivered" not in rows.layout.columns or states_what_is_open(rows) or rows.dated or parts:
        return []

    def is_hint(position: int) -> bool:
        header = rows.header_words(position)
        texts = rows.distinct(position)
        if position in rows.filtering.values():
            return any(map(says_partial, texts))
        is_open_share = "%" in rows.headers[position] and header & _PART_WORDS
        if not (header & _COLUMNS["delivered"]["sure"] or is_open_share):
            return False
        first_numbers = {re.sub(r"^\D*(\d*).*", r"\1", text) for text in texts}
        return bool(first_numbers - {"", "0", "100"}) and not holds_dates(rows, position)

    unused = [at for at in rows.used()[:SAMPLED] if at not in rows.columns.values()]
    ignored = rows.recipe.ignored if rows.recipe else ()
    return [at for at in unused if reference_to(at, rows.headers) not in ignored and is_hint(at)]


def _readings(rows: Table, position: int) -> list[Floats]:
    """Returns a column's sizes under each decimal mark. An ERP may write a delivery as -20."""
    is_typed = np.isin(
        rows.sheet.held[rows.sheet.at[rows.rows, position]], (Held.NUMBER, Held.MONEY)
    )
    readings = read_numbers(rows.column(position), is_typed)
    return [np.abs(np.nan_to_num(readings.under(mark))) for mark in MARKS]


def _largest_share(part: Floats, ordered: Floats, others: list[Floats]) -> float:
    """Returns the largest share that a column has of an order, or 0 if it can be no part of it."""
    has_both = (part > 0) & (ordered > 0)
    if not has_both.any() or np.array_equal(part, ordered):
        return 0
    shares = part[has_both] / ordered[has_both]
    is_a_price = any(np.allclose(part * ordered, other, rtol=_PRICE_ROUNDING) for other in others)
    if is_a_price or (shares > _OVER_DELIVERY).mean() > _MOST_EXCEPTIONS:
        return 0
    return float(shares.max())


def _says_amount(rows: Table, position: int) -> bool:
    has_word = rows.header_words(position) & (_COLUMNS["quantity"]["sure"] | _PART_WORDS)
    return bool(has_word) or measure_in(rows.headers[position]) in GRAMS


def _is_plainly_other(rows: Table, position: int) -> bool:
    """Says whether the header or the cells are those of money, a reservation or a number's like."""
    header = rows.header_words(position)
    is_money = rows.sheet.held[rows.sheet.at[rows.rows, position]] == Held.MONEY
    if header & VOCABULARY["money"] or "%" in rows.headers[position] or is_money.any():
        return True
    if header & _COLUMNS["delivered"]["sure"] and header & _COLUMNS["quantity"]["sure"]:
        return False
    if header & VOCABULARY["other_amounts"]:
        return True
    if header & _PART_WORDS:
        return False
    if header & _COLUMNS["quantity"]["sure"]:
        # An ERP gives the same amount in boxes too.
        own, ordered = (
            measures(rows, at) for at in (position, rows.columns[rows.layout.open_amount])
        )
        return bool(own and ordered) and own.isdisjoint({*ordered, *GRAMS})
    is_a_code = bool(matches(rows.column(position), r"0\d+").any())
    return is_a_code or is_of_something_else(rows.headers[position]) or holds_dates(rows, position)
