"""What a plant's record says of the products in its table."""

import numpy as np
import pandas as pd

from mbptm.base.exact import Floats
from mbptm.schedule.plant.codes import CodeAndName, ProductIndex, same_products
from mbptm.schedule.record.ledger import Ledger


def product_ids(products: pd.DataFrame, ledger: Ledger) -> dict[str, str]:
    """Returns the id of each product that the ledger knows, by its name in the table."""
    known = {product: CodeAndName(*label) for product, label in ledger.products.items()}
    names = same_products(known, ProductIndex.of(products))
    return {name: product for product, name in names.items()}


def made_today(products: pd.DataFrame, ledger: Ledger) -> Floats:
    """Returns what has entered each product's stock on a day that is not over yet."""
    made = np.zeros(len(products))
    if ledger.now.time is None:
        return made
    ids = product_ids(products, ledger)
    for row, name in enumerate(products["product"]):
        movements = ledger.stock.movements.get(ids.get(name, ""), [])
        today = [step for step in movements if step.at.day == ledger.now.day]
        made[row] = sum(step.change for step in today if step.reason == "made")
    return made
