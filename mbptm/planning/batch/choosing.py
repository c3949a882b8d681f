"""Holds a drafted product list against its extruder, and takes a proposed batch back."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.checks import loosely
from mbptm.base.problems import InputError, Problem, not_yet_reported
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.notation.typed import as_text, typed_numbers
from mbptm.files.notation.units import Unit, multiplied
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import FIGURES, Extruder
from mbptm.lanes.fit import Fit, fit_on
from mbptm.planning.draft import Draft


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


def typed_extruder(typed: Mapping[str, str]) -> Extruder:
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
    """Returns the draft's extruder, or None if none is entered or the list has no widths.

    Raises `InputError` if its figures are wrong.
    """
    is_entered = any(text.strip() for text in draft.extruder.values())
    return typed_extruder(draft.extruder) if is_entered and has_widths(draft) else None


def fit_of(draft: Draft[Batch]) -> Fit:
    """Returns whether the ticked products can run. Every page and export goes by this.

    A bad cell that the answer does not depend on, such as an unticked product's width, is ignored.
    """
    arguments, unreadable = draft.given
    table = arguments[PRODUCTS.name]
    if not has_widths(draft) or table.empty:
        return Fit()
    catalogue, against_rules = Catalogue.readable(
        table, {"unit": draft.unit, "rate_per": draft.rate_per}
    )
    problems = unreadable + not_yet_reported(against_rules, unreadable)
    if _in_rows(problems, "lanes", catalogue.products["in_batch"]):
        return Fit()  # There is no plan either, and its problems say why.
    try:
        extruder = extruder_of(draft)
    except InputError as error:
        return replace(fit_on(None, catalogue), doubts=error.problems)

    fit = fit_on(extruder, catalogue)
    if extruder and (doubts := _that_bear_on_the_fit(problems, catalogue.products, extruder)):
        return Fit(fit.faults, draft.in_grid(doubts))
    return fit


def _that_bear_on_the_fit(
    problems: list[Problem], products: pd.DataFrame, extruder: Extruder
) -> list[Problem]:
    """Returns the problems of the ticked widths and, with a speed, of their films' grammages."""
    is_ticked = products["in_batch"]
    bearing = _in_rows(problems, "width", is_ticked)
    if extruder.speed:
        ticked_films = {loosely(film) for film in products["film"][is_ticked]} - {""}
        has_ticked_film = products["film"].map(loosely).isin(ticked_films)
        bearing += _in_rows(problems, "grammage", is_ticked | has_ticked_film)
    return bearing


def _in_rows(problems: list[Problem], column: str, is_wanted: "pd.Series[bool]") -> list[Problem]:
    return [
        problem
        for problem in problems
        if problem.column == column and problem.row and is_wanted.iloc[problem.row - 1]
    ]


def with_batch(draft: Draft[Batch], batch: Batch) -> Draft[Batch]:
    """Returns the draft with the ticks, lanes and rates of a batch of some of its products.

    A shorter run was chosen for the old batch, so it goes.
    """
    products = batch.products.set_index("product")
    table = draft.tables[PRODUCTS.name]
    table = table.assign(in_batch=table["product"].str.strip().isin(products.index))
    table = with_numbers(table, "lanes", products["lanes"])
    ticked = replace(draft, tables={PRODUCTS.name: table}, run="")
    return _with_rates(ticked, products["rate"], batch.rate_per)


def with_extruders_rates(draft: Draft[Batch]) -> Draft[Batch]:
    """Returns the draft with the rates that its extruder gives the ticked lanes, if it does."""
    rates = fit_of(draft).rates
    return _with_rates(draft, pd.Series(rates), "hour") if rates else draft


def with_numbers(table: pd.DataFrame, column: str, numbers: "pd.Series[float]") -> pd.DataFrame:
    """Returns a draft's table with numbers, given by product, typed into one of its columns."""
    places = numbers.index.get_indexer(pd.Index(table["product"].str.strip()))
    typed = as_text(np.asarray(numbers, dtype=float)).to_numpy()
    cells = np.where(places >= 0, typed[places], table[column])
    return table.assign(**{column: pd.Series(cells, table.index, dtype="str")})


def _with_rates(draft: Draft[Batch], rates: "pd.Series[float]", period: str) -> Draft[Batch]:
    """Returns the draft with some products' rates, and all others converted to their period."""
    table = draft.tables[PRODUCTS.name]
    if period != draft.rate_per:
        table = table.assign(rate=_rates_per(draft, period))
    table = with_numbers(table, "rate", rates)
    return replace(draft, tables={PRODUCTS.name: table}, rate_per=period)


def _rates_per(draft: Draft[Batch], period: str) -> "pd.Series[str]":
    """Returns the cells of the rates for another period. Those that cannot be read stay."""
    cells = draft.tables[PRODUCTS.name]["rate"]
    rates, _problems = typed_numbers("rate", cells, Unit(draft.unit, draft.rate_per))
    converted = multiplied(rates, MINUTES_IN[period] / MINUTES_IN[draft.rate_per])
    return cells.where(np.isnan(rates), as_text(converted).to_numpy())
