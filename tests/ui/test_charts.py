from mbptm import Batch, random_batch, solve
from mbptm.batch.solver import products_concerned
from mbptm.ui.parts.charts import PRODUCTS_SHOWN, that_matter
from tests.batches import table


def test_the_product_that_stops_a_large_batch_is_charted_first():
    products = random_batch(1000).products
    products.loc[777, ["rate", "demand", "outlet_limit", "stock_limit"]] = [1, 0, 1, 1]
    shown = that_matter(solve(Batch(products)))
    assert (len(shown), shown["product"].iloc[0]) == (PRODUCTS_SHOWN, "P778")


def test_only_products_with_a_part_in_the_binding_condition_are_marked():
    rows = table((1, 0, 5, 5), (1, 0, 50, 5), (1, 99, 5, 5))
    kinds = products_concerned(solve(Batch(rows, outlet_total=10)))
    assert kinds.fillna("").tolist() == ["product_space", "outlet_total", ""]
