"""A schedule's figures, orders and downloads."""

import pandas as pd
import streamlit as st

from mbptm.files.exports.run_sheets import run_sheets
from mbptm.files.exports.schedule import (
    schedule_csv,
    schedule_workbook,
    units_of,
    with_product_codes,
)
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.downloads import csv_style_field, download
from mbptm.ui.parts.fields import has_words
from mbptm.ui.parts.tables import show_table
from mbptm.words import schedules
from mbptm.words.amounts import day
from mbptm.words.catalogue import _
from mbptm.words.centres import job_list
from mbptm.words.labels import label
from mbptm.words.orders import calls_to_make, order_list


def warn_if_cut_short(schedule: Schedule) -> None:
    """Shows a warning if the schedule's figures come from a search that could not do its work."""
    if schedule.cut_short:
        st.warning(schedules.cut_short(schedule), icon=":material/timer_off:")


def schedule_table(schedule: Schedule, table: pd.DataFrame) -> None:
    """Shows a table about the schedule, with the products' codes and the plant's units."""
    show_table(with_product_codes(schedule, table), units_of(table, schedule.plant))


def orders(schedule: Schedule) -> None:
    """Shows a search field, and what becomes of each order that matches it."""
    table = with_product_codes(schedule, order_list(schedule))
    wanted = st.text_input(_("Search the orders"), icon=":material/search:", live=True, width=400)
    rows: list[list[str]] = table.select_dtypes("str").fillna("").to_numpy().tolist()
    is_matching = [has_words(wanted, " ".join(row)) for row in rows]
    schedule_table(schedule, table.loc[is_matching])


def what_is_late(schedule: Schedule) -> None:
    """Shows the orders that are late in this schedule, and those that are late in any."""
    late, hopeless = map(_without_empty_remedies, calls_to_make(schedule))
    if late.empty and hopeless.empty:
        st.success(_("Every order is on time."), icon=":material/check_circle:")
    if len(late) and schedule.cut_short:
        st.subheader(_("Not yet on time ({count:,})", count=len(late)), anchor=False)
        warn_if_cut_short(schedule)
        schedule_table(schedule, late.drop(columns=["cause", "remedy"], errors="ignore"))
    elif len(late):
        st.subheader(_("Customers to call ({count:,})", count=len(late)), anchor=False)
        schedule_table(schedule, late)
        st.caption(
            _(
                "The cause says why this schedule makes no more by the promised day. Where a "
                "remedy is shown, it works by itself and delays no other order."
            )
        )
    if len(hopeless):
        st.subheader(_("Late in any schedule ({count:,})", count=len(hopeless)), anchor=False)
        schedule_table(schedule, hopeless)


def _without_empty_remedies(table: pd.DataFrame) -> pd.DataFrame:
    has_remedy = table["remedy"].ne("").any()
    return table if has_remedy else table.drop(columns="remedy")


def schedule_downloads(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the Export box, with the run sheets, the workbook and the CSV files."""
    draft = work.draft
    with st.popover(_("Export"), icon=":material/download:"):
        days = _days_to_print(schedule)
        download(
            _("Run sheets to print"),
            _("run-sheets") + ".html",
            lambda: run_sheets(schedule, days),
        )
        st.caption(_("The other files have all days."))
        download(
            _("Workbook"),
            _("schedule") + ".xlsx",
            lambda: schedule_workbook(schedule, draft.title),
        )
        download(
            _("Orders as CSV"),
            _("order-list") + ".csv",
            lambda: schedule_csv(with_product_codes(schedule, order_list(schedule)), draft.decimal),
        )
        download(
            _("Runs as CSV"),
            _("runs") + ".csv",
            lambda: schedule_csv(schedules.runs(schedule), draft.decimal),
        )
        download(
            _("Daily flows as CSV"),
            _("daily-flows") + f"-{label(schedule.plant.unit)}.csv",
            lambda: schedule_csv(with_product_codes(schedule, schedule.flows), draft.decimal),
        )
        if not schedule.finishing.empty:
            download(
                _("Jobs as CSV"),
                _("jobs") + ".csv",
                lambda: schedule_csv(
                    with_product_codes(schedule, job_list(schedule)), draft.decimal
                ),
            )
        csv_style_field(work)


def _days_to_print(schedule: Schedule) -> list[pd.Timestamp]:
    """Shows the choice of a first and a last day: at first, today and the next working day."""
    days: list[pd.Timestamp] = numbers_of(schedule).scaled.days.tolist()
    today = pd.Timestamp.today().normalize()
    start = next((place for place, date in enumerate(days) if date >= today), 0)
    with st.container(horizontal=True, width=300):
        first = st.selectbox(_("Run sheets from"), days, start, day)
        later = [date for date in days if date >= first]
        last = st.selectbox(_("Up to"), later, min(1, len(later) - 1), day)
    return [date for date in later if date <= last]
