"""The runs of each extruder, along the days or the hours."""

import json
import math
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ACCENT, NEUTRAL, RUNNING
from mbptm.base.settings import MINUTES_IN
from mbptm.files.exports.web import film_colour
from mbptm.schedule.plant.shifts import later
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.ui.parts.drawing import IN_PLACE, NAME_AXIS, described, draw
from mbptm.ui.schedule.bars import Span, day_range, timeline_bars
from mbptm.words.amounts import clock, day
from mbptm.words.catalogue import N_, _

_DAYS_IN_VIEW = 7
_SPARE_COLOURS = (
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
"""A colour whose red, green and blue add up to more than this needs black text."""
_TOOLTIPS = {"day": N_("Day"), "batch": N_("Batch"), "part": N_("Part"), "time": N_("Time")}
_AXIS_AND_LEGEND_PIXELS = 110
_ROW_PIXELS = 72


def timeline(schedule: Schedule) -> None:
    """Draws a row of bars for each extruder, with a choice of the days in view."""
    scaled = numbers_of(schedule).scaled
    has_times_of_day = bool(scaled.shifts)
    days = _choose_days(scaled.days.tolist(), singly=has_times_of_day)
    films = schedule.batches.groupby("batch")["film"].first().fillna(_("Running"))
    colours = _colours(list(films.unique()))
    inks = {part: _ink(colour) for part, colour in colours.items()}
    bars, span = timeline_bars(schedule, days, films)
    bars["ink"] = bars["part"].map(inks)
    shows_hours = has_times_of_day and len(days) == 1
    ticks = _hour_ticks(days[0], span) if shows_hours else _day_ticks(days)
    height = _AXIS_AND_LEGEND_PIXELS + _ROW_PIXELS * len(scaled.extruders)
    draw(bars, described(_chart(ticks, colours, len(days))), height, _("Runs by extruder and day"))


def _choose_days(days: list[pd.Timestamp], *, singly: bool) -> list[pd.Timestamp]:
    """Returns the days to draw. It offers a week's worth, and if `singly` each day alone too."""
    views = [days[first : first + _DAYS_IN_VIEW] for first in range(0, len(days), _DAYS_IN_VIEW)]
    if singly:
        views += [[date] for date in days]
    titled = {day_range(view[0], view[-1]): view for view in views}
    if len(titled) == 1:
        return days
    title = st.selectbox(_("Days"), list(titled), width=260, label_visibility="collapsed")
    return titled[title]


def _day_ticks(days: list[pd.Timestamp]) -> dict[float, str]:
    """Returns each day's name, under the place of its middle on the axis."""
    return {number + 0.5: day(date) for number, date in enumerate(days)}


def _hour_ticks(date: pd.Timestamp, span: Span) -> dict[float, str]:
    """Returns each full hour of one day, under its place on the axis."""
    hour = MINUTES_IN["hour"]
    first_full_hour = math.ceil(span.first / hour) * hour
    minutes = range(first_full_hour, span.last + 1, hour)
    return {span.share(minute): clock(later(date, minute)) for minute in minutes}


def _colours(films: list[str]) -> dict[str, str]:
    """Returns the legend. A film gets the colour that its name says, unless another has it."""
    colours: dict[str, str] = {}
    spare = cycle(_SPARE_COLOURS)
    for film in sorted(films):
        named = film_colour(film)
        colours[film] = named if named and named not in colours.values() else next(spare)
    return colours | {_("Changeover"): ACCENT, _("Idle"): f"{NEUTRAL}33"}


def _ink(colour: str) -> str:
    """Returns the colour of text that can be read on a bar of this colour."""
    red, green, blue, *_opacity = bytes.fromhex(colour.removeprefix("#"))
    return "black" if red + green + blue > _LIGHT else "white"


def _chart(ticks: dict[float, str], colours: dict[str, str], days: int) -> Any:
    rows = alt.Chart().encode(
        y=alt.Y("extruder:N", sort=IN_PLACE, axis=NAME_AXIS),
        tooltip=[alt.Tooltip(f"{name}:N", title=_(title)) for name, title in _TOOLTIPS.items()],
    )
    midnights = alt.Chart().transform_calculate(midnight="floor(datum.end)")
    lines = midnights.mark_rule(color=NEUTRAL, opacity=0.08).encode(x="midnight:Q")
    layers = lines + _blocks(rows, ticks, colours, days) + _labels(rows)
    return layers.resolve_scale(color="independent")


def _blocks(rows: Any, ticks: dict[float, str], colours: dict[str, str], days: int) -> Any:
    places = list(ticks)
    names = json.dumps(list(ticks.values()))
    axis = alt.Axis(
        values=places,
        labelExpr=f"{names}[indexof({places}, datum.value)]",
        labelOverlap=True,
        orient="top",
        grid=False,
        title=None,
    )
    legend = alt.Legend(
        orient="top", title=None, columns=alt.ExprRef("containerSize()[0] < 700 ? 2 : 8")
    )
    palette = alt.Scale(domain=list(colours), range=list(colours.values()))
    return rows.mark_bar().encode(
        x=alt.X("start:Q", axis=axis, scale=alt.Scale(domain=[0, days], nice=False)),
        x2="end:Q",
        color=alt.Color("part:N", scale=palette, legend=legend),
    )


def _labels(rows: Any) -> Any:
    """Returns the names on the bars. Each is cut to its bar's width, and hidden on a narrow one."""
    room = "scale('x', datum.end) - scale('x', datum.start) - 4"
    labels = rows.mark_text(
        align="left",
        dx=3,
        dy=alt.ExprRef("-6 * (length(split(datum.label, '\\n')) - 1)"),
        fontSize=11,
        lineHeight=12,
        lineBreak="\n",
        limit=alt.ExprRef(f"max({room}, 1)"),
        opacity=alt.ExprRef(f"{room} > 26 ? 1 : 0"),
    )
    return labels.encode(x="start:Q", text="label:N", color=alt.Color("ink:N", scale=None))
