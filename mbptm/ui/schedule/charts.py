"""Charts of a schedule."""

import json
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ACCENT, ALERT, DESTINATIONS, NEUTRAL, RUNNING
from mbptm.files.exports.web import film_colour
from mbptm.schedule.result import Schedule
from mbptm.ui.parts.charts import IN_PLACE, NAME_AXIS, described, draw
from mbptm.words.amounts import amount, day, duration
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label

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
_STORES = {
    "stock": N_("Factory stock at each day's end"),
    "outlet": N_("Outlets at each day's end"),
}
_DAY_WIDTH = 0.96


def timeline(schedule: Schedule) -> None:
    calendar = schedule.plant.tables["calendar"]
    days = sorted(calendar["date"].unique())
    if len(days) > _DAYS_IN_VIEW:
        weeks = [
            days[first : first + _DAYS_IN_VIEW] for first in range(0, len(days), _DAYS_IN_VIEW)
        ]
        ends = [dict.fromkeys(map(day, (week[0], week[-1]))) for week in weeks]
        titles = list(map(" – ".join, ends))
        days = weeks[titles.index(st.selectbox(_("Days"), titles, width=260))]
    films = schedule.batches.groupby("batch")["film"].first().fillna(_("Running"))
    colours = _colours(list(films.unique()))
    runs = schedule.runs.assign(part=schedule.runs["batch"].map(films))
    bars = _bars(runs, calendar[calendar["date"].isin(days)], days)
    is_run = bars["part"].isin(films)
    # The extruder's name, which begins a layout's, is on the axis already.
    names_in_bars = [
        batch.removeprefix(f"{extruder}: ")
        for extruder, batch in zip(bars["extruder"], bars["batch"], strict=True)
    ]
    bars["name"] = pd.Series(names_in_bars).where(is_run, "")
    bars["ink"] = bars["part"].map({part: _ink(colour) for part, colour in colours.items()})
    labels = json.dumps(list(map(day, days)))
    axis = alt.Axis(
        values=[number + 0.5 for number in range(len(days))],
        labelExpr=f"{labels}[floor(datum.value)]",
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
                orient="top", title=None, columns=alt.ExprRef("max(floor(width / 110), 2)")
            ),
        ),
    )
    fitting = alt.ExprRef("max(scale('x', datum.end) - scale('x', datum.start) - 4, 1)")
    names = rows.mark_text(align="left", dx=3, fontSize=11, limit=fitting)
    height = 110 + 44 * calendar["extruder"].nunique()
    draw(
        bars,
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


def _bars(runs: pd.DataFrame, calendar: pd.DataFrame, days: list[pd.Timestamp]) -> pd.DataFrame:
    """Each day is as wide as the longest, and its runs follow each other from its start."""
    width, bars = _DAY_WIDTH / max(calendar["minutes"].max(), 1), []
    by_day = dict(iter(runs.groupby(["extruder", "date"])))
    for extruder, date, minutes in calendar.itertuples(index=False):
        parts = [
            part
            for run in by_day.get((extruder, date), runs[:0]).to_dict("records")
            for part in (
                (_("Changeover"), run["batch"], run["changeover"]),
                (run["part"], run["batch"], run["minutes"]),
            )
        ]
        parts.append((_("Idle"), _("none"), int(minutes) - sum(part[2] for part in parts)))
        start = days.index(date) + (1 - _DAY_WIDTH) / 2
        for part, batch, length in parts:
            end = start + length * width
            bars.append((extruder, day(date), batch, part, duration(length), start, end))
            start = end
    return pd.DataFrame(bars, columns=["extruder", "day", "batch", "part", "time", "start", "end"])


def levels(schedule: Schedule) -> None:
    plant, flows = schedule.plant, schedule.flows
    products = plant.tables["products"].set_index("product")
    product = st.selectbox(
        _("Product"), products.index, None, placeholder=_("All products together"), width=360
    )
    held = (flows if product is None else flows[flows["product"] == product]).groupby("date")
    for column, store in zip(st.columns(2, border=True), _STORES, strict=True):
        limit = getattr(plant, f"{store}_total")
        if product is not None:
            limit = products[f"{store}_limit"][product]
        with column:
            _level_chart(store, held[store].sum(), limit, plant.unit)


def _level_chart(store: str, amounts: "pd.Series[float]", limit: float | None, unit: str) -> None:
    table = pd.DataFrame({"day": amounts.index.map(day), "held": amounts.to_numpy()})
    days = alt.Axis(labelAngle=0, labelOverlap=True, title=None)
    chart: Any = alt.Chart(mark=alt.MarkDef("bar", color=DESTINATIONS[f"to_{store}"])).encode(
        x=alt.X("day:N", sort=IN_PLACE, axis=days),
        y=alt.Y("held:Q", title=label(unit)),
        tooltip=[
            alt.Tooltip("day:N", title=_("Day")),
            alt.Tooltip("held:Q", title=label(unit), format=",.1f"),
        ],
    )
    st.subheader(_(_STORES[store]), anchor=False)
    if pd.isna(limit):
        st.caption(_("No limit."))
    else:
        st.caption(_("Dashed: the limit of {limit}.", limit=amount(limit, unit)))
        line = alt.Chart().mark_rule(color=ALERT, strokeDash=[6, 4], size=2)
        chart += line.encode(y="max(limit):Q")
    draw(table.assign(limit=limit), described(chart), 250, _(_STORES[store]))
