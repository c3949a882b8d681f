"""Plan one batch."""

import streamlit as st

from mbptm.batch.data import PRODUCTS
from mbptm.files.drafts.choosing import has_widths
from mbptm.files.drafts.samples import sample, sample_titles, starts
from mbptm.files.exports.csv import products_csv
from mbptm.ui.frame import saving, toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work
from mbptm.ui.grid.editor import grid
from mbptm.ui.opening import importer
from mbptm.ui.parts import answer, charts, fields, suggestions
from mbptm.ui.parts.tables import show_problems
from mbptm.ui.plan import results, suggest
from mbptm.words.amounts import duration
from mbptm.words.catalogue import _

COLUMNS_IN_FRONT = ("in_batch", "code", "product", "film", "width", "rate", "lanes")

buttons = start_page(_("Plan a batch"))
work = batch_work()
with buttons:
    importer.open_button(
        work,
        template_name=_("template") + ".csv",
        template=lambda: products_csv(sample(sample_titles()[0]), work.draft.decimal),
    )
    toolbar.samples_button(work, starts())
    saving.save_button(work)
    toolbar.undo_button(work)
importer.source_line(work)

inputs_width = 1.9 if has_widths(work.draft) else 1.7
result, inputs = st.columns([1, inputs_width], border=True)
with result, st.container(key="answer", gap="xsmall"):
    plan = answer.plan_or_problems(work.draft)
    if plan:
        run, run_problems = results.chosen_run(work.draft, plan)
        results.time_and_reason(work, plan, run)
    if has_widths(work.draft):
        suggest.check_ticked(work)
    if plan:
        st.subheader(_("Where the output of {time} goes", time=duration(run.time)), anchor=False)
        charts.distribution_chart(run)
        suggestions.best_suggestion(work, plan)

with inputs, st.container(key="inputs"):
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        fields.limit_fields(work)
        fields.unit_fields(work, width=105)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(_("Products"), anchor=False, width="content")
        results.list_download(work.draft)
        if has_widths(work.draft):
            st.space("stretch")
            suggest.suggest_button(work)
    grid(work, PRODUCTS.name, first=COLUMNS_IN_FRONT)

if plan:
    with st.container(border=True, key="figures"):
        answer.show_figures(answer.output_figures(plan))
        suggestions.last_applied(plan, expanded=False)
    with st.container(border=True, key="distribution"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.subheader(_("Distribution after {time}", time=duration(run.time)), anchor=False)
            results.run_fields(work, plan)
        if run_problems:
            show_problems(_("That run cannot be used, so the longest is shown."), run_problems)
        results.distribution_table(run)
    with st.container(border=True):
        st.subheader(_("How long each limit alone allows"), anchor=False)
        charts.conditions_chart(plan)
