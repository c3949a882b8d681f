"""Schedule several extruders over several days."""

import streamlit as st

from mbptm.base.settings import TOTALS
from mbptm.ui import (
    inputs,
    plant_charts,
    plant_importer,
    plant_inputs,
    plant_job,
    plant_results,
    review,
    saving,
    toolbar,
)
from mbptm.ui.navigation import start_page
from mbptm.ui.state import plant_work

buttons = start_page("Schedule the plant")
work = plant_work()
with buttons:
    plant_importer.open_button(work)
    plant_inputs.start_button(work)
    saving.save_button(work)
    toolbar.undo_button(work)
review.source_line(work, plant_importer.check_files)

with st.container(border=True, key="answer"):
    plant = plant_job.checked_plant(work.draft)
    job = plant_job.current_job(plant)
    if schedule := job.schedule:
        plant_results.show_summary(schedule, current=schedule.plant == plant)
    elif job.search:
        plant_job.show_progress(job, plant)
    if schedule or not job.search:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            plant_job.solve_button(job, plant)
            st.space("stretch")
            if schedule:
                plant_results.schedule_downloads(work, schedule, current=schedule.plant == plant)

timeline, late, levels, data = st.tabs(
    ["Timeline", "Late orders", "Stock and outlets", "Plant data"]
)
with data:
    tables, totals = st.columns([3.4, 1], border=True)
    with tables:
        plant_inputs.plant_grids(work)
    with totals:
        inputs.limit_fields(work, TOTALS)
        inputs.unit_fields(work)

if not schedule:
    for tab in (timeline, late, levels):
        tab.caption("This shows once a schedule is found. The inputs are under Plant data.")
    st.stop()
with timeline:
    plant_charts.timeline(schedule)
    plant_results.schedule_table(schedule, schedule.runs)
with late:
    plant_results.late_orders(schedule)
with levels:
    plant_charts.levels(schedule)
    with st.expander("Daily flows of each product"):
        plant_results.schedule_table(schedule, schedule.flows)
