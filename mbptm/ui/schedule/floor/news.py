"""The line that says what the floor has, and what has come in from it."""

from datetime import datetime
from typing import Any

import streamlit as st

from mbptm.planning.floor.news import News, news_of
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.publication.data import Publication
from mbptm.schedule.report import Schedule
from mbptm.schedule.tracking.floor import with_late_reports
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import hear_the_floor, reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.floor.publishing import is_published
from mbptm.ui.schedule.today import next_step, show_next_step
from mbptm.ui.schedule.tracking.happening import open_form
from mbptm.ui.schedule.tracking.recording import record
from mbptm.words.amounts import day_and_time
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.floor import floor_stop_text, report_table

_SECONDS_BETWEEN_LOOKS = 15
_ASKED = "asked-of-the-floor"
"""The session's key for the button that was pressed. The timer would close a dialog of its own."""


def floor_line(work: Work[Plant], schedule: Schedule, publication: Publication) -> None:
    """Shows new stops, the next step, and what the floor has. It keeps itself up to date."""
    with st.container(key="from-the-floor", gap="xsmall"):
        _line(work, schedule, publication)
    with reported(_("Nothing was changed.")):
        match st.session_state.pop(_ASKED, None):
            case "reports":
                _reports_dialog(news_of(floor(), work.draft, datetime.now()), work.draft.unit)
            case "late":
                hear_the_floor(work)
                record(work, _take_in, _("Late reports taken in."))
                st.rerun()
            case ("stop", extruder):
                open_form(work, extruder)


def _take_in(schedule: Schedule) -> Schedule:
    return with_late_reports(schedule).schedule()


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _line(work: Work[Plant], schedule: Schedule, publication: Publication) -> None:
    is_same = is_published(schedule, publication)
    time = day_and_time(publication.time)
    state = badge("green", _("Published {time}", time=time), "campaign")
    if not is_same:
        state = badge("orange", _("Differs from the floor's plan of {time}", time=time), "campaign")
    with st.container(gap="xsmall"), reported(_("The floor's reports cannot be read.")):
        news = news_of(floor(), work.draft, datetime.now())
        _show_stops(news)
        step = next_step(schedule, is_published=is_same)
        with show_next_step(_("Enter the stop, and plan again.") if news.stops else step):
            st.markdown(state, width="content")
            if news.reports:
                title = ngettext("{count} new report", "{count:,} new reports", len(news.reports))
                _ask(title, "reports", type="tertiary", icon=":material/list:")
            if news.has_late_reports:
                _ask(_("Take in the late reports"), "late", type="primary")


def _show_stops(news: News) -> None:
    """Shows each stop that the schedule does not allow for. An open one needs an estimate."""
    for halt, until, _ids in news.stops:
        if until == halt.time:
            sentence = _(
                "The floor has taken back a stop of {extruder}.", extruder=halt.station.name
            )
        else:
            sentence = floor_stop_text(halt, until)
        with labelled(badge("red", _("Down"), "report"), [sentence]):
            extruder = None if until else halt.station.name
            _ask(_("Enter it"), ("stop", extruder), key=f"stop-{halt.id}", type="primary")


def _ask(title: str, what: object, **options: Any) -> None:
    if st.button(title, **{"key": f"floor-{what}", "size": "small", **options}):
        st.session_state[_ASKED] = what
        st.rerun()


@dialog(N_("Reports from the floor"), width="large")
def _reports_dialog(news: News, unit: str) -> None:
    st.caption(_("They count once you close the day, or plan from now."))
    show_table(report_table(news.reports, unit))
