"""The load of each extruder and centre against its capacity, by week or by day."""

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ALERT, DESTINATIONS, NEUTRAL
from mbptm.schedule.explain.load import FULL, load_table
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.ui.parts.drawing import IN_PLACE, NAME_AXIS, described_once, draw
from mbptm.words.amounts import day, duration, percent
from mbptm.words.catalogue import _
from mbptm.words.film import monday_of

_MOST_DAYS_AT_FIRST = 14
"""A longer calendar is first shown by week."""
_AXIS_PIXELS = 60
_ROW_PIXELS = 34
_LABEL_PIXELS = 34


def period_field(schedule: Schedule) -> bool:
    """Shows the choice between weeks and days, and says whether it is weeks."""
    periods = [_("By week"), _("By day")]
    is_long = len(numbers_of(schedule).scaled.days) > _MOST_DAYS_AT_FIRST
    chosen = st.segmented_control(
        _("Load"),
        periods,
        default=periods[not is_long],
        required=True,
        label_visibility="collapsed",
    )
    return chosen == periods[0]


def load_chart(schedule: Schedule, *, by_week: bool) -> None:
    """Draws a row of shaded cells for each extruder and centre. What is full stands out."""
    load = load_table(*numbers_of(schedule))
    if by_week:
        load["date"] = monday_of(load["date"])
    cells = load.groupby(["is_centre", "name", "date"], sort=False).sum().reset_index()
    share = (cells["busy"] / cells["available"]).where(cells["available"] > 0)
    has_twin = cells["is_centre"] & cells["name"].isin(cells["name"][~cells["is_centre"]])
    hours = [
        _("{busy} of {available}", busy=duration(round(busy)), available=duration(round(available)))
        for busy, available in zip(cells["busy"], cells["available"], strict=True)
    ]
    table = pd.DataFrame(
        {
            "name": cells["name"].mask(has_twin, cells["name"] + " "),
            "when": [_("From {day}", day=day(d)) if by_week else day(d) for d in cells["date"]],
            "share": share.fillna(0),
            "label": share.map(percent, na_action="ignore").astype("str").fillna("–"),
            "hours": hours,
            "is_full": share >= FULL,
            "periods": cells["date"].nunique(),
        }
    )
    height = _AXIS_PIXELS + _ROW_PIXELS * table["name"].nunique()
    draw(table, _chart(), height, _("Load against capacity"))
    st.caption(
        _(
            "The share of its hours in which each is running or being set up. Orange is {full} or "
            "more.",
            full=percent(FULL),
        )
    )


@described_once
def _chart() -> Any:
    periods = alt.Axis(orient="top", labelAngle=0, labelOverlap=True, title=None, ticks=False)
    cells = alt.Chart().encode(
        x=alt.X("when:N", sort=IN_PLACE, axis=periods, scale=alt.Scale(paddingInner=0.04)),
        y=alt.Y("name:N", sort=IN_PLACE, axis=NAME_AXIS, scale=alt.Scale(paddingInner=0.12)),
        tooltip=[
            alt.Tooltip("name:N", title=_("Where")),
            alt.Tooltip("when:N", title=_("Day")),
            alt.Tooltip("label:N", title=_("Load")),
            alt.Tooltip("hours:N", title=_("Time")),
        ],
    )
    capacity = cells.mark_rect(color=NEUTRAL, opacity=0.1)
    colours = alt.Scale(domain=[False, True], range=[DESTINATIONS["to_demand"], ALERT])
    depths = alt.Scale(domain=[0, 1], range=[0, 0.65], clamp=True)
    busy = cells.mark_rect().encode(
        color=alt.Color("is_full:N", scale=colours, legend=None),
        opacity=alt.Opacity("share:Q", scale=depths, legend=None),
    )
    has_room_for_text = f"(containerSize()[0] - 100) / datum.periods > {_LABEL_PIXELS}"
    labels = cells.mark_text(fontWeight=500, color="currentColor").encode(text="label:N")
    return capacity + busy + labels.transform_filter(has_room_for_text)
