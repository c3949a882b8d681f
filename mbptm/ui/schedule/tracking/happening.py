"""The dialog for a stop, and for planning from a time of day."""

from datetime import date, datetime, timedelta
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.files.notation.times import typed_time
from mbptm.planning.plant.reporting import floor_facts, jobs_of, output_of
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.tracking.advancing import advance, is_at_work, passed_to
from mbptm.schedule.tracking.notices import odd_figure_notices
from mbptm.schedule.tracking.reports import Reports
from mbptm.schedule.tracking.stops import down_since, stops_at
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.schedule.tracking.amounts import Amounts, job_fields, output_fields
from mbptm.ui.schedule.tracking.recording import is_behind, record, with_reports
from mbptm.words.amounts import clock, date_pattern, day, day_and_time
from mbptm.words.catalogue import N_, _
from mbptm.words.record import stop_text

_ROWS_WITHOUT_SCROLLING = 5
_LIST_HEIGHT = 260
_DAY = timedelta(days=1)


def happened_button(work: Work[Plant]) -> None:
    """Shows the button with which a breakdown is entered, or the schedule is moved on to now."""
    if st.button(_("Something happened"), icon=":material/report:"):
        open_form(work, None)


def open_form(work: Work[Plant], extruder: str | None) -> None:
    """Opens the dialog, with this extruder as the one that is down."""
    _form(work, with_reports(work), extruder)


def show_now(plant: Plant) -> None:
    """Says from what time the plant is planned, if that is within a day, and what is down."""
    ledger = ledger_of(memory_of(plant).record)
    start = ledger.now.time or plant.tables["calendar"]["date"].min()
    if ledger.last_day_end and ledger.last_day_end.last_shift_end:
        start = max(start, ledger.last_day_end.last_shift_end)
    lines = [stop_text(stop) for stop in ledger.stops if stop.until > start]
    if ledger.now.time:
        lines.insert(0, _("The schedule starts {time}.", time=day_and_time(ledger.now.time)))
    if lines:
        labelled(badge("violet", _("Now"), "schedule"), lines)


def from_now_field(schedule: Schedule) -> datetime | None:
    """Shows a switch while the first day's work is going on. Returns the time if it is on."""
    now = datetime.now()
    if not is_at_work(schedule, now):
        return None
    is_running = not ledger_of(memory_of(schedule.plant).record).now.is_start
    is_on = st.toggle(
        _("From now, {time}", time=clock(now)),
        value=is_running,
        key=f"from-now-{is_running}",
        help=_("What was planned until now is taken as done, and stays as it is."),
    )
    return now if is_on else None


def move_on(work: Work[Plant], now: datetime) -> None:
    """Moves the draft's schedule on to a time. Raises `InputError` if that cannot be done."""
    with_reports(work)
    record(work, partial(advance, now=now), _("Moved on to {time}.", time=day_and_time(now)))
    # No dialog has shown the floor's figures, so odd ones become notices.
    plant = work.draft.model
    if doubts := list(map(str, odd_figure_notices(plant, floor_facts(plant)))):
        work.label(note="\n".join([work.draft.note, *doubts]))
        st.toast(_("Some figures from the floor are odd. See the notices."), duration="long")


