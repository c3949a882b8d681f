"""The command that chooses a batch."""

from typing import Any

import click
import pandas as pd

from mbptm.base.language import local_style
from mbptm.base.problems import refusal
from mbptm.base.settings import MINUTES_IN
from mbptm.cli import options
from mbptm.cli import output as out
from mbptm.cli.options import command, option
from mbptm.files.drafts.choosing import typed_extruder
from mbptm.files.exports.csv import table_csv
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.lanes.extruder import FIGURES
from mbptm.lanes.proposals import DEFAULT_TOP, Proposal
from mbptm.words import lanes
from mbptm.words.catalogue import N_
from mbptm.words.labels import heading

_FORMATS = ("table", "csv", "json")
_MOST_NAMED = 200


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
    **given: Any,
) -> None:
    form = out.chosen_format(form, output, _FORMATS)
    names = ["films", *(figure.name for figure in FIGURES)]
    extruder = typed_extruder({name: number_meant(given.pop(name) or "") for name in names})
    wishes = {name: given.pop(name) for name in ("top", "including", "excluding")}
    products, limits = options.list_from(**given)
    found = products.propose(extruder, **limits, **wishes, rate_per=rate_per or "minute")
    assumed = options.unit_notices(products.settings, rate_per, limits)
    assumed = [each for each in assumed if not (extruder.sets_rates and each.kind == "rate_period")]
    options.tell(*products.notices, *assumed, *lanes.notices_of(found, _MOST_NAMED))
    if not found.batches:
        raise refusal("no_layout")
    batches = list(map(_as_data, found.batches))
    unit = found.batches[0].plan.batch.unit
    result = {
        "batches": batches,
        "unit": unit,
        "complete": found.complete,
        "misfits": found.misfits,
    }
    writers = {
        "table": lambda: b"\n".join(map(_as_table, range(1, len(batches) + 1), found.batches)),
        "csv": lambda: table_csv(
            _one_row_a_lane(batches), csv_decimal or local_style(products.decimal)
        ),
        "json": lambda: out.as_json(result),
    }
    out.emit(writers[form](), output)


def _lanes(proposal: Proposal) -> pd.DataFrame:
    """With rates in kg/h, or in pieces an hour."""
    batch = proposal.plan.batch
    size = (
        (factor(Unit(batch.unit), Unit("kg")) or 1)
        * MINUTES_IN["hour"]
        / MINUTES_IN[batch.rate_per]
    )
    table = proposal.lanes.assign(rate=multiplied(proposal.lanes["rate"].to_numpy(), size))
    if "code" in batch.catalogue:
        table.insert(1, "code", table["product"].map(batch.catalogue.set_index("product")["code"]))
    return table


def _as_data(proposal: Proposal) -> dict[str, Any]:
    plan = proposal.plan
    return {
        "film": proposal.film,
        "web": proposal.web,
        "time": plan.time,
        "to_demand": plan.totals["to_demand"],
        "lanes": _lanes(proposal).to_dict("records"),
    }


def _one_row_a_lane(batches: list[dict[str, Any]]) -> pd.DataFrame:
    rows = [
        {"batch": place, **batch, **lane}
        for place, batch in enumerate(batches, start=1)
        for lane in batch["lanes"]
    ]
    return pd.DataFrame(rows).drop(columns="lanes")


def _as_table(place: int, proposal: Proposal) -> bytes:
    units = {"width": "mm", "rate": "units/h" if proposal.plan.batch.unit == "units" else "kg/h"}
    table = _lanes(proposal).rename(columns=lambda name: heading(name, units.get(name)))
    return out.as_lines(f"{place}. {lanes.outcome(proposal)}") + out.as_table(table)
