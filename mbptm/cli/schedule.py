"""The command that schedules a plant."""

from typing import Any

import click
import pandas as pd

from mbptm.base.language import local_decimal_style
from mbptm.base.settings import TOTALS
from mbptm.cli import inputs, options
from mbptm.cli import output as out
from mbptm.cli.options import command, option
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.files.exports.schedule import (
    exported,
    schedule_csv,
    schedule_workbook,
    units_of,
    with_product_codes,
)
from mbptm.files.notation.dates import ORDERS
from mbptm.files.plants import PlantFiles, read_plant
from mbptm.schedule.plant.tables import AIMS
from mbptm.schedule.report import Schedule
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.running import DEFAULT_SECONDS, EFFORTS, BackgroundSearch, stopping_rule
from mbptm.words import goods, schedules
from mbptm.words.catalogue import N_, _
from mbptm.words.centres import full_centres
from mbptm.words.labels import heading
from mbptm.words.orders import late_order_table, order_list

_FORMATS = ("table", "csv", "flows-csv", "orders-csv", "json", "xlsx", "html")
_DECIMALS_SHOWN = 2


@command(
    "schedule",
    N_("Schedule a plant, given its products, orders, calendar, and extruders or batches."),
)
@click.argument("source", metavar="FOLDER_OR_WORKBOOK")
@options.totals_options
@option(
    "--effort",
    type=click.Choice(list(EFFORTS)),
    help=N_("How hard to search. The same effort and seed give the same schedule."),
)
@option("--seed", type=int, default=0, help=N_("The start of the search's random numbers."))
@option(
    "--seconds",
    type=float,
    help=N_("The time to search for. Default: 30, and no limit with an effort."),
)
@option(
    "--aim",
    type=click.Choice(AIMS),
    help=N_(
        "What the schedule is best at. on-time gets whole orders out on time. "
        "Default: on-time with steps, few-changeovers with extruders, else running-time."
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
@option(
    "--recipes",
    metavar="PATH",
    help=N_("The recipes downloaded from the dashboard, to read the files as it does."),
)
@options.reading_options
@options.film_options
@out.output_options(*_FORMATS)
def schedule_command(
    source: str,
    rate_per: str | None,
    effort: str | None,
    seed: int,
    seconds: float | None,
    aim: str | None,
    carry_over: bool | None,
    tolerance: str | None,
    form: str | None,
    output: str | None,
    csv_decimal: str | None,
    **reading: Any,
) -> None:
    """Searches for a schedule of the plant, and writes it in the chosen format."""
    form = out.chosen_format(form, output, _FORMATS)
    typed_totals = {name: reading.pop(name) for name in TOTALS}
    files = read_plant(inputs.source_of(source), **reading)
    totals = inputs.read_limits(typed_totals, files.settings.get("unit"))
    plant = files.plant(
        **totals,
        **inputs.read_limits({"tolerance": tolerance}, None),
        rate_per=rate_per or _default_period(files),
        aim=aim,
        carry_over=carry_over,
    )
    has_rates = not plant.tables["batches"].empty or "steps" in plant.tables
    assumed = inputs.unit_notices(
        files.settings, rate_per, totals, plant.rate_per if has_rates else None
    )
    inputs.tell(*files.notices, *assumed)

    rule = stopping_rule(DEFAULT_SECONDS if seconds is None else seconds, effort)
    schedule = _until_done_or_interrupted(BackgroundSearch(plant, rule, seed=seed))
    _print_warnings(schedule)

    decimal = csv_decimal or local_decimal_style(files.decimal)
    writers = {
        "table": lambda: _as_tables(schedule),
        "csv": lambda: schedule_csv(schedules.runs(schedule), decimal),
        "flows-csv": lambda: schedule_csv(with_product_codes(schedule, schedule.flows), decimal),
        "orders-csv": lambda: schedule_csv(
            with_product_codes(schedule, order_list(schedule)), decimal
        ),
        "json": lambda: _as_json(schedule),
        "xlsx": lambda: schedule_workbook(schedule, out.title_from(source)),
        "html": lambda: run_sheets(schedule),
    }
    out.emit(writers[form](), output)


def _default_period(files: PlantFiles) -> str:
    """Returns the period of rates where none is stated: a minute if any batch is listed."""
    return "hour" if files.plant().tables["batches"].empty else "minute"


def _until_done_or_interrupted(running: BackgroundSearch) -> Schedule:
    """Returns the search's schedule or, after Ctrl+C, the best that it has so far."""
    try:
        return running.result(on_compiling=_announce_compiling)
    except KeyboardInterrupt:
        running.stop()
        click.echo(_("Stopped. This is the best schedule so far."), err=True)
        return running.result()


def _announce_compiling() -> None:
    click.echo(_("Preparing the search. This happens once, and takes about a minute."), err=True)


def _print_warnings(schedule: Schedule) -> None:
    if excess := schedules.excess(schedule):
        click.echo(f"{excess} (--aim {ON_TIME})", err=True)
    warnings = (
        schedules.cut_short(schedule),
        goods.film_due_in_the_calendar(schedule.plant),
        goods.overfilled_by_arrivals(schedule),
        goods.below_minimum(schedule),
        *full_centres(schedule),
    )
    for warning in warnings:
        if warning:
            click.echo(warning, err=True)


def _as_tables(schedule: Schedule) -> bytes:
    """Returns the headline figures, the runs and the late orders, for a terminal."""
    parts = [out.as_lines(*map(str, schedules.figures(schedule)), schedules.proof(schedule))]
    tables = [schedules.runs(schedule)]
    if not schedule.cut_short:
        tables.append(with_product_codes(schedule, late_order_table(schedule)))
    for table in tables:
        if len(table):
            units = units_of(table, schedule.plant)
            headings = {name: heading(name, units.get(name)) for name in table.columns}
            shown = exported(table, local=True).round(_DECIMALS_SHOWN)
            parts.append(out.as_table(shown.rename(columns=headings)))
    return b"\n".join(parts)


def _as_json(schedule: Schedule) -> bytes:
    """Returns every public field of the schedule but its plant, and the remedies."""
    result: dict[str, Any] = {"unit": schedule.plant.unit, "rate_per": schedule.plant.rate_per}
    fields = {**vars(schedule), "remedies": schedule.remedies}
    for name, value in fields.items():
        if isinstance(value, pd.DataFrame):
            result[name] = _records(exported(value))
        elif name != "plant" and not name.startswith("_"):
            result[name] = value
    return out.as_json(result)


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Returns the rows with None for empty cells, since JSON has no NaN."""
    return table.astype(object).where(table.notna(), None).to_dict("records")
