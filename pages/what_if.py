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
    plan = answer.plan_or_problems(work.draft)
    if not plan:
        toolbar.link_to_plan()
        st.stop()
    answer.show_answer(plan)
    suggestions.last_applied(plan, expanded=True)

titles = [_("Reach a time"), _("Best single changes"), _("Vary one value")]
reach, levers, vary = st.tabs(titles, key=f"question-{current_language()}", on_change="rerun")
if reach.open:
    with reach:
        wanted_time = target.target_field(plan)
        target.show_advice(work, plan, wanted_time)
if levers.open:
    with levers:
        suggestions.lever_list(work, plan)
if vary.open:
    with vary:
        limit, product = curve.pick_value(plan)
        curve.show_curve(plan, limit, product)
