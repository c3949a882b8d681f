"""Charts of one plan.

Altair takes longer to check a chart than the solver takes to plan, so each chart is described
once, without data, and the description is cached.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

from mbptm.base.colours import ALERT, DESTINATIONS, NEUTRAL
from mbptm.base.language import current_language, marks
from mbptm.batch.solver import Plan
from mbptm.words.amounts import duration
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, label
from mbptm.words.plans import condition_name, product_count

PRODUCTS_SHOWN = 15
CONDITIONS_SHOWN = 9
# Heights, in pixels.
_AXIS_AND_LEGEND = 90
_BAR = 28
_THIN_BAR = 17
_ALL_BARS = 210
PARTS = {**DESTINATIONS, "unmet_demand": f"{NEUTRAL}55"}

# Bag names often differ only at their end, so a long one loses its middle.
_SHORT_NAME = (
    "length(datum.label) > 32 ? slice(datum.label, 0, 19) + '…' + slice(datum.label, -12)"
    " : datum.label"
)
_NAME_WIDTH = alt.ExprRef("min(230, containerSize()[0] * 0.4)")
NAME_AXIS = alt.Axis(
    labelExpr=_SHORT_NAME, labelLimit=_NAME_WIDTH, labelOverlap=False, labelFlush=False, title=None
)
# Left unsorted, a chart that gets new data keeps its old order.
IN_PLACE = alt.EncodingSortField("place", op="min")
LEGEND = alt.Legend(
    orient="top", title=None, columns=alt.ExprRef("containerSize()[0] < 560 ? 2 : 4")
)


def described(chart: Any) -> dict[str, Any]:
    """The chart as Vega-Lite, without Altair's default size and stand-in data."""
    spec = chart.properties(data=alt.NamedData("given")).to_dict()
    for layer in spec.get("layer", []):
        layer.pop("data", None)
    return {name: part for name, part in spec.items() if name not in ("config", "data", "datasets")}


def described_once(chart: Callable[..., Any]) -> Callable[..., dict[str, Any]]:
    kept = cache(lambda language, *given: described(chart(*given)))
    return lambda *given: kept(current_language(), *given)


def draw(data: pd.DataFrame, spec: dict[str, Any], height: int, alt_text: str) -> None:
    decimal, thousands = marks()
    numbers = {"decimal": decimal, "thousands": thousands, "grouping": [3], "currency": ["", ""]}
    # A legend starts above the names at the left, so that it fits a narrow card.
    legend = {"layout": {"top": {"frame": "bounds", "offset": 8}}}
    spec = {**spec, "config": {"locale": {"number": numbers}, "legend": legend}}
    st.vega_lite_chart(
        data.assign(place=range(len(data))), spec, height=height, width="stretch", alt=alt_text
    )


def distribution_chart(plan: Plan) -> None:
    table = that_matter(plan)
    bars(table, plan.batch.unit)
    left_out(len(table), len(plan.distribution))


def bars(table: pd.DataFrame, unit: str) -> None:
    """Draws a bar for each product. Many bars get thinner, so that all fit a laptop's screen."""
    height = _AXIS_AND_LEGEND + min(_BAR * len(table), max(_ALL_BARS, _THIN_BAR * len(table)))
    draw(_parts(table), _stacked_bars(unit), height, _("Where the output goes"))


def left_out(shown: int, products: int) -> None:
    if products > shown:
        st.caption(
            _(
                "The {count} products that stop the batch or make the most. Not shown: {products}.",
                count=shown,
                products=product_count(products - shown),
            )
        )


def that_matter(plan: Plan) -> pd.DataFrame:
    """All products if they fit; else those out of room, then those with the most output."""
    table = plan.distribution
    if len(table) <= PRODUCTS_SHOWN:
        return table
    size = table["production"].to_numpy(dtype=float)
    stops = table["product"].isin([condition.product for condition in plan.binding])
    return table.iloc[np.lexsort((-size, ~stops.to_numpy()))[:PRODUCTS_SHOWN]]


def _parts(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each segment of each product's bar."""
    parts = table.melt("product", list(PARTS), "part", "amount")
    rank = {name: rank for rank, name in enumerate(PARTS)}
    return parts.assign(rank=parts["part"].map(rank), part=parts["part"].map(heading))


@described_once
def _stacked_bars(unit: str) -> Any:
    colours = alt.Scale(domain=[heading(name) for name in PARTS], range=list(PARTS.values()))
    return (
        alt.Chart(padding={"top": 0, "bottom": 2})
        .mark_bar()
        .encode(
            x=alt.X(
                "amount:Q",
                title=label(unit),
                axis=alt.Axis(tickCount=5, labelPadding=4, titlePadding=2),
            ),
            y=alt.Y("product:N", sort=IN_PLACE, axis=NAME_AXIS),
            color=alt.Color("part:N", scale=colours, legend=LEGEND),
            order="rank:Q",
            tooltip=[
                alt.Tooltip("product:N", title=_("Product")),
                alt.Tooltip("part:N", title=_("Part")),
                alt.Tooltip(
                    "amount:Q", title=_("Amount ({unit})", unit=label(unit)), format=",.2~f"
                ),
            ],
        )
    )


def conditions_chart(plan: Plan) -> None:
    every = plan.conditions
    # The shared limits always show: they are the ones that a planner can change in one step.
    shown = every[(every.index < CONDITIONS_SHOWN) | (every["kind"] != "product_space")]
    times = [int(minutes) for minutes in shown["longest_time"]]
    # A limit that is days away must not squash the ones that matter.
    edge = max(4 * times[0], 60)
    rows = pd.DataFrame(
        {
            "limit": list(map(condition_name, shown["kind"], shown["product"])),
            "minutes": [min(minutes, edge) for minutes in times],
            "end": min(times[-1], edge) * 1.6 or 1,
            "time": [duration(minutes) + " ›" * (minutes > edge) for minutes in times],
            "role": [
                _("Stops the batch") if time == times[0] else _("Allows more") for time in times
            ],
        }
    )
    draw(rows, _condition_bars(), 60 + 28 * len(rows), _("The time that each limit allows"))
    if others := len(every) - len(shown):
        st.caption(
            _("Not shown: {products} whose room lasts longest.", products=product_count(others))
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
