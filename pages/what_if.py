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
    if not (plan := answer.solved(work.draft)):
        toolbar.link_to_plan()
        st.stop()
    answer.show_answer(plan)
    suggestions.last_applied(plan, expanded=True)

names = [_("Reach a time"), _("Best single changes"), _("Vary one value")]
reach, levers, vary = st.tabs(names, key=f"question-{current_language()}", on_change="rerun")
if reach.open:
    with reach:
        target.show_advice(work, plan, target.target_field(plan))
if levers.open:
    with levers:
        suggestions.lever_list(work, plan)
if vary.open:
    with vary:
        curve.show_curve(plan, *curve.pick_value(plan))
