import pandas as pd
import pytest

from mbptm import Batch, solve
from mbptm.words.amounts import amount, number, rounded_up
from mbptm.words.plans import figures


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [(220.468, None, "220.5"), (2.468, None, "2.47"), (0.468, None, "0.468"), (1.125, 9, "1.1250")],
)
def test_no_amount_can_pass_for_thousands(value, decimals, text):
    assert amount(value, "kg", decimals) == f"{text} kg"


@pytest.mark.parametrize(
    ("room", "shown"), [(167.213, 167.3), (167.2, 167.2), (3.001, 3.01), (480, 480)]
)
def test_room_is_rounded_up(room, shown):
    assert rounded_up(room) == shown


def test_a_number_without_decimals_keeps_its_zeros():
    assert number(1000, 0) == "1,000"


def test_a_store_that_looks_full_is_not_said_to_be_nearly_full():
    product = {"product": "Bag", "rate": 89.97, "demand": 0, "outlet_limit": 90, "stock_limit": 0}
    plan = solve(Batch(pd.DataFrame([product]), outlet_total=90, unit="kg"))
    assert "Outlets: 90 kg (100% of 90 kg)" in map(str, figures(plan))
