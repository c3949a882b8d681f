"""The dialog that asks whether a new order can be promised."""

from datetime import date
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.planning.draft import typed_amount
from mbptm.planning.plant.scheduled import with_schedule
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.plant.codes import CodeAndName
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.promising import Offer, promise
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.current import note_changes
from mbptm.words.amounts import date_pattern, day
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.changes import moved_orders
from mbptm.words.labels import heading, label

_SEARCH_SECONDS = 4


class _TypedOrder(NamedTuple):
    """The new order as it stands in the fields."""

    product: str
    amount: str
    wanted: date
    names: dict[str, str]
    """Its order number and its customer under their columns, as far as they are filled in."""


def promise_button(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the button that tries a new order in the schedule, and offers to add it."""
    if st.button(_("Can we promise this?"), icon=":material/handshake:"):
        _form(work, schedule)


@dialog(N_("Can we promise this?"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    typed = _order_fields(schedule.plant)
    question = work.draft, typed
    if pressed(_("Check"), type="primary"):
        with reported(_("It cannot be checked.")), st.spinner(_("Trying it in the schedule.")):
            remember("promise", question, promise(schedule, _order(work, typed), _SEARCH_SECONDS))
    answer = answer_to("promise", question)
    if not answer:
        return
    offers = [
        (answer.gently, _("If the other orders come first"), _("Add this order")),
        (answer.rushed, _("As a rush order"), _("Add it as a rush order")),
    ]
    for offer, title, button in offers:
        if not offer:
            continue
        with st.container(border=True):
            st.caption(title)
            _show_verdict(offer, typed.wanted)
            _show_slipping(offer, schedule.plant.unit)
            if pressed(button, (question, offer.schedule), icon=":material/add:"):
                _add(work, schedule, offer)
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
            live=True,
            autocomplete="off",
        )
        last_day = plant.tables["calendar"]["date"].max()
        wanted = st.date_input(_("Wanted by"), last_day, format=date_pattern().upper())
        names = {}
        for column in ("order", "customer"):
            text = st.text_input(
                heading(column), placeholder=_("Optional"), live=True, autocomplete="off"
            )
            if text.strip():
                names[column] = text.strip()
    return _TypedOrder(product, amount, wanted, names)


def _order(work: Work[Plant], typed: _TypedOrder) -> dict[str, object]:
    """Returns the new order's row. Raises `InputError` if its amount cannot be read."""
    demand = typed_amount(work.draft, typed.product, typed.amount)
    return {"product": typed.product, "date": typed.wanted, "demand": demand, **typed.names}


def _add(work: Work[Plant], before: Schedule, offer: Offer) -> None:
    draft = without_sample_title(work.draft)
    work.load(with_schedule(draft, offer.schedule))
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
