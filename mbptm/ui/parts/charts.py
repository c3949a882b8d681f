"""Charts of one plan.

Altair takes longer to check a chart than the solver takes to plan, so each chart is described
once, without data, and the description is cached.
"""

from functools import cache
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

from mbptm import words
from mbptm.base.colours import ALERT, DESTINATIONS, NEUTRAL
from mbptm.batch.solver import Plan
from mbptm.catalogue import say

PRODUCTS_SHOWN = 15
CONDITIONS_SHOWN = 9
PARTS = {**DESTINATIONS, "unmet_demand": f"{NEUTRAL}55"}

# Bag names often differ only at their end, so a long one loses its middle.
_SHORT_NAME = (
    "length(datum.label) > 32 ? slice(datum.label, 0, 19) + '…' + slice(datum.label, -12)"
    " : datum.label"
)
NAME_AXIS = alt.Axis(labelExpr=_SHORT_NAME, labelLimit=230, labelOverlap=False, title=None)
# Left unsorted, a chart that gets new data keeps its old order.
IN_PLACE = alt.EncodingSortField("place", op="min")
LEGEND = alt.Legend(orient="top", title=None, columns=alt.ExprRef("width < 330 ? 2 : 4"))


def described(chart: Any) -> dict[str, Any]:
    """The chart as Vega-Lite, without Altair's default size and stand-in data."""
    spec = chart.properties(data=alt.NamedData("given")).to_dict()
    for layer in spec.get("layer", []):
        layer.pop("data", None)
    return {name: part for name, part in spec.items() if name not in ("config", "data", "datasets")}


def draw(data: pd.DataFrame, spec: dict[str, Any], height: int, alt_text: str) -> None:
    st.vega_lite_chart(
        data.assign(place=range(len(data))), spec, height=height, width="stretch", alt=alt_text
    )


def distribution_chart(plan: Plan) -> None:
    table = that_matter(plan)
    bars(table, plan.batch.unit)
    left_out(len(table), len(plan.distribution))


def bars(table: pd.DataFrame, unit: str) -> None:
    draw(_parts(table), _stacked_bars(unit), 140 + 28 * len(table), "Where the output goes")


def left_out(shown: int, products: int) -> None:
    if products > shown:
        st.caption(
            f"The {shown} products that stop the batch or make the most. "
            f"Not shown: {say('summary.products', count=products - shown)}."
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
    return parts.assign(rank=parts["part"].map(rank), part=parts["part"].map(words.heading))


@cache
def _stacked_bars(unit: str) -> dict[str, Any]:
    colours = alt.Scale(domain=[words.heading(name) for name in PARTS], range=list(PARTS.values()))
    return described(
        alt.Chart()
        .mark_bar()
        .encode(
            x=alt.X("amount:Q", title=unit, axis=alt.Axis(tickCount=5)),
            y=alt.Y("product:N", sort=IN_PLACE, axis=NAME_AXIS),
            color=alt.Color("part:N", scale=colours, legend=LEGEND),
            order="rank:Q",
            tooltip=[
                alt.Tooltip("product:N", title="Product"),
                alt.Tooltip("part:N", title="Part"),
                alt.Tooltip("amount:Q", title=f"Amount ({unit})", format=",.3~f"),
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
            "limit": list(map(words.condition_name, shown["kind"], shown["product"])),
            "minutes": [min(minutes, edge) for minutes in times],
            "end": min(times[-1], edge) * 1.5 or 1,
            "time": [words.duration(minutes) + " ›" * (minutes > edge) for minutes in times],
            "role": ["Stops the batch" if t == times[0] else "Allows more" for t in times],
        }
    )
    draw(rows, _condition_bars(), 60 + 28 * len(rows), "The time that each limit allows")
    if others := len(every) - len(shown):
        st.caption(f"Not shown: {say('summary.products', count=others)} whose room lasts longest.")


@cache
def _condition_bars() -> dict[str, Any]:
    colours = alt.Scale(domain=["Stops the batch", "Allows more"], range=[ALERT, NEUTRAL])
    rows = alt.Chart().encode(
        x=alt.X("minutes:Q", axis=None),
        y=alt.Y("limit:N", sort=IN_PLACE, axis=NAME_AXIS),
        color=alt.Color("role:N", scale=colours, legend=LEGEND),
        tooltip=[alt.Tooltip("limit:N", title="Limit"), alt.Tooltip("time:N", title="Allows")],
    )
    labels = rows.mark_text(align="left", dx=5, fontSize=12, fontWeight=600).encode(text="time:N")
    room_for_labels = rows.mark_bar(opacity=0).encode(x=alt.X("end:Q", axis=None))
    return described(room_for_labels + rows.mark_bar() + labels)
