"""Plan one batch."""

import streamlit as st

from mbptm.batch.data import PRODUCTS
from mbptm.planning.batch.choosing import fit_of, has_widths
from mbptm.planning.batch.csv import products_csv
from mbptm.planning.samples import sample, sample_titles, starts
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

inputs_width = 2.1 if has_widths(work.draft) else 1.7
result, inputs = st.columns([1, inputs_width], border=True)
with result, st.container(key="answer", gap="xsmall"):
    batch = answer.plan_or_problems(work.draft)
    if batch:
        results.time_and_reason(work, batch)
        time = duration(batch.run.time)
        st.subheader(_("Where the output of {time} goes", time=time), anchor=False)
        charts.distribution_chart(batch.run)
        suggestions.best_suggestion(work, batch)
    else:
        results.show_fit(work, fit_of(work.draft))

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
    grid(work, PRODUCTS.name)

if batch:
    with st.container(border=True, key="figures"):
        answer.show_figures(answer.output_figures(batch.run))
        suggestions.last_applied(batch, expanded=False)
    with st.container(border=True, key="distribution"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.subheader(_("Distribution after {time}", time=time), anchor=False)
            results.run_fields(work, batch.longest)
        if batch.run_problems:
            headline = _("That run cannot be used, so the longest is shown.")
            show_problems(headline, batch.run_problems)
        results.distribution_table(batch.run)
    with st.container(border=True):
        st.subheader(_("How long each limit alone allows"), anchor=False)
        charts.conditions_chart(batch.longest)
