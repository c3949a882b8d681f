"""The levels of stock and outlets over the days."""

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ALERT, DESTINATIONS
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.ui.parts.drawing import IN_PLACE, described, draw
from mbptm.words.amounts import amount, day
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label

_STORES = {
    "stock": N_("Factory stock at each day's end"),
    "outlet": N_("Outlets at each day's end"),
}


def level_charts(schedule: Schedule) -> None:
    """Draws what the stock and the outlets hold each day, of all products or of a chosen one."""
    plant = schedule.plant
    products = plant.tables["products"].set_index("product")
    minimums = products.get("min_stock", pd.Series(0, products.index))
    planned = numbers_of(schedule).scaled.products
    product = st.selectbox(
        _("Product"), planned, index=None, placeholder=_("All products together"), width=360
    )
    if product is None:
        flows = schedule.flows
        stock_limit = plant.stock_total
        outlet_limit = plant.outlet_total
        minimum = minimums.sum()
    else:
        flows = schedule.flows[schedule.flows["product"] == product]
        stock_limit = products["stock_limit"][product]
        outlet_limit = products["outlet_limit"][product]
        minimum = minimums[product]
    by_day = flows.groupby("date")
    left, right = st.columns(2, border=True)
    with left:
        _level_chart("stock", by_day["stock"].sum(), plant.unit, stock_limit, minimum)
    with right:
        _level_chart("outlet", by_day["outlet"].sum(), plant.unit, outlet_limit, minimum=0)


def _level_chart(
    store: str, held: "pd.Series[float]", unit: str, limit: float | None, minimum: float
) -> None:
    """Draws a bar for each date of `held`, and a line each for the limit and the minimum."""
    days = alt.Axis(labelAngle=0, labelOverlap=True, title=None)
    chart: Any = alt.Chart(mark=alt.MarkDef("bar", color=DESTINATIONS[f"to_{store}"])).encode(
        x=alt.X("day:N", sort=IN_PLACE, axis=days),
        y=alt.Y("held:Q", title=label(unit), axis=alt.Axis(format=",~f")),
        tooltip=[
            alt.Tooltip("day:N", title=_("Day")),
            alt.Tooltip("held:Q", title=label(unit), format=",.1f"),
        ],
    )
    if pd.isna(limit):
        legend = [_("No limit.")]
    else:
        legend = [_("Dashed: the limit of {limit}.", limit=amount(limit, unit))]
        line = alt.Chart().mark_rule(color=ALERT, strokeDash=[6, 4], size=2)
        chart += line.encode(y="max(limit):Q")
    if minimum:
        legend.append(_("Dotted: the minimum stock of {minimum}.", minimum=amount(minimum, unit)))
        line = alt.Chart().mark_rule(color=DESTINATIONS["to_demand"], strokeDash=[2, 3], size=3)
        chart += line.encode(y="max(minimum):Q")
    title = _(_STORES[store])
    table = pd.DataFrame({"day": held.index.map(day), "held": held.to_numpy()})
    st.subheader(title, anchor=False)
    st.caption(" ".join(legend))
    draw(table.assign(limit=limit, minimum=minimum), described(chart), height=250, alt_text=title)
