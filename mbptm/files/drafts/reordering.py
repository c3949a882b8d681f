"""A new export of orders, held against the orders that it replaces."""

from dataclasses import replace

import pandas as pd

from mbptm.files.drafts.deliveries import deliveries_in
from mbptm.files.drafts.draft import Draft
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import ORDERS

_SET_HERE = ("priority", "tolerance_base")


def _keyed(draft: Draft[Plant], keys: list[str]) -> pd.DataFrame:
    """With dates and numbers as they were read."""
    orders = draft.given[0]["orders"].reindex(columns=ORDERS.names).astype({"order": "str"})
    orders = orders.fillna({"order": ""}).reset_index(names="row")
    orders = orders[orders["demand"] != 0]
    return pd.DataFrame(orders.assign(turn=orders.groupby(keys).cumcount()))


def reordered(old: Draft[Plant], new: Draft[Plant]) -> tuple[Draft[Plant], pd.DataFrame]:
    """The new draft with the priorities that the planner had set, and the orders that differ.

    Their `change` is "new", "changed", "gone", or "back" for one that closing has delivered.
    Without numbers, orders go by product and date.
    """
    before, after = (each.tables["orders"] for each in (old, new))
    numbered = all("order" in table and table["order"].ne("").any() for table in (before, after))
    keys = ["order", "product"] if numbered else ["product", "date"]
    both = _keyed(new, keys).merge(
        _keyed(old, keys), "outer", [*keys, "turn"], suffixes=("", "_before"), indicator="change"
    )
    stayed = both[both["change"] == "both"]
    for name in (name for name in _SET_HERE if name in before and name not in after):
        kept = before[name][stayed["row_before"].astype(int)].set_axis(stayed["row"].astype(int))
        after = after.assign(**{name: kept.reindex(after.index, fill_value="")})
    both["date_before"] = both.get("date_before", both["date"])
    differs = (both["demand"] != both["demand_before"]) | (both["date"] != both["date_before"])
    words = {"left_only": "new", "both": "changed", "right_only": "gone"}
    columns = ["change", "order", "product", "date_before", "demand_before", "date", "demand"]
    found = both[differs].assign(change=lambda table: table["change"].astype("str").map(words))
    delivered = {tuple(getattr(each, key) for key in keys) for each in deliveries_in(old)}
    is_back = found[keys].apply(tuple, axis=1, result_type="reduce").isin(delivered)
    has_grown = found["demand"] > found["demand_before"].fillna(0)
    found.loc[is_back & has_grown, "change"] = "back"
    return replace(new, tables={**new.tables, "orders": after}), found[columns].sort_values(
        "change", ascending=False, kind="stable"
    )
