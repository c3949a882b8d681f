"""What all charts share: their axis of names, their legend, and the way that they are drawn.

Altair takes longer to check a chart than the solver takes to plan. So a chart is described
without its data, and the description can be cached.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.language import current_language, marks

_NAME_PIXELS = "min(230, containerSize()[0] * 0.45)"
_LETTERS = f"floor({_NAME_PIXELS} / 6.3)"
# Bag names often differ only at their end, so a long one loses its middle. The axis itself would
# cut the end, so it gets no limit of its own.
_SHORT_NAME = (
    f"length(datum.label) > {_LETTERS} ? slice(datum.label, 0, floor({_LETTERS} * 0.4)) + '…'"
    f" + slice(datum.label, 1 - ceil({_LETTERS} * 0.6)) : datum.label"
)
NAME_AXIS = alt.Axis(
    labelExpr=_SHORT_NAME, labelLimit=0, labelOverlap=False, labelFlush=False, title=None
)
"""An axis of names, which shortens long ones and leaves none out."""
IN_PLACE = alt.EncodingSortField("place", op="min")
"""Sorts an axis as the data's rows are. Unsorted, a chart with new data keeps its old order."""
LEGEND = alt.Legend(
    orient="top", title=None, columns=alt.ExprRef("containerSize()[0] < 560 ? 2 : 4")
)
"""A legend above the chart, with fewer columns in a narrow card."""


def described(chart: Any) -> dict[str, Any]:
    """Returns an Altair chart as Vega-Lite, without Altair's default size and stand-in data."""
    spec = chart.properties(data=alt.NamedData("given")).to_dict()
    for layer in spec.get("layer", []):
        layer.pop("data", None)
    return {name: part for name, part in spec.items() if name not in ("config", "data", "datasets")}


def described_once(make_chart: Callable[..., Any]) -> Callable[..., dict[str, Any]]:
    """Turns a function that makes a chart into one that returns its cached description."""

    @cache
    def described_in(language: str, *arguments: Any) -> dict[str, Any]:
        return described(make_chart(*arguments))

    return lambda *arguments: described_in(current_language(), *arguments)


def draw(
    data: pd.DataFrame, spec: dict[str, Any], height: int, alt_text: str, **options: Any
) -> Any:
    """Shows a described chart with its data, `height` pixels high, in the local notation.

    The `options` and the result are those of `st.vega_lite_chart`.
    """
    decimal, thousands = marks()
    numbers = {"decimal": decimal, "thousands": thousands, "grouping": [3], "currency": ["", ""]}
    # A legend starts above the names at the left, so that it fits a narrow card.
    legend = {"layout": {"top": {"frame": "bounds", "offset": 8}}}
    spec = {**spec, "config": {"locale": {"number": numbers}, "legend": legend}}
    data = data.assign(place=range(len(data)))
    return st.vega_lite_chart(data, spec, height=height, width="stretch", alt=alt_text, **options)
