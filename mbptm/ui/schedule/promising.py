"""The dialog that asks whether a new order can be promised."""

from datetime import date

import pandas as pd
import streamlit as st

from mbptm.files.drafts.draft import typed_amount
from mbptm.files.drafts.samples import made_own
from mbptm.files.drafts.scheduled import with_schedule
from mbptm.schedule.plant.codes import CodeAndName
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.promising import Offer, promise
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.current import note_changes
from mbptm.words.amounts import date_pattern, day
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.changes import moved_orders
from mbptm.words.labels import heading, label

_SECONDS = 4


def promise_button(work: Work[Plant], schedule: Schedule) -> None:
    if st.button(_("Can we promise this?"), icon=":material/handshake:"):
        st.session_state["promise"] = None
        _form(work, schedule)


@dialog(N_("Can we promise this?"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    plant = schedule.plant
    with st.form("promise-form", border=False):
        products = plant.tables["products"]
        codes = dict(zip(products["product"], products.get("code", ""), strict=False))
        product = st.selectbox(
            heading("product"),
            products["product"].tolist(),
            format_func=lambda name: str(CodeAndName(codes.get(name, ""), name)),
        )
        with st.grid(4, min_column_width=130):
            explained = _("With a piece weight, also in pieces: 20 thousand.")
            quantity = st.text_input(
                _("Amount ({unit})", unit=label(plant.unit)), help=explained, autocomplete="off"
            )
            wanted = st.date_input(
                _("Wanted by"),
                plant.tables["calendar"]["date"].max(),
                format=date_pattern().upper(),
            )
            names = {
                name: st.text_input(
                    heading(name), placeholder=_("Optional"), autocomplete="off"
                ).strip()
                for name in ("order", "customer")
            }
        if st.form_submit_button(_("Check"), type="primary"):
            st.session_state["promise"] = None
            with reported(_("It cannot be checked.")), st.spinner(_("Trying it in the schedule.")):
                order = {
                    "product": product,
                    "date": wanted,
                    "demand": typed_amount(work.draft, product, quantity),
                }
                order |= {name: text for name, text in names.items() if text}
                st.session_state["promise"] = wanted, promise(schedule, order, _SECONDS)
    if st.session_state["promise"]:
        wanted, (gently, rushed) = st.session_state["promise"]
        _offer(work, schedule, gently, wanted, _("After all other orders"), _("Add this order"))
        if rushed:
            _offer(
                work, schedule, rushed, wanted, _("As a rush order"), _("Add it as a rush order")
            )
        st.caption(_("These are the earliest days that a short search found. Locked runs stay."))


def _offer(
    work: Work[Plant], before: Schedule, offer: Offer, wanted: date, title: str, adding: str
) -> None:
    with st.container(border=True):
        st.caption(title)
        if not offer.day:
            st.error(
                _("No: it is not complete by the calendar's last day."), icon=":material/cancel:"
            )
        elif offer.day > pd.Timestamp(wanted):
            st.warning(
                _("Not by then. The earliest is {day}.", day=day(offer.day)),
                icon=":material/schedule:",
            )
        else:
            st.success(
                _("Yes. It can be ready on {day}.", day=day(offer.day)),
                icon=":material/check_circle:",
            )
        if count := len(offer.slipping):
            st.write(
                ngettext(
                    "{count} other order would slip:", "{count:,} other orders would slip:", count
                )
            )
            show_table(moved_orders(offer.slipping, before.plant.unit))
        else:
            st.write(_("No other order would slip."))
        if st.button(adding, icon=":material/add:"):
            work.load(
                with_schedule(
                    made_own(work.draft), offer.schedule, schedule_before=work.draft.schedule
                )
            )
            note_changes(work, before)
            st.rerun()
