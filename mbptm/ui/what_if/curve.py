"""The chart of batch time against one value."""

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ACCENT, ALERT, NEUTRAL
from mbptm.base.settings import LIMITS
from mbptm.batch.curve import Curve, curve
from mbptm.batch.data import QUANTITIES
from mbptm.batch.solver import Plan
from mbptm.ui.parts.charts import LEGEND, described_once, draw
from mbptm.words.amounts import duration, rounded_up
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading
from mbptm.words.plans import condition_name, limit_value

_LISTED, _NEXT_NAMED = 500, 3
_MARKS = {N_("Today"): ALERT, N_("Enough"): ACCENT}


def pick_value(plan: Plan) -> tuple[str, str | None]:
    """A limit or a column, and for a column its product. It starts on what binds."""
    names = [*LIMITS, *QUANTITIES]
    starts = {
        "time_limit": "max_time",
        "product_space": "stock_limit",
        "outlet_total": "outlet_total",
    }
    first = names.index(starts.get(plan.binding[0].kind, "stock_total"))
    with st.container(horizontal=True):
        limit = st.selectbox(_("Value to vary"), names, first, format_func=heading, width=200)
        if limit in LIMITS:
            return limit, None
        tightest = plan.conditions["product"].dropna().head(_LISTED)
        listed = list(dict.fromkeys([*tightest, *plan.distribution["product"].head(_LISTED)]))
        more = len(plan.distribution) > len(listed)
        product = st.selectbox(_("Of the product"), listed, accept_new_options=more, width=360)
    if not plan.distribution["product"].eq(str(product)).any():
        st.warning(_("The batch has no product of that name, so the first listed is shown."))
        product = listed[0]
    return limit, product


def show_curve(plan: Plan, limit: str, product: str | None) -> None:
    found, unit = curve(plan, limit, product), plan.batch.unit
    st.text(_meaning(found, limit, unit))
    # Today comes last, so that it is drawn on top where the two meet.
    marked = [(found.knee, _("Enough")), (found.today, _("Today"))]
    marks = pd.DataFrame(marked, columns=["value", "mark"]).dropna().astype({"value": float})
    points = found.points.astype({"value": float}).merge(marks, how="left")
    points["duration"] = points["time"].map(duration)
    title = heading(limit, "min" if limit == "max_time" else unit)
    draw(points, _line(title), 330, _("Batch time against the chosen value"))
    if found.today is None:
        st.caption(_("Today there is no such limit."))


def _meaning(found: Curve, limit: str, unit: str) -> str:
    if found.knee is None:
        return _("More always helps: nothing else limits the batch.")
    helps = found.today is not None and found.knee > found.today
    names = [condition_name(each.kind, each.product) for each in found.binds_next[:_NEXT_NAMED]]
    sentence = N_("This has no effect on the batch time. The batch is stopped by: {next}.")
    if helps:
        sentence = N_(
            "More helps up to {value}, where the batch runs {time}. Then it is stopped by: {next}."
        )
    elif found.knee:
        sentence = N_(
            "More does not help: {value} is already enough for {time}. "
            "The batch is stopped by: {next}."
        )
    return _(
        sentence,
        value=limit_value(limit, rounded_up(found.knee), unit),
        time=duration(found.binds_next[0].longest_time),
        next="; ".join(names),
    )


@described_once
def _line(title: str) -> Any:
    points = alt.Chart().encode(
        x=alt.X("value:Q", title=title, scale=alt.Scale(nice=False), axis=alt.Axis(tickCount=6)),
        y=alt.Y("time:Q", title=_("Batch time (min)"), scale=alt.Scale(zero=False, padding=15)),
        tooltip=[
            alt.Tooltip("value:Q", title=title, format=",.2~f"),
            alt.Tooltip("duration:N", title=_("Batch time")),
        ],
    )
    colours = alt.Scale(domain=list(map(_, _MARKS)), range=list(_MARKS.values()))
    marks = points.transform_filter("isValid(datum.mark)").mark_circle(size=200, opacity=1)
    return (
        points.mark_line(color=NEUTRAL)
        + points.mark_circle(size=400, opacity=0)
        + marks.encode(color=alt.Color("mark:N", scale=colours, legend=LEGEND))
    )
