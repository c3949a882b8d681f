"""The dialog that asks whether a new order can be promised."""

import streamlit as st

from mbptm.planning.plant.scheduled import with_schedule
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.promising.enquiry import Offer, Promise, promise
from mbptm.schedule.revising.promising.order import NewOrder
from mbptm.schedule.revising.promising.steps import Step
from mbptm.schedule.search.running import BackgroundSearch, SearchError
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_problems, show_table
from mbptm.ui.schedule.current import note_changes
from mbptm.ui.schedule.results import warn_if_cut_short
from mbptm.ui.schedule.revising.order_form import order_fields, start_with_one_line
from mbptm.words import promises
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.changes import moved_orders

_MOST_SLIPPING_IN_VIEW = 5
_ASKED = object()
"""Stands for an answer that is wanted, so that a check which a redraw breaks off begins again."""


def promise_button(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the button that tries a new order in the schedule, and offers to add it."""
    if st.button(_("Can we promise this?"), icon=":material/handshake:"):
        start_with_one_line()
        remember("promise", None, None)
        _form(work, schedule)


@dialog(N_("Can we promise this?"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    warn_if_cut_short(schedule)
    typed = order_fields(schedule.plant)
    question = work.draft, typed
    if pressed(_("Check"), type="primary"):
        remember("promise", question, _ASKED)
    # One place for the steps and the answer, so that no old answer stands beside a new search.
    place = st.empty()
    if answer_to("promise", question) is _ASKED:
        with place.container(), reported(_("It cannot be checked.")):
            _ask(schedule, typed.checked(work.draft), question)
    remembered = answer_to("promise", question)
    if not remembered or remembered is _ASKED:
        return
    order, answer = remembered
    with place.container():
        _show_verdict(answer, order)
        taken = _offer_cards(answer, order, schedule, question)
    if taken:
        work.load(with_schedule(without_sample_title(work.draft), taken.schedule))
        note_changes(work, schedule)
        st.rerun()


def _ask(schedule: Schedule, order: NewOrder, question: object) -> None:
    """Works out the answer and remembers it. Meanwhile it shows how far each step is."""
    bar = st.progress(0.0, _("Trying it in the schedule."))

    def show_step(step: Step, search: BackgroundSearch) -> None:
        bar.progress(search.used, promises.step_under_way(step, search))

    try:
        remember("promise", question, (order, promise(schedule, order, show_step)))
    except SearchError as error:
        show_problems(_("The search could not run."), [error.problem])
    finally:
        bar.empty()


def _show_verdict(answer: Promise, order: NewOrder) -> None:
    verdict = promises.verdict(answer, order)
    if answer.meets(order.wanted):
        st.success(verdict, icon=":material/check_circle:")
    elif answer.proof:
        st.error(verdict, icon=":material/cancel:")
        st.text(promises.why_not(answer))
    else:
        st.warning(verdict, icon=":material/help:")


def _offer_cards(
    answer: Promise, order: NewOrder, schedule: Schedule, question: object
) -> Offer | None:
    """Shows each way to take the order, and returns the one whose button was pressed."""
    if not answer.not_before:
        return None
    cards = [
        (answer.gently, _("If the other orders come first"), _("Add this order")),
        (answer.rushed, _("As a rush order"), _("Add it as a rush order")),
    ]
    taken = None
    for offer, title, button in cards:
        if not offer:
            continue
        with st.container(border=True, gap="xsmall"):
            st.caption(title)
            _show_offer(offer, order, schedule)
            if pressed(button, (question, offer.schedule), icon=":material/add:"):
                taken = offer
    if missing := promises.not_found(answer, order):
        st.text(missing)
    st.caption(_("A longer search might find earlier days. Locked runs stay."))
    return taken


def _show_offer(offer: Offer, order: NewOrder, schedule: Schedule) -> None:
    st.markdown(f"**{promises.day_found(offer, order)}**")
    if len(order.lines) > 1:
        show_table(promises.line_table(offer, order), {"amount": schedule.plant.unit})
    _show_slipping(offer)
    if terms := promises.terms(offer, order, schedule.plant.tables["calendar"]["date"].max()):
        st.text(terms)


def _show_slipping(offer: Offer) -> None:
    slipping = len(offer.slipping)
    if not slipping:
        st.text(_("No other order would slip."))
        return
    title = ngettext(
        "{count} other order would slip:", "{count:,} other orders would slip:", slipping
    )
    with st.expander(title, expanded=slipping <= _MOST_SLIPPING_IN_VIEW):
        show_table(moved_orders(offer.slipping, offer.schedule.plant.unit))
