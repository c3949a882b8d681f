"""The buttons and dialogs with which the floor reports. Each report is saved at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import uuid4

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.planning.draft import amount_meant
from mbptm.planning.floor import reporting
from mbptm.planning.floor.reporting import Output
from mbptm.schedule.publication.board import Board
from mbptm.schedule.publication.data import Item, Task
from mbptm.schedule.record.amounts import exact
from mbptm.schedule.record.entries import Halted, Report
from mbptm.ui.floor.frame import card
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.words.amounts import amount, clock
from mbptm.words.catalogue import N_, _
from mbptm.words.floor import item_name, report_text, task_hours, time_from
from mbptm.words.labels import label
from mbptm.words.record import STOP_REASONS, weight

_REPORTS_LISTED = 12
_RECEIPT = "last-saved"
_RECEIPT_TIME = timedelta(seconds=20)


class Desk:
    """Takes the reports of one station.

    Each dialog gets an id when it opens, which its reports carry. So a double tap saves them once.
    """

    def __init__(self, plan: int, board: Board) -> None:
        self.board = board
        self._plan = plan

    def show_receipt(self) -> None:
        """Says what has just been saved, for long enough to be read."""
        saved_at, lines = st.session_state.get(_RECEIPT, (datetime.min, []))
        if self.board.now - saved_at < _RECEIPT_TIME:
            with st.container(gap="xsmall", key="receipt"):
                st.success(_("Saved."), icon=":material/check_circle:")
                st.text("\n".join(lines))

    def output_button(self, task: Task, key: str, title: str = "", **look: Any) -> None:
        """Shows the button that asks for a task's good film and scrap."""
        # The key names the task, so that a tap never reaches one that has taken its place.
        key = f"report-{key}-{hash(task.work(task.items[0], task.day))}"
        if st.button(title or _("Report output"), key=key, width="stretch", **look):
            _output_form(self, task, uuid4().hex)

    def stop_button(self) -> None:
        """Shows the button that asks why the extruder has stopped."""
        if st.button(_("It has stopped"), icon=":material/report:", width="stretch"):
            _stop_form(self, uuid4().hex, clock(datetime.now()))

    def restart_button(self, stop: Halted) -> None:
        """Shows the button that asks since when the extruder runs again."""
        if st.button(_("It runs again"), type="primary", width="stretch"):
            _restart_form(self, stop, uuid4().hex, clock(datetime.now()))

    def list_reports(self) -> None:
        """Shows the latest reports, each with the button that takes it back."""
        latest = self.board.reports[::-1][:_REPORTS_LISTED]
        if not latest:
            return
        with st.expander(_("Reported here"), key="reports"):
            for report in latest:
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.text(self.in_words(report), width="stretch")
                    if st.button(_("Take back"), key=f"back-{report.id}"):
                        _slip_form(self, report)

    def in_words(self, report: Report) -> str:
        """Returns a report with its time."""
        text = report_text(report, self.board.publication.unit)
        return f"{time_from(report.time, self.board.now)} · {text}"

    def save(self, make: Callable[[Board], Sequence[Report]], receipt: str = "") -> None:
        """Saves the reports that `make` gives now, and closes the dialog, or else says why not."""
        st.session_state.pop(_RECEIPT, None)
        with reported(_("It was NOT saved.")):
            # A dialog may have been open for long, and another device may have reported since.
            station = self.board.station
            latest = floor().reports_at(self._plan, station)
            reports = make(Board(self.board.publication, station, latest, datetime.now()))
            if reports:
                floor().report(self._plan, reports)
                lines = [receipt] if receipt else [*map(self.in_words, reports)]
                st.session_state[_RECEIPT] = datetime.now(), lines
                st.rerun()


