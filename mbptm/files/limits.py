"""The batch limits in a workbook's sheet "Limits": a label and a value in each row."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import TOTALS
from mbptm.files.notation.typed import typed_limit
from mbptm.files.notation.units import Unit, split_unit
from mbptm.files.sheets.sheet import Held
from mbptm.files.sheets.source import Book
from mbptm.words.catalogue import N_, in_every_language
from mbptm.words.labels import LABELS

SHEET = N_("Limits")
_ROWS = 20


def stated_limits(
    books: Iterable[Book], names: Sequence[str], measure: str | None
) -> dict[str, float | None]:
    """The limits that the file states, with totals in `measure`. None is "no limit"."""
    limits, problems = {}, list[Problem]()
    for sheet in (sheet for book in books for sheet in book.sheets):
        if not sheet.name or sheet.at.shape[1] < 2 or sheet.name not in in_every_language(SHEET):
            continue
        for row in np.flatnonzero(sheet.filled[:_ROWS, 0]).tolist():
            title, value = sheet.row(row)[:2]
            unit, said = split_unit(title.replace("(min)", "").replace("(%)", ""))
            name = next(
                (
                    name
                    for name in names
                    if said in (split_unit(each)[1] for each in in_every_language(LABELS[name]))
                ),
                None,
            )
            if name is None:
                continue
            if sheet.held[sheet.at[row, 1]] == Held.NUMBER and "." in value and "e" not in value:
                value += "0000"  # A workbook's 1.125 must not look like 1125.
            # Next to a list without units, only "kg" can be taken for granted.
            matters = (
                value and name in TOTALS and unit.measure and (measure or unit.measure != "kg")
            )
            stated = f"{value} {unit.measure}" if matters else value
            limits[name], found = typed_limit(name, stated, Unit(measure))
            problems += [replace(problem, row=row + 1, value=value) for problem in found]
    if problems:
        raise InputError(problems)
    return limits
