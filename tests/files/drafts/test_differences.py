from mbptm.batch.differences import differences

from mbptm import Batch
from tests.batches import table


def test_products_are_matched_by_name_and_no_limit_equals_no_limit():
    first = Batch(table((1, 5, None, 7), (2, 5, None, 7), (3, 0, 0, 0)), max_time=10)
    second = Batch(table((2, 5, 9, 7), (1, 5, None, 7), (3, 0, 0, 0), product=["P2", "P1", "P4"]))
    assert list(differences(first, second)) == [
        (None, "max_time", 10, None),
        ("P2", "outlet_limit", None, 9),
        ("P3", "product", True, False),
        ("P4", "product", False, True),
    ]
