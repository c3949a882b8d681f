"""The batch sheet that goes to the extruder: one page of HTML, made to be printed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from mbptm.base.colours import DESTINATIONS
from mbptm.base.language import current_language
from mbptm.base.problems import listed
from mbptm.batch.solver import Plan
from mbptm.files.exports.web import TEMPLATES, web_drawing
from mbptm.words.amounts import duration, number
from mbptm.words.catalogue import _
from mbptm.words.labels import heading
from mbptm.words.plans import reasons

ROWS_ON_A_PAGE = 20

_MOST_DRAWN = 12


@dataclass(frozen=True)
class Page:
    title: str
    headline: str
    lines: Sequence[str]
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    totals: Sequence[object] = ()
    drawings: Sequence[tuple[str, str]] = ()
    """Each a line of text and the web under it."""


def _printable(page: Page) -> bytes:
    blanks = [_("Extruder"), _("Date"), _("Started"), _("Stopped"), _("Operator")]
    template = TEMPLATES.get_template("sheet.html")
    return template.render(
        language=current_language(), title=page.title, page=page, blanks=blanks
    ).encode()


def batch_sheet(plan: Plan, title: str, trim: float = 0) -> bytes:
    running, amounts = plan.batch.catalogue.query("in_batch"), ["production", *DESTINATIONS]
    names = running["product"]
    if "code" in running:
        names = names.where(running["code"] == "", names + " (" + running["code"] + ")")
    table = plan.distribution.assign(lanes=running["lanes"].to_numpy()).set_index(pd.Index(names))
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
    if "width" not in running or running["width"].isna().any() or totals[0] > _MOST_DRAWN:
        return _printable(page)
    lanes = running.loc[running.index.repeat(running["lanes"])]
    film = listed(lanes.get("film", pd.Series([""])).unique().tolist())
    web = _(
        "Film: {film}. Lanes and trim: {width} mm.",
        film=film or "–",
        width=number(lanes["width"].sum() + trim, 1),
    )
    drawing = web_drawing(zip(lanes["product"], lanes["width"], strict=True), trim, 0, film)
    return _printable(replace(page, drawings=[(web, drawing)]))
