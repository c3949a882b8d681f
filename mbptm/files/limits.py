"""The batch limits in a workbook's sheet "Limits": a label and a value in each row."""

from dataclasses import replace

import numpy as np

from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import LIMITS
from mbptm.files.draft import typed_limit
from mbptm.files.source import Book
from mbptm.files.units import Unit, split_unit
from mbptm.words.labels import LABELS

SHEET = "Limits"


def stated_limits(book: Book, measure: str | None) -> dict[str, float | None]:
    """The limits that the file states, with totals in `measure`. None is "no limit"."""
    limits, problems = {}, list[Problem]()
    for sheet in book.sheets:
        if sheet.name != SHEET or sheet.at.shape[1] < 2:
            continue
        for row in np.flatnonzero(sheet.filled[:20, 0]).tolist():
            title, value, *_ = sheet.row(row)
            unit, said = split_unit(title.replace("(min)", ""))
            name = next((name for name in LIMITS if said == LABELS[name].split()), None)
            if name is None:
                continue
            if sheet.typed[sheet.at[row, 1]] and "." in value and "e" not in value:
                value += "0000"  # A workbook's 1.125 must not look like 1125.
            # Next to a list without units, only "kg" can be taken for granted.
            matters = value and unit.measure and (measure or unit.measure != "kg")
            stated = f"{value} {unit.measure}" if matters else value
            limits[name], found = typed_limit(name, stated, Unit(measure))
            problems += [replace(problem, row=row + 1, value=value) for problem in found]
    if problems:
        raise InputError(problems)
    return limits
