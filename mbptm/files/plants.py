"""Reads a plant from one workbook, or from a file for each table."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem, refusal
from mbptm.base.settings import TOTALS
from mbptm.batch.data import CODE, LANES
from mbptm.files.kind import Kind
from mbptm.files.reading import Reading, doubts_that_matter, read
from mbptm.files.recipes.recipe import RecipeFile
from mbptm.files.settled import Kept, Options
from mbptm.files.sheets.source import Source, read_bytes
from mbptm.files.tables import routings
from mbptm.files.tables.rows import places, void
from mbptm.files.tables.rows.reshapes import (
    batches_continued,
    one_row_a_date,
    one_row_a_lane,
)
from mbptm.files.tables.rows.stamps import with_local_times
from mbptm.files.tables.rows.subtotals import without_subtotals
from mbptm.files.tables.table import UNIT, Layout
from mbptm.files.tables.values.derived import (
    SETTLED,
    TIMES,
    UNSELLABLE,
    less_delivered,
    working_minutes,
)
from mbptm.files.tables.values.films import FILM_PARTS
from mbptm.files.tables.values.stock import STOCK
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.tables import (
    AFTER_THE_EXTRUDER,
    ARRIVALS,
    BATCHES,
    CALENDAR,
    CENTRES,
    EXTRUDERS,
    FILM_CHANGES,
    FIXED_RUNS,
    ORDERS,
    PRODUCTS,
    STEPS,
)

# Orders and arrivals are both open lines, so the same rows are left out of each.
_LINE_SECTIONS = (void.without_closed_sections, without_subtotals)
_LINE_RESHAPES = (
    void.without_second_paste,
    void.without_undated,
    void.without_over_delivered,
    with_local_times,
)
_LAYOUTS = (
    Layout(PRODUCTS, extra=(UNIT, *FILM_PARTS)),
    Layout(BATCHES, extra=(LANES, UNIT, CODE), reshapes=(batches_continued, one_row_a_lane)),
    Layout(
        ORDERS,
        extra=(UNIT, *SETTLED, CODE),
        amount="demand",
        stand_ins={"demand": "quantity"},
        under_dates="demand",
        continued=("product", "date"),
        derive=less_delivered,
        sections=_LINE_SECTIONS,
        reshapes=(*_LINE_RESHAPES, one_row_a_date),
    ),
    Layout(
        CALENDAR,
        extra=TIMES,
        key="extruder",
        under_dates="minutes",
        continued=("extruder", "date"),
        instead={"minutes": ("start", "end"), "date": ("start",)},
        derive=working_minutes,
        reshapes=(with_local_times, one_row_a_date),
    ),
    Layout(EXTRUDERS, extra=(), key="extruder"),
    Layout(FILM_CHANGES, extra=(), key="from_film"),
    Layout(FIXED_RUNS, extra=(), key="batch", continued=("date", "extruder")),
    Layout(
        ARRIVALS,
        extra=(UNIT, *SETTLED, CODE),
        amount="amount",
        needs_its_name=True,
        stand_ins={"amount": "quantity"},
        continued=("product", "date"),
        derive=less_delivered,
        sections=_LINE_SECTIONS,
        reshapes=_LINE_RESHAPES,
    ),
    Layout(
        STEPS,
        extra=(UNIT, CODE, *routings.OF_A_ROUTING),
        continued=("product",),
        instead={"rate": ("run_time",)},
        derive=routings.rates_from_run_times,
        reshapes=(routings.without_extrusion, routings.in_order_of_operations),
    ),
    Layout(CENTRES, extra=(), key="centre", needs_its_name=True),
)
_STOCK_REPORT = Layout(
    STOCK,
    extra=(UNIT, *UNSELLABLE, CODE),
    amount="on_hand",
    derive=less_delivered,
    continued=("product",),
    sections=(places.without_unsellable_sections, without_subtotals),
    reshapes=(void.without_second_paste, places.naming_the_places),
)


def _make_plant(batches: pd.DataFrame | None = None, **arguments: Any) -> Plant:
    plant = Plant(batches=batches, **arguments)
    if arguments.get("unit", plant.unit) != plant.unit:
        raise refusal("needs_weights")
    return plant


PLANT = Kind[Plant](
    name="plant",
    layouts={layout.form.name: layout for layout in _LAYOUTS},
    limits=(*TOTALS, "tolerance"),
    make=_make_plant,
    tables_of=all_tables,
    choices=("aim", "carry_over"),
    reports={STOCK.name: _STOCK_REPORT},
)
"""A plant, as files and drafts hold it: its tables, and perhaps a stock report."""
_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".xml", ".htm", ".html")


@dataclass(frozen=True)
class PlantFiles:
    """The plant in some files, as `read_plant` returns it.

    Attributes:
        settings: The arguments of `Plant` that the files state: its units, and any limits.
        notices: All that was assumed or left out while reading.
        decimal: "comma" if any of the files has decimal commas, and otherwise "point".

    Example:
        >>> files = mbptm.read_plant("sample_data/plant")
        >>> files.settings["unit"]
        'kg'
    """

    settings: dict[str, Any]
    notices: tuple[Notice, ...]
    decimal: str
    _plant: Plant = field(repr=False)

    def plant(self, **settings: Any) -> Plant:
        """Returns the plant that the files describe.

        Args:
            **settings: Arguments of `Plant`. Totals given here replace the files', but units that
                the files state stay.

        Returns:
            The plant, ready for `solve_schedule`.

        Raises:
            InputError: If a setting is not valid.

        Example:
            >>> plant = mbptm.read_plant("sample_data/plant").plant(aim="orders-only")
            >>> plant.aim
            'orders-only'
        """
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
    recipes: Source | None = None,
) -> PlantFiles:
    """Reads a plant from a folder with a file for each table, or from one workbook.

    The options settle what the files leave open. Most files need none.

    Args:
        source: The path of a folder, or a workbook as a path, as bytes or as an open file.
        columns: For names like "orders.demand", the file's header or letter, or None for "absent".
        decimal: The decimal mark, "point" or "comma".
        date_order: "day-first" or "month-first".
        encoding: The encoding of text files, such as "cp1252".
        skip_hidden: Whether to leave out a workbook's hidden and filtered rows.
        walls: Whether a thickness is of "one" wall or of "both".
        density: The density in g/cm³ of a film whose resin is not known.
        skip_unknown: Whether to leave out the orders for what the products table does not have,
            such as freight.
        recipes: The file of recipes that the dashboard offers for download. Files that have one
            of its layouts are read as on the page.

    Returns:
        The plant, with the settings that the files state and notices of what was assumed.

    Raises:
        InputError: With every problem found, by table and by the files' own row numbers.

    Example:
        >>> plant = mbptm.read_plant("sample_data/plant").plant()
        >>> "orders" in plant.tables
        True
    """
    options = Options(
        columns=columns_by_table(columns or {}),
        decimal=decimal,
        date_order=date_order,
        encoding=encoding,
        skip_hidden=skip_hidden,
        skip_unknown=skip_unknown,
        walls=walls,
        density=density,
    )
    reading = read(files_in(source), PLANT, options, with_recipes(Kept(), recipes), whole=True)
    refuse_if_unsafe(reading, options)
    plant = reading.model
    assert plant
    refuse_doubts_of_used_columns(reading.doubts, plant)
    return PlantFiles(reading.settings, (*reading.notices, *plant.notices), reading.decimal, plant)


def with_recipes(kept: Kept, source: Source | None) -> Kept:
    """Returns what files are read against, with all that a file of recipes says."""
    if source is None:
        return kept
    file = RecipeFile.of(read_bytes(source), PLANT.readable)
    return replace(kept, recipes=file.recipes, not_made=(*kept.not_made, *file.not_made))


def refuse_if_unsafe(reading: Reading[Plant], options: Options) -> None:
    """Raises `InputError` with the files' problems, and what a program must not pass over.

    Whoever names a table's columns has looked at them, and gets only a notice.
    """
    questions = [
        Problem("part_perhaps", details={"header": guess.table.title(part.position)}, table=name)
        for name, guess in reading.guesses.items()
        for part in guess.parts
        if part.is_likely and not options.columns.get(name)
    ]
    if reading.problems or questions:
        raise InputError([*reading.problems, *questions])


def columns_by_table(columns: Mapping[str, str | None]) -> dict[str, dict[str, str | None]]:
    """Returns choices like "orders.demand" by table, and within that by column."""
    choices: dict[str, dict[str, str | None]] = {name: {} for name in PLANT.readable}
    for key, header in columns.items():
        table, _, column = key.partition(".")
        if problems := checks.choice(table, "table", tuple(choices)):
            raise InputError(problems)
        choices[table][column] = header
    return choices


def files_in(source: Source) -> dict[str, Source]:
    """Returns a folder's files by name, without hidden ones and lock files, or the one file."""
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        paths = sorted(Path(source).glob("[!.~]*"))
        return {path.name: path for path in paths if path.suffix.lower() in _ENDINGS}
    return {"": source}


def refuse_doubts_of_used_columns(doubts: list[Problem], plant: Plant) -> None:
    """Raises `InputError` if a rare column that the plant needs could not be read."""
    always_used = [*ORDERS.rare, *CENTRES.rare, *(column.name for column in AFTER_THE_EXTRUDER)]
    if problems := [doubt for doubt in doubts if doubt.column in always_used]:
        raise InputError(problems)
    if "extruders" in plant.tables:
        has_speed = bool(plant.tables["extruders"]["speed"].notna().any())
        if problems := doubts_that_matter(doubts, has_speed):
            raise InputError(problems)
