"""The commands for one batch."""

from dataclasses import asdict
from typing import Any

import click
import pandas as pd
from click.core import ParameterSource

from mbptm.base.language import local_decimal_style
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.advice import advise
from mbptm.batch.changes import Change
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan, solve
from mbptm.batch.split import SPLITS
from mbptm.cli import output as out
from mbptm.cli.inputs import read_batch
from mbptm.cli.options import batch_options, command, option
from mbptm.files.exports.csv import distribution_of, table_csv
from mbptm.files.notation.typed import typed_minutes
from mbptm.files.products import BATCH
from mbptm.planning.batch.choosing import fit_of
from mbptm.planning.batch.planned import planned
from mbptm.planning.batch.printable import batch_sheet
from mbptm.planning.batch.workbook import plan_workbook
from mbptm.planning.draft import draft_of
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading
from mbptm.words.lanes import objection
from mbptm.words.plans import advice_title, figures, reasons, steps

_FORMATS = ("table", "csv", "json", "xlsx", "html")


@command("solve", N_("Find the longest batch time for the products in FILE (- is standard input)."))
@batch_options
@option(
    "--split",
    type=click.Choice(SPLITS),
    default=SPLITS[0],
    show_default=True,
    help=N_("How products share outlets that cannot take it all."),
)
@out.output_options(*_FORMATS)
def solve_command(
    split: str, form: str | None, output: str | None, csv_decimal: str | None, **options: Any
) -> None:
    """Solves the batch in a file, and writes its plan in the chosen format."""
    form = out.chosen_format(form, output, _FORMATS)
    batch, file_decimal, choices = read_batch(**options)
    if click.get_current_context().get_parameter_source("split") is ParameterSource.DEFAULT:
        split = choices.get("split", split)
    choices |= {"split": split, "title": out.title_from(options["file"])}
    _print_objection(batch, choices)
    plan = solve(batch, split=split)
    decimal = csv_decimal or local_decimal_style(file_decimal)
    writers = {
        "table": lambda: _plan_table(plan),
        "csv": lambda: table_csv(distribution_of(plan), decimal),
        "json": lambda: _plan_json(plan),
        "xlsx": lambda: plan_workbook(planned(draft_of(BATCH, batch, **choices))),
        "html": lambda: batch_sheet(planned(draft_of(BATCH, batch, **choices))),
    }
    out.emit(writers[form](), output)


def _print_objection(batch: Batch, choices: dict[str, Any]) -> None:
    # Only widths can be objected to, and the draft of a million rows takes seconds.
    if "width" in batch.catalogue:
        fit = fit_of(draft_of(BATCH, batch, **choices))
        if warning := objection(fit):
            click.echo(warning, err=True)


def _plan_table(plan: Plan) -> bytes:
    time, *others = figures(plan)
    if plan.time >= MINUTES_IN["hour"]:
        time = time._replace(value=f"{time.value} = {plan.time} min")
    total = pd.DataFrame([{"product": _("Total"), **plan.totals}])
    table = pd.concat([distribution_of(plan), total]).fillna({"code": ""})
    summary = out.as_lines(str(time), *reasons(plan), "", *map(str, others), "")
    return summary + out.as_table(table.rename(columns=heading))


def _plan_json(plan: Plan) -> bytes:
    return out.as_json(
        {
            "time": plan.time,
            "unit": plan.batch.unit,
            "binding": [asdict(condition) for condition in plan.binding],
            "totals": plan.totals,
            "distribution": distribution_of(plan).to_dict("records"),
        }
    )


@command(
    "advise", N_("Find the least extra space that lets the batch in FILE run for a given time.")
)
@batch_options
@option("--target", metavar="MIN", required=True, help=N_("The minutes to run."))
@option("--format", "form", type=click.Choice(("table", "json")), default="table")
def advise_command(target: str, form: str, **options: Any) -> None:
    """Prints the changes of limits that let the batch run for the target's minutes."""
    minutes = typed_minutes("target", target)
    batch, _decimal, choices = read_batch(**options)
    _print_objection(batch, choices)
    changes = advise(batch, minutes).changes
    if form == "json":
        records = [_change_record(change) for change in changes]
        result = out.as_json({"target": minutes, "unit": batch.unit, "changes": records})
    else:
        result = out.as_lines(advice_title(minutes, changes), *steps(changes, batch.unit))
    out.emit(result, None)


def _change_record(change: Change) -> dict[str, Any]:
    return {"limit": change.limit, "product": change.product, "from": change.old, "to": change.new}
