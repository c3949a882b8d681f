"""The command that proposes which products should share a tube."""

from typing import Any

import click
import pandas as pd

from mbptm.base.language import local_decimal_style
from mbptm.base.problems import refusal
from mbptm.base.settings import MINUTES_IN
from mbptm.cli import inputs, options
from mbptm.cli import output as out
from mbptm.cli.options import command, option
from mbptm.files.exports.csv import table_csv
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.lanes.extruder import FIGURES, Extruder
from mbptm.lanes.proposals import DEFAULT_TOP, Proposal, Proposals
from mbptm.planning.batch.choosing import typed_extruder
from mbptm.words import lanes
from mbptm.words.catalogue import N_
from mbptm.words.labels import heading

_FORMATS = ("table", "csv", "json")
_MOST_NAMED = 200
"""How many products a notice names. A terminal has more room than a page."""


@command("propose", N_("Find which of the products in FILE should share an extruder's tube."))
@option("--max-width", metavar="MM", required=True, help=N_("The widest flat tube."))
@option("--min-width", metavar="MM", help=N_("The narrowest flat tube. Default: 0."))
@option("--lanes", metavar="N", help=N_("The most lanes at once. Default: no limit."))
@option("--trim", metavar="MM", help=N_("The width that goes to scrap. Default: 0."))
@option("--throughput", metavar="KG_H", help=N_("The most that it melts. Default: no limit."))
@option("--speed", metavar="M_MIN", help=N_("The most that it hauls off. Default: no limit."))
@option("--films", metavar="A|B", help=N_("The films that it can run. Default: all."))
@option(
    "--top",
    type=click.IntRange(1),
    default=DEFAULT_TOP,
    show_default=True,
    help=N_("How many batches."),
)
@option("--with", "including", metavar="PRODUCT", multiple=True, help=N_("Require a product."))
@option("--without", "excluding", metavar="PRODUCT", multiple=True, help=N_("Leave a product out."))
@options.batch_options
@options.film_options
@out.output_options(*_FORMATS)
def propose_command(
    form: str | None,
    output: str | None,
    csv_decimal: str | None,
    rate_per: str | None,
    top: int,
    including: tuple[str, ...],
    excluding: tuple[str, ...],
    **flags: Any,
) -> None:
    """Writes the best batches that the extruder can run from a list of products."""
    form = out.chosen_format(form, output, _FORMATS)
    extruder = _pop_extruder(flags)
    products, limits = inputs.read_list(**flags)
    proposals = products.propose(
        extruder,
        **limits,
        top=top,
        including=including,
        excluding=excluding,
        rate_per=rate_per or "minute",
    )
    inputs.tell(
        *products.notices,
        *inputs.unit_notices(
            products.settings, rate_per, limits, None if extruder.sets_rates else "minute"
        ),
        *lanes.notices_of(proposals, _MOST_NAMED),
    )
    if not proposals.batches:
        raise refusal("no_layout")
    decimal = csv_decimal or local_decimal_style(products.decimal)
    writers = {
        "table": lambda: _as_tables(proposals),
        "csv": lambda: table_csv(_one_row_a_lane(proposals), decimal),
        "json": lambda: _as_json(proposals),
    }
    out.emit(writers[form](), output)


def _pop_extruder(flags: dict[str, Any]) -> Extruder:
    """Takes the extruder's flags out of `flags`, and returns the extruder that they describe."""
    names = ["films", *(figure.name for figure in FIGURES)]
    typed = {name: number_meant(flags.pop(name) or "") for name in names}
    return typed_extruder(typed)


def _as_tables(proposals: Proposals) -> bytes:
    ranked = enumerate(proposals.batches, start=1)
    return b"\n".join(_as_table(rank, proposal) for rank, proposal in ranked)


def _as_table(rank: int, proposal: Proposal) -> bytes:
    rate_unit = "units/h" if proposal.plan.batch.unit == "units" else "kg/h"
    units = {"width": "mm", "rate": rate_unit}
    table = _lanes(proposal).rename(columns=lambda name: heading(name, units.get(name)))
    return out.as_lines(f"{rank}. {lanes.outcome(proposal)}") + out.as_table(table)


def _one_row_a_lane(proposals: Proposals) -> pd.DataFrame:
    rows = []
    for rank, proposal in enumerate(proposals.batches, start=1):
        batch = _record(proposal)
        rows += [{"batch": rank, **batch, **lane} for lane in batch["lanes"]]
    return pd.DataFrame(rows).drop(columns="lanes")


def _as_json(proposals: Proposals) -> bytes:
    return out.as_json(
        {
            "batches": [_record(proposal) for proposal in proposals.batches],
            "unit": proposals.batches[0].plan.batch.unit,
            "complete": proposals.complete,
            "misfits": proposals.misfits,
        }
    )


def _record(proposal: Proposal) -> dict[str, Any]:
    plan = proposal.plan
    return {
        "film": proposal.film,
        "web": proposal.web,
        "time": plan.time,
        "to_demand": plan.totals["to_demand"],
        "lanes": _lanes(proposal).to_dict("records"),
    }


def _lanes(proposal: Proposal) -> pd.DataFrame:
    """Returns the lanes with their codes, and with rates in kg/h or in pieces an hour."""
    batch = proposal.plan.batch
    to_kg = factor(Unit(batch.unit), Unit("kg")) or 1
    to_hourly = to_kg * MINUTES_IN["hour"] / MINUTES_IN[batch.rate_per]
    rates = multiplied(proposal.lanes["rate"].to_numpy(), to_hourly)
    table = proposal.lanes.assign(rate=rates)
    if "code" in batch.catalogue:
        codes = batch.catalogue.set_index("product")["code"]
        table.insert(1, "code", table["product"].map(codes))
    return table
