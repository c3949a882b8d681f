import pytest

from mbptm.words.amounts import amount, rounded_up


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [(220.468, None, "220.5"), (2.468, None, "2.47"), (0.468, None, "0.468"), (1.125, 9, "1.1250")],
)
def test_no_amount_can_pass_for_thousands(value, decimals, text):
    assert amount(value, "kg", decimals) == f"{text} kg"


def test_room_is_rounded_up():
    assert list(map(rounded_up, (167.213, 167.2, 3.001, 480))) == [167.3, 167.2, 3.01, 480]
