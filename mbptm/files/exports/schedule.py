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
from mbptm.words.amounts import clock, in_digits
from mbptm.words.catalogue import _
from mbptm.words.labels import heading
from mbptm.words.orders import late_orders, order_list

_DECIMALS = 6
_MOMENTS = "start", "end"


def rounded(table: pd.DataFrame, decimals: int) -> pd.DataFrame:
    return table.round(dict.fromkeys(table.select_dtypes("float").columns, decimals))


def exported(table: pd.DataFrame, *, local: bool = False) -> pd.DataFrame:
    """With dates as text, and without the endless decimals of an hour's sixtieths."""

    def written(name: str) -> "pd.Series[str]":
        if local:
            return (
                table[name]
                .map(clock if name in _MOMENTS else in_digits, na_action="ignore")
                .astype("str")
            )
        return table[name].dt.strftime("%Y-%m-%dT%H:%M:%S" if name in _MOMENTS else "%Y-%m-%d")

    dates = {name: written(name) for name in table.select_dtypes("datetime").columns}
    return rounded(table.assign(**dates), _DECIMALS)


def coded(schedule: Schedule, table: pd.DataFrame) -> pd.DataFrame:
    """Returns one of the schedule's tables with the products' codes, if the plant has any."""
    return with_codes(table, schedule.plant.tables["products"])


def schedule_csv(table: pd.DataFrame, decimal: str) -> bytes:
    """Returns the table as CSV. Codes come last, so that no other column moves for a program."""
    table = table[sorted(table.columns, key=lambda name: name == "code")]
    return table_csv(exported(table, local=not is_english()), decimal)


def units_of(table: pd.DataFrame, plant: Plant) -> dict[str, str]:
    units = dict.fromkeys(table.select_dtypes("number").columns, plant.unit)
    for form in FORMS.values():
        units |= dict.fromkeys(form.names, "")
        units |= heading_units(form, Unit(plant.unit, plant.rate_per))
    return (
        units
        | {"minutes": "", "place": "", "pieces": ""}
        | ({"trim": plant.unit} if "needed" in table else {})
    )


def schedule_workbook(schedule: Schedule, title: str = "") -> bytes:
    """It ends with the plant's own sheets, so opening it restores the plant."""
    workbook, (first, *others) = Workbook(title), schedules.figures(schedule)
    summary = workbook.sheet(_("Summary"), first, [*others, (), (schedules.proof(schedule),)])
    summary.set_column(1, 2, 40, workbook.style(align="right"))
    late = late_orders(schedule)
    results = {
        _("Runs"): schedules.runs(schedule),
        _("Lanes"): schedule.batches,
        _("Daily flows"): schedule.flows,
        _("Order list"): order_list(schedule),
        _("Late"): late,
        _("Film needed"): schedules.film_by_day(schedule),
    }
    for name, table in results.items():
        shown = rounded(coded(schedule, table), _DECIMALS)
        workbook.table(name, shown, units_of(table, schedule.plant)).autofit()
    return with_plant(workbook, schedule.plant)


def with_plant(workbook: Workbook, plant: Plant) -> bytes:
    for name, table in plant.tables.items():
        workbook.table(heading(name), table, units_of(table, plant)).autofit()
    workbook.limits(plant, PLANT.limits)
    return workbook.finished()
