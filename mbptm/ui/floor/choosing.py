"""The choice of what a device shows: one station, or the orders."""

import streamlit as st

from mbptm.schedule.record.entries import Station
from mbptm.store.floor import Device, Published
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.parts.answer import as_text
from mbptm.words.catalogue import _


def choice_buttons(published: Published) -> None:
    """Shows a button for each station, and one for the orders."""
    st.write(_("Where is this device? It will remember."))
    with st.grid(3, min_column_width=140):
        for place, station in enumerate(published.publication.stations):
            if st.button(as_text(station.name), key=f"station-{place}", width="stretch"):
                _choose(station)
    if st.button(_("Look up an order"), icon=":material/search:", width="stretch"):
        _choose(None, is_for_sales=True)


def back_button() -> None:
    """Shows the button that leads back to the choice."""
    if st.button(_("Switch"), icon=":material/swap_horiz:"):
        _choose(None)


def station_of(device: Device, published: Published) -> Station | None:
    """Returns the station that the device has chosen, if the plant still has it."""
    return device.station if device.station in published.publication.stations else None


def _choose(station: Station | None, *, is_for_sales: bool = False) -> None:
    floor().remember(this_tab().browser, station=station, is_for_sales=is_for_sales)
    st.rerun()
