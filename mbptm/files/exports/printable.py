"""The batch sheet that goes to the extruder: one page of HTML, made to be printed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jinja2

from mbptm import words
from mbptm.base.colours import DESTINATIONS
from mbptm.batch.solver import Plan
from mbptm.catalogue import say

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
    blanks = say("summary.sign_off").split("|")
    return _TEMPLATES.get_template("sheet.html").render(pages=pages, blanks=blanks).encode()


def batch_sheet(plan: Plan, title: str) -> bytes:
    running, amounts = plan.batch.products.query("in_batch"), ["production", *DESTINATIONS]
    table = plan.distribution.assign(lanes=running["lanes"].to_numpy()).set_index("product")
    table = table[["lanes", *amounts]]
    rows: list[Sequence[Any]] = list(table[:ROWS_ON_A_PAGE].itertuples())
    if len(rest := table[ROWS_ON_A_PAGE:]):
        rows.append((say("summary.others", count=len(rest)), *rest.sum()))
    totals = [table["lanes"].sum(), *(plan.totals[name] for name in amounts)]
    header = [words.heading("product"), words.heading("lanes")]
    page = Page(
        title=": ".join(filter(None, [say("summary.batch_sheet"), title])),
        headline=say("summary.run_for", time=words.duration(plan.time)),
        lines=words.reasons(plan),
        header=header + [words.heading(name, plan.batch.unit) for name in amounts],
        rows=[(name, *map(words.number, values)) for name, *values in rows],
        totals=(say("summary.total"), *map(words.number, totals)),
    )
    return printable([page])
