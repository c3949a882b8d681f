"""Offers the measured figure where the tables promise more than the plant does."""

import streamlit as st

from mbptm.planning.plant.scheduled import with_plant
from mbptm.schedule.actuals import drift
from mbptm.schedule.plant.data import Plant
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.words.actuals import slow_text, wasteful_text
from mbptm.words.amounts import number, percent
from mbptm.words.catalogue import _


def offer_measured_figures(work: Work[Plant]) -> None:
    """Shows a line for each slow extruder and each wasteful film, with a button that takes it."""
    plant = work.draft.model
    for slow in drift.slow_extruders(plant):
        with labelled(badge("orange", _("Slower"), "speed"), [slow_text(slow)]):
            title = _("Plan with {share} of its rate", share=percent(slow.share))
            if pressed(title, slow, name=f"slow-{slow.extruder}"):
                _take(work, drift.at_measured_rate(plant, slow))
    for wasteful in drift.wasteful_films(plant):
        with labelled(badge("orange", _("More scrap"), "delete"), [wasteful_text(wasteful)]):
            title = _("Plan with {percent}% waste", percent=number(wasteful.percent))
            why = _(
                "Waste is taken off the good film, so more film is then planned for each order."
            )
            if pressed(title, wasteful, name=f"waste-{wasteful.film}", help=why):
                _take(work, drift.with_measured_waste(plant, wasteful))


def _take(work: Work[Plant], plant: Plant) -> None:
    work.load(with_plant(work.draft, plant))
    st.toast(_("It is in the plant's tables now. Plan again on the Schedule page."))
    st.rerun()
