"""The dialog in which a day is closed."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from mbptm.planning.plant import reporting
from mbptm.planning.plant.reporting import Output, Shipment
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule
from mbptm.schedule.tracking.closing import before_closing, close_day, day_to_close
from mbptm.schedule.tracking.reports import Reports
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.schedule.tracking.amounts import Amounts, headings, job_fields, output_fields, row
from mbptm.ui.schedule.tracking.recording import is_behind, record, with_reports
from mbptm.words.amounts import day, duration, long_day
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.labels import label
from mbptm.words.record import line_name, stop_text, weight

_ROWS_WITHOUT_SCROLLING = 5
_LIST_HEIGHT = 345


class _Day(NamedTuple):
    """What closing a day is about to assume."""

    date: date
    plant: Plant
    """The plant with those assumptions in its record."""
    outputs: list[Output]
    jobs: dict[tuple[str, str], Decimal]
    shipments: list[Shipment]


def close_button(work: Work[Plant]) -> None:
    """Shows the button that asks what the first day really made, and moves on to the next."""
    if st.button(_("Close the day"), icon=":material/event_available:"):
        _form(work, with_reports(work))


@dialog(N_("Close the day"), width="large")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    if is_behind(work, day_to_close(schedule)):
        return
    with reported(_("Nothing was changed.")):
        _fields_and_button(work, schedule, _day_of(schedule))


def _day_of(schedule: Schedule) -> _Day:
    """Returns the day's assumptions. They are kept, since each typed figure reruns the dialog."""
    if not answer_to("day", schedule):
        today = day_to_close(schedule)
        plant = before_closing(schedule).plant
        outputs = reporting.output_of(plant, today)
        jobs = reporting.jobs_of(plant, today)
        shipments = reporting.shipments_of(plant, today)
        remember("day", schedule, _Day(today, plant, outputs, jobs, shipments))
    known: _Day = answer_to("day", schedule)
    return known


def _fields_and_button(work: Work[Plant], schedule: Schedule, today: _Day) -> None:
    st.write(
        _(
            "{day}. The grey figures are assumed, or from the floor. Type only what differed.",
            day=long_day(today.date),
        )
    )
    _show_stops(today)
    amounts = Amounts(work.draft, "closing")
    work_rows = len(today.outputs) + sum(map(bool, today.jobs.values()))
    rows = max(work_rows, sum(shipment.is_planned for shipment in today.shipments))
    height: Any = _LIST_HEIGHT if rows > _ROWS_WITHOUT_SCROLLING else "content"
    left, right = st.columns(2)
    with left:
        with st.container(border=True, height=height, gap="xsmall", key="closing-output"):
            output_fields(amounts, today.outputs, today.plant.unit)
            job_fields(amounts, today.jobs, today.plant.unit)
        _count_fields(amounts, today.plant)
    with right:
        _shipment_fields(amounts, today, height)
    with st.container():
        _warn_of_open_questions(schedule.plant, today.date)
        facts = Reports(today.plant, today.date).facts(
            amounts.of("production"),
            scrap=None,
            shipped=amounts.of("shipped"),
            worked=amounts.of("worked"),
        )
        is_ready = amounts.are_right(today.plant, facts)
    with st.container(horizontal=True, vertical_alignment="center"):
        is_sent = pressed(_("Close it"), work.draft, type="primary")
        add_day = st.checkbox(_added_day(today.plant), value=True)
    if is_sent and is_ready:
        step = partial(
            close_day,
            made=amounts.of("production"),
            scrap=amounts.of("scrap"),
            shipped=amounts.of("shipped"),
            counted=amounts.of("stock"),
            worked=amounts.of("worked"),
            add_day=add_day,
        )
        when = day(today.date)
        record(work, step, _("Closed {day}.", day=when), _("Before closing {day}.", day=when))
        st.rerun()


def _show_stops(today: _Day) -> None:
    """Shows the stops that the floor has reported, since nothing is assumed to be made in them."""
    stops = ledger_of(memory_of(today.plant).record).stops
    reported_stops = [stop for stop in stops if stop.source == "floor"]
    lines = [stop_text(stop) for stop in reported_stops if stop.until.date() >= today.date]
    if lines:
        labelled(badge("red", _("Down"), "report"), lines)


def _shipment_fields(amounts: Amounts, today: _Day, height: Any) -> None:
    """Shows a field for each line that is taken as shipped, given the output that is typed."""
    unit = today.plant.unit
    facts = Reports(today.plant, today.date).facts(
        amounts.of("production"), scrap=None, worked=amounts.of("worked")
    )
    assumed = reporting.taken_as_shipped(today.plant, facts)

    def fields(shipments: Sequence[Shipment]) -> None:
        for shipment in shipments:
            about = shipment.order, shipment.product, shipment.date
            with row(_in_words(shipment, unit)):
                amounts.field("shipped", about, shipment.product, assumed.get(about, Decimal(0)))

    due = [line for line in today.shipments if line.is_planned or assumed.get(line[:3])]
    with st.container(border=True, height=height, gap="xsmall", key="closing-shipped"):
        headings(_("Orders that left"), _("Shipped ({unit})", unit=label(unit)))
        fields(due)
        if not due:
            st.caption(_("No order was planned to leave."))
    chosen = st.multiselect(
        _("Other orders that left"),
        [line for line in today.shipments if not line.is_planned],
        format_func=lambda shipment: _in_words(shipment, unit),
        key=f"{amounts.key}-other-lines",
        placeholder=_("Add another order that left"),
        label_visibility="collapsed",
        persist_state="session",
    )
    with st.container(gap="xsmall"):
        fields([line for line in chosen if line not in due])


def _in_words(shipment: Shipment, unit: str) -> str:
    name = " · ".join(filter(None, [shipment.order, shipment.product]))
    still_open = _("{amount} open", amount=weight(shipment.open, unit))
    return f"{name} \n{line_name(shipment.date, shipment.customer)} · {still_open}"


def _count_fields(amounts: Amounts, plant: Plant) -> None:
    counted = st.multiselect(
        _("Products that were counted"),
        plant.tables["products"]["product"].tolist(),
        key=f"{amounts.key}-counted",
        placeholder=_("Add a product that was counted"),
        label_visibility="collapsed",
        persist_state="session",
    )
    with st.container(gap="xsmall"):
        if counted:
            title = _("Stock after the day's shipments")
            headings(title, _("Counted ({unit})", unit=label(plant.unit)))
        for product in counted:
            with row(product):
                amounts.field("stock", product, product)


def _warn_of_open_questions(plant: Plant, today: date) -> None:
    ledger = ledger_of(memory_of(plant).record)
    if ledger.questions and ledger.unclosed_day != today:
        warning = ngettext(
            "{count} question about this morning's files is open. Closing takes its proposal.",
            "{count:,} questions about this morning's files are open. Closing takes the proposals.",
            len(ledger.questions),
        )
        st.warning(warning, icon=":material/help:")


def _added_day(plant: Plant) -> str:
    """Returns the words for the day that would be added, with its longest hours."""
    week = memory_of(plant).week
    [new_day] = week.days_after(plant.tables["calendar"]["date"].max().date(), 1)
    minutes = week.calendar([new_day]).groupby("extruder")["minutes"].sum().tolist()
    hours = duration(max(minutes, default=0))
    return _("Add {day} to the calendar ({time})", day=day(new_day), time=hours)
