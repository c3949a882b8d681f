"""The levels of stock and outlets over the days."""

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from mbptm.base.colours import ALERT, DESTINATIONS
from mbptm.schedule.report import Schedule
from mbptm.ui.parts.charts import IN_PLACE, described, draw
from mbptm.words.amounts import amount, day
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label

_STORES = {
    "stock": N_("Factory stock at each day's end"),
    "outlet": N_("Outlets at each day's end"),
}


def levels(schedule: Schedule) -> None:
    plant, flows = schedule.plant, schedule.flows
    products = plant.tables["products"].set_index("product")
    product = st.selectbox(
        _("Product"), products.index, None, placeholder=_("All products together"), width=360
    )
    held = (flows if product is None else flows[flows["product"] == product]).groupby("date")
    minimums = products.get("min_stock", pd.Series(0, products.index))
    minimum = minimums.sum() if product is None else minimums[product]
    for column, store in zip(st.columns(2, border=True), _STORES, strict=True):
        limit = getattr(plant, f"{store}_total")
        if product is not None:
            limit = products[f"{store}_limit"][product]
        with column:
            _level_chart(
                store, held[store].sum(), limit, minimum if store == "stock" else 0, plant.unit
            )


def _level_chart(
    store: str, amounts: "pd.Series[float]", limit: float | None, minimum: float, unit: str
) -> None:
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
    said = _("No limit.")
    if not pd.isna(limit):
        said = _("Dashed: the limit of {limit}.", limit=amount(limit, unit))
        line = alt.Chart().mark_rule(color=ALERT, strokeDash=[6, 4], size=2)
        chart += line.encode(y="max(limit):Q")
    if minimum:
        said += " " + _("Dotted: the minimum stock of {minimum}.", minimum=amount(minimum, unit))
        line = alt.Chart().mark_rule(color=DESTINATIONS["to_demand"], strokeDash=[2, 3], size=3)
        chart += line.encode(y="max(minimum):Q")
    st.caption(said)
    draw(table.assign(limit=limit, minimum=minimum), described(chart), 250, _(_STORES[store]))
