"""Reads a plant from one workbook, or from a file for each table."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, refusal
from mbptm.base.settings import TOTALS
from mbptm.batch.data import CODE, LANES
from mbptm.files.kind import Kind
from mbptm.files.reading import in_the_way, read
from mbptm.files.settled import Options
from mbptm.files.sheets.source import Source
from mbptm.files.tables.rows import places, void
from mbptm.files.tables.rows.reshapes import (
    batches_continued,
    one_row_a_date,
    one_row_a_lane,
)
from mbptm.files.tables.rows.subtotals import without_subtotals
from mbptm.files.tables.table import UNIT, Layout
from mbptm.files.tables.values.derived import (
    SETTLED,
    STATUS,
    TIMES,
    less_delivered,
    working_minutes,
)
from mbptm.files.tables.values.details import FILM_PARTS
from mbptm.files.tables.values.stock import STOCK
from mbptm.schedule.plant.data import Plant, every_table
from mbptm.schedule.plant.tables import (
    AFTER_THE_EXTRUDER,
    ARRIVALS,
    BATCHES,
    CALENDAR,
    EXTRUDERS,
    FILM_CHANGES,
    FIXED_RUNS,
    ORDERS,
    PRODUCTS,
)

_LAYOUTS = (
    Layout(PRODUCTS, extra=(UNIT, *FILM_PARTS)),
    Layout(BATCHES, extra=(LANES, UNIT, CODE), reshapes=(batches_continued, one_row_a_lane)),
    Layout(
        ORDERS,
        extra=(UNIT, *SETTLED, STATUS, CODE),
        stand_ins={"demand": "quantity"},
        under_dates="demand",
        continued=("product", "date", "status"),
        derive=less_delivered,
        sections=(void.without_closed_sections, without_subtotals),
        reshapes=(
            void.without_second_paste,
            void.without_closed_orders,
            void.without_undated,
            void.without_over_delivered,
            one_row_a_date,
        ),
    ),
    Layout(
        CALENDAR,
        extra=TIMES,
        key="extruder",
        under_dates="minutes",
        continued=("extruder", "date"),
        instead={"minutes": ("start", "end")},
        derive=working_minutes,
        reshapes=(one_row_a_date,),
    ),
    Layout(EXTRUDERS, extra=(), key="extruder"),
    Layout(FILM_CHANGES, extra=(), key="from_film"),
    Layout(FIXED_RUNS, extra=(), key="batch", continued=("date", "extruder")),
    Layout(ARRIVALS, extra=(UNIT, CODE), needs_its_name=True),
)
_STOCK_REPORT = Layout(
    STOCK,
    extra=(UNIT, CODE),
    continued=("product",),
    sections=(places.without_unsellable_sections, without_subtotals),
    reshapes=(void.without_second_paste, places.without_unsellable_places),
)


def _plant(batches: pd.DataFrame | None = None, **given: Any) -> Plant:
    plant = Plant(batches=batches, **given)
    if given.get("unit", plant.unit) != plant.unit:
        raise refusal("needs_weights")
    return plant


PLANT = Kind[Plant](
    name="plant",
    layouts={layout.form.name: layout for layout in _LAYOUTS},
    limits=(*TOTALS, "tolerance"),
    make=_plant,
    tables_of=every_table,
    choices=("aim", "carry_over"),
    reports={STOCK.name: _STOCK_REPORT},
)
_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".xml", ".htm", ".html")


@dataclass(frozen=True)
class PlantFiles:
    """What a plant's files hold. The fields are those of `ProductList`."""

    settings: dict[str, Any]
    notices: tuple[Notice, ...]
    decimal: str
    _plant: Plant = field(repr=False)

    def plant(self, **settings: Any) -> Plant:
        """Totals given here replace the files'; units that they state stay."""
        units = {name: value for name, value in self.settings.items() if name not in PLANT.limits}
        return self._plant.replace(**settings | units)


def read_plant(
    source: Source,
    *,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_hidden: bool = False,
    walls: str | None = None,
    density: float | None = None,
    skip_unknown: bool = False,
) -> PlantFiles:
    """Read a plant from a folder of files, or from a workbook.

    `columns` maps names like "orders.demand" to a header or a letter. `date_order` is "day-first"
    or "month-first". `skip_unknown` leaves out the orders for what the products table does not
    have, such as freight. Raises `InputError` with every problem found.
    """
    choices: dict[str, dict[str, str | None]] = {name: {} for name in PLANT.readable}
    for key, header in (columns or {}).items():
        table, _, column = key.partition(".")
        if problems := checks.choice(table, "table", tuple(choices)):
            raise InputError(problems)
        choices[table][column] = header
    options = Options(
        columns=choices,
        decimal=decimal,
        date_order=date_order,
        encoding=encoding,
        skip_hidden=skip_hidden,
        skip_unknown=skip_unknown,
        walls=walls,
        density=density,
    )
    reading = read(_files(source), PLANT, options)
    if (plant := reading.model) is None:
        raise InputError(reading.problems)
    always_used = [*ORDERS.rare, *(column.name for column in AFTER_THE_EXTRUDER)]
    if doubts := [each for each in reading.doubts if each.column in always_used]:
        raise InputError(doubts)
    if "extruders" in plant.tables:
        has_speed = bool(plant.tables["extruders"]["speed"].notna().any())
        if doubts := in_the_way(reading.doubts, has_speed):
            raise InputError(doubts)
    return PlantFiles(reading.settings, (*reading.notices, *plant.notices), reading.decimal, plant)


def _files(source: Source) -> dict[str, Source]:
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        paths = sorted(Path(source).glob("[!.~]*"))
        return {path.name: path for path in paths if path.suffix.lower() in _ENDINGS}
    return {"": source}
