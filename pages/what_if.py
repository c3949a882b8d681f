"""What to change in the batch being planned."""

import streamlit as st

from mbptm.base.language import current_language
from mbptm.ui.frame import saving, toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work
from mbptm.ui.parts import answer, suggestions
from mbptm.ui.what_if import curve, target
from mbptm.words.catalogue import _

buttons = start_page(_("What if"))
work = batch_work()
with buttons:
    saving.save_button(work)
    toolbar.undo_button(work)

with st.container(border=True, key="answer"):
    batch = answer.plan_or_problems(work.draft)
    if batch:
        answer.show_longest_run(batch)
        suggestions.last_applied(batch, expanded=True)
    if not batch or batch.fit.faults:
        toolbar.link_to_plan()
        st.stop()

plan = batch.longest
titles = [_("Reach a time"), _("Best single changes"), _("Vary one value")]
reach, levers, vary = st.tabs(titles, key=f"question-{current_language()}", on_change="rerun")
if reach.open:
    with reach:
        wanted_time = target.target_field(plan)
        target.show_advice(work, batch, wanted_time)
if levers.open:
    with levers:
        suggestions.lever_list(work, batch)
if vary.open:
    with vary:
        limit, product = curve.pick_value(plan)
        curve.show_curve(plan, limit, product)
