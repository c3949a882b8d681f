"""The runs of each extruder, along the days or the hours."""

import json
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ACCENT, NEUTRAL, RUNNING
from mbptm.files.exports.web import film_colour
from mbptm.schedule.clock import Shifts, later, shifts_of, stretches
from mbptm.schedule.result import Schedule
from mbptm.ui.parts.charts import IN_PLACE, NAME_AXIS, described, draw
from mbptm.words.amounts import clock, day, duration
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
_DAY_WIDTH, _HOUR = 0.96, 60


def timeline(schedule: Schedule) -> None:
    calendar = schedule.plant.tables["calendar"]
    shifts = shifts_of(calendar)
    days = _days_in_view(sorted(calendar["date"].unique()), singly=bool(shifts))
    films = schedule.batches.groupby("batch")["film"].first().fillna(_("Running"))
    colours = _colours(list(films.unique()))
    runs = schedule.runs.assign(part=schedule.runs["batch"].map(films))
    bars = _bars(runs, calendar[calendar["date"].isin(days)], shifts)
    first, last = bars["start"].min(), max(bars["end"].max(), bars["start"].min() + 1)
    marks = {number + 0.5: day(each) for number, each in enumerate(days)}
    if shifts and len(days) == 1:
        hours = range(-(-first // _HOUR) * _HOUR, last + 1, _HOUR)
        marks = {_across(each, first, last): clock(later(days[0], each)) for each in hours}
    for edge in ("start", "end"):
        bars[edge] = bars["date"].map(days.index) + _across(bars[edge], first, last)
    is_run = bars["part"].isin(films)
    # The extruder's name, which begins a layout's, is on the axis already.
    names_in_bars = [
        batch.removeprefix(f"{extruder}: ")
        for extruder, batch in zip(bars["extruder"], bars["batch"], strict=True)
    ]
    bars["name"] = (bars["clock"] + pd.Series(names_in_bars, dtype="str")).where(is_run, "")
    bars["ink"] = bars["part"].map({part: _ink(colour) for part, colour in colours.items()})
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
    blocks = rows.mark_bar().encode(
        x=alt.X("start:Q", axis=axis, scale=alt.Scale(domain=[0, len(days)], nice=False)),
        x2="end:Q",
        color=alt.Color(
            "part:N",
            scale=alt.Scale(domain=list(colours), range=list(colours.values())),
            legend=alt.Legend(
                orient="top", title=None, columns=alt.ExprRef("containerSize()[0] < 700 ? 2 : 8")
            ),
        ),
    )
    room = "scale('x', datum.end) - scale('x', datum.start) - 4"
    fitting: dict[str, Any] = {
        "limit": alt.ExprRef(f"max({room}, 1)"),
        "opacity": alt.ExprRef(f"{room} > 36 ? 1 : 0"),
    }
    names = rows.mark_text(align="left", dx=3, fontSize=11, **fitting)
    height = 110 + 44 * calendar["extruder"].nunique()
    draw(
        bars.drop(columns="date"),
        described(
            (
                blocks
                + names.encode(x="start:Q", text="name:N", color=alt.Color("ink:N", scale=None))
            ).resolve_scale(color="independent")
        ),
        height,
        _("Runs by extruder and day"),
    )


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


def _across(minutes: Any, first: int, last: int) -> Any:
    """The share of a day's width."""
    return (1 - _DAY_WIDTH) / 2 + _DAY_WIDTH * (minutes - int(first)) / int(last - first)


def _bars(
    runs: pd.DataFrame, calendar: pd.DataFrame, shifts: dict[tuple[str, pd.Timestamp], Shifts]
) -> pd.DataFrame:
    """They start and end in minutes of their day. Days without a start begin with the earliest."""
    by_day, bars, minute = (
        dict(iter(runs.groupby(["extruder", "date"]))),
        [],
        pd.Timedelta(minutes=1),
    )
    earliest = min(
        ((each[0][0] - date) // minute for (_name, date), each in shifts.items()), default=0
    )
    lengths = (
        calendar.groupby(["extruder", "date"], sort=False)["minutes"]
        .sum()
        .astype(int)
        .reset_index()
    )
    for extruder, date, minutes in lengths.itertuples(index=False):
        parts = [
            part
            for run in by_day.get((extruder, date), runs[:0]).to_dict("records")
            for part in (
                (_("Changeover"), run["batch"], run["changeover"]),
                (run["part"], run["batch"], run["minutes"]),
            )
        ]
        parts.append((_("Idle"), _("none"), minutes - sum(part[2] for part in parts)))
        own, used = shifts.get((extruder, date)), 0
        for part, batch, length in parts:
            # A day off still needs a bar, or its extruder would be missing.
            for begins, lasts in stretches(
                own or [(later(date, earliest), minutes)], used, length
            ) or [(later(date, earliest), 0)] * (not minutes):
                time = (
                    f"{clock(begins)}–{clock(later(begins, lasts))}, {duration(lasts)}"
                    if own
                    else duration(lasts)
                )
                start = (begins - date) // minute
                bars.append(
                    (
                        extruder,
                        date,
                        day(date),
                        batch,
                        part,
                        time,
                        f"{clock(begins)} · " * bool(own),
                        start,
                        start + lasts,
                    )
                )
            used += length
    return pd.DataFrame(
        bars, columns=["extruder", "date", "day", "batch", "part", "time", "clock", "start", "end"]
    )
