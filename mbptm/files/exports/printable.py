"""The batch sheet that goes to the extruder: one page of HTML, made to be printed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jinja2

from mbptm.base.colours import DESTINATIONS
from mbptm.batch.solver import Plan
from mbptm.words.amounts import duration, number
from mbptm.words.catalogue import _
from mbptm.words.labels import heading
from mbptm.words.plans import reasons

ROWS_ON_A_PAGE = 20

_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)


@dataclass(frozen=True)
class Page:
    title: str
    headline: str
    lines: Sequence[str]
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    totals: Sequence[object] = ()


def printable(pages: Sequence[Page]) -> bytes:
    blanks = [_("Extruder"), _("Date"), _("Started"), _("Stopped"), _("Operator")]
    return _TEMPLATES.get_template("sheet.html").render(pages=pages, blanks=blanks).encode()


def batch_sheet(plan: Plan, title: str) -> bytes:
    running, amounts = plan.batch.products.query("in_batch"), ["production", *DESTINATIONS]
    table = plan.distribution.assign(lanes=running["lanes"].to_numpy()).set_index("product")
    table = table[["lanes", *amounts]]
    rows: list[Sequence[Any]] = list(table[:ROWS_ON_A_PAGE].itertuples())
    if len(rest := table[ROWS_ON_A_PAGE:]):
        rows.append((_("{count:,} more products", count=len(rest)), *rest.sum()))
    totals = [table["lanes"].sum(), *(plan.totals[name] for name in amounts)]
    header = [heading("product"), heading("lanes")]
    page = Page(
        title=_("Batch sheet: {title}", title=title) if title else _("Batch sheet"),
        headline=_("Run for {time}", time=duration(plan.time)),
        lines=reasons(plan),
        header=header + [heading(name, plan.batch.unit) for name in amounts],
        rows=[(name, *map(number, values)) for name, *values in rows],
        totals=(_("Total"), *map(number, totals)),
    )
    return printable([page])
