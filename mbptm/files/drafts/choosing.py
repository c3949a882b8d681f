"""A draft of a product list, as something to choose a batch from."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.problems import InputError, Problem, unsaid
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.drafts.draft import Draft
from mbptm.files.notation.typed import as_text, typed_numbers
from mbptm.files.notation.units import Unit, multiplied
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import FIGURES, Extruder


def has_widths(draft: Draft[Batch]) -> bool:
    return "width" in draft.tables[PRODUCTS.name]


def catalogue_of(draft: Draft[Batch]) -> Catalogue:
    """Raises `InputError` with the grid's row numbers."""
    given, said = draft.given
    try:
        catalogue = Catalogue.of(**given)
    except InputError as error:
        raise InputError(draft.in_grid(said + unsaid(error.problems, said))) from None
    if said:
        raise InputError(draft.in_grid(said))
    return catalogue


def typed_extruder(typed: dict[str, str]) -> Extruder:
    """From figures as they were typed. Raises `InputError`."""
    figures, problems = {}, list[Problem]()
    for figure in FIGURES:
        text = typed.get(figure.name, "")
        values, found = typed_numbers(
            figure.name, pd.Series([text], dtype="str"), Unit().of(figure)
        )
        figures[figure.name] = values[0]
        problems += [replace(each, row=None) for each in found]
    if problems:
        raise InputError(problems)
    return Extruder(**figures, films=typed.get("films"))


def extruder_of(draft: Draft[Batch]) -> Extruder | None:
    """None while its figures are missing or wrong."""
    try:
        return typed_extruder(dict(draft.extruder)) if has_widths(draft) else None
    except InputError:
        return None


def with_batch(draft: Draft[Batch], batch: Batch) -> Draft[Batch]:
    """With the ticks, lanes and rates of a batch of some of its products."""
    table, chosen = draft.tables[PRODUCTS.name].copy(), batch.products
    if batch.rate_per != draft.rate_per:
        rates = typed_numbers("rate", table["rate"], Unit(draft.unit, draft.rate_per))[0]
        size = MINUTES_IN[batch.rate_per] / MINUTES_IN[draft.rate_per]
        table["rate"] = as_text(multiplied(rates, size)).to_numpy()
    positions = pd.Index(chosen["product"]).get_indexer(pd.Index(table["product"].str.strip()))
    table["in_batch"] = positions >= 0
    for name in ("rate", "lanes"):
        texts = as_text(chosen[name].to_numpy(dtype=float)).to_numpy()
        table[name] = pd.array(np.where(positions >= 0, texts[positions], table[name]), dtype="str")
    return replace(draft, tables={PRODUCTS.name: table}, rate_per=batch.rate_per, run="")
