"""Reads the batch limits in a workbook's sheet "Limits": a label and a value in each row."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import TOTALS
from mbptm.files.notation.typed import number_text, typed_limit
from mbptm.files.notation.units import Unit, split_unit
from mbptm.files.sheets.sheet import Held, Sheet
from mbptm.files.sheets.source import OpenedFile
from mbptm.words.catalogue import N_, in_every_language
from mbptm.words.labels import LABELS

SHEET = N_("Limits")
_SEARCHED_ROWS = 30
_LABEL_COLUMN = 0
_VALUE_COLUMN = 1


def stated_limits(
    books: Iterable[OpenedFile], names: Sequence[str], measure: str | None
) -> dict[str, float | None]:
    """Returns those of the named limits that the files state, with totals in `measure`.

    A value of None is "no limit". Raises `InputError` for values that cannot be read.
    """
    limits = {}
    problems: list[Problem] = []
    for sheet, row in _labelled_rows(books):
        label = sheet.cell(row, _LABEL_COLUMN).replace("(min)", "").replace("(%)", "")
        unit, label_words = split_unit(label)
        name = _limit_called(label_words, names)
        if name is None:
            continue
        value = _value_in(sheet, row)
        # Next to a list without units, only "kg" can be taken for granted.
        unit_matters = name in TOTALS and unit.measure and (measure or unit.measure != "kg")
        stated = f"{value} {unit.measure}" if value and unit_matters else value
        limits[name], faults = typed_limit(name, stated, Unit(measure))
        problems += [replace(fault, row=row + 1, value=value) for fault in faults]
    if problems:
        raise InputError(problems)
    return limits


def stated_values(books: Iterable[OpenedFile]) -> dict[str, str]:
    """Returns each value in the files' Limits sheets as a draft's cell, by its label."""
    rows = _labelled_rows(books)
    return {sheet.cell(row, _LABEL_COLUMN): _value_in(sheet, row) for sheet, row in rows}


def _labelled_rows(books: Iterable[OpenedFile]) -> Iterator[tuple[Sheet, int]]:
    sheets = [sheet for book in books for sheet in book.sheets if _holds_limits(sheet)]
    for sheet in sheets:
        for row in np.flatnonzero(sheet.filled[:_SEARCHED_ROWS, _LABEL_COLUMN]).tolist():
            yield sheet, row


def _holds_limits(sheet: Sheet) -> bool:
    has_values = sheet.at.shape[1] > _VALUE_COLUMN
    return bool(sheet.name) and has_values and sheet.name in in_every_language(SHEET)


def _limit_called(label_words: list[str], names: Sequence[str]) -> str | None:
    """Returns the limit whose label has these words in one of our languages, if any."""
    for name in names:
        for label in in_every_language(LABELS[name]):
            _, our_words = split_unit(label)
            if our_words == label_words:
                return name
    return None


def _value_in(sheet: Sheet, row: int) -> str:
    value = sheet.cell(row, _VALUE_COLUMN)
    is_number = sheet.held[sheet.at[row, _VALUE_COLUMN]] == Held.NUMBER
    if is_number and "." in value and "e" not in value:
        return number_text(float(value))  # A workbook's 1.125 must not look like 1125.
    return value
