"""The dialog that asks whether a new order can be promised."""

from datetime import date
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.files.drafts.draft import typed_amount
from mbptm.files.drafts.samples import without_sample_title
from mbptm.files.drafts.scheduled import with_schedule
from mbptm.schedule.plant.codes import CodeAndName
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.promising import Offer, promise
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.current import note_changes
from mbptm.words.amounts import date_pattern, day
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.changes import moved_orders
from mbptm.words.labels import heading, label

_SEARCH_SECONDS = 4


class _TypedOrder(NamedTuple):
    """The new order as it stands in the form."""

    product: str
    amount: str
    wanted: date
    names: dict[str, str]
    """Its order number and its customer under their columns, as far as they are filled in."""


def promise_button(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the button that tries a new order in the schedule, and offers to add it."""
    if st.button(_("Can we promise this?"), icon=":material/handshake:"):
        st.session_state["promise"] = None
        _form(work, schedule)


@dialog(N_("Can we promise this?"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    with st.form("promise-form", border=False):
        typed = _order_fields(schedule.plant)
        if st.form_submit_button(_("Check"), type="primary"):
            _check(work, schedule, typed)
    if not st.session_state["promise"]:
        return
    wanted, answer = st.session_state["promise"]
    _offer_card(
        work,
        schedule,
        answer.gently,
        wanted,
        _("If the other orders come first"),
        _("Add this order"),
    )
    if answer.rushed:
        _offer_card(
            work, schedule, answer.rushed, wanted, _("As a rush order"), _("Add it as a rush order")
        )
    st.caption(_("These are the earliest days that a short search found. Locked runs stay."))


def _order_fields(plant: Plant) -> _TypedOrder:
    products = plant.tables["products"]
    codes = dict(zip(products["product"], products.get("code", ""), strict=False))
    product = st.selectbox(
        heading("product"),
        products["product"].tolist(),
        format_func=lambda name: str(CodeAndName(codes.get(name, ""), name)),
    )
    with st.grid(4, min_column_width=130):
        amount = st.text_input(
            _("Amount ({unit})", unit=label(plant.unit)),
            help=_("With a piece weight, also in pieces: 20 thousand."),
            autocomplete="off",
        )
        last_day = plant.tables["calendar"]["date"].max()
        wanted = st.date_input(_("Wanted by"), last_day, format=date_pattern().upper())
        names = {}
        for column in ("order", "customer"):
            text = st.text_input(heading(column), placeholder=_("Optional"), autocomplete="off")
            if text.strip():
                names[column] = text.strip()
    return _TypedOrder(product, amount, wanted, names)


def _check(work: Work[Plant], schedule: Schedule, typed: _TypedOrder) -> None:
    """Tries the order in the schedule, and remembers the answer for the dialog's next runs."""
    st.session_state["promise"] = None
    with reported(_("It cannot be checked.")), st.spinner(_("Trying it in the schedule.")):
        order = {
            "product": typed.product,
            "date": typed.wanted,
            "demand": typed_amount(work.draft, typed.product, typed.amount),
            **typed.names,
        }
        st.session_state["promise"] = typed.wanted, promise(schedule, order, _SEARCH_SECONDS)


def _offer_card(
    work: Work[Plant], before: Schedule, offer: Offer, wanted: date, title: str, button: str
) -> None:
    with st.container(border=True):
        st.caption(title)
        _show_verdict(offer, wanted)
        _show_slipping(offer, before.plant.unit)
        if st.button(button, icon=":material/add:"):
            draft = work.draft
            work.load(
                with_schedule(
                    without_sample_title(draft), offer.schedule, schedule_before=draft.schedule
                )
            )
            note_changes(work, before)
            st.rerun()


def _show_verdict(offer: Offer, wanted: date) -> None:
    if not offer.day:
        verdict = _("No: it is not complete by the calendar's last day.")
        st.error(verdict, icon=":material/cancel:")
    elif offer.day > pd.Timestamp(wanted):
        verdict = _("Not by then. The earliest is {day}.", day=day(offer.day))
        st.warning(verdict, icon=":material/schedule:")
    else:
        verdict = _("Yes. It can be ready on {day}.", day=day(offer.day))
        st.success(verdict, icon=":material/check_circle:")


def _show_slipping(offer: Offer, unit: str) -> None:
    count = len(offer.slipping)
    if not count:
        st.write(_("No other order would slip."))
        return
    st.write(
        ngettext("{count} other order would slip:", "{count:,} other orders would slip:", count)
    )
    show_table(moved_orders(offer.slipping, unit))
