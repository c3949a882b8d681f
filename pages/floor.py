"""The published plan beside a machine, and the reports from there."""

import streamlit as st

from mbptm.ui.floor import choosing, frame, sales, station
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _
from mbptm.words.floor import published_at

with start_page(_("Floor"), is_floor=True), st.container(width=1, gap=None):
    frame.prepare()

with st.container(key="floor", width=720), reported(_("The published plan cannot be shown.")):
    published = floor().published()
    if not published:
        st.info(_("No plan is published yet. It will show here once the planner publishes one."))
        st.stop()
    device = floor().device(this_tab().browser)
    chosen = choosing.station_of(device, published)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="published"):
        title = chosen.name if chosen else published.publication.title
        with st.container():
            frame.card(title, published_at(published.publication), [], is_large=True)
        if chosen or device.is_for_sales:
            choosing.back_button()
    if chosen:
        station.show_station(published, chosen, device)
    elif device.is_for_sales:
        sales.look_up(published)
    else:
        choosing.choice_buttons(published)
