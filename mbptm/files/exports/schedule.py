"""A schedule as CSV and as a workbook."""

import pandas as pd

from mbptm.base.language import is_english
from mbptm.files.exports.csv import table_csv
from mbptm.files.exports.workbook import Workbook
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.plants import PLANT
from mbptm.schedule.plant.codes import with_codes
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import FORMS
from mbptm.schedule.report import Schedule
from mbptm.words import schedules
from mbptm.words.amounts import clocks, in_digits
from mbptm.words.catalogue import _
from mbptm.words.centres import job_list
from mbptm.words.film import film_by_day, film_by_week
from mbptm.words.labels import heading
from mbptm.words.orders import late_order_table, order_list

_DECIMALS = 6
"""Exports keep this many, which cuts off the endless decimals of an hour's sixtieths."""
_MOMENTS = ("start", "end")
"""The columns whose dates have a time of day."""
_SUMMARY_WIDTH = 40
"""The width of the summary's values, in characters."""


def exported(table: pd.DataFrame, *, local: bool = False) -> pd.DataFrame:
    """Returns the table rounded and with dates as text: in ISO, or else the `local` way."""
    write = _local_dates if local else _iso_dates
    dates = {name: write(table, name) for name in table.select_dtypes("datetime").columns}
    return _rounded(table.assign(**dates))


def _iso_dates(table: pd.DataFrame, column: str) -> "pd.Series[str]":
    pattern = "%Y-%m-%dT%H:%M:%S" if column in _MOMENTS else "%Y-%m-%d"
    return table[column].dt.strftime(pattern)


def _local_dates(table: pd.DataFrame, column: str) -> "pd.Series[str]":
    if column in _MOMENTS:
        return clocks(table, column)
    return table[column].map(in_digits, na_action="ignore").astype("str")


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    floats = table.select_dtypes("float").columns
    return table.round(dict.fromkeys(floats, _DECIMALS))


def with_product_codes(schedule: Schedule, table: pd.DataFrame) -> pd.DataFrame:
    """Returns one of the schedule's tables with the products' codes, if the plant has any."""
    return with_codes(table, schedule.plant.tables["products"])


def schedule_csv(table: pd.DataFrame, decimal: str) -> bytes:
    """Returns the table as CSV. Codes come last, so that no other column moves for a program."""
    code_last = sorted(table.columns, key=lambda name: name == "code")
    return table_csv(exported(table[code_last], local=not is_english()), decimal)


def units_of(table: pd.DataFrame, plant: Plant) -> dict[str, str]:
    """Returns the unit to show in each column's heading, or "" where a column needs none.

    A column that a plant's table declares has its unit from there. Other numbers are amounts.
    """
    units = dict.fromkeys(table.select_dtypes("number").columns, plant.unit)
    for form in FORMS.values():
        units |= dict.fromkeys(form.names, "")
        units |= heading_units(form, Unit(plant.unit, plant.rate_per))
    units |= dict.fromkeys(("minutes", "place", "pieces"), "")
    if "needed" in table:
        # Beside the film needed, trim is a weight. Everywhere else it is a width.
        units["trim"] = plant.unit
    return units


def schedule_workbook(schedule: Schedule, title: str = "") -> bytes:
    """Returns the schedule as xlsx. It ends with the plant's sheets, so it opens as that plant."""
    workbook = Workbook(title)
    headline, *others = schedules.figures(schedule)
    blank_row = ()
    summary = workbook.sheet(
        _("Summary"), headline, [*others, blank_row, (schedules.proof(schedule),)]
    )
    summary.set_column("B:C", _SUMMARY_WIDTH, workbook.style(align="right"))
    results = {
        _("Runs"): schedules.runs(schedule),
        _("Lanes"): schedule.batches,
        _("Daily flows"): schedule.flows,
        _("Order list"): order_list(schedule),
        _("Late"): late_order_table(schedule),
        _("Film needed"): film_by_day(schedule),
        _("Film by week"): film_by_week(schedule),
    }
    if "steps" in schedule.plant.tables:
        results[_("Jobs")] = job_list(schedule)
    if schedule.cut_short:
        del results[_("Late")]  # Its causes and remedies would pass for facts.
    for name, table in results.items():
        shown = _rounded(with_product_codes(schedule, table))
        workbook.table(name, shown, units_of(table, schedule.plant)).autofit()
    return finished_with_plant(workbook, schedule.plant)


def finished_with_plant(workbook: Workbook, plant: Plant) -> bytes:
    """Adds a sheet for each of the plant's tables and its limits, and returns the finished file."""
    for name, table in plant.tables.items():
        workbook.table(heading(name), table, units_of(table, plant)).autofit()
    add_limits(workbook, plant)
    return workbook.finished()


def add_limits(workbook: Workbook, plant: Plant) -> None:
    """Adds the sheet of a plant's totals and tolerance."""
    workbook.limits({name: getattr(plant, name) for name in PLANT.limits}, plant.unit)
