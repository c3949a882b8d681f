"""The timeline with its choices: the days in view, an order to mark, and a run to open."""

import pandas as pd
import streamlit as st

from mbptm.schedule.explain.sources import sources
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.ui.frame.work import Work
from mbptm.ui.schedule.revising.run_form import run_form
from mbptm.ui.schedule.timeline.bars import day_range
from mbptm.ui.schedule.timeline.chart import draw_runs
from mbptm.words.amounts import day
from mbptm.words.catalogue import _
from mbptm.words.record import line_name

_DAYS_IN_VIEW = 7
_CLICKS = "timeline-clicks"
_CLICKED = "timeline-clicked"


def timeline(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the runs of the chosen days. A click on one opens it."""
    with st.container(gap="xsmall", key="timeline"):
        with st.container(horizontal=True, vertical_alignment="center"):
            place_of_days = st.container(width=260)
            marked = _runs_of_chosen_order(schedule)
            dates = sorted(set(schedule.runs["date"][marked or []]))
            if marked is not None:
                st.text(_made_on(dates), width="stretch")
        with place_of_days:
            days = _choose_days(schedule, dates[0] if dates else None)
        clicks = st.session_state.get(_CLICKS, 0)
        row = draw_runs(schedule, days, marked or None, key=f"runs-{clicks}")
    if row is not None:
        # A chart with a new key has no selection, so the same run can be clicked again.
        st.session_state[_CLICKS] = clicks + 1
        st.session_state[_CLICKED] = row
        st.rerun()
    if (row := st.session_state.pop(_CLICKED, None)) is not None:
        runs = outline_of(schedule).runs
        place = sum(other.extruder_day == runs[row].extruder_day for other in runs[:row])
        run_form(work, schedule, runs[row], runs[row], place)


def _runs_of_chosen_order(schedule: Schedule) -> list[int] | None:
    """Shows a choice of order, and returns the rows of its runs, or None if none is chosen."""
    orders = schedule.orders.to_dict("index")
    rows = {
        line_name(order["date"], order["order"], order.get("customer", ""), order["product"]): row
        for row, order in orders.items()
    }
    chosen = st.selectbox(
        _("Mark an order's runs"),
        list(rows),
        index=None,
        placeholder=_("Mark an order's runs"),
        label_visibility="collapsed",
        width=460,
    )
    if not chosen:
        return None
    supplies = sources(*numbers_of(schedule))
    runs: list[int] = supplies["run"][
        (supplies["row"] == rows[chosen]) & (supplies["run"] >= 0)
    ].tolist()
    return runs


def _made_on(dates: list[pd.Timestamp]) -> str:
    if not dates:
        return _("No run makes film for it.")
    return _("Its film is made: {days}", days="; ".join(map(day, dates)))


def _choose_days(schedule: Schedule, wanted: pd.Timestamp | None) -> list[pd.Timestamp]:
    """Returns the days to draw: a week's worth, at first with the `wanted` day, or one alone."""
    scaled = numbers_of(schedule).scaled
    days: list[pd.Timestamp] = scaled.days.tolist()
    views = [days[first : first + _DAYS_IN_VIEW] for first in range(0, len(days), _DAYS_IN_VIEW)]
    start = days.index(wanted) // _DAYS_IN_VIEW if wanted else 0
    if scaled.shifts:
        views += [[date] for date in days]
    titled = {day_range(view[0], view[-1]): view for view in views}
    title = st.selectbox(
        _("Days"), list(titled), start, label_visibility="collapsed", disabled=len(titled) == 1
    )
    return titled[title]
