from mbptm import Batch, random_batch, solve
from mbptm.batch.solver import products_concerned
from mbptm.ui.parts.charts import PRODUCTS_SHOWN, products_that_matter
from tests.batches import table


def test_the_product_that_stops_a_large_batch_is_charted_first():
    products = random_batch(1000).products
    is_cramped = products["product"] == "P778"
    products.loc[is_cramped, ["rate", "demand", "outlet_limit", "stock_limit"]] = [1, 0, 1, 1]
    shown = products_that_matter(solve(Batch(products)))
    assert len(shown) == PRODUCTS_SHOWN
    assert shown["product"].iloc[0] == "P778"


def test_only_products_with_a_part_in_the_binding_condition_are_marked():
    # Each row has a rate, a demand, an outlet limit and a stock limit.
    out_of_room = (1, 0, 5, 5)
    fills_the_outlets = (1, 0, 50, 5)
    all_ordered = (1, 99, 5, 5)
    batch = Batch(table(out_of_room, fills_the_outlets, all_ordered), outlet_total=10)
    kinds = products_concerned(solve(batch))
    assert kinds.fillna("").tolist() == ["product_space", "outlet_total", ""]
