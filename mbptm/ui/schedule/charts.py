"""Charts of a schedule."""

import json

import altair as alt
import pandas as pd
import streamlit as st

from mbptm import schedule_words, words
from mbptm.base.colours import ACCENT, ALERT, DESTINATIONS, NEUTRAL, RUNNING
from mbptm.schedule.result import Schedule
from mbptm.ui.parts.charts import IN_PLACE, NAME_AXIS, described, draw

_DAYS_IN_VIEW = 7
_PARTS = {"Running": RUNNING, "Changeover": ACCENT, "Idle": f"{NEUTRAL}33"}
_DAY_WIDTH = 0.96


def timeline(schedule: Schedule) -> None:
    calendar = schedule.plant.tables["calendar"]
    days = sorted(calendar["date"].unique())
    if len(days) > _DAYS_IN_VIEW:
        weeks = [
            days[first : first + _DAYS_IN_VIEW] for first in range(0, len(days), _DAYS_IN_VIEW)
        ]
        titles = [" – ".join(dict.fromkeys(map(schedule_words.day, (w[0], w[-1])))) for w in weeks]
        days = weeks[titles.index(st.selectbox("Days", titles, width=260))]
    bars = _bars(schedule.runs, calendar[calendar["date"].isin(days)], days)
    labels = json.dumps([schedule_words.day(day) for day in days])
    axis = alt.Axis(
        values=[number + 0.5 for number in range(len(days))],
        labelExpr=f"{labels}[floor(datum.value)]",
        orient="top",
        grid=False,
        title=None,
    )
    rows = alt.Chart().encode(
        y=alt.Y("extruder:N", sort=IN_PLACE, axis=NAME_AXIS),
        tooltip=[
            alt.Tooltip(f"{name}:N", title=name.capitalize())
            for name in ("day", "batch", "part", "time")
        ],
    )
    blocks = rows.mark_bar().encode(
        x=alt.X("start:Q", axis=axis, scale=alt.Scale(domain=[0, len(days)], nice=False)),
        x2="end:Q",
        color=alt.Color(
            "part:N",
            scale=alt.Scale(domain=list(_PARTS), range=list(_PARTS.values())),
            legend=alt.Legend(orient="top", title=None),
        ),
    )
    fitting = alt.ExprRef("max(scale('x', datum.end) - scale('x', datum.start) - 4, 1)")
    names = rows.transform_filter("datum.part == 'Running'").mark_text(
        align="left", dx=3, color="white", fontSize=11, limit=fitting
    )
    height = 110 + 44 * calendar["extruder"].nunique()
    draw(
        bars,
        described(blocks + names.encode(x="start:Q", text="batch:N")),
        height,
        "Runs by extruder and day",
    )


def _bars(runs: pd.DataFrame, calendar: pd.DataFrame, days: list[pd.Timestamp]) -> pd.DataFrame:
    """Each day is as wide as the longest, and its runs follow each other from its start."""
    width, bars = _DAY_WIDTH / max(calendar["minutes"].max(), 1), []
    by_day = dict(iter(runs.groupby(["extruder", "date"])))
    for extruder, date, minutes in calendar.itertuples(index=False):
        parts = [
            part
            for run in by_day.get((extruder, date), runs[:0]).to_dict("records")
            for part in (
                ("Changeover", run["batch"], run["changeover"]),
                ("Running", run["batch"], run["minutes"]),
            )
        ]
        parts.append(("Idle", "none", int(minutes) - sum(part[2] for part in parts)))
        start = days.index(date) + (1 - _DAY_WIDTH) / 2
        for part, batch, length in parts:
            end, day = start + length * width, schedule_words.day(date)
            bars.append((extruder, day, batch, part, words.duration(length), start, end))
            start = end
    return pd.DataFrame(bars, columns=["extruder", "day", "batch", "part", "time", "start", "end"])


def levels(schedule: Schedule) -> None:
    plant, flows = schedule.plant, schedule.flows
    products = plant.tables["products"].set_index("product")
    product = st.selectbox(
        "Product", products.index, None, placeholder="All products together", width=360
    )
    held = (flows if product is None else flows[flows["product"] == product]).groupby("date")
    stores = {"stock": "Factory stock", "outlet": "Outlets"}
    for column, (store, title) in zip(st.columns(2, border=True), stores.items(), strict=True):
        limit = (
            getattr(plant, f"{store}_total")
            if product is None
            else products[f"{store}_limit"][product]
        )
        amounts = held[store].sum()
        table = pd.DataFrame(
            {"day": amounts.index.map(schedule_words.day), "held": amounts.to_numpy()}
        )
        chart = (
            alt.Chart()
            .mark_bar(color=DESTINATIONS[f"to_{store}"])
            .encode(
                x=alt.X(
                    "day:N",
                    sort=IN_PLACE,
                    title=None,
                    axis=alt.Axis(labelAngle=0, labelOverlap=True),
                ),
                y=alt.Y("held:Q", title=plant.unit),
                tooltip=[
                    alt.Tooltip("day:N", title="Day"),
                    alt.Tooltip("held:Q", title=plant.unit, format=",.1f"),
                ],
            )
        )
        line = (
            alt.Chart().mark_rule(color=ALERT, strokeDash=[6, 4], size=2).encode(y="max(limit):Q")
        )
        with column:
            st.subheader(f"{title} at each day's end", anchor=False)
            st.caption(
                "No limit."
                if pd.isna(limit)
                else f"Dashed: the limit of {words.amount(limit, plant.unit)}."
            )
            draw(
                table.assign(limit=limit),
                described(chart if pd.isna(limit) else chart + line),
                250,
                title,
            )
