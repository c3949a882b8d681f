"""A week's orders, output, scrap and stops as bars. What is only assumed is paler."""

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ALERT, DESTINATIONS, RUNNING
from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.actuals.week import Actuals
from mbptm.ui.parts.drawing import IN_PLACE, LEGEND, NAME_AXIS, described, draw
from mbptm.words.actuals import outcome_words, outcomes, stop_reasons
from mbptm.words.amounts import day
from mbptm.words.catalogue import _
from mbptm.words.labels import label

_FACT = DESTINATIONS["to_demand"]
_ASSUMPTION = f"{_FACT}55"
_AXIS_PIXELS = 80
_LEGEND_PIXELS = 50
_ROW_PIXELS = 30


def order_chart(week: Actuals) -> None:
    """Draws the lines that fell due on each day, by how they fared."""
    orders = week.orders
    table = pd.DataFrame({"name": orders["date"].map(day), "part": outcomes(orders), "value": 1})
    colours = dict(zip(outcome_words(), [_FACT, _ASSUMPTION, ALERT], strict=True))
    _bars(_("Order lines by their date"), table, _("Order lines"), colours, is_count=True)


def output_chart(week: Actuals, unit: str) -> None:
    """Draws each extruder's good film, with a mark at what was published."""
    sums = week.output.groupby("extruder")[["reported", "assumed", "published"]].sum(min_count=1)
    parts = {"reported": _("Reported"), "assumed": _("Assumed")}
    table = sums.reset_index(names="name").melt(["name", "published"], list(parts), "part")
    table["part"] = table["part"].map(parts)
    colours = dict(zip(parts.values(), [_FACT, _ASSUMPTION], strict=True))
    marks = alt.Chart().mark_tick(thickness=3, color="currentColor", opacity=1)
    marks = marks.encode(
        x="published:Q",
        y=alt.Y("name:N", sort=IN_PLACE),
        tooltip=alt.Tooltip("published:Q", title=_("Published"), format=",.0f"),
    )
    _bars(_("Good film by extruder"), table, label(unit), colours, marks=marks)
    if sums["published"].notna().any():
        st.caption(_("The mark is the published plan, of the days for which there was one."))


def scrap_chart(week: Actuals, unit: str) -> None:
    """Draws the scrap that each extruder and centre has reported."""
    table = week.scrap.rename(columns={"station": "name", "amount": "value"})
    _largest_first(_("Scrap"), table, label(unit))


def stop_chart(week: Actuals) -> None:
    """Draws the working hours that were lost for each reason."""
    hours = week.stops["minutes"] / MINUTES_IN["hour"]
    table = pd.DataFrame({"name": stop_reasons(week.stops), "value": hours})
    _largest_first(_("Stops by reason"), table, _("Hours"))


def _largest_first(title: str, table: pd.DataFrame, axis: str) -> None:
    sums = table.groupby("name")["value"].sum().sort_values(ascending=False).reset_index()
    _bars(title, sums.assign(part=_("Reported")), axis, {_("Reported"): RUNNING})


def _bars(
    title: str,
    table: pd.DataFrame,
    axis: str,
    colours: dict[str, str],
    *,
    is_count: bool = False,
    marks: Any = None,
) -> None:
    """Draws a bar for each `name`, with a `value` for each `part` in its colour."""
    st.subheader(title, anchor=False)
    if table.empty:
        st.caption(_("The record has nothing of this in this week."))
        return
    has_legend = len(colours) > 1
    ticks = alt.Axis(tickMinStep=1, format="d") if is_count else alt.Axis()
    palette = alt.Scale(domain=list(colours), range=list(colours.values()))
    chart = (
        alt.Chart()
        .mark_bar()
        .encode(
            x=alt.X("sum(value):Q", title=axis, axis=ticks),
            y=alt.Y("name:N", sort=IN_PLACE, axis=NAME_AXIS),
            color=alt.Color("part:N", scale=palette, legend=LEGEND if has_legend else None),
            order="turn:Q",
            tooltip=[
                alt.Tooltip("part:N", title=title),
                alt.Tooltip("sum(value):Q", title=axis, format=",.1~f"),
            ],
        )
    )
    table = table.assign(turn=table["part"].map(list(colours).index))
    height = _AXIS_PIXELS + _LEGEND_PIXELS * has_legend + _ROW_PIXELS * table["name"].nunique()
    draw(table, described(chart + marks if marks else chart), height, title)
