"""The batch time, the distribution as a table, and its downloads."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from mbptm.base.problems import InputError, Problem
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan, products_concerned, shortened
from mbptm.files.drafts.choosing import extruder_of
from mbptm.files.drafts.draft import Draft
from mbptm.files.exports import workbook
from mbptm.files.exports.csv import distribution_of, products_csv, table_csv
from mbptm.files.exports.printable import batch_sheet
from mbptm.files.notation.typed import typed_minutes
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import labelled_above, reason_lines, time_figure
from mbptm.ui.parts.downloads import csv_style_field, download
from mbptm.ui.parts.fields import choice_field, text_field
from mbptm.ui.parts.tables import ROWS_IN_VIEW, show_table
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label

_SPLITS = {"in-order": N_("Top rows go to stock first"), "proportional": N_("Share in proportion")}
_CONCERNS = {
    "product_space": N_("⛔ Out of room: stops the batch"),
    "combined_total": N_("Fills outlets and stock"),
    "outlet_total": N_("Fills the outlets"),
    "stock_total": N_("Fills the stock"),
}
"""The note beside a product that has a part in stopping the batch, by the kind of condition."""


def time_and_reason(work: Work[Batch], plan: Plan, run: Plan) -> None:
    """Shows the longest time with its reason, and the downloads of the run that was chosen."""
    with st.container(horizontal=True, vertical_alignment="center"):
        time = time_figure(plan)
        st.metric(time.name, time.value, delta_description=time.against)
        _downloads(work, run)
    for title, lines in reason_lines(plan).items():
        labelled_above(title, lines)


def chosen_run(draft: Draft[Batch], plan: Plan) -> tuple[Plan, Sequence[Problem]]:
    """Returns the shorter run that the planner typed, or else the longest and what is wrong."""
    if not draft.run.strip():
        return plan, ()
    try:
        return shortened(plan, typed_minutes("run", draft.run), draft.split), ()
    except InputError as error:
        return plan, error.problems


def run_fields(work: Work[Batch], plan: Plan) -> None:
    """Shows the fields that choose a shorter run and how the output is split."""
    text_field(
        work,
        "run",
        _("Shorter run (min)"),
        start=work.base.run,
        keep=lambda text: work.edit(run=text),
        placeholder=_("Longest: {minutes:,}", minutes=plan.time),
        width=170,
    )
    choice_field(
        work,
        "split",
        _("If the outlets cannot take it all"),
        _SPLITS,
        width=295,
        help=_("It changes who gets the outlets' room, never the batch time."),
    )


def distribution_table(plan: Plan) -> None:
    """Shows where each product's output goes, with the totals and a note on what stops it."""
    concerns = products_concerned(plan)
    notes = {kind: _(_CONCERNS[kind]) for kind in concerns.dropna().unique()}
    table = distribution_of(plan)
    if notes:
        table = table.assign(note=concerns.map(notes).astype("str"))
    total = pd.DataFrame([{"product": _("Σ Total"), **plan.totals}])
    if len(table) < ROWS_IN_VIEW:
        parts = [table, total]
    else:
        # Further down a table that scrolls, these rows would be out of sight.
        is_out_of_room = concerns == "product_space"
        parts = [total, table[is_out_of_room], table[~is_out_of_room]]
    units = dict.fromkeys(plan.totals, plan.batch.unit)
    show_table(pd.concat(parts, ignore_index=True), units)


def list_download(draft: Draft[Batch]) -> None:
    """Shows the button that downloads the product list as it was typed."""
    download(
        _("Download this list"),
        _("products") + ".csv",
        lambda: products_csv(draft, draft.decimal),
        type="tertiary",
    )


def _downloads(work: Work[Batch], plan: Plan) -> None:
    suffix = f"-{plan.time}min-{label(plan.batch.unit)}"
    with st.container(horizontal=True, width="content", gap="xsmall", vertical_alignment="center"):
        download(
            _("Download CSV"),
            _("distribution") + f"{suffix}.csv",
            lambda: table_csv(distribution_of(plan), work.draft.decimal),
            type="primary",
        )
        more = st.popover(_("More"), type="tertiary", key="more-downloads")
    with more:
        _workbook_download(work.draft, plan, suffix)
        _batch_sheet_download(work.draft, plan, suffix)
        csv_style_field(work)


def _workbook_download(draft: Draft[Batch], plan: Plan, suffix: str) -> None:
    is_too_long = len(plan.batch.products) > workbook.MOST_SHEET_ROWS
    if is_too_long:
        hint = _("Too many products for Excel.")
    else:
        hint = _("Opening it here restores the batch.")
    download(
        _("Workbook"),
        _("plan") + f"{suffix}.xlsx",
        lambda: workbook.plan_workbook(plan, draft.title),
        disabled=is_too_long,
        help=hint,
    )


def _batch_sheet_download(draft: Draft[Batch], plan: Plan, suffix: str) -> None:
    def sheet() -> bytes:
        extruder = extruder_of(draft)
        return batch_sheet(plan, draft.title, extruder.trim if extruder else 0)

    download(
        _("Batch sheet"),
        _("batch-sheet") + f"{suffix}.html",
        sheet,
        help=_("One page for the operator. Open it and print it."),
    )
