"""The batch time, the distribution as a table, and its downloads."""

import pandas as pd
import streamlit as st

from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan, products_concerned
from mbptm.files.exports import workbook
from mbptm.files.exports.csv import distribution_of
from mbptm.lanes.fit import Fit
from mbptm.planning.batch.choosing import with_extruders_rates
from mbptm.planning.batch.csv import distribution_csv, products_csv
from mbptm.planning.batch.planned import PlannedBatch
from mbptm.planning.batch.printable import batch_sheet
from mbptm.planning.batch.workbook import plan_workbook
from mbptm.planning.draft import Draft
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import (
    labelled_above,
    reason_lines,
    shorter_run_badge,
    show_objection,
    time_figure,
)
from mbptm.ui.parts.downloads import csv_style_field, download
from mbptm.ui.parts.fields import choice_field, text_field
from mbptm.ui.parts.tables import ROWS_IN_VIEW, show_table
from mbptm.words.amounts import duration
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import SPLITS, label, setting_title

_CONCERNS = {
    "product_space": N_("⛔ Out of room: stops the batch"),
    "combined_total": N_("Fills outlets and stock"),
    "outlet_total": N_("Fills the outlets"),
    "stock_total": N_("Fills the stock"),
}
"""The note beside a product that has a part in stopping the batch, by the kind of condition."""


def time_and_reason(work: Work[Batch], batch: PlannedBatch) -> None:
    """Shows the longest time with its reason, and the downloads of the run that was chosen."""
    with st.container(horizontal=True, vertical_alignment="center"):
        time = time_figure(batch.longest)
        st.metric(time.name, time.value, delta_description=time.against)
        _downloads(work, batch)
    show_fit(work, batch.fit)
    for title, lines in reason_lines(batch.longest).items():
        labelled_above(title, lines)
    if batch.is_shortened:
        reminder = _(
            "You chose {time}. The amounts and the downloads are for that.",
            time=duration(batch.run.time),
        )
        labelled_above(shorter_run_badge(), [reminder])
    elif batch.run_problems:
        warning = _("It cannot be used, so the amounts and the downloads are for the longest run.")
        labelled_above(shorter_run_badge(), [warning])


def show_fit(work: Work[Batch], fit: Fit) -> None:
    """Shows any objection to the ticked products, and offers the extruder's own rates."""
    draft = work.draft
    row = show_objection(fit, labelled_above)
    if row and fit.has_other_rates:
        with row:
            if pressed(_("Use its rates"), draft, type="tertiary"):
                work.load(with_extruders_rates(draft))
                st.rerun()


def run_fields(work: Work[Batch], plan: Plan) -> None:
    """Shows the fields that choose a shorter run and how the output is split."""
    text_field(
        work,
        "run",
        setting_title("run", plan.batch.unit),
        start=work.base.run,
        keep=lambda text: work.edit(run=text),
        placeholder=_("Longest: {minutes:,}", minutes=plan.time),
        width=170,
    )
    choice_field(
        work,
        "split",
        setting_title("split", plan.batch.unit),
        SPLITS,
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


def _downloads(work: Work[Batch], batch: PlannedBatch) -> None:
    suffix = f"-{batch.run.time}min-{label(batch.draft.unit)}"
    with st.container(horizontal=True, width="content", gap="xsmall", vertical_alignment="center"):
        download(
            _("Download CSV"),
            _("distribution") + f"{suffix}.csv",
            lambda: distribution_csv(batch, batch.draft.decimal),
            type="primary",
        )
        more = st.popover(_("More"), type="tertiary", key="more-downloads")
    with more:
        _workbook_download(batch, suffix)
        download(
            _("Batch sheet"),
            _("batch-sheet") + f"{suffix}.html",
            lambda: batch_sheet(batch),
            help=_("One page for the operator. Open it and print it."),
        )
        csv_style_field(work)


def _workbook_download(batch: PlannedBatch, suffix: str) -> None:
    is_too_long = len(batch.run.batch.products) > workbook.MOST_SHEET_ROWS
    if is_too_long:
        hint = _("Too many products for Excel.")
    else:
        hint = _("Opening it here restores the batch.")
    download(
        _("Workbook"),
        _("plan") + f"{suffix}.xlsx",
        lambda: plan_workbook(batch),
        disabled=is_too_long,
        help=hint,
    )
