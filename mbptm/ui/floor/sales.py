"""Where an order stands in the published plan, for whoever is asked by a customer."""

from datetime import datetime

import streamlit as st

from mbptm.planning.floor.news import stops_not_planned_for
from mbptm.schedule.publication.data import OrderLine, Publication
from mbptm.store.floor import Published
from mbptm.ui.floor.frame import card
from mbptm.ui.frame.autosave import floor
from mbptm.ui.parts.answer import badge
from mbptm.ui.parts.fields import has_words
from mbptm.words.amounts import amount
from mbptm.words.catalogue import _
from mbptm.words.floor import floor_stop_text, line_outlook, line_way
from mbptm.words.record import line_name

_LINES_SHOWN = 20


def look_up(published: Published) -> None:
    """Shows a search field, and each order line that matches it."""
    publication = published.publication
    wanted = st.text_input(
        _("Order, customer or product"), icon=":material/search:", live=True, autocomplete="off"
    )
    if not wanted.strip():
        return
    lines = [
        line
        for line in publication.orders
        if has_words(wanted, f"{line.order} {line.customer} {line.product}")
    ]
    lines.sort(key=lambda line: (bool(line.shipped), line.due))
    if not lines:
        st.info(_("No open or recent order matches. One that came since is not in this plan yet."))
        return
    _warn_of_stops(published)
    for line in lines[:_LINES_SHOWN]:
        _show_line(line, publication)
    if len(lines) > _LINES_SHOWN:
        st.caption(
            _("There are {count:,} lines in all. Type more to see others.", count=len(lines))
        )


def _warn_of_stops(published: Published) -> None:
    stops = stops_not_planned_for(floor(), published, datetime.now())
    if stops:
        st.warning(
            _("These dates do not yet allow for a stop. Ask the planner before you promise.")
        )
        st.text("\n".join(floor_stop_text(stop.halt, stop.until) for stop in stops))


def _show_line(line: OrderLine, publication: Publication) -> None:
    last_day = publication.days[-1]
    is_late = (line.ready or line.shipped or last_day) > line.due
    is_never_complete = not (line.ready or line.shipped) and line.due <= last_day
    with st.container(border=True, gap="xsmall"):
        if is_late or is_never_complete:
            st.markdown(badge("red", _("Late"), "schedule"))
        details = [line_name(line.due, line.order, line.customer), line_way(line)]
        item = line.product, amount(line.amount, publication.unit), details
        card(line_outlook(line, last_day), "", [item])