@dialog(N_("Something happened"), width="medium")
def _form(work: Work[Plant], schedule: Schedule, is_down: str | None) -> None:
    first_day = numbers_of(schedule).scaled.days[0].date()
    if is_behind(work, first_day):
        return
    amounts = Amounts(work.draft, "happening")
    extruders = numbers_of(schedule).scaled.extruders.tolist()
    extruder = st.selectbox(
        _("Which extruder is down?"),
        extruders,
        index=extruders.index(is_down) if is_down in extruders else None,
        placeholder=_("None. Only plan from this time."),
    )
    with st.grid(4, min_column_width=130):
        since = _since_fields(schedule, first_day)
        until = _until_fields(is_asked=bool(extruder))
    reason = (
        st.text_input(_("Reason"), placeholder=_("Optional"), autocomplete="off")
        if extruder
        else ""
    )
    on_day, typed_since = since
    if not typed_since.strip():
        st.caption(_("Enter the time, and the runs up to then will show."))
        return
    with reported(_("Nothing was changed.")):
        now = typed_time(_("From"), typed_since, on_day)
        is_in_the_night = is_at_work(schedule, now + _DAY) and not is_at_work(schedule, now)
        if on_day == first_day and is_in_the_night:
            now += _DAY
        plant = passed_to(schedule, pd.Timestamp(now)).plant
        _show_output(amounts, plant, first_day, extruder)
        down = _down(schedule, plant, extruder, now, *until)
        made, scrap = amounts.of("production"), amounts.of("scrap")
        worked = amounts.of("worked")
        with st.container():
            facts = Reports(plant, first_day).facts(made, scrap, worked=worked)
            is_ready = amounts.are_right(plant, facts)
        is_sent = pressed(_("Record it"), work.draft, type="primary")
        if is_sent and down is None:
            st.error(_("Say until about when it is down."), icon=":material/error:")
        elif is_sent and is_ready:
            step = partial(
                advance,
                now=now,
                down=down,
                reason=reason.strip(),
                made=made,
                scrap=scrap,
                worked=worked,
            )
            record(work, step, _("Moved on to {time}.", time=day_and_time(now)))
            st.rerun()


def _since_fields(schedule: Schedule, first_day: date) -> tuple[date, str]:
    """Shows the fields for the time. They start at the clock's, if the plant is at work then."""
    now = datetime.now()
    is_now = is_at_work(schedule, now)
    reached = ledger_of(memory_of(schedule.plant).record).now.time
    start = now if is_now else reached
    on_day = st.date_input(
        _("Day"), start or first_day, format=date_pattern().upper(), key="since-day"
    )
    typed = st.text_input(
        _("From"),
        clock(now) if is_now else "",
        placeholder="14:20",
        autocomplete="off",
        key="since",
    )
    return on_day, typed


def _until_fields(*, is_asked: bool) -> tuple[date | None, str]:
    typed = st.text_input(
        _("Until about"), placeholder="03:00", autocomplete="off", disabled=not is_asked
    )
    on_day = st.date_input(
        _("On a later day"), None, format=date_pattern().upper(), disabled=not is_asked
    )
    return on_day, typed


def _down(
    schedule: Schedule,
    passed: Plant,
    extruder: str | None,
    now: datetime,
    on_day: date | None,
    typed: str,
) -> dict[str, datetime] | None:
    """Says what will be recorded, and returns the `down` of `advance` unless a time is lacking.

    `passed` is the plant at that time, with the stops that the floor has reported.
    """
    if not extruder:
        st.text(_("The schedule starts {time}.", time=day_and_time(now)))
        return {}
    is_down = extruder in stops_at(ledger_of(memory_of(schedule.plant).record), now)
    if not typed.strip():
        if not is_down:
            return None
        st.text(_("{extruder} runs again from {time}.", extruder=extruder, time=day_and_time(now)))
        return {extruder: now}
    until = typed_time(_("Until about"), typed, on_day or now.date())
    if until < now and not on_day:
        until += _DAY
    since = down_since(ledger_of(memory_of(passed).record), extruder, now)
    st.text(
        _(
            "{extruder} is down from {since} until {until}.",
            extruder=extruder,
            since=day_and_time(since),
            until=day_and_time(until),
        )
    )
    return {extruder: until}


def _show_output(amounts: Amounts, plant: Plant, first_day: date, extruder: str | None) -> None:
    """Shows what the runs are taken to have made as time passed, the chosen extruder's first."""
    today = ledger_of(memory_of(plant).record).now.day
    outputs = sorted(output_of(plant, today), key=lambda output: output.extruder != extruder)
    with st.container():
        if today > first_day:
            warning = _(
                "The days before this one, from {day} on, would be closed as planned. To correct "
                "their figures, close them first.",
                day=day(first_day),
            )
            st.warning(warning, icon=":material/warning:")
    jobs = jobs_of(plant, today)
    rows = len(outputs) + sum(map(bool, jobs.values()))
    height: Any = _LIST_HEIGHT if rows > _ROWS_WITHOUT_SCROLLING else "content"
    with st.container(border=True, height=height, gap="xsmall", key="made-so-far"):
        output_fields(amounts, outputs, plant.unit)
        job_fields(amounts, jobs, plant.unit)
