"""Which column names a row's product, and which gives its code."""

from collections.abc import Callable, Sequence

import numpy as np

from mbptm.files.notation.headers import SURE, fit
from mbptm.files.notation.vocabulary import words
from mbptm.files.tables.columns.amounts import Fits
from mbptm.files.tables.table import Table
from mbptm.schedule.plant.codes import ProductIndex

_BARE_NAME = (["name"], ["nome"], ["nombre"])


def product_fits(table: Table, headers: Sequence[str], fits: Fits, index: ProductIndex) -> Fits:
    """Returns the columns for the product and for its code, given those that fit by header."""
    every = [at for at, header in enumerate(headers) if fit(header, "product")]
    fitting, codes = fits.get("product", []), fits.get("code", [])
    if len({*every, *codes}) < 2 or table.layout.form.columns[0].holds != "names":
        return _in_a_list_of_products(table, headers, fitting, codes)

    def share(position: int, look_up: Callable[[str], str | None]) -> float:
        return float(np.mean([bool(look_up(text)) for text in table.distinct(position) or [""]]))

    known = {at: share(at, index.find) for at in every}
    # An "Item" of 1, 2, 3 may count an order's lines, so its codes must do better than the names.
    best_named = max((share(at, index.named) for at in every), default=0)
    coded = {at: share(at, index.with_code) for at in sorted({*every, *codes})}
    coded = {
        at: part
        for at, part in coded.items()
        if part > share(at, index.named) and (at in codes or part > best_named)
    }
    if coded:
        code = max(coded, key=lambda at: (at in codes, coded[at]))
        names = [
            at
            for at in every
            if at not in (*coded, *codes)
            and not table.holds_numbers(at)
            and (known[at] or words(headers[at]) not in _BARE_NAME)
        ]
        name = max(names, key=lambda at: (known[at], at in fitting), default=code)
        return {"product": [name], "code": [code]}
    if most := max(known.values(), default=0):
        best = [at for at in every if known[at] == most]
        return {"product": [at for at in best if at in fitting][:1] or best[:1], "code": codes}
    # Among orders, a bare "Name" is as often the customer's.
    if any(words(headers[at]) in _BARE_NAME for at in fitting):
        return {"product": every, "code": codes}
    return _in_a_list_of_products(table, headers, fitting, codes)


def _in_a_list_of_products(
    table: Table, headers: Sequence[str], fitting: list[int], codes: list[int]
) -> Fits:
    """Beside a code and a resin, the description is the name."""
    if len(fitting) > 1 and not codes and not table.layout.form.alone:
        # "Item" or "Material" over numbers, beside a description.
        codes = [
            at for at in fitting if fit(headers[at], "product") != SURE and table.holds_numbers(at)
        ][:1]
    names = [
        at
        for at in fitting
        if at not in codes and not fit(headers[at], "code") and not fit(headers[at], "resin")
    ]
    resins = [at for at, header in enumerate(headers) if fit(header, "resin")]
    taken: Fits = {"resin": []} if codes and resins == codes else {}
    return {"product": names or fitting, "code": codes, **taken}
