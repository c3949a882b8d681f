"""A schedule's figures, tables and downloads."""

import pandas as pd
import streamlit as st

from mbptm.files.exports.schedule import (
    run_lines,
    run_sheets,
    schedule_csv,
    schedule_workbook,
    units_of,
)
from mbptm.files.exports.web import TEMPLATES
from mbptm.schedule.plant import Plant
from mbptm.schedule.result import Schedule
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled, show_figures
from mbptm.ui.parts.downloads import csv_style_field, download
from mbptm.ui.parts.tables import show_table
from mbptm.words import schedules
from mbptm.words.amounts import day
from mbptm.words.catalogue import _


def show_summary(schedule: Schedule, current: bool) -> None:
    show_figures(schedules.figures(schedule), width=190)
    if current:
        labelled(badge("blue", _("How good"), "verified"), [schedules.proof(schedule)])
    else:
        st.warning(
            _(
                "**Out of date.** These figures and the first four tabs are for the plant as it "
                "was before. Find the schedule again."
            ),
            icon=":material/history:",
        )


def schedule_table(schedule: Schedule, table: pd.DataFrame) -> None:
    show_table(table, units_of(table, schedule.plant))


def runs_of_a_day(schedule: Schedule) -> None:
    days = schedule.runs["date"].unique().tolist()
    chosen = st.selectbox(_("Day"), days, format_func=day, width=200)
    for extruder, runs in schedule.runs[schedule.runs["date"] == chosen].groupby(
        "extruder", sort=False
    ):
        lines = run_lines(schedule, runs)
        with st.container(border=True):
            st.html(TEMPLATES.get_template("runs.html").render(extruder=extruder, lines=lines))


def late_orders(schedule: Schedule) -> None:
    if schedule.late_orders.empty:
        st.success(_("Every order is served on its day."), icon=":material/check_circle:")
        return
    schedule_table(schedule, schedules.late_orders(schedule))
    st.caption(
        _(
            "The cause is what stops this schedule from making more by the order's day. "
            "Each remedy was tried on its own, and makes no other order later."
        )
    )


def schedule_downloads(work: Work[Plant], schedule: Schedule, current: bool) -> None:
    with st.popover(_("Export"), icon=":material/download:", disabled=not current):
        download(_("Run sheets to print"), "run-sheets.html", lambda: run_sheets(schedule))
        download(
            _("Workbook"), "schedule.xlsx", lambda: schedule_workbook(schedule, work.draft.title)
        )
        download(
            _("Runs as CSV"),
            "runs.csv",
            lambda: schedule_csv(schedules.runs(schedule), work.draft.decimal),
        )
        name = f"daily-flows-{schedule.plant.unit}.csv"
        download(
            _("Daily flows as CSV"), name, lambda: schedule_csv(schedule.flows, work.draft.decimal)
        )
        csv_style_field(work)
