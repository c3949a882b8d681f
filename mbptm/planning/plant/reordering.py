"""A new export of orders, held against the orders that it replaces."""

import pandas as pd

from mbptm.planning.draft import Draft
from mbptm.planning.plant.deliveries import deliveries_in, has_order_numbers
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import ORDERS

_SET_HERE = ("priority", "tolerance_base")
"""The columns that the planner or closing fills in, and that an export may not have."""
_CHANGES = {"left_only": "new", "both": "changed", "right_only": "gone"}
"""The change that each of pandas' merge indicators stands for, with the new orders on the left."""
_CHANGE_COLUMNS = ["change", "order", "product", "date_before", "demand_before", "date", "demand"]


def reordered(old: Draft[Plant], new: Draft[Plant]) -> tuple[Draft[Plant], pd.DataFrame]:
    """Returns the new draft with the priorities that the planner had set, and what differs.

    Each order that differs has a `change`: "new", "changed", "gone", or "back" for one that
    closing has delivered. Without numbers, orders go by product and date.
    """
    old_orders = old.tables["orders"]
    new_orders = new.tables["orders"]
    have_numbers = has_order_numbers(old_orders) and has_order_numbers(new_orders)
    keys = ["order", "product"] if have_numbers else ["product", "date"]
    pairs = _open_orders(new, keys).merge(
        _open_orders(old, keys),
        how="outer",
        on=[*keys, "turn"],
        suffixes=("", "_before"),
        indicator="listed_in",
    )
    orders = _with_what_was_set(new_orders, old_orders, pairs)
    return new.with_tables(orders=orders), _changes(pairs, keys, old)


def _open_orders(draft: Draft[Plant], keys: list[str]) -> pd.DataFrame:
    """Returns the orders as they were read, with their `row` and their `turn` among equal keys."""
    orders = draft.given.arguments["orders"].reindex(columns=ORDERS.names)
    orders = orders.astype({"order": "str"}).fillna({"order": ""}).reset_index(names="row")
    orders = orders[orders["demand"] != 0]
    return pd.DataFrame(orders.assign(turn=orders.groupby(keys).cumcount()))


def _with_what_was_set(new: pd.DataFrame, old: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """Returns the new orders with their old cells in those of our own columns that they lack."""
    stayed = pairs[pairs["listed_in"] == "both"]
    old_rows = stayed["row_before"].astype(int)
    new_rows = stayed["row"].astype(int)
    for name in _SET_HERE:
        if name in old and name not in new:
            cells = old[name][old_rows].set_axis(new_rows)
            new = new.assign(**{name: cells.reindex(new.index, fill_value="")})
    return new


def _changes(pairs: pd.DataFrame, keys: list[str], old: Draft[Plant]) -> pd.DataFrame:
    """Returns the pairs whose demand or date differs, each with the word for its change."""
    if "date" in keys:
        pairs = pairs.assign(date_before=pairs["date"])
    differs = (pairs["demand"] != pairs["demand_before"]) | (pairs["date"] != pairs["date_before"])
    changed = pairs[differs]
    changed = changed.assign(change=changed["listed_in"].astype("str").map(_CHANGES))

    delivered = {tuple(getattr(delivery, key) for key in keys) for delivery in deliveries_in(old)}
    was_delivered = changed[keys].apply(tuple, axis=1, result_type="reduce").isin(delivered)
    has_grown = changed["demand"] > changed["demand_before"].fillna(0)
    changed.loc[was_delivered & has_grown, "change"] = "back"
    return changed[_CHANGE_COLUMNS].sort_values("change", ascending=False, kind="stable")
