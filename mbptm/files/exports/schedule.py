"""A schedule as CSV, as a workbook, and as sheets for the extruders."""

from collections.abc import Iterator

import pandas as pd

from mbptm.base.settings import MINUTES_IN, TOTALS
from mbptm.files import limits
from mbptm.files.exports.csv import table_csv
from mbptm.files.exports.printable import Page, printable
from mbptm.files.exports.web import web_drawing
from mbptm.files.exports.workbook import Workbook
from mbptm.files.notation.units import Unit, heading_units
from mbptm.schedule.plant import Plant
from mbptm.schedule.result import Schedule
from mbptm.schedule.tables import FORMS
from mbptm.words import schedules
from mbptm.words.amounts import duration, number
from mbptm.words.catalogue import N_, _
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
        units |= dict.fromkeys(form.names, "")
        units |= heading_units(form, Unit(plant.unit, plant.rate_per))
    return units | {"minutes": "", "place": ""}


def plant_workbook(plant: Plant) -> bytes:
    return _with_plant(Workbook(), plant)


def schedule_workbook(schedule: Schedule, title: str = "") -> bytes:
    """It ends with the plant's own sheets, so opening it restores the plant."""
    workbook, (first, *others) = Workbook(title), schedules.figures(schedule)
    summary = workbook.sheet(_("Summary"), first, [*others, (), (schedules.proof(schedule),)])
    summary.set_column(1, 2, 40, workbook.style(align="right"))
    late = schedules.late_orders(schedule)
    results = {
        _("Runs"): schedules.runs(schedule),
        _("Lanes"): schedule.batches,
        _("Daily flows"): schedule.flows,
        _("Late"): late,
    }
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


def drawing_of(lanes: pd.DataFrame, widest: float) -> str:
    """Of one batch's rows in `Schedule.batches`. Nothing, if a width is unknown."""
    if lanes["width"].isna().any():
        return ""
    widths = zip(lanes["product"], lanes["width"], strict=True)
    return web_drawing(widths, lanes["trim"].iloc[0], widest, lanes["film"].fillna("").iloc[0])


def run_lines(schedule: Schedule, runs: pd.DataFrame) -> list[tuple[str, str]]:
    """For some runs of one extruder and day: what to do, and the lanes drawn to one scale."""
    by_batch, lines = schedule.batches.groupby("batch"), []
    widest = (by_batch["width"].sum() + by_batch["trim"].first()).max()
    for place, run in enumerate(runs.to_dict("records"), start=1):
        lanes = by_batch.get_group(run["batch"])
        film = lanes["film"].fillna("").iloc[0]
        sentence = N_("{number}. {batch}: change over for {changeover} min, then run for {time}.")
        if not run["changeover"] and schedule.plant.carry_over:
            sentence = N_("{number}. {batch}: no changeover, run for {time}.")
        name = (
            film
            if film and run["batch"] not in {*schedule.plant.tables["batches"]["batch"]}
            else run["batch"]
        )
        said = _(
            sentence,
            number=place,
            batch=name,
            changeover=run["changeover"],
            time=duration(run["minutes"]),
        )
        lines.append((said, drawing_of(lanes, widest)))
    return lines


def _pages(schedule: Schedule) -> Iterator[Page]:
    plant = schedule.plant
    by_product = schedule.batches.groupby(["batch", "product"], sort=False)["rate"]
    lanes = by_product.agg(lanes="size", rate="sum").reset_index()
    header = [heading("product"), _("Run"), heading("lanes"), heading("production", plant.unit)]
    for _day, runs in schedule.runs.groupby(["extruder", "date"], sort=False):
        made = runs.assign(place=range(1, len(runs) + 1)).merge(lanes, on="batch")
        made["production"] = made["rate"] * made["minutes"] / MINUTES_IN[plant.rate_per]
        yield Page(
            title=_("Run sheet for {date}", date=f"{runs['date'].iloc[0]:%A %d %B %Y}"),
            headline=runs["extruder"].iloc[0],
            lines=[],
            header=header,
            rows=[
                (lane["product"], lane["place"], lane["lanes"], number(lane["production"], 1))
                for lane in made.to_dict("records")
            ],
            drawings=run_lines(schedule, runs),
        )
