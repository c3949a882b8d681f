"""The products of a plant's list that a schedule cannot do without."""

import pandas as pd

from mbptm.base.checks import is_among
from mbptm.schedule.plant.setups import lanes_named
from mbptm.schedule.plant.tables import Tables

_AMOUNTS_IN_USE = {
    "products": ["opening_stock", "opening_outlet", "min_stock"],
    "orders": ["demand", "outlet_sales"],
    "arrivals": ["amount"],
}
"""The columns, by table, in which an amount above 0 puts the row's product in use."""


def products_in_use(tables: Tables) -> set[str]:
    """Returns the products that have orders, outlet sales, stock, arrivals or a minimum stock."""
    names: set[str] = set()
    for name, columns in _AMOUNTS_IN_USE.items():
        table = tables[name]
        has_amount = (table.reindex(columns=columns) > 0).any(axis=1)
        names.update(table["product"][has_amount].tolist())
    return names


def products_needed(tables: Tables) -> set[str]:
    """Returns the products in use, and those that run beside them or must run.

    These are the lanes of each listed batch that has a product in use, of the locked runs, and of
    what is on the extruders at the start.
    """
    in_use = products_in_use(tables)
    lanes = tables["batches"]
    firm = _firm_batches(tables)
    useful = lanes["batch"][is_among(lanes["product"], in_use)]
    is_needed = is_among(lanes["batch"], useful) | is_among(lanes["batch"], firm["batch"])
    needed = in_use | set(lanes["product"][is_needed].tolist())
    listed = set(tables["products"]["product"].tolist())
    for extruder, batch in firm.itertuples(index=False):
        needed.update(lanes_named(batch, extruder, listed) or ())
    return needed & listed


def _firm_batches(tables: Tables) -> pd.DataFrame:
    """Returns the extruder and the batch of each locked run and of each opening run."""
    columns = ["extruder", "batch"]
    openings = tables["extruders"].rename(columns={"opening_batch": "batch"})
    return pd.concat([tables["fixed_runs"][columns], openings[columns]]).drop_duplicates()
