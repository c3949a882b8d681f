"""Plan one batch."""

import streamlit as st

from mbptm.batch.data import PRODUCTS
from mbptm.files.choosing import has_widths
from mbptm.files.exports.csv import products_csv
from mbptm.files.samples import sample, sample_titles, starts
from mbptm.ui.frame import saving, toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work
from mbptm.ui.grid.editor import grid
from mbptm.ui.parts import answer, charts, fields, importer, suggestions
from mbptm.ui.plan import results, suggest
from mbptm.words.amounts import duration
from mbptm.words.catalogue import _

buttons = start_page(_("Plan a batch"))
work = batch_work()
with buttons:
    importer.open_button(
        work,
        _("template") + ".csv",
        lambda: products_csv(sample(sample_titles()[0]), work.draft.decimal),
    )
    toolbar.samples_button(work, starts())
    saving.save_button(work)
    toolbar.undo_button(work)
importer.source_line(work)

with st.container(border=True, key="answer"):
    if plan := answer.solved(work.draft):
        answer.show_answer(plan)
    if has_widths(work.draft):
        suggest.check_ticked(work)
    if plan:
        suggestions.best_suggestion(work, plan)
        suggestions.last_applied(plan, expanded=False)

products, limits = st.container(key="inputs").columns(
    [4.4 if has_widths(work.draft) else 3.4, 1], border=True
)
with products:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(_("Products"), anchor=False, width="content")
        results.list_download(work.draft)
        if has_widths(work.draft):
            st.space("stretch")
            suggest.suggest_button(work)
    grid(
        work, PRODUCTS.name, first=("in_batch", "code", "product", "film", "width", "rate", "lanes")
    )
with limits:
    fields.limit_fields(work)
    fields.unit_fields(work)

if plan:
    output, conditions = st.columns(2, border=True)
    with st.container(border=True, key="distribution"):
        run = results.chosen_run(work, plan)
        results.distribution_table(run)
        results.plan_downloads(work, run)
    with output:
        st.subheader(_("Where the output of {time} goes", time=duration(run.time)), anchor=False)
        charts.distribution_chart(run)
    with conditions:
        st.subheader(_("How long each limit alone allows"), anchor=False)
        charts.conditions_chart(plan)
