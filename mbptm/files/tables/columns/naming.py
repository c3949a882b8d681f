"""Decides which column names a row's product, and which gives its code."""

from collections.abc import Callable, Sequence

import numpy as np

from mbptm.files.notation.headers import SURE, fit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.tables.columns.amounts import Fits
from mbptm.files.tables.table import Table
from mbptm.schedule.plant.codes import ProductIndex


def product_fits(table: Table, headers: Sequence[str], fits: Fits, products: ProductIndex) -> Fits:
    """Returns the columns for the product and for its code, given those that fit by header.

    Where several could name the product, the one with most of the known `products` does.
    """
    possible = [position for position, header in enumerate(headers) if fit(header, "product")]
    fitting = fits.get("product", [])
    codes = fits.get("code", [])
    refers_to_products = table.layout.form.columns[0].holds == "names"
    if len({*possible, *codes}) <= 1 or not refers_to_products:
        return _in_a_list_of_products(table, headers, fitting, codes)

    known = {position: _share(table, position, products.find) for position in possible}
    if coded := _shares_of_codes(table, possible, codes, products):
        code = max(coded, key=lambda position: (position in codes, coded[position]))
        names = [
            position
            for position in possible
            if position not in (*coded, *codes)
            and not table.holds_numbers(position)
            and (known[position] or not _is_bare_name(headers[position]))
        ]
        name = max(names, key=lambda position: (known[position], position in fitting), default=code)
        return {"product": [name], "code": [code]}
    if most := max(known.values(), default=0):
        best = [position for position in possible if known[position] == most]
        name = next((position for position in best if position in fitting), best[0])
        return {"product": [name], "code": codes}
    # Among orders, a bare "Name" is as often the customer's.
    if any(_is_bare_name(headers[position]) for position in fitting):
        return {"product": possible, "code": codes}
    return _in_a_list_of_products(table, headers, fitting, codes)


def _share(table: Table, position: int, look_up: Callable[[str], str | None]) -> float:
    """Returns the share of a column's different texts for which a product is found."""
    texts = table.distinct(position) or [""]
    return float(np.mean([bool(look_up(text)) for text in texts]))


def _shares_of_codes(
    table: Table, possible: list[int], codes: list[int], products: ProductIndex
) -> dict[int, float]:
    """Returns the share of known codes in each column that holds codes, by its position."""
    most_names = max((_share(table, position, products.named) for position in possible), default=0)
    shares = {}
    for position in sorted({*possible, *codes}):
        share = _share(table, position, products.with_code)
        # An "Item" of 1, 2, 3 may count an order's lines, so its codes must do better than names.
        is_credible = position in codes or share > most_names
        if is_credible and share > _share(table, position, products.named):
            shares[position] = share
    return shares


def _is_bare_name(header: str) -> bool:
    header_words = words(header)
    return len(header_words) == 1 and header_words[0] in VOCABULARY["header_words"]["name"]


def _in_a_list_of_products(
    table: Table, headers: Sequence[str], fitting: list[int], codes: list[int]
) -> Fits:
    """Returns the columns by header. Beside a code and a resin, the description is the name."""
    if len(fitting) > 1 and not codes and not table.layout.form.alone:
        # "Item" or "Material" over numbers, beside a description, is the code.
        numbered = [
            position
            for position in fitting
            if fit(headers[position], "product") != SURE and table.holds_numbers(position)
        ]
        codes = numbered[:1]
    resins = [position for position, header in enumerate(headers) if fit(header, "resin")]
    names = [
        position
        for position in fitting
        if position not in (*codes, *resins) and not fit(headers[position], "code")
    ]
    fits = {"product": names or fitting, "code": codes}
    if codes and resins == codes:
        fits["resin"] = []
    return fits
