"""Schedule several extruders over several days."""

import streamlit as st

from mbptm.base.language import current_language
from mbptm.files.exports.template import plant_template
from mbptm.ui.frame import saving, toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import plant_work
from mbptm.ui.opening import importer
from mbptm.ui.parts import fields
from mbptm.ui.schedule import charts, closing, current, inputs, promising, results, runs
from mbptm.ui.schedule import job as search
from mbptm.ui.schedule.timeline import timeline
from mbptm.words import schedules
from mbptm.words.catalogue import _

buttons = start_page(_("Schedule the plant"))
work = plant_work()
with buttons:
    importer.open_button(work, _("plant-template") + ".xlsx", plant_template)
    inputs.start_button(work)
    saving.save_button(work)
    toolbar.undo_button(work)
importer.source_line(work)
job = search.current_job(work)

with st.container(border=True, key="answer"):
    plant, schedule = current.checked(work)
    if job.search:
        schedule = None
        search.show_progress(job, plant)
    else:
        if schedule:
            results.show_summary(schedule)
            current.show_changes(work, schedule)
        with st.container(horizontal=True, vertical_alignment="bottom", key="actions"):
            search.search_fields(work, job, plant, schedule)
            st.space("stretch")
            if schedule:
                promising.promise_button(work, schedule)
                closing.close_button(work, schedule)
                results.schedule_downloads(work, schedule)

titles = [
    _("Timeline"),
    _("Runs"),
    _("Orders"),
    _("Late orders"),
    _("Stock and outlets"),
    _("Plant data"),
]
overview, day, orders, late, levels, data = st.tabs(
    titles, key=f"view-{current_language()}", on_change="rerun"
)
# The grids are always drawn, so that they keep what was typed.
with data:
    tables, totals = st.container(key="inputs").columns([4.4, 1], border=True)
    with tables:
        inputs.plant_grids(work)
    with totals:
        fields.limit_fields(work)
        with st.container(horizontal=True):
            fields.unit_fields(work)

if not schedule:
    for tab in (overview, day, orders, late, levels):
        tab.caption(_("This shows once a schedule is found. The inputs are under Plant data."))
elif overview.open:
    with overview:
        timeline(schedule)
        with st.expander(_("All runs")):
            results.schedule_table(schedule, schedules.runs(schedule))
elif day.open:
    with day, st.container(key="inputs-of-runs"):
        runs.day_of_runs(work, schedule)
elif orders.open:
    with orders:
        results.orders(schedule)
elif late.open:
    with late:
        results.what_is_late(schedule)
elif levels.open:
    with levels:
        charts.levels(schedule)
        with st.expander(_("Daily flows of each product")):
            results.schedule_table(schedule, schedule.flows)
