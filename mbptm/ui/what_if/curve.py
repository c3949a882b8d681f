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
from mbptm.ui.parts.drawing import LEGEND, described_once, draw
from mbptm.words.amounts import duration, rounded_up
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading
from mbptm.words.plans import condition_name, limit_value

_PRODUCTS_LISTED = 500
_CONDITIONS_NAMED = 3
_MARKS = {N_("Today"): ALERT, N_("Enough"): ACCENT}
_VALUE_THAT_EASES = {
    "time_limit": "max_time",
    "product_space": "stock_limit",
    "outlet_total": "outlet_total",
}
"""The value to vary first, by the kind of condition that stops the batch."""


def pick_value(plan: Plan) -> tuple[str, str | None]:
    """Shows the choice of a value to vary, which starts on what stops the batch.

    Returns a shared limit and None, or a column and its product.
    """
    names = [*LIMITS, *QUANTITIES]
    first = _VALUE_THAT_EASES.get(plan.binding[0].kind, "stock_total")
    products = plan.distribution["product"]
    with st.container(horizontal=True):
        limit = st.selectbox(
            _("Value to vary"), names, names.index(first), format_func=heading, width=200
        )
        if limit in LIMITS:
            return limit, None
        tightest = plan.conditions["product"].dropna().head(_PRODUCTS_LISTED)
        listed = list(dict.fromkeys([*tightest, *products.head(_PRODUCTS_LISTED)]))
        has_more = len(products) > len(listed)
        product = st.selectbox(_("Of the product"), listed, accept_new_options=has_more, width=360)
    if not products.eq(str(product)).any():
        st.warning(_("The batch has no product of that name, so the first listed is shown."))
        product = listed[0]
    return limit, product


def show_curve(plan: Plan, limit: str, product: str | None) -> None:
    """Says up to where more of one value helps, and draws the batch time against it."""
    times = curve(plan, limit, product)
    unit = plan.batch.unit
    st.text(_meaning(times, limit, unit))
    title = heading(limit, "min" if limit == "max_time" else unit)
    spec = _line(title)
    draw(_marked_points(times), spec, height=330, alt_text=_("Batch time against the chosen value"))
    if times.today is None:
        st.caption(_("Today there is no such limit."))


def _marked_points(times: Curve) -> pd.DataFrame:
    # Today comes last, so that it is drawn on top where the two meet.
    marked = [(times.knee, _("Enough")), (times.today, _("Today"))]
    marks = pd.DataFrame(marked, columns=["value", "mark"]).dropna().astype({"value": float})
    points = times.points.astype({"value": float}).merge(marks, how="left")
    return points.assign(duration=points["time"].map(duration))


def _meaning(times: Curve, limit: str, unit: str) -> str:
    if times.knee is None:
        return _("More always helps: nothing else limits the batch.")
    if times.today is not None and times.knee > times.today:
        sentence = N_(
            "More helps up to {value}, where the batch runs {time}. Then it is stopped by: {next}."
        )
    elif times.knee:
        sentence = N_(
            "More does not help: {value} is already enough for {time}. "
            "The batch is stopped by: {next}."
        )
    else:
        sentence = N_("This has no effect on the batch time. The batch is stopped by: {next}.")
    stopping = times.binds_next[:_CONDITIONS_NAMED]
    names = [condition_name(condition.kind, condition.product) for condition in stopping]
    return _(
        sentence,
        value=limit_value(limit, rounded_up(times.knee), unit),
        time=duration(stopping[0].longest_time),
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
    line = points.mark_line(color=NEUTRAL)
    room_for_tooltips = points.mark_circle(size=400, opacity=0)
    colours = alt.Scale(domain=list(map(_, _MARKS)), range=list(_MARKS.values()))
    marks = points.transform_filter("isValid(datum.mark)").mark_circle(size=200, opacity=1)
    marks = marks.encode(color=alt.Color("mark:N", scale=colours, legend=LEGEND))
    return line + room_for_tooltips + marks
