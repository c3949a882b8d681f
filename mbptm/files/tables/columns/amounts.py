"""Decides which of a table's columns of numbers is the demand, or the stock on hand."""

from collections.abc import Sequence

import numpy as np

from mbptm.base.exact import Floats
from mbptm.base.settings import GRAMS
from mbptm.files.notation.decimal_mark import decide_style
from mbptm.files.notation.headers import SURE, candidates, fit, is_irrelevant
from mbptm.files.notation.numbers import read_numbers
from mbptm.files.notation.units import only_unit
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.sheets.sheet import Held
from mbptm.files.tables.columns.statuses import closed_texts
from mbptm.files.tables.table import SAMPLED, Table, measure_in

Fits = dict[str, list[int]]
"""For each of our columns, the positions of the file's columns that could be it."""
SETTLED_PARTS = ("delivered", "cancelled")
"""The columns with the parts of an order that are no longer open."""
_COLUMNS = VOCABULARY["columns"]
_QUANTITY_WORDS = _COLUMNS["quantity"]["sure"]
_NOT_ORDERED_WORDS = _COLUMNS["delivered"]["sure"].union(
    _COLUMNS["cancelled"]["sure"], _COLUMNS["balance"]["sure"], _COLUMNS["balance"]["likely"]
)


def demand_fits(table: Table, headers: Sequence[str], fitting: list[int], spare: list[int]) -> Fits:
    """Returns the columns for the demand, and for what is to be taken off it.

    What is still open beats what was ordered, and money is neither. `fitting` are the positions
    whose headers fit the demand, and `spare` those that none of our columns claims.
    """
    headers = [
        "" if "%" in header or _is_money(table, position, spare) else header
        for position, header in enumerate(headers)
    ]
    stand_in = table.layout.stand_ins.get(table.layout.open_amount, "demand")
    fits = candidates(headers, ["demand", stand_in, "balance", "delivery_quantity", *SETTLED_PARTS])

    def amounts(name: str) -> list[int]:
        positions = [position for position in fits.get(name, []) if _holds_amounts(table, position)]
        return _preferring_weights(table, positions)

    ordered = _preferring_weights(table, fits.get("demand") or fits.get(stand_in, []))
    settled = {name: amounts(name) for name in SETTLED_PARTS}
    if ordered and (deliveries := amounts("delivery_quantity")):
        settled["delivered"] = deliveries
    balance = amounts("balance")
    if len(ordered) == 1:
        # No more can be open than was ordered.
        balance = [
            position
            for position in balance
            if not (_differences(table, position, ordered[0]) > 0).any()
        ]

    is_called_demand = any(fit(headers[position], "demand") == SURE for position in fitting)
    says_open = any(fit(headers[position], "balance") == SURE for position in balance)
    # In a product list, a lone "Saldo" is as often the stock.
    is_alone = not ordered and "date" in table.layout.columns
    nothing_settled: Fits = {name: [] for name in SETTLED_PARTS}
    if balance and (any(settled.values()) or is_alone or (says_open and not is_called_demand)):
        return nothing_settled | {"demand": balance}
    if is_called_demand:
        return nothing_settled | {"demand": ordered}
    if balance and ordered and _differences(table, balance[0], ordered[0]).any():
        return nothing_settled | {"demand": sorted({*ordered, *balance})}
    return settled | {"demand": _or_twin_in_weights(table, ordered)}


def on_hand_fits(table: Table, headers: Sequence[str], spare: list[int]) -> list[int]:
    """Returns the columns of a stock report that could say what is there."""
    headers = [
        header if _holds_amounts(table, position) and not _is_money(table, position, spare) else ""
        for position, header in enumerate(headers)
    ]
    fitting = candidates(headers, ["on_hand"]).get("on_hand", [])
    return _or_twin_in_weights(table, _preferring_weights(table, fitting))


def _preferring_weights(table: Table, positions: list[int]) -> list[int]:
    """Returns the columns without those in boxes or pieces, if another is in a weight."""
    if not any(_is_weighed(table, position) for position in positions):
        return positions
    return [position for position in positions if measures(table, position) <= set(GRAMS)]


def _or_twin_in_weights(table: Table, positions: list[int]) -> list[int]:
    """Returns the columns or, for one in boxes, the file's only other quantity in a weight.

    ERPs give an amount in the unit of sale and in that of stock, under headers of all kinds.
    """
    if len(positions) != 1 or measures(table, positions[0]) <= set(GRAMS):
        return positions
    header_in_boxes = table.header_words(positions[0])
    of_something_else = (_NOT_ORDERED_WORDS | VOCABULARY["irrelevant"]) - header_in_boxes

    def is_twin(position: int) -> bool:
        header = table.header_words(position)
        is_same_quantity = bool(header & _QUANTITY_WORDS) and not header & of_something_else
        return is_same_quantity and _is_weighed(table, position)

    twins = list(filter(is_twin, table.used()[:SAMPLED]))
    return twins if len(twins) == 1 else positions


def _is_weighed(table: Table, position: int) -> bool:
    stated = measures(table, position)
    return bool(stated) and stated <= set(GRAMS)


def measures(table: Table, position: int) -> set[str]:
    """Returns the units of a column, as the column beside it or else its header states them."""
    if table.holds_units(position + 1):
        units = [only_unit(text) for text in table.distinct(position + 1)]
        return {unit.measure for unit in units if unit and unit.measure}
    measure = measure_in(table.headers[position])
    return {measure} if measure else set()


def _holds_amounts(table: Table, position: int) -> bool:
    """Says whether a column holds numbers that are no ticks of a status.

    A column of formulas without results is still the right one, and gets its problems.
    """
    is_status = bool(closed_texts(table, position))
    if table.holds_numbers(position) and not is_status:
        return True
    return _starts_with_any(table, position, Held.ERROR)


def _is_money(table: Table, position: int, spare: list[int]) -> bool:
    """Says whether a column holds money, though its header could be that of a quantity."""
    header = table.headers[position]
    if not any(fit(header, name) for name in ("quantity", "balance", "demand")):
        return False
    header_words = table.header_words(position)
    if measure_in(header) or header_words & _QUANTITY_WORDS:
        return False
    if _starts_with_any(table, position, Held.MONEY) and fit(header, "demand") != SURE:
        return True
    if not header_words & VOCABULARY["header_words"]["amount"]:
        return False
    # An "Amount" is money if another column could be the quantity.
    others = [
        other for other in spare[:SAMPLED] if other != position and table.holds_numbers(other)
    ]
    has_measure = any(measure_in(table.headers[other]) for other in others)
    has_price = any(table.header_words(other) & VOCABULARY["money"] for other in others)
    has_unexplained = any(not is_irrelevant(table.headers[other]) for other in others)
    return has_measure or (has_price and has_unexplained)


def _starts_with_any(table: Table, position: int, held: Held) -> bool:
    """Says whether a workbook held such a value in any of a column's first cells."""
    first_cells = table.sheet.at[table.rows[:SAMPLED], position]
    return bool((table.sheet.held[first_cells] == held).any())


def _differences(table: Table, position: int, other: int) -> Floats:
    """Returns one column less another for the first rows, with 0 where either has no number."""
    both = {str(at): read_numbers(table.column(at)[:SAMPLED]) for at in (position, other)}
    style = decide_style(both, table.sheet.separator, chosen=None)
    return np.nan_to_num(style.values(both[str(position)]) - style.values(both[str(other)]))
