"""What the planner has to decide today and to do next, and the notices that can wait."""

from datetime import datetime

import streamlit as st

from mbptm.planning.draft import Draft
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.closing import day_to_close
from mbptm.schedule.tracking.files import todays
from mbptm.schedule.tracking.passing import end_of_day
from mbptm.ui.frame.work import Work
from mbptm.ui.internals import Container
from mbptm.ui.opening.importer import upload_buttons
from mbptm.ui.opening.upload import imports_of
from mbptm.ui.parts.answer import badge, labelled
from mbptm.words import goods, schedules
from mbptm.words.amounts import day
from mbptm.words.catalogue import _, ngettext
from mbptm.words.centres import full_centres


def show_decisions(schedule: Schedule) -> None:
    """Shows how many customers there are to call, and what holds their orders up."""
    if schedule.cut_short:
        labelled(badge("orange", _("Cut short"), "timer_off"), [schedules.cut_short(schedule)])
        return
    late = len(schedule.orders) - schedules.on_time(schedule)
    if not late:
        return
    sentences = [
        ngettext(
            "{count} order will be late. See Late orders, and Load for what would help.",
            "{count:,} orders will be late. See Late orders, and Load for what would help.",
            late,
        ),
        *full_centres(schedule)[:1],
    ]
    labelled(badge("orange", _("To decide"), "call"), [" ".join(sentences)])


def show_next_step(sentence: str) -> Container:
    """Shows what to do next, and returns its row, which has room for more."""
    return labelled(badge("blue", _("Next step"), "arrow_forward"), [sentence])


def example_note(draft: Draft[Plant]) -> str:
    """Returns the note that says that the plant is made up, as long as it is the example."""
    return draft.note if without_sample_title(draft).title != draft.title else ""


def next_step(schedule: Schedule, *, is_published: bool = False) -> str:
    """Returns the first step of the morning that has not been taken."""
    ledger = ledger_of(memory_of(schedule.plant).record)
    today = day(day_to_close(schedule))
    if ledger.unclosed_day or datetime.now() >= end_of_day(numbers_of(schedule).scaled, 0):
        return _("{day} is over. Close it to say what it made.", day=today)
    if ledger.questions:
        return _("Answer the questions above.")
    if is_published:
        return _("Nothing, until {day} is over and can be closed.", day=today)
    if schedules.was_searched(schedule):
        return _("Publish the schedule, or print its run sheets under Export.")
    if ledger.now.is_day_end and not todays(ledger, "orders"):
        return _("Open this morning's orders and stock, and then plan again.")
    return _("Plan again, since the plant has changed, or publish the schedule as it is.")


def show_notices(work: Work[Plant], plant: Plant | None, schedule: Schedule | None) -> None:
    """Shows the plan's name, and a count of its notices, which opens to their list."""
    notices = [*work.draft.note.splitlines(), *map(str, plant.notices if plant else ())]
    if schedule:
        notices += [
            *full_centres(schedule)[1:],
            schedules.excess(schedule),
            goods.below_minimum(schedule),
            goods.overfilled_by_arrivals(schedule),
        ]
    notices = list(filter(None, notices))
    st.text(work.draft.title, wrap=False, width="stretch", text_alignment="right")
    title = ngettext("{count} notice", "{count:,} notices", len(notices))
    # A new key closes the list, which would otherwise lie over the review.
    key = f"notices-{bool(imports_of(work).in_review)}"
    box = st.popover(title, type="tertiary", icon=":material/info:", key=key, disabled=not notices)
    with box.container(key="notices", width=640):
        for notice in notices:
            st.text(notice)
        upload_buttons(work)
