"""Each order in a schedule: when it is served, and from which runs.

Within a tier, a product's orders are served oldest first, and then in the order of their rows.
"""

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.base.settings import GRAMS
from mbptm.schedule.plant import Plant
from mbptm.schedule.runs import Candidate


def deliveries(plant: Plant, found: Candidate) -> tuple[Ints, Ints]:
    """What each of the scaled plant's orders has got by each day's end: of the part that counts,
    and of the part that is tolerated.
    """
    scaled, flows = found
    book, served = scaled.orders, np.cumsum(scaled.tiers, axis=2) - flows.overdue
    dates = plant.tables["orders"]["date"].to_numpy()[book["row"]]
    product, tolerated = book["product"].to_numpy(), book["tolerated"].to_numpy(dtype=served.dtype)

    def shares(tier: Ints, amounts: Ints) -> Ints:
        order = np.lexsort((dates, tier, product))
        group, before = (product * len(served) + tier)[order], 0 * amounts
        ahead = np.cumsum(amounts[order]) - amounts[order]
        before[order] = ahead - ahead[np.searchsorted(group, group)]
        return np.minimum(np.maximum(served[tier, product] - before[:, None], 0), amounts[:, None])

    counted = book["amount"].to_numpy(dtype=served.dtype) - tolerated
    return shares(book["tier"].to_numpy(), counted), shares(
        0 * product + len(served) - 1, tolerated
    )


def order_table(plant: Plant, found: Candidate) -> pd.DataFrame:
    """By the order's row from 0. A rest that is within the tolerance is no order any more."""
    book, given = found.plant.orders, plant.tables["orders"]
    counted = (book["amount"] - book["tolerated"]).to_numpy()
    complete = (deliveries(plant, found)[0] < counted[:, None]).sum(axis=1)
    own = given.loc[book["row"]]
    numbers = pd.Series(own.index + 1, index=own.index).astype("str")
    table = own[["product", "date", "demand"]].assign(
        complete=pd.Series(found.plant.days).reindex(complete).array
    )
    table.insert(
        0, "order", own["order"].where(own["order"] != "", numbers) if "order" in own else numbers
    )
    return table.join(own.filter(["customer", "priority"]))[counted > 0]


def lacking(plant: Plant, found: Candidate) -> pd.DataFrame:
    """By row, and beyond the tolerance: what is `late` on its `day`, and `open` at the end."""
    scaled, got = found.plant, deliveries(plant, found)[0]
    book = scaled.orders
    left = ((book["amount"] - book["tolerated"]).to_numpy()[:, None] - got) / scaled.per_unit
    amounts = {"late": left[book.index, book["day"]], "open": left[:, -1]}
    return pd.DataFrame(amounts, book["row"], dtype=float).assign(
        day=scaled.days[book["day"].to_numpy()]
    )


def pieces(
    plant: Plant, products: "pd.Series[str]", amounts: "pd.Series[float]"
) -> "pd.Series[float]":
    """NaN where the product has no piece weight."""
    listed = plant.tables["products"].set_index("product").reindex(columns=["piece_weight"])
    grams = products.map(listed["piece_weight"]).astype(float)
    return (amounts * GRAMS.get(plant.unit, np.nan) / grams.where(grams > 0)).round()


def sources(plant: Plant, found: Candidate, runs: pd.DataFrame) -> pd.DataFrame:
    """An order's `row`, and a `run` that makes some of it, or -1 for the opening stock.

    What was made first leaves the stock first.
    """
    scaled, flows = found
    book, daily = scaled.orders, np.diff(deliveries(plant, found)[0], prepend=0)
    batches = scaled.batches.get_indexer(pd.Index(runs["batch"]))
    made = scaled.rate[:, batches] * runs["minutes"].to_numpy()
    gone = np.cumsum(flows.delivered + flows.shipped, axis=1) - flows.delivered - flows.shipped
    product_of, tier, rows = (book[name].to_numpy() for name in ("product", "tier", "row"))
    supplies, pairs = dict[int, tuple[Ints, Ints]](), list[tuple[int, int]]()
    for at, day in sorted(np.argwhere(daily > 0).tolist(), key=lambda pair: tier[pair[0]]):
        if (product := product_of[at]) not in supplies:
            own = np.flatnonzero(made[product])
            supplies[product] = (
                np.append(-1, own),
                np.cumsum(np.append(scaled.opening_stock[product], made[product, own])),
            )
        (makers, ends), first = supplies[product], gone[product, day]
        gone[product, day] += daily[at, day]
        used = makers[
            np.searchsorted(ends, first, "right") : np.searchsorted(ends, gone[product, day]) + 1
        ]
        pairs += [(rows[at], run) for run in used.tolist()]
    return pd.DataFrame(sorted(set(pairs)), columns=["row", "run"], dtype=int)
