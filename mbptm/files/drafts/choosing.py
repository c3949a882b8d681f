"""Turns a drafted product list into what proposals need, and takes a proposed batch back."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.exact import Floats
from mbptm.base.problems import InputError, Problem, not_yet_reported
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.drafts.draft import Draft
from mbptm.files.notation.typed import as_text, typed_numbers
from mbptm.files.notation.units import Unit, multiplied
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import FIGURES, Extruder


def has_widths(draft: Draft[Batch]) -> bool:
    """Says whether the list has a column of widths, without which no batch can be proposed."""
    return "width" in draft.tables[PRODUCTS.name]


def catalogue_of(draft: Draft[Batch]) -> Catalogue:
    """Returns all of the list's products, ticked or not, to propose batches from.

    Raises `InputError` with the grid's row numbers.
    """
    arguments, unreadable = draft.given
    try:
        catalogue = Catalogue.of(**arguments)
    except InputError as error:
        problems = unreadable + not_yet_reported(error.problems, unreadable)
        raise InputError(draft.in_grid(problems)) from None
    if unreadable:
        raise InputError(draft.in_grid(unreadable))
    return catalogue


def typed_extruder(typed: dict[str, str]) -> Extruder:
    """Returns the extruder with these figures, as they were typed. Raises `InputError`."""
    figures = {}
    problems: list[Problem] = []
    for figure in FIGURES:
        cell = pd.Series([typed.get(figure.name, "")], dtype="str")
        values, cell_problems = typed_numbers(figure.name, cell, Unit().of(figure))
        figures[figure.name] = values[0]
        problems += [replace(problem, row=None) for problem in cell_problems]
    if problems:
        raise InputError(problems)
    return Extruder(**figures, films=typed.get("films"))


def extruder_of(draft: Draft[Batch]) -> Extruder | None:
    """Returns the draft's extruder, or None while it lacks widths or its figures are wrong."""
    if not has_widths(draft):
        return None
    try:
        return typed_extruder(dict(draft.extruder))
    except InputError:
        return None


def with_batch(draft: Draft[Batch], batch: Batch) -> Draft[Batch]:
    """Returns the draft with the ticks, lanes and rates of a batch of some of its products."""
    table = draft.tables[PRODUCTS.name].copy()
    if batch.rate_per != draft.rate_per:
        table["rate"] = as_text(_rates_per(draft, batch.rate_per)).to_numpy()
    names = pd.Index(table["product"].str.strip())
    rows_in_batch = pd.Index(batch.products["product"]).get_indexer(names)
    is_in_batch = rows_in_batch >= 0
    table["in_batch"] = is_in_batch
    for column in ("rate", "lanes"):
        batch_cells = as_text(batch.products[column].to_numpy(dtype=float)).to_numpy()
        cells = np.where(is_in_batch, batch_cells[rows_in_batch], table[column])
        table[column] = pd.array(cells, dtype="str")
    return replace(draft, tables={PRODUCTS.name: table}, rate_per=batch.rate_per, run="")


def _rates_per(draft: Draft[Batch], period: str) -> Floats:
    """Returns the typed rate of each row, in the draft's unit for each minute or hour."""
    cells = draft.tables[PRODUCTS.name]["rate"]
    rates, _problems = typed_numbers("rate", cells, Unit(draft.unit, draft.rate_per))
    return multiplied(rates, MINUTES_IN[period] / MINUTES_IN[draft.rate_per])
