"""What the morning's files have changed, and the questions that they leave."""

import math
from collections.abc import Sequence
from typing import Any

import streamlit as st

from mbptm.base.checks import int_if_whole
from mbptm.base.problems import InputError, Problem
from mbptm.planning.draft import typed_amount
from mbptm.planning.plant.scheduled import with_plant
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.amounts import NOTHING, exact
from mbptm.schedule.record.entries import Entry
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.record.questions import DidItLeave, Question
from mbptm.schedule.tracking.correcting import with_facts
from mbptm.ui.frame.saving import reported, save_new_entries
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_table
from mbptm.words.catalogue import _, ngettext
from mbptm.words.labels import label
from mbptm.words.record import morning_changes, morning_summary, question_text

_QUESTIONS_WITHOUT_SCROLLING = 4
_LIST_HEIGHT = 295


def show_morning(work: Work[Plant], plant: Plant) -> None:
    """Shows a line about the files that have come since the day began, and their questions."""
    ledger = ledger_of(memory_of(plant).record)
    if summary := morning_summary(ledger, plant.unit):
        with labelled(badge("blue", _("The files"), "upload_file"), [summary]):
            changes = morning_changes(ledger, plant.unit)
            if len(changes) and st.button(
                _("Show"), key="morning", type="tertiary", icon=":material/list:"
            ):
                st.dialog(_("What the files changed"), width="large")(show_table)(changes)
    rows = _rows(ledger)
    if rows:
        _questions(work, rows, ledger)


def _rows(ledger: Ledger) -> list[tuple[Question, bool]]:
    """Returns each question about the export that this tab has shown, and whether it is open.

    One that is answered keeps its place, or the next would move under the mouse.
    """
    export = ledger.export and ledger.export.listed.id
    shown: dict[str, Question] = answer_to("questions", export) or {}
    still_open = {_name(question): question for question in ledger.questions}
    remember("questions", export, shown | still_open)
    rows = [(question, name in still_open) for name, question in (shown | still_open).items()]
    return rows if still_open else []


def _name(question: Question) -> str:
    reason = question.reason if isinstance(question, DidItLeave) else ""
    return f"answer-{hash((question.line, question.at, reason))}"


def _questions(work: Work[Plant], rows: list[tuple[Question, bool]], ledger: Ledger) -> None:
    questions = ledger.questions
    request = ngettext(
        "{count} question. Until you answer, the highlighted proposal is taken.",
        "{count:,} questions. Until you answer, the highlighted proposals are taken.",
        len(questions),
    )
    with labelled(badge("orange", _("In doubt"), "help"), [request]):
        if len(rows) > 1 and pressed(_("Accept all proposals"), questions):
            _answer(work, [question.proposal() for question in questions])
    height: Any = _LIST_HEIGHT if len(rows) > _QUESTIONS_WITHOUT_SCROLLING else "content"
    with st.container(border=True, height=height, key="questions"):
        for question, is_open in rows:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(question_text(question, ledger, work.draft.unit), width="stretch")
                if is_open:
                    _answer_buttons(work, question, ledger)
                else:
                    st.badge(_("Settled"), color="green", icon=":material/check:")


def _answer_buttons(work: Work[Plant], question: Question, ledger: Ledger) -> None:
    name = _name(question)
    if isinstance(question, DidItLeave):
        not_left = _("It was cancelled") if question.reason == "gone" else _("It is still here")
        answers = [
            (_("It has left"), question.answer(question.amount), question.has_left),
            (not_left, question.answer(NOTHING), not question.has_left),
        ]
    else:
        answers = [
            (_("A new line"), question.answer(is_same_line=False), True),
            (_("The same line, moved"), question.answer(is_same_line=True), False),
        ]
    for title, fact, is_proposed in answers:
        look = "primary" if is_proposed else "secondary"
        if pressed(title, question, name=f"{name}-{title}", type=look):
            _answer(work, [fact])
    if isinstance(question, DidItLeave):
        with st.popover(_("Part of it"), type="tertiary"):
            _part_form(work, question, ledger.name_of(question.line.product), name)


def _part_form(work: Work[Plant], question: DidItLeave, product: str, name: str) -> None:
    title = _("Shipped ({unit})", unit=label(work.draft.unit))
    text = st.text_input(title, key=f"{name}-part", autocomplete="off")
    if pressed(_("Apply"), question, name=f"{name}-apply", type="primary"):
        with reported(_("Nothing was changed.")):
            left = exact(typed_amount(work.draft, product, text, may_be_zero=True))
            # The question shows its amount rounded, which may be up.
            if left > math.ceil(question.amount):
                details = {"most": int_if_whole(float(question.amount))}
                raise InputError([Problem("more_than_in_doubt", value=text, details=details)])
            _answer(work, [question.answer(min(left, question.amount))])


def _answer(work: Work[Plant], facts: Sequence[Entry]) -> None:
    work.load(with_plant(work.draft, with_facts(work.draft.model, facts)))
    save_new_entries(work, _("Questions answered."))
    st.rerun()
