"""Reads a plant from one workbook, or from a file for each table."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem
from mbptm.base.settings import TOTALS
from mbptm.files import dates
from mbptm.files.numbers import MARKS
from mbptm.files.plant_reading import PlantReading
from mbptm.files.source import Book, Source, open_book
from mbptm.schedule.plant import Plant
from mbptm.schedule.tables import FORMS

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


@dataclass(frozen=True)
class PlantFiles:
    """What a plant's files hold. The fields are those of `ProductList`."""

    settings: dict[str, Any]
    notices: tuple[Notice, ...]
    decimal: str
    _plant: Plant = field(repr=False)

    def plant(self, **settings: Any) -> Plant:
        """Totals given here replace the files'; units that they state stay."""
        units = {name: value for name, value in self.settings.items() if name not in TOTALS}
        return self._plant.replace(**settings | units)


def read_plant(
    source: Source,
    *,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> PlantFiles:
    """Read a plant from a folder of files, or from a workbook.

    `columns` maps names like "orders.demand" to a header or a letter. `date_order` is "day-first"
    or "month-first". Raises `InputError` with every problem found.
    """
    problems = checks.choice(decimal or "point", "decimal", tuple(MARKS))
    problems += checks.choice(date_order or dates.ORDERS[0], "date_order", dates.ORDERS)
    choices: dict[str, dict[str, str | None]] = {name: {} for name in FORMS}
    for key, header in (columns or {}).items():
        table, _, column = key.partition(".")
        problems += checks.choice(table, "table", tuple(FORMS))
        choices.get(table, {})[column] = header
    if problems:
        raise InputError(problems)

    reading = PlantReading(open_books(_files(source), encoding), choices, decimal, date_order)
    if reading.draft is None or reading.problems:
        raise InputError(reading.problems)
    plant = reading.draft.plant
    return PlantFiles(
        reading.settings, (*reading.notices, *plant.notices), reading.draft.decimal, plant
    )


def open_books(files: Mapping[str, Source], encoding: str | None) -> dict[str, Book]:
    books, problems = {}, list[Problem]()
    for name, source in files.items():
        try:
            books[name] = open_book(source, encoding)
        except InputError as error:
            problems += [
                replace(p, details={**p.details, "file": name}) if name else p
                for p in error.problems
            ]
    if problems:
        raise InputError(problems)
    return books


def _files(source: Source) -> dict[str, Source]:
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        paths = sorted(Path(source).glob("[!.~]*"))
        return {path.name: path for path in paths if path.suffix.lower() in _ENDINGS}
    return {"": source}
