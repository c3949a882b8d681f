"""The runs of each extruder, along the days or the hours."""

import json
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ACCENT, NEUTRAL, RUNNING
from mbptm.files.exports.web import film_colour
from mbptm.schedule.plant.shifts import later
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.ui.parts.charts import IN_PLACE, NAME_AXIS, described, draw
from mbptm.ui.schedule.bars import timeline_bars
from mbptm.words.amounts import clock, day
from mbptm.words.catalogue import N_, _

_DAYS_IN_VIEW = 7
_OTHER_FILMS = (
    RUNNING,
    "#8A6D3B",
    "#3B8A8A",
    "#7A4E8C",
    "#A0522D",
    "#556B2F",
    "#B5651D",
    "#4682B4",
)
_LIGHT = 3 * 150
_TIPS = {"day": N_("Day"), "batch": N_("Batch"), "part": N_("Part"), "time": N_("Time")}
_HOUR = 60
_ROW_PIXELS = 72


def timeline(schedule: Schedule) -> None:
    """Draws the chart, with a choice of the days in view."""
    scaled = numbers_of(schedule).scaled
    days = _days_in_view(scaled.days.tolist(), singly=bool(scaled.shifts))
    films = schedule.batches.groupby("batch")["film"].first().fillna(_("Running"))
    colours = _colours(list(films.unique()))
    bars, span = timeline_bars(schedule, days, films)
    bars["ink"] = bars["part"].map({part: _ink(colour) for part, colour in colours.items()})
    marks = {number + 0.5: day(each) for number, each in enumerate(days)}
    if scaled.shifts and len(days) == 1:
        hours = range(-(-span.first // _HOUR) * _HOUR, span.last + 1, _HOUR)
        marks = {span.share(each): clock(later(days[0], each)) for each in hours}
    height = 110 + _ROW_PIXELS * len(scaled.extruders)
    draw(bars, described(_chart(marks, colours, len(days))), height, _("Runs by extruder and day"))


def _chart(marks: dict[float, str], colours: dict[str, str], days: int) -> Any:
    axis = alt.Axis(
        values=list(marks),
        labelExpr=f"{json.dumps(list(marks.values()))}[indexof({list(marks)}, datum.value)]",
        labelOverlap=True,
        orient="top",
        grid=False,
        title=None,
    )
    rows = alt.Chart().encode(
        y=alt.Y("extruder:N", sort=IN_PLACE, axis=NAME_AXIS),
        tooltip=[alt.Tooltip(f"{name}:N", title=_(title)) for name, title in _TIPS.items()],
    )
    legend = alt.Legend(
        orient="top", title=None, columns=alt.ExprRef("containerSize()[0] < 700 ? 2 : 8")
    )
    blocks = rows.mark_bar().encode(
        x=alt.X("start:Q", axis=axis, scale=alt.Scale(domain=[0, days], nice=False)),
        x2="end:Q",
        color=alt.Color(
            "part:N",
            scale=alt.Scale(domain=list(colours), range=list(colours.values())),
            legend=legend,
        ),
    )
    room = "scale('x', datum.end) - scale('x', datum.start) - 4"
    fitting: dict[str, Any] = {
        "limit": alt.ExprRef(f"max({room}, 1)"),
        "opacity": alt.ExprRef(f"{room} > 26 ? 1 : 0"),
        "dy": alt.ExprRef("-6 * (length(split(datum.label, '\\n')) - 1)"),
    }
    labels = rows.mark_text(
        align="left", dx=3, fontSize=11, lineHeight=12, lineBreak="\n", **fitting
    )
    labels = labels.encode(x="start:Q", text="label:N", color=alt.Color("ink:N", scale=None))
    midnights = alt.Chart().transform_calculate(midnight="floor(datum.end)")
    lines = midnights.mark_rule(color=NEUTRAL, opacity=0.08).encode(x="midnight:Q")
    return (lines + blocks + labels).resolve_scale(color="independent")


def _colours(films: list[str]) -> dict[str, str]:
    """The colour that a film's name says, unless another film has it."""
    colours, others = dict[str, str](), cycle(_OTHER_FILMS)
    for film in sorted(films):
        own = film_colour(film)
        colours[film] = own if own and own not in colours.values() else next(others)
    return colours | {_("Changeover"): ACCENT, _("Idle"): f"{NEUTRAL}33"}


def _ink(colour: str) -> str:
    return "black" if sum(bytes.fromhex(colour[1:7])) > _LIGHT else "white"


def _days_in_view(days: list[pd.Timestamp], *, singly: bool) -> list[pd.Timestamp]:
    views = [days[first : first + _DAYS_IN_VIEW] for first in range(0, len(days), _DAYS_IN_VIEW)]
    views += [[each] for each in days if singly]
    titled = {" – ".join(dict.fromkeys(map(day, (view[0], view[-1])))): view for view in views}
    if len(titled) == 1:
        return days
    return titled[st.selectbox(_("Days"), list(titled), width=260, label_visibility="collapsed")]
