"""Which of a table's columns of numbers is the demand, or the stock on hand."""

from collections.abc import Sequence

import numpy as np

from mbptm.base.exact import Floats
from mbptm.base.settings import GRAMS
from mbptm.files.notation.headers import SURE, candidates, fit, is_irrelevant
from mbptm.files.notation.numbers import read_numbers
from mbptm.files.notation.units import only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.sheet import Held
from mbptm.files.tables.columns.statuses import closed_texts
from mbptm.files.tables.table import SAMPLED, Table

Fits = dict[str, list[int]]
"""For each of our columns, the positions of the file's columns that could be it."""
SETTLED_PARTS = ("delivered", "cancelled")
_COLUMNS = VOCABULARY["columns"]
_QUANTITY_WORDS = _COLUMNS["quantity"]["sure"]
_NOT_ORDERED_WORDS = _COLUMNS["delivered"]["sure"].union(
    _COLUMNS["cancelled"]["sure"], _COLUMNS["balance"]["sure"], _COLUMNS["balance"]["likely"]
)


def demand_fits(table: Table, headers: Sequence[str], fitting: list[int], spare: list[int]) -> Fits:
    """Returns the columns for the demand, and for what is to be taken off it.

    What is still open beats what was ordered, and money is neither.
    """
    headers = [
        "" if "%" in header or _is_money(table, at, spare) else header
        for at, header in enumerate(headers)
    ]
    stand_in = table.layout.stand_ins.get("demand", "demand")
    found = candidates(
        headers, ["demand", stand_in, "balance", "delivery_quantity", *SETTLED_PARTS]
    )

    def amounts(name: str) -> list[int]:
        return in_weights(table, [at for at in found.get(name, []) if _holds_amounts(table, at)])

    ordered = in_weights(table, found.get("demand") or found.get(stand_in, []))
    balance = amounts("balance")
    settled = {name: amounts(name) for name in SETTLED_PARTS}
    if ordered and (deliveries := amounts("delivery_quantity")):
        settled["delivered"] = deliveries
    if len(ordered) == 1:
        balance = [at for at in balance if not (_differences(table, at, ordered[0]) > 0).any()]

    is_called_demand = any(fit(headers[at], "demand") == SURE for at in fitting)
    says_open = any(fit(headers[at], "balance") == SURE for at in balance)
    # In a product list, a lone "Saldo" is as often the stock.
    is_alone = not ordered and "date" in table.layout.columns
    nothing_settled: Fits = {name: [] for name in SETTLED_PARTS}
    if balance and (any(settled.values()) or is_alone or (says_open and not is_called_demand)):
        return nothing_settled | {"demand": balance}
    if is_called_demand:
        return nothing_settled | {"demand": ordered}
    if balance and ordered and _differences(table, balance[0], ordered[0]).any():
        return nothing_settled | {"demand": sorted({*ordered, *balance})}
    return settled | {"demand": or_twin_in_weights(table, ordered)}


def on_hand_fits(table: Table, headers: Sequence[str], spare: list[int]) -> list[int]:
    """Returns the columns of a stock report that could say what is there."""
    headers = [
        header if _holds_amounts(table, at) and not _is_money(table, at, spare) else ""
        for at, header in enumerate(headers)
    ]
    fitting = candidates(headers, ["on_hand"]).get("on_hand", [])
    return or_twin_in_weights(table, in_weights(table, fitting))


def in_weights(table: Table, positions: list[int]) -> list[int]:
    """Returns the columns without those in boxes or pieces, if another is in a weight."""
    if not any(_is_weighed(table, at) for at in positions):
        return positions
    return [at for at in positions if _is_weighed(table, at) or not _measures(table, at)]


def or_twin_in_weights(table: Table, positions: list[int]) -> list[int]:
    """Returns the columns or, for one in boxes, the file's only other quantity in a weight.

    ERPs give an amount in the unit of sale and in that of stock, under headers of all kinds.
    """
    if len(positions) != 1 or _measures(table, positions[0]) <= {*GRAMS}:
        return positions
    own = {*words(table.headers[positions[0]])}
    twins = [
        at
        for at in table.used()[:SAMPLED]
        if (said := {*words(table.headers[at])}) & _QUANTITY_WORDS
        and not (said - own) & (_NOT_ORDERED_WORDS | VOCABULARY["irrelevant"])
        and _is_weighed(table, at)
    ]
    return twins if len(twins) == 1 else positions


def _is_weighed(table: Table, position: int) -> bool:
    measures = _measures(table, position)
    return bool(measures) and measures <= {*GRAMS}


def _measures(table: Table, position: int) -> set[str]:
    """Returns the units of a column, as the column beside it or else its header states them."""
    if table.holds_units(position + 1):
        units = [only_unit(text) for text in table.distinct(position + 1)]
        return {unit.measure for unit in units if unit and unit.measure}
    measure = split_unit(table.headers[position])[0].measure
    return {measure} if measure else set()


def _holds_amounts(table: Table, position: int) -> bool:
    """A column of formulas without results is still the right one, and gets its problems."""
    held = table.sheet.held[table.sheet.at[table.rows[:SAMPLED], position]]
    is_status = closed_texts(table, position)
    return (table.holds_numbers(position) and not is_status) or bool((held == Held.ERROR).any())


def _is_money(table: Table, position: int, spare: list[int]) -> bool:
    header = table.headers[position]
    if not any(fit(header, name) for name in ("quantity", "balance", "demand")):
        return False
    said = {*words(header)}
    if split_unit(header)[0].measure or said & _QUANTITY_WORDS:
        return False
    held = table.sheet.held[table.sheet.at[table.rows[:SAMPLED], position]]
    if (held == Held.MONEY).any() and fit(header, "demand") != SURE:
        return True
    others = [at for at in spare[:SAMPLED] if at != position and table.holds_numbers(at)]
    measured = any(split_unit(table.headers[at])[0].measure for at in others)
    priced = any({*words(table.headers[at])} & VOCABULARY["money"] for at in others)
    unexplained = any(not is_irrelevant(table.headers[at]) for at in others)
    return "amount" in said and (measured or (priced and unexplained))


def _differences(table: Table, one: int, other: int) -> Floats:
    first, second = (read_numbers(table.column(at)[:SAMPLED]).unmistakable for at in (one, other))
    return np.nan_to_num(first - second)
