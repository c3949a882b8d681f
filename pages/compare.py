"""Compare two batches or two schedules: saved, as they are now, or as they were."""

import streamlit as st

from mbptm.ui.frame import saving
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work, plant_work
from mbptm.ui.parts import answer
from mbptm.ui.saved import compare, compare_schedules
from mbptm.words.catalogue import _
from mbptm.words.plans import figures, reasons

start_page(_("Compare plans"))
work, saved, plants, plans = batch_work(), [], [], []
with saving.reported(_("The saved plans cannot be shown.")):
    saved, plants = shelf().every_version("batch"), shelf().every_version("plant")
if plants or plant_work().draft.schedule:
    kinds = {"batch": _("Two batches"), "plant": _("Two schedules")}
    kind = st.segmented_control(
        _("Compare"),
        list(kinds),
        default="batch",
        format_func=kinds.__getitem__,
        required=True,
        label_visibility="collapsed",
    )
    if kind == "plant":
        compare_schedules.side_by_side(plant_work(), plants)
        st.stop()
offered = compare.choices(work, saved)

for column, letter, start in zip(st.columns(2, border=True), "AB", (1, 0), strict=True):
    with column, st.container(key=f"plan-{letter}"), saving.reported(_("It cannot be opened.")):
        title = _("Plan {letter}", letter=letter)
        if plan := answer.solved(compare.pick_draft(title, offered, start)):
            answer.show_figures(figures(plan)[:3])
            st.text("\n".join(reasons(plan)))
            plans.append(plan)

if len(plans) == 2:
    inputs, output = st.columns(2, border=True)
    with inputs:
        st.subheader(_("Inputs that differ"), anchor=False)
        compare.show_differences(plans[0].batch, plans[1].batch)
    with output:
        st.subheader(_("Where the output goes"), anchor=False)
        compare.chart_of_both(*plans)
