"""The batch sheet that goes to the extruder: one page of HTML, made to be printed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mbptm.base.colours import DESTINATIONS
from mbptm.base.language import current_language
from mbptm.base.problems import InputError, listed
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan
from mbptm.files.exports.web import TEMPLATES, web_drawing
from mbptm.planning.batch.choosing import extruder_of
from mbptm.planning.batch.planned import PlannedBatch
from mbptm.planning.draft import Draft
from mbptm.words.amounts import duration, number
from mbptm.words.catalogue import _
from mbptm.words.labels import heading
from mbptm.words.lanes import Objection, objection
from mbptm.words.plans import reasons

_ROWS_ON_A_PAGE = 20
"""How many products get a row. The others share one."""
_MOST_LANES_DRAWN = 12
_AMOUNTS = ["production", *DESTINATIONS]


@dataclass(frozen=True)
class _Page:
    """The text that the template sheet.html lays out, from top to bottom."""

    title: str
    objection: Objection | None
    headline: str
    lines: Sequence[str]
    drawings: Sequence[tuple[str, str]]
    """Each is a line of text and the web under it."""
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    totals: Sequence[object]


def batch_sheet(batch: PlannedBatch) -> bytes:
    """Returns the chosen run as a page of HTML for the operator, headed by any objection to it."""
    plan = batch.run
    title = batch.draft.title
    run_for = _("Run for {time}", time=duration(plan.time))
    running = plan.batch.catalogue.query("in_batch")
    amount_headings = [heading(name, plan.batch.unit) for name in _AMOUNTS]
    totals = [running["lanes"].sum(), *(plan.totals[name] for name in _AMOUNTS)]
    page = _Page(
        title=_("Batch sheet: {title}", title=title) if title else _("Batch sheet"),
        objection=objection(batch.fit),
        # Nobody is to be told to run what cannot run.
        headline="" if batch.fit.faults else run_for,
        lines=reasons(plan),
        drawings=[_drawing(running, _trim_of(batch.draft))] if _can_be_drawn(running) else [],
        header=[heading("product"), heading("lanes"), *amount_headings],
        rows=_rows(plan, running),
        totals=(_("Total"), *map(number, totals)),
    )
    blanks = [_("Extruder"), _("Date"), _("Started"), _("Stopped"), _("Operator")]
    template = TEMPLATES.get_template("sheet.html")
    html = template.render(language=current_language(), title=page.title, page=page, blanks=blanks)
    return html.encode()


def _trim_of(draft: Draft[Batch]) -> float:
    try:
        extruder = extruder_of(draft)
    except InputError:
        return 0  # The objection names the figure that is wrong.
    return extruder.trim if extruder else 0


def _rows(plan: Plan, running: pd.DataFrame) -> list[Sequence[object]]:
    """Returns each running product's name, lanes and amounts, as far as they fit the page."""
    names = running["product"]
    if "code" in running:
        names = names.where(running["code"] == "", names + " (" + running["code"] + ")")
    table = plan.distribution.assign(lanes=running["lanes"].to_numpy())
    table = table[["lanes", *_AMOUNTS]].set_index(pd.Index(names))
    rows: list[Sequence[Any]] = list(table[:_ROWS_ON_A_PAGE].itertuples())
    rest = table[_ROWS_ON_A_PAGE:]
    if len(rest):
        rows.append((_("{count:,} more products", count=len(rest)), *rest.sum()))
    return [(name, *map(number, values)) for name, *values in rows]


def _can_be_drawn(running: pd.DataFrame) -> bool:
    has_widths = "width" in running and running["width"].gt(0).all()
    return bool(has_widths and running["lanes"].sum() <= _MOST_LANES_DRAWN)


def _drawing(running: pd.DataFrame, trim: float) -> tuple[str, str]:
    """Returns a line on the film and the web's width, and the web drawn to scale."""
    lanes = running.loc[running.index.repeat(running["lanes"])]
    film = listed(lanes["film"].unique().tolist()) if "film" in lanes else ""
    caption = _(
        "Film: {film}. Lanes and trim: {width} mm.",
        film=film or "–",
        width=number(lanes["width"].sum() + trim, decimals=1),
    )
    widths = zip(lanes["product"], lanes["width"], strict=True)
    return caption, web_drawing(widths, trim, widest=0, film=film)
