"""The charts of one batch: where its output goes, and how long each limit allows."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

from mbptm.base.colours import ALERT, DESTINATIONS, NEUTRAL
from mbptm.batch.solver import Plan
from mbptm.ui.parts.drawing import IN_PLACE, LEGEND, NAME_AXIS, described_once, draw
from mbptm.words.amounts import duration
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, label
from mbptm.words.plans import condition_name, product_count

PRODUCTS_SHOWN = 15
"""The most products that get a bar."""
_CONDITIONS_SHOWN = 9
_PARTS = {**DESTINATIONS, "unmet_demand": f"{NEUTRAL}55"}
"""The colour of each segment of a product's bar, from left to right."""

# These are heights, in pixels.
_AXIS_AND_LEGEND = 90
_LEGEND_ALONE = 60
_BAR = 28
_THIN_BAR = 17
_ALL_BARS = 210

# A limit that is days away must not squash the ones that matter, so its bar is cut off.
_CUT_AT_BATCH_TIMES = 4
_CUT_AT_LEAST_MINUTES = 60
_AXIS_PER_LONGEST_BAR = 1.6
"""The axis is longer than the bars, to leave room for their labels."""


def distribution_chart(plan: Plan) -> None:
    """Shows where the output of the products that matter most goes."""
    table = products_that_matter(plan)
    product_bars(table, plan.batch.unit)
    note_left_out(len(table), len(plan.distribution))


def products_that_matter(plan: Plan) -> pd.DataFrame:
    """Returns the rows of the distribution to chart, which are all of them if they fit.

    Otherwise the products that are out of room come first, and then those with the most output.
    """
    table = plan.distribution
    if len(table) <= PRODUCTS_SHOWN:
        return table
    output = table["production"].to_numpy(dtype=float)
    out_of_room = [condition.product for condition in plan.binding]
    has_room = ~table["product"].isin(out_of_room).to_numpy()
    ranking = np.lexsort((-output, has_room))
    return table.iloc[ranking[:PRODUCTS_SHOWN]]


def product_bars(distribution: pd.DataFrame, unit: str) -> None:
    """Draws a bar for each product. Many bars get thinner, so that all fit a laptop's screen."""
    count = len(distribution)
    squeezed = max(_ALL_BARS, _THIN_BAR * count)
    height = _AXIS_AND_LEGEND + min(_BAR * count, squeezed)
    draw(_segments(distribution), _stacked_bars(unit), height, _("Where the output goes"))


def note_left_out(shown: int, products: int) -> None:
    """Says under a chart how many of all the products have no bar, if any."""
    if products > shown:
        st.caption(
            _(
                "The {count} products that stop the batch or make the most. Not shown: {products}.",
                count=shown,
                products=product_count(products - shown),
            )
        )


def _segments(distribution: pd.DataFrame) -> pd.DataFrame:
    """Returns one row for each segment of each product's bar."""
    parts = distribution.melt("product", list(_PARTS), var_name="part", value_name="amount")
    ranks = {name: rank for rank, name in enumerate(_PARTS)}
    return parts.assign(rank=parts["part"].map(ranks), part=parts["part"].map(heading))


@described_once
def _stacked_bars(unit: str) -> Any:
    colours = alt.Scale(domain=[heading(name) for name in _PARTS], range=list(_PARTS.values()))
    amounts = alt.Axis(tickCount=5, labelPadding=4, titlePadding=2)
    bars = alt.Chart(padding={"top": 0, "bottom": 2}).mark_bar()
    return bars.encode(
        x=alt.X("amount:Q", title=label(unit), axis=amounts),
        y=alt.Y("product:N", sort=IN_PLACE, axis=NAME_AXIS),
        color=alt.Color("part:N", scale=colours, legend=LEGEND),
        order="rank:Q",
        tooltip=[
            alt.Tooltip("product:N", title=_("Product")),
            alt.Tooltip("part:N", title=_("Part")),
            alt.Tooltip("amount:Q", title=_("Amount ({unit})", unit=label(unit)), format=",.2~f"),
        ],
    )


def conditions_chart(plan: Plan) -> None:
    """Shows the time that each limit alone would allow, the tightest first."""
    conditions = plan.conditions
    is_tight = conditions.index < _CONDITIONS_SHOWN
    # The shared limits always show: they are the ones that a planner can change in one step.
    is_shared = conditions["kind"] != "product_space"
    shown = conditions[is_tight | is_shared]
    height = _LEGEND_ALONE + _BAR * len(shown)
    draw(_condition_rows(shown), _condition_bars(), height, _("The time that each limit allows"))
    if others := len(conditions) - len(shown):
        st.caption(
            _("Not shown: {products} whose room lasts longest.", products=product_count(others))
        )


def _condition_rows(conditions: pd.DataFrame) -> pd.DataFrame:
    """Returns the chart's data for conditions that are sorted by the time that they allow."""
    times = [int(minutes) for minutes in conditions["longest_time"]]
    batch_time = times[0]
    cut = max(_CUT_AT_BATCH_TIMES * batch_time, _CUT_AT_LEAST_MINUTES)
    lengths = [min(time, cut) for time in times]
    labels = [f"{duration(time)} ›" if time > cut else duration(time) for time in times]
    roles = [_("Stops the batch") if time == batch_time else _("Allows more") for time in times]
    return pd.DataFrame(
        {
            "limit": list(map(condition_name, conditions["kind"], conditions["product"])),
            "minutes": lengths,
            "end": lengths[-1] * _AXIS_PER_LONGEST_BAR or 1,
            "time": labels,
            "role": roles,
        }
    )


@described_once
def _condition_bars() -> Any:
    colours = alt.Scale(domain=[_("Stops the batch"), _("Allows more")], range=[ALERT, NEUTRAL])
    rows = alt.Chart().encode(
        x=alt.X("minutes:Q", axis=None),
        y=alt.Y("limit:N", sort=IN_PLACE, axis=NAME_AXIS),
        color=alt.Color("role:N", scale=colours, legend=LEGEND),
        tooltip=[
            alt.Tooltip("limit:N", title=_("Limit")),
            alt.Tooltip("time:N", title=_("Allows")),
        ],
    )
    labels = rows.mark_text(align="left", dx=5, fontSize=12, fontWeight=600).encode(text="time:N")
    room_for_labels = rows.mark_bar(opacity=0).encode(x=alt.X("end:Q", axis=None))
    return room_for_labels + rows.mark_bar() + labels