@dialog(N_("Report output"))
def _output_form(desk: Desk, task: Task, form: str) -> None:
    board = desk.board
    with st.container(key="floor-box"), st.form(form, border=False, enter_to_submit=False):
        st.caption(task_hours(task))
        with st.container(key="amounts"):
            typed = {item: _amount_fields(board, task, item, form) for item in task.items}
        doubts = st.container()
        is_sent = st.form_submit_button(_("Save"), type="primary", width="stretch")
        rests = {item: board.rest(task, item) for item in task.items}
        is_as_planned = any(rests.values()) and st.form_submit_button(
            _("Save the rest as planned"), width="stretch"
        )

    def reports(now: Board) -> list[Report]:
        unit = board.publication.unit
        outputs = {
            item: Output(*(_amount(text, item, unit) for text in typed[item])) for item in typed
        }
        for item, output in outputs.items():
            if is_as_planned and output.film is None:
                outputs[item] = output._replace(film=rests[item] or None)
        if not _are_confirmed(board, task, outputs, form):
            return []
        made = list(reporting.output_reports(now, task, outputs, form))
        if not made:
            st.error(_("Type an amount first."), icon=":material/error:")
        return made

    if is_sent or is_as_planned:
        with doubts:
            desk.save(reports)


def _amount_fields(board: Board, task: Task, item: Item, form: str) -> tuple[str, str]:
    unit = board.publication.unit
    so_far = _(
        "Reported so far: {reported} of {planned}. Enter only what is new.",
        reported=weight(board.film(task, item) or 0, unit),
        planned=amount(item.amount, unit),
    )
    card(item_name(item), so_far, [])
    titles = _("Good film ({unit})", unit=label(unit)), _("Scrap ({unit})", unit=label(unit))
    with st.container(horizontal=True, wrap=False):
        film, scrap = (
            st.text_input(title, key=f"{form}-{item.product}-{title}", autocomplete="off")
            for title in titles
        )
    return film, scrap


def _amount(text: str, item: Item, unit: str) -> Decimal | None:
    try:
        return exact(amount_meant(text, unit, None, may_be_zero=True)) if text.strip() else None
    except InputError as error:
        raise InputError(replace(problem, column=item.name) for problem in error.problems) from None


def _are_confirmed(board: Board, task: Task, outputs: dict[Item, Output], form: str) -> bool:
    """Says whether the figures are plausible, or have been sent again after a warning."""
    doubtful = list(reporting.doubtful(board, task, outputs))
    if not doubtful or st.session_state.get("warned") == (form, outputs):
        return True
    st.session_state["warned"] = form, outputs
    warning = _(
        "Not saved yet: that is far more than was planned by now. If it is right, save again."
    )
    st.warning(warning, icon=":material/warning:")
    st.text("\n".join(item.name for item in doubtful))
    return False


@dialog(N_("It has stopped"))
def _stop_form(desk: Desk, form: str, opened_at: str) -> None:
    with st.container(key="floor-box"), st.form(form, border=False, enter_to_submit=False):
        since = st.text_input(_("Since"), opened_at, autocomplete="off")
        st.write(_("Tap the reason to save it."))
        with st.grid(2, min_column_width=120):
            tapped = [why for why in STOP_REASONS if st.form_submit_button(_(why), width="stretch")]
        if tapped:
            desk.save(lambda now: [now.stop or reporting.stop_report(now, since, tapped[0], form)])


@dialog(N_("It runs again"))
def _restart_form(desk: Desk, stop: Halted, form: str, opened_at: str) -> None:
    with st.container(key="floor-box"), st.form(form, border=False):
        since = st.text_input(_("Since"), opened_at, autocomplete="off")
        if st.form_submit_button(_("Save"), type="primary", width="stretch"):
            desk.save(lambda now: [reporting.restart_report(now, stop, since, form)])


@dialog(N_("Take back"))
def _slip_form(desk: Desk, slip: Report) -> None:
    with st.container(key="floor-box"):
        card(desk.in_words(slip), _("Afterwards, report it again with the right figure."), [])
        if st.button(_("Yes, take it back"), type="primary", width="stretch"):
            receipt = _("Taken back: {report}", report=desk.in_words(slip))
            desk.save(lambda now: [reporting.taking_back(now, slip)], receipt)
