"""Publishes the schedule, and says whether it differs from what is published."""

from contextlib import suppress
from datetime import datetime

import streamlit as st

from mbptm.planning.floor.news import news_of
from mbptm.planning.floor.publication import fingerprint_of
from mbptm.planning.floor.publishing import is_of, publish, to_publish
from mbptm.planning.samples import without_sample_title
from mbptm.planning.saving import saved_draft
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.publication.changes import floor_changes
from mbptm.schedule.publication.data import Publication
from mbptm.schedule.report import Schedule
from mbptm.schedule.tracking.closing import day_to_close
from mbptm.store.database import StoreError
from mbptm.store.floor import Published
from mbptm.ui.frame.autosave import floor, shelf
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.results import warn_if_cut_short
from mbptm.ui.schedule.tracking.recording import is_behind
from mbptm.words.amounts import day, day_and_time
from mbptm.words.catalogue import N_, _
from mbptm.words.floor import change_table, floor_stop_text


def latest_published() -> Published | None:
    """Returns what the floor follows, or None if there is nothing or it cannot be read."""
    with suppress(StoreError):  # The page warns of the file already.
        return floor().published()
    return None


def is_published(schedule: Schedule, publication: Publication) -> bool:
    """Says whether the floor has this very schedule."""
    if not answer_to("fingerprint", schedule):
        remember("fingerprint", schedule, fingerprint_of(schedule))
    return bool(publication.fingerprint == answer_to("fingerprint", schedule))


def offer_the_published_plan(work: Work[Plant], published: Published | None) -> None:
    """Says so if the floor follows another plan than this tab's, and offers to open that."""
    if not published or is_of(published, work.draft):
        return
    sentence = _(
        'The floor follows another plan: "{title}", published {time}.',
        title=published.publication.title,
        time=day_and_time(published.publication.time),
    )
    with labelled(badge("orange", _("Not published"), "campaign"), [sentence]):
        is_wanted = pressed(_("Open that plan"), published.plan)
    if is_wanted:
        with reported(_("It cannot be opened.")):
            if latest := shelf().latest(published.plan):
                work.load(saved_draft(shelf(), latest))
            st.rerun()


def publish_button(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the button that says what would change for the floor, and then publishes."""
    if st.button(_("Publish"), icon=":material/campaign:"):
        _form(work, schedule)


@dialog(N_("Publish"), width="large")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    if is_behind(work, day_to_close(schedule)):
        return
    with reported(_("Nothing was published.")), work.turn:
        draft = without_sample_title(work.draft)
        published = floor().published()
        new = to_publish(draft, published, datetime.now())
        warn_if_cut_short(schedule)
        _warn_of_stops(work)
        if published and not is_of(published, draft):
            warning = _("This takes the place of another plan. Its reports stay with that plan:")
            st.warning(warning, icon=":material/warning:")
            st.text(published.publication.title)
        _show_changes(published and published.publication, new)
        question = work.draft, published and published.number
        if pressed(_("Publish it"), question, type="primary"):
            work.amend(publish(shelf(), draft, new))
            st.toast(_("Published. The Floor page shows it within half a minute."))
            st.rerun()


def _warn_of_stops(work: Work[Plant]) -> None:
    if stops := news_of(floor(), work.draft, datetime.now()).stops:
        st.warning(_("This schedule does not yet allow for a stop."), icon=":material/report:")
        st.text("\n".join(floor_stop_text(stop.halt, stop.until) for stop in stops))


def _show_changes(old: Publication | None, new: Publication) -> None:
    changes = floor_changes(old, new, new.time)
    days = "; ".join(map(day, new.near_days(new.time)))
    if not changes:
        st.write(_("No run or job changes for the floor today and tomorrow ({days})", days=days))
        return
    st.write(_("What changes for the floor today and tomorrow ({days})", days=days))
    table = change_table(changes, new.unit)
    show_table(table if old else table.drop(columns=["change", "before"]))
