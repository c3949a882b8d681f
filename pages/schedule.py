"""Schedule several extruders over several days."""

import streamlit as st

from mbptm.files.exports.schedule import plant_workbook
from mbptm.files.samples import sample_plant
from mbptm.ui.frame import saving, toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import plant_work
from mbptm.ui.parts import fields, importer
from mbptm.ui.schedule import charts, fillers, inputs, results
from mbptm.ui.schedule import job as search
from mbptm.words.catalogue import _
from mbptm.words.schedules import runs

buttons = start_page(_("Schedule the plant"))
work = plant_work()
with buttons:
    importer.open_button(work, "plant-template.xlsx", lambda: plant_workbook(sample_plant().model))
    inputs.start_button(work)
    saving.save_button(work)
    toolbar.undo_button(work)
importer.source_line(work)

with st.container(border=True, key="answer"):
    plant = search.checked_plant(work.draft)
    job = search.current_job(work.draft, plant)
    if schedule := job.schedule:
        results.show_summary(schedule, current=schedule.plant == plant)
    elif job.search:
        search.show_progress(job, plant)
    if schedule or not job.search:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if work.draft.tables["calendar"].empty:
                fillers.calendar_button(work, "answer")
            search.solve_button(job, plant)
            if plant:
                inputs.aim_fields(work, plant)
            st.space("stretch")
            if schedule:
                results.schedule_downloads(work, schedule, current=schedule.plant == plant)

timeline, lanes, late, levels, data = st.tabs(
    [_("Timeline"), _("Runs and lanes"), _("Late orders"), _("Stock and outlets"), _("Plant data")]
)
with data:
    tables, totals = st.container(key="inputs").columns([4.4, 1], border=True)
    with tables:
        inputs.plant_grids(work)
    with totals:
        fields.limit_fields(work)
        fields.unit_fields(work)

if not schedule:
    for tab in (timeline, lanes, late, levels):
        tab.caption(_("This shows once a schedule is found. The inputs are under Plant data."))
    st.stop()
with timeline:
    charts.timeline(schedule)
    results.schedule_table(schedule, runs(schedule))
with lanes:
    results.runs_of_a_day(schedule)
with late:
    results.late_orders(schedule)
with levels:
    charts.levels(schedule)
    with st.expander(_("Daily flows of each product")):
        results.schedule_table(schedule, schedule.flows)
