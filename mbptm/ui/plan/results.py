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


def time_and_reason(work: Work[Batch], plan: Plan, run: Plan) -> None:
    """Shows the longest time with its reason, and the downloads of the run that was chosen."""
    with st.container(horizontal=True, vertical_alignment="center"):
        name, value, against = time_figure(plan)
        st.metric(name, value, delta_description=against)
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
        work.base.run,
        lambda text: work.edit(run=text),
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
    kinds = products_concerned(plan)
    marks = {kind: _(_CONCERNS[kind]) for kind in kinds.dropna().unique()}
    table = distribution_of(plan).assign(note=kinds.map(marks).astype("str"))
    total = pd.DataFrame([{"product": _("Σ Total"), **plan.totals}])
    if len(table) < ROWS_IN_VIEW:
        table = pd.concat([table, total], ignore_index=True)
    else:
        # Further down a table that scrolls, these rows would be out of sight.
        stops = kinds == "product_space"
        table = pd.concat([total, table[stops], table[~stops]], ignore_index=True)
    show_table(
        table if marks else table.drop(columns="note"), dict.fromkeys(plan.totals, plan.batch.unit)
    )


def _downloads(work: Work[Batch], plan: Plan) -> None:
    draft, name = work.draft, f"{plan.time}min-{label(plan.batch.unit)}"
    too_long = len(plan.batch.products) > workbook.MOST_ROWS
    with st.container(horizontal=True, width="content", gap="xsmall", vertical_alignment="center"):
        download(
            _("Download CSV"),
            _("distribution") + f"-{name}.csv",
            lambda: table_csv(distribution_of(plan), work.draft.decimal),
            type="primary",
        )
        more = st.popover(_("More"), type="tertiary", key="more-downloads")
    with more:
        download(
            _("Workbook"),
            _("plan") + f"-{name}.xlsx",
            lambda: workbook.plan_workbook(plan, draft.title),
            disabled=too_long,
            help=_("Too many products for Excel.")
            if too_long
            else _("Opening it here restores the batch."),
        )
        download(
            _("Batch sheet"),
            _("batch-sheet") + f"-{name}.html",
            lambda: batch_sheet(plan, draft.title, getattr(extruder_of(draft), "trim", 0)),
            help=_("One page for the operator. Open it and print it."),
        )
        csv_style_field(work)


def list_download(draft: Draft[Batch]) -> None:
    download(
        _("Download this list"),
        _("products") + ".csv",
        lambda: products_csv(draft, draft.decimal),
        type="tertiary",
    )
