"""Schedule several extruders over several days."""

import streamlit as st

from mbptm.base.language import current_language
from mbptm.planning.floor.publishing import is_of
from mbptm.planning.plant.template import plant_template
from mbptm.ui.frame import saving, toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import plant_work
from mbptm.ui.opening import importer, review
from mbptm.ui.parts import fields
from mbptm.ui.parts.answer import show_figures
from mbptm.ui.parts.tables import show_problems
from mbptm.ui.schedule import current, load, results, today
from mbptm.ui.schedule import job as search
from mbptm.ui.schedule.floor import news, publishing
from mbptm.ui.schedule.levels import level_charts
from mbptm.ui.schedule.plant_data import inputs, recipes
from mbptm.ui.schedule.revising import helping, promising, runs
from mbptm.ui.schedule.timeline.view import timeline
from mbptm.ui.schedule.tracking import closing, happening, history
from mbptm.words import schedules
from mbptm.words.catalogue import _

buttons = start_page(_("Schedule the plant"))
work = plant_work()
with buttons:
    name_and_notices = st.container(
        horizontal=True, vertical_alignment="center", wrap=False, width=340
    )
    importer.open_button(work, _("plant-template") + ".xlsx", plant_template)
    inputs.start_button(work)
    saving.save_button(work)
    toolbar.undo_button(work)
    review.show_if_asked(work)
current.take_in_waiting_files(work)
job = search.current_job(work)
published = publishing.latest_published()
view = f"view-{current_language()}"
is_unfitted = st.session_state.get(view) == _("Plant data") and current.fitting_can_wait(work)

with st.container(border=True, key="answer", gap="xsmall"):
    figures = st.container()
    saving.offer_the_newer_version(work, "page")
    publishing.offer_the_published_plan(work, published)
    plant, schedule = (work.draft.model, None) if is_unfitted else current.plant_and_schedule(work)
    if job.search:
        schedule = None
        search.show_progress(job, plant)
    elif is_unfitted:
        current.offer_fitting(work)
    else:
        if job.obstacle:
            show_problems(_("The search could not run."), [job.obstacle])
        if schedule:
            with figures:
                show_figures(schedules.figures(schedule, with_baseline=False), width=150)
            today.show_decisions(schedule)
            happening.show_now(schedule.plant)
            current.show_changes(work, schedule)
            if published and is_of(published, work.draft):
                news.floor_line(work, schedule, published.publication)
            else:
                today.show_next_step(today.example_note(work.draft) or today.next_step(schedule))
        with st.container(
            horizontal=True, vertical_alignment="center", key="actions", gap="xsmall"
        ):
            search.search_fields(work, job, plant, schedule)
            st.space("stretch")
            if schedule:
                promising.promise_button(work, schedule)
                happening.happened_button(work)
                closing.close_button(work)
                publishing.publish_button(work, schedule)
                results.schedule_downloads(work, schedule)
with name_and_notices:
    today.show_notices(work, plant, schedule)

titles = [
    _("Timeline"),
    _("Runs"),
    _("Orders"),
    _("Late orders"),
    _("Load"),
    _("Stock and outlets"),
    _("Plant data"),
]
timeline_tab, runs_tab, orders_tab, late_tab, load_tab, levels_tab, data_tab = st.tabs(
    titles, key=view, on_change="rerun"
)
# The grids are always drawn, so that they keep what was typed.
with data_tab:
    tables, totals = st.container(key="inputs").columns([4.4, 1], border=True)
    with tables:
        inputs.plant_grids(work)
    with totals:
        fields.limit_fields(work)
        with st.container(horizontal=True):
            fields.unit_fields(work)
        recipes.recipes_button(work)

if not schedule:
    why_empty = _("This shows once a schedule is found. The inputs are under Plant data.")
    for tab in (timeline_tab, runs_tab, orders_tab, late_tab, load_tab, levels_tab):
        tab.caption(_("The runs are being fitted to your edits.") if is_unfitted else why_empty)
elif timeline_tab.open:
    with timeline_tab:
        timeline(work, schedule)
        with st.expander(_("All runs")):
            results.schedule_table(schedule, schedules.runs(schedule))
elif runs_tab.open:
    with runs_tab, st.container(key="inputs-of-runs"):
        runs.day_of_runs(work, schedule)
elif orders_tab.open:
    with orders_tab:
        results.orders(schedule)
elif late_tab.open:
    with late_tab:
        results.what_is_late(schedule)
elif load_tab.open:
    with load_tab:
        with st.container(horizontal=True):
            by_week = load.period_field(schedule)
            helping.help_button(work, schedule)
        load.load_chart(schedule, by_week=by_week)
elif levels_tab.open:
    with levels_tab:
        if work.draft.memory.record:
            with st.container(border=True, key="history"):
                history.product_history(work, schedule.plant)
        level_charts(schedule)
        with st.expander(_("Daily flows of each product")):
            results.schedule_table(schedule, schedule.flows)
