"""How a week went, by the plant's record."""

from datetime import timedelta

import streamlit as st

from mbptm.files.exports.schedule import schedule_csv
from mbptm.schedule.actuals.week import WEEK, actuals, weeks_in
from mbptm.schedule.record.ledger import ledger_of
from mbptm.ui.actuals import charts, offers
from mbptm.ui.frame import saving
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import plant_work
from mbptm.ui.parts.answer import show_figures
from mbptm.ui.parts.downloads import download
from mbptm.ui.parts.tables import show_problems, show_table
from mbptm.ui.schedule.floor.publishing import latest_published, offer_the_published_plan
from mbptm.words.actuals import figures, whole_table
from mbptm.words.amounts import day, long_day
from mbptm.words.catalogue import _

buttons = start_page(_("How it went"))
work = plant_work()
draft = work.draft
st.text(draft.title)
saving.offer_the_newer_version(work, "page")
offer_the_published_plan(work, latest_published())
weeks = weeks_in(ledger_of(draft.memory.record))
if not weeks:
    st.info(_("This shows once a day has been closed on the Schedule page."))
    st.stop()
if draft.problems:
    show_problems(
        _("It cannot be scheduled until this is mended, under Plant data."), draft.problems
    )
    st.stop()

first = buttons.selectbox(
    _("Week"),
    weeks,
    format_func=lambda monday: _("From {day}", day=long_day(monday)),
    label_visibility="collapsed",
    width=340,
)
with saving.reported(_("The published plan cannot be shown.")):
    last = first + WEEK - timedelta(days=1)
    week = actuals(
        draft.model, first, floor().publications(draft.origin[0], last) if draft.origin else []
    )
    with buttons:
        download(
            _("Download CSV"),
            _("how-it-went") + f"-{first}.csv",
            lambda: schedule_csv(whole_table(week, draft.unit), draft.decimal),
        )
    with st.container(border=True, key="answer"):
        show_figures(figures(week, draft.unit), width=190)
        st.caption(
            _("Days that are over: {days}", days="; ".join(map(day, week.days)) or _("none"))
        )
        offers.offer_measured_figures(work)

    with st.grid(2, min_column_width=320):
        with st.container(border=True):
            charts.order_chart(week)
        with st.container(border=True):
            charts.output_chart(week, draft.unit)
        with st.container(border=True):
            charts.scrap_chart(week, draft.unit)
        with st.container(border=True):
            charts.stop_chart(week)
    late = week.orders[~week.orders["is_on_time"]].drop(columns=["is_on_time", "is_assumed"])
    if len(late):
        with st.expander(_("Late or short") + f" ({len(late)})"):
            show_table(late, dict.fromkeys(["amount", "shipped"], draft.unit))
