"""A schedule as CSV, as a workbook, and as sheets for the extruders."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from mbptm.base.settings import MINUTES_IN, TOTALS
from mbptm.files import limits
from mbptm.files.exports.csv import table_csv
from mbptm.files.exports.printable import Page, printable
from mbptm.files.exports.workbook import Workbook
from mbptm.files.notation.units import Unit, heading_units
from mbptm.schedule.plant import Plant
from mbptm.schedule.result import Schedule
from mbptm.schedule.tables import FORMS
from mbptm.words import schedules
from mbptm.words.amounts import duration, number
from mbptm.words.catalogue import _
from mbptm.words.labels import heading

_DECIMALS = 6


def rounded(table: pd.DataFrame, decimals: int) -> pd.DataFrame:
    return table.round(dict.fromkeys(table.select_dtypes("float").columns, decimals))


def exported(table: pd.DataFrame) -> pd.DataFrame:
    """With ISO dates, and without the endless decimals of an hour's sixtieths."""
    dates = {
        name: table[name].dt.strftime("%Y-%m-%d")
        for name in table.select_dtypes("datetime").columns
    }
    return rounded(table.assign(**dates), _DECIMALS)


def schedule_csv(table: pd.DataFrame, decimal: str) -> bytes:
    return table_csv(exported(table), decimal)


def units_of(table: pd.DataFrame, plant: Plant) -> dict[str, str]:
    units = dict.fromkeys(table.select_dtypes("number").columns, plant.unit)
    for form in FORMS.values():
        units |= heading_units(form, Unit(plant.unit, plant.rate_per))
    return units | {"minutes": ""}


def plant_workbook(plant: Plant) -> bytes:
    return _with_plant(Workbook(), plant)


def schedule_workbook(schedule: Schedule, title: str = "") -> bytes:
    """It ends with the plant's own sheets, so opening it restores the plant."""
    workbook, (first, *others) = Workbook(title), schedules.figures(schedule)
    summary = workbook.sheet(_("Summary"), first, [*others, (), (schedules.proof(schedule),)])
    summary.set_column(1, 2, 40, workbook.style(align="right"))
    late = schedules.late_orders(schedule)
    results = {_("Runs"): schedule.runs, _("Daily flows"): schedule.flows, _("Late"): late}
    for name, table in results.items():
        workbook.table(name, rounded(table, _DECIMALS), units_of(table, schedule.plant)).autofit()
    return _with_plant(workbook, schedule.plant)


def _with_plant(workbook: Workbook, plant: Plant) -> bytes:
    for name, table in plant.tables.items():
        workbook.table(heading(name), table, units_of(table, plant)).autofit()
    rows = [(heading(name, plant.unit), getattr(plant, name)) for name in TOTALS]
    workbook.sheet(limits.SHEET, [heading("limit"), _("Value (empty: no limit)")], rows)
    return workbook.finished()


def run_sheets(schedule: Schedule) -> bytes:
    """One page for each extruder and day with a run."""
    return printable(list(_pages(schedule)))


def _pages(schedule: Schedule) -> Iterator[Page]:
    plant = schedule.plant
    by_product = plant.tables["batches"].groupby(["batch", "product"], sort=False)["rate"]
    made = schedule.runs.merge(by_product.agg(lanes="size", rate="sum").reset_index(), on="batch")
    made["production"] = made["rate"] * made["minutes"] / MINUTES_IN[plant.rate_per]
    header = [heading(name) for name in ("product", "batch", "lanes")]
    for _day, lanes in made.groupby(["extruder", "date"], sort=False):
        runs: list[Any] = lanes.drop_duplicates("batch").to_dict("records")
        yield Page(
            title=_("Run sheet for {date}", date=f"{runs[0]['date']:%A %d %B %Y}"),
            headline=runs[0]["extruder"],
            lines=[
                _(
                    "{number}. {batch}: change over for {changeover} min, then run for {time}.",
                    number=place,
                    time=duration(run["minutes"]),
                    **run,
                )
                for place, run in enumerate(runs, start=1)
            ],
            header=[*header, heading("production", plant.unit)],
            rows=[
                (lane["product"], lane["batch"], lane["lanes"], number(lane["production"], 2))
                for lane in lanes.to_dict("records")
            ],
        )
