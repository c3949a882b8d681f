"""The commands for one batch."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import pandas as pd

from mbptm import words
from mbptm.batch.advice import advise
from mbptm.batch.solver import Plan, solve
from mbptm.batch.split import SPLITS
from mbptm.catalogue import say
from mbptm.cli import output as out
from mbptm.cli.options import batch_from, batch_options
from mbptm.files.draft import typed_minutes
from mbptm.files.exports.csv import table_csv
from mbptm.files.exports.printable import batch_sheet
from mbptm.files.exports.workbook import plan_workbook

_FORMATS = ("table", "csv", "json", "xlsx", "html")


@click.command("solve")
@batch_options
@click.option(
    "--split",
    type=click.Choice(SPLITS),
    default=SPLITS[0],
    show_default=True,
    help="How products share outlets that cannot take it all.",
)
@out.output_options(*_FORMATS)
def solve_command(
    split: str, form: str | None, output: str | None, csv_decimal: str | None, **options: Any
) -> None:
    """Find the longest batch time for the products in FILE (- is standard input)."""
    form = out.chosen_format(form, output, _FORMATS)
    batch, decimal = batch_from(**options)
    plan = solve(batch, split=split)
    writers = {
        "table": lambda: _plan_table(plan),
        "csv": lambda: table_csv(plan.distribution, csv_decimal or decimal),
        "json": lambda: _plan_json(plan),
        "xlsx": lambda: plan_workbook(plan),
        "html": lambda: batch_sheet(plan, Path(options["file"]).stem.strip("-")),
    }
    out.emit(writers[form](), output)


def _plan_table(plan: Plan) -> bytes:
    figures = [f"{name}: {value} ({against})" for name, value, against in words.figures(plan)]
    if plan.time >= 60:
        figures[0] = figures[0].replace(" (", f" = {plan.time} min (", 1)
    total = pd.DataFrame([{"product": say("summary.total"), **plan.totals}])
    table = pd.concat([plan.distribution, total]).rename(columns=words.heading)
    return out.as_lines(figures[0], *words.reasons(plan), "", *figures[1:], "") + out.as_table(
        table
    )


def _plan_json(plan: Plan) -> bytes:
    return out.as_json(
        {
            "time": plan.time,
            "unit": plan.batch.unit,
            "binding": [asdict(condition) for condition in plan.binding],
            "totals": plan.totals,
            "distribution": plan.distribution.to_dict("records"),
        }
    )


@click.command("advise")
@batch_options
@click.option("--target", metavar="MIN", required=True, help="The minutes to run.")
@click.option("--format", "form", type=click.Choice(("table", "json")), default="table")
def advise_command(target: str, form: str, **options: Any) -> None:
    """Find the least extra space that lets the batch in FILE run for a given time."""
    minutes = typed_minutes("target", target)
    batch, _ = batch_from(**options)
    changes = advise(batch, minutes).changes
    if form == "json":
        listed = [
            {"limit": c.limit, "product": c.product, "from": c.old, "to": c.new} for c in changes
        ]
        result = out.as_json({"target": minutes, "unit": batch.unit, "changes": listed})
    else:
        title = say("advice.steps" if changes else "advice.reached", time=words.duration(minutes))
        result = out.as_lines(title, *words.steps(changes, batch.unit))
    out.emit(result, None)
