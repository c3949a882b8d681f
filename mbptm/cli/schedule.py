"""The command for a plant."""

import sys
from pathlib import Path
from typing import Any

import click
import pandas as pd

from mbptm.base.language import local_style
from mbptm.base.settings import TOTALS
from mbptm.cli import options
from mbptm.cli import output as out
from mbptm.cli.options import command, option
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.files.exports.schedule import (
    coded,
    exported,
    schedule_csv,
    schedule_workbook,
    units_of,
)
from mbptm.files.notation.dates import ORDERS
from mbptm.files.plants import read_plant
from mbptm.schedule.plant.tables import AIMS
from mbptm.schedule.report import Schedule
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.running import DEFAULT_SECONDS, Running
from mbptm.words import goods, schedules
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading
from mbptm.words.orders import late_orders, order_list

_FORMATS = ("table", "csv", "flows-csv", "orders-csv", "json", "xlsx", "html")


@command(
    "schedule",
    N_("Schedule a plant, given its products, orders, calendar, and extruders or batches."),
)
@click.argument("source", metavar="FOLDER_OR_WORKBOOK")
@options.totals_options
@option(
    "--seconds",
    type=float,
    default=DEFAULT_SECONDS,
    show_default=True,
    help=N_("The time to search for."),
)
@option(
    "--aim",
    type=click.Choice(AIMS),
    help=N_(
        "What the schedule is best at. on-time gets whole orders out on time. "
        "Default: few-changeovers with an extruders table, else running-time."
    ),
)
@option(
    "--carry-over/--no-carry-over",
    default=None,
    help=N_("Whether a batch can go on from the day before. Default: with an extruders table."),
)
@option(
    "--tolerance",
    metavar="PERCENT",
    help=N_("The share of an order that may be missing. Default: 0."),
)
@options.column_option("TABLE.NAME")
@option("--date-order", type=click.Choice(ORDERS), help=N_("How to read 04/01/2027, if in doubt."))
@option(
    "--skip-unknown",
    is_flag=True,
    help=N_("Leave out orders for what is not in the products table, such as freight."),
)
@options.reading_options
@options.film_options
@out.output_options(*_FORMATS)
def schedule_command(
    source: str,
    rate_per: str | None,
    seconds: float,
    aim: str | None,
    carry_over: bool | None,
    tolerance: str | None,
    form: str | None,
    output: str | None,
    csv_decimal: str | None,
    **reading: Any,
) -> None:
    form = out.chosen_format(form, output, _FORMATS)
    typed = {name: reading.pop(name) for name in TOTALS}
    found = read_plant(sys.stdin.buffer if source == "-" else source, **reading)
    totals = options.limits_from(typed, found.settings.get("unit"))
    plant = found.plant(
        **totals,
        **options.limits_from({"tolerance": tolerance}, None),
        rate_per=rate_per or ("hour" if found.plant().tables["batches"].empty else "minute"),
        aim=aim,
        carry_over=carry_over,
    )
    assumed = options.unit_notices(found.settings, rate_per, totals)
    has_rates = not plant.tables["batches"].empty
    options.tell(
        *found.notices, *(each for each in assumed if has_rates or each.kind != "rate_period")
    )
    schedule = _until_done_or_interrupted(Running(plant, seconds))
    if excess := schedules.excess(schedule):
        click.echo(f"{excess} (--aim {ON_TIME})", err=True)
    of_goods = (
        goods.film_due_in_the_calendar(plant),
        goods.overfilled_by_arrivals(schedule),
        goods.below_minimum(schedule),
    )
    for warning in filter(None, of_goods):
        click.echo(warning, err=True)
    decimal = csv_decimal or local_style(found.decimal)
    writers = {
        "table": lambda: _as_table(schedule),
        "csv": lambda: schedule_csv(schedules.runs(schedule), decimal),
        "flows-csv": lambda: schedule_csv(coded(schedule, schedule.flows), decimal),
        "orders-csv": lambda: schedule_csv(coded(schedule, order_list(schedule)), decimal),
        "json": lambda: _as_json(schedule),
        "xlsx": lambda: schedule_workbook(schedule, Path(source).stem.strip("-")),
        "html": lambda: run_sheets(schedule),
    }
    out.emit(writers[form](), output)


def _until_done_or_interrupted(running: Running) -> Schedule:
    def say_so() -> None:
        said = _("Preparing the search. This happens once, and takes about a minute.")
        click.echo(said, err=True)

    try:
        return running.result(on_compiling=say_so)
    except KeyboardInterrupt:
        running.stop()
        click.echo(_("Stopped. This is the best schedule so far."), err=True)
        return running.result()


def _as_table(schedule: Schedule) -> bytes:
    def shown(table: pd.DataFrame) -> bytes:
        units = units_of(table, schedule.plant)
        headed = (
            exported(table, local=True)
            .round(2)
            .rename(columns=lambda name: heading(name, units.get(name)))
        )
        return b"\n" + out.as_table(headed) if len(table) else b""

    summary = out.as_lines(*map(str, schedules.figures(schedule)), schedules.proof(schedule))
    return summary + shown(schedules.runs(schedule)) + shown(coded(schedule, late_orders(schedule)))


def _as_json(schedule: Schedule) -> bytes:
    result: dict[str, Any] = {"unit": schedule.plant.unit, "rate_per": schedule.plant.rate_per}
    for name, value in {**vars(schedule), "remedies": schedule.remedies}.items():
        if isinstance(value, pd.DataFrame):
            table = exported(value)
            result[name] = table.astype(object).where(table.notna(), None).to_dict("records")
        elif name != "plant" and not name.startswith("_"):
            result[name] = value
    return out.as_json(result)
