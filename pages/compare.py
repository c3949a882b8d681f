"""Compare two batches or two schedules: saved, as they are now, or as they were."""

import streamlit as st

from mbptm.ui.frame import saving
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work, plant_work
from mbptm.ui.saved import compare, compare_schedules
from mbptm.words.catalogue import _

start_page(_("Compare plans"))
work = batch_work()

batches = []
plants = []
with saving.reported(_("The saved plans cannot be shown.")):
    batches = shelf().every_version("batch")
    plants = shelf().every_version("plant")

if plants or plant_work().draft.schedule:
    kinds = {"batch": _("Two batches"), "plant": _("Two schedules")}
    kind = st.segmented_control(
        _("Compare"),
        list(kinds),
        default="batch",
        format_func=lambda name: kinds[name],
        required=True,
        label_visibility="collapsed",
        key="kind",
        bind="query-params",
    )
    if kind == "plant":
        compare_schedules.side_by_side(plant_work(), plants)
        st.stop()

compare.side_by_side(work, batches)
