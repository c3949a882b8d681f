"""A schedule's figures, orders and downloads."""

import pandas as pd
import streamlit as st

from mbptm.files.exports.run_sheets import run_sheets
from mbptm.files.exports.schedule import coded, schedule_csv, schedule_workbook, units_of
from mbptm.files.notation.vocabulary import plain
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled, show_figures
from mbptm.ui.parts.downloads import csv_style_field, download
from mbptm.ui.parts.tables import show_table
from mbptm.words import goods, schedules
from mbptm.words.catalogue import _
from mbptm.words.labels import label
from mbptm.words.orders import calls_to_make, order_list


def show_summary(schedule: Schedule) -> None:
    show_figures(schedules.figures(schedule), width=150)
    labelled(badge("blue", _("How good"), "verified"), [schedules.proof(schedule)])
    if excess := schedules.excess(schedule):
        labelled(badge("orange", _("Not ordered"), "inventory_2"), [excess])
    if below := goods.below_minimum(schedule):
        labelled(badge("orange", _("Low stock"), "trending_down"), [below])
    if overfilled := goods.overfilled_by_arrivals(schedule):
        labelled(badge("orange", _("Too full"), "warehouse"), [overfilled])


def schedule_table(schedule: Schedule, table: pd.DataFrame) -> None:
    show_table(coded(schedule, table), units_of(table, schedule.plant))


def orders(schedule: Schedule) -> None:
    table = coded(schedule, order_list(schedule))
    wanted = st.text_input(_("Search the orders"), icon=":material/search:", live=True, width=400)
    cells: list[list[str]] = table.select_dtypes("str").fillna("").to_numpy().tolist()
    lines = [plain(" ".join(row)) for row in cells]
    schedule_table(
        schedule, table.loc[[all(word in line for word in plain(wanted).split()) for line in lines]]
    )


def what_is_late(schedule: Schedule) -> None:
    late, hopeless = (
        table if table["remedy"].ne("").any() else table.drop(columns="remedy")
        for table in calls_to_make(schedule)
    )
    if late.empty and hopeless.empty:
        st.success(_("Every order is on time."), icon=":material/check_circle:")
    if len(late):
        st.subheader(_("Customers to call ({count:,})", count=len(late)), anchor=False)
        schedule_table(schedule, late)
        st.caption(
            _(
                "The cause is what stops this schedule from making more by the order's day. "
                "Each remedy was tried on its own, and makes no other order later."
            )
        )
    if len(hopeless):
        title = _("Late in any schedule ({count:,})", count=len(hopeless))
        st.subheader(title, anchor=False)
        schedule_table(schedule, hopeless)


def schedule_downloads(work: Work[Plant], schedule: Schedule) -> None:
    draft, flows = work.draft, _("daily-flows") + f"-{label(schedule.plant.unit)}.csv"
    with st.popover(_("Export"), icon=":material/download:"):
        download(_("Run sheets to print"), _("run-sheets") + ".html", lambda: run_sheets(schedule))
        download(
            _("Workbook"), _("schedule") + ".xlsx", lambda: schedule_workbook(schedule, draft.title)
        )
        download(
            _("Orders as CSV"),
            _("order-list") + ".csv",
            lambda: schedule_csv(coded(schedule, order_list(schedule)), draft.decimal),
        )
        download(
            _("Runs as CSV"),
            _("runs") + ".csv",
            lambda: schedule_csv(schedules.runs(schedule), draft.decimal),
        )
        download(
            _("Daily flows as CSV"),
            flows,
            lambda: schedule_csv(coded(schedule, schedule.flows), draft.decimal),
        )
        csv_style_field(work)
